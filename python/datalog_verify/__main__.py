"""`python -m datalog_verify` is the command line."""

from datalog_verify.cli import start

start()
