"""`datalog-verify eval MODEL FORMULA`."""

import argparse
import sys
from pathlib import Path

from datalog_verify.cli.running import print_verdict, time_limit
from datalog_verify.cli.table_flags import add_table_flags, table_options
from datalog_verify.evaluation import evaluate_with_terms
from datalog_verify.kernel.checker import Checker
from datalog_verify.model.errors import InputError
from datalog_verify.readers.first_order.formulas import Phrase, read_phrase


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", metavar="MODEL", help="a JSON model, a table or a folder of them")
    parser.add_argument(
        "formula", metavar="FORMULA", help="such as 'forall X Y. edge(X, Y) -> node(X)'"
    )
    # A switch, because argparse loses an optional FORMULA that follows another option.
    parser.add_argument("--file", action="store_true", help="FORMULA is the path of a file")
    parser.add_argument(
        "--facts", action="append", metavar="PATH", help="add tables to the model; can repeat"
    )
    parser.add_argument(
        "--let",
        action="append",
        default=[],
        metavar="VARIABLE=TERM",
        help="substitute a term for a free variable; can repeat",
    )
    add_table_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    with time_limit(arguments.timeout):
        evaluation = evaluate_with_terms(
            arguments.model,
            Path(arguments.formula) if arguments.file else arguments.formula,
            _given(arguments.let),
            arguments.facts,
            table_options(arguments),
            Checker(arguments.checker, arguments.timeout),
        )
    for note in evaluation.notes:
        print(f"datalog-verify: note: {note}", file=sys.stderr)
    return print_verdict(evaluation, arguments)


def _given(assignments: list[str]) -> dict[str, Phrase]:
    given: dict[str, Phrase] = {}
    for assignment in assignments:
        name, equals, term = (part.strip() for part in assignment.partition("="))
        if not (name and equals):
            raise InputError(f"--let takes VARIABLE=TERM, not {assignment!r}")
        if name in given:
            raise InputError(f"--let gives {name} two values")
        given[name] = read_phrase(term, f"--let {name}")
    return given
