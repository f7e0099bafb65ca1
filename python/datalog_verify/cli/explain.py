"""`datalog-verify explain`: show why a fact holds, or why it does not."""

import argparse
from pathlib import Path

from datalog_verify.cli.flags import add_program_flags, running
from datalog_verify.cli.running import print_verdict
from datalog_verify.explanation import explain_with


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("program", type=Path, help="the rules")
    add("atom", help="the fact to explain, in the program's syntax, such as 'path(a, c)'")
    add_program_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    with running(arguments) as (options, _):
        explanation = explain_with(arguments.program, arguments.atom, arguments.facts, options)
    return print_verdict(explanation, arguments)
