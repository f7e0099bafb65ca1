"""`datalog-verify unify`: print a most general unifier, or the clash or cycle that bars one."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from datalog_verify.cli.running import print_verdict, time_limit
from datalog_verify.kernel.checker import Checker
from datalog_verify.model.errors import InputError
from datalog_verify.model.terms import Equation
from datalog_verify.readers.first_order.syntax import read_equations
from datalog_verify.readers.text import read_text
from datalog_verify.unification import unify_equations


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "equations", nargs="*", metavar="EQUATION", help="in Prolog's syntax: 'f(X, a) = f(b, Y)'"
    )
    parser.add_argument("--file", type=Path, help="read the equations from FILE, one a line")
    parser.add_argument("--encoding", help="the encoding of FILE (default: detect it)")


def run(arguments: argparse.Namespace) -> int:
    with time_limit(arguments.timeout):
        verdict = unify_equations(
            _problem(arguments), Checker(arguments.checker, arguments.timeout)
        )
    return print_verdict(verdict, arguments)


def _problem(arguments: argparse.Namespace) -> Sequence[Equation]:
    if arguments.file is not None:
        if arguments.equations:
            raise InputError("give equations or --file, not both")
        return read_equations(read_text(arguments.file, arguments.encoding), str(arguments.file))
    # As one text, so that each `_` gets a name of its own.
    if problem := read_equations("\n".join(arguments.equations)):
        return problem
    raise InputError("give an equation, such as 'f(X, a) = f(b, Y)', or --file FILE")
