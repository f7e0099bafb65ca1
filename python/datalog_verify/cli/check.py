"""`datalog-verify check`: check an engine's proofs."""

import argparse
from pathlib import Path

from datalog_verify.cli.flags import add_checking_flags, add_program_flags, running
from datalog_verify.cli.running import print_verdict
from datalog_verify.model.errors import InputError
from datalog_verify.readers.proofs import GRAPH, ORDERED_GRAPH
from datalog_verify.verification import verify_with


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("certificate", type=Path, help="trees, a graph, an engine's trace or a saved certificate")
    add("--program", type=Path, metavar="FILE", help="the rules (default: the certificate's own)")
    add("-c", "--complete", action="store_true", help="also prove that no fact is missing")
    add("--assume-leaves", action="store_true", help="take the proofs' leaves as given facts")
    shape = parser.add_mutually_exclusive_group().add_argument
    for flag, name in (("-g", GRAPH), ("-o", ORDERED_GRAPH)):
        shape(
            flag, dest="format", action="store_const", const=name, help=f"expect the {name} format"
        )
    add_program_flags(parser, has_own_c=True)
    add_checking_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.dialect and arguments.program is None:
        raise InputError("--dialect describes the file given with --program")
    with running(arguments) as (options, shown):
        verdict = verify_with(arguments.program, arguments.certificate, arguments.facts, options)
    return print_verdict(verdict, arguments, None, **shown)
