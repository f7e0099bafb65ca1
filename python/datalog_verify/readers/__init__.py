"""Readers of programs, facts, results and proofs. A verdict is about what they read.

programs, facts, certificates, spelling, first_order/    what the layers above call
dialects/                    one folder for each dialect, behind one interface
proofs/, tables/, syntax/    what the dialects share; these know none of them
the other modules            files, text, numbers and limits
"""
