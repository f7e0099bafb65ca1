"""Untrusted evaluation of a program, which finds a well-founded proof of each fact.

A fault here can cost an answer, never cause a wrong one: the kernel checks every step and the
closure.
"""

from datalog_verify.reconstruction.evaluation import reconstruct
from datalog_verify.reconstruction.outcome import Derivation, Reconstruction

__all__ = ["Derivation", "Reconstruction", "reconstruct"]
