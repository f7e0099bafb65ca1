"""`datalog-verify unify`: print a most general unifier, or the clash or cycle that bars one."""

import argparse
import json
from pathlib import Path

from datalog_verify.model.errors import InputError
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
    if arguments.file is None:
        # As one text, so that each `_` gets a name of its own.
        problem = read_equations("\n".join(arguments.equations))
        if not problem:
            raise InputError("give an equation, such as 'f(X, a) = f(b, Y)', or --file FILE")
    elif arguments.equations:
        raise InputError("give equations or --file, not both")
    else:
        problem = read_equations(read_text(arguments.file, arguments.encoding), str(arguments.file))
    verdict = unify_equations(problem, checker=arguments.checker, timeout=arguments.timeout)
    print(json.dumps(verdict.model_dump()) if arguments.json else verdict)
    return 0 if verdict else 1
