"""`datalog-verify check`: check an engine's proofs."""

import argparse
from pathlib import Path
from typing import get_args

from datalog_verify.cli.html_flag import add_html_flag
from datalog_verify.cli.limits import add_limit_arguments, limits_from
from datalog_verify.cli.table_flags import add_table_flags, table_options
from datalog_verify.cli.workers import add_worker_arguments, workers_from
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Dialect
from datalog_verify.readers.programs import read_program
from datalog_verify.readers.proofs import GRAPH, ORDERED_GRAPH
from datalog_verify.reports.checks import as_json, describe, show_program
from datalog_verify.verification import Check, load


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("certificate", type=Path, help="trees, a graph, an engine's trace or a saved certificate")
    add("--program", type=Path, metavar="FILE", help="the rules (default: the certificate's own)")
    add("--dialect", choices=get_args(Dialect), help="the program's syntax (default: recognised)")
    add(
        "--facts",
        action="append",
        metavar="PATH",
        help="a table, a file of ground atoms, or a folder of them (can repeat)",
    )
    add("-c", "--complete", action="store_true", help="also prove that no fact is missing")
    add("--assume-leaves", action="store_true", help="take the proofs' leaves as given facts")
    add(
        "--finite-domain",
        action="store_true",
        help="let unsafe variables range over the constants of the program and the facts",
    )
    add("--show-program", action="store_true", help="print the program as the kernel receives it")
    shape = parser.add_mutually_exclusive_group().add_argument
    for flag, name in (("-g", GRAPH), ("-o", ORDERED_GRAPH)):
        shape(
            flag, dest="format", action="store_const", const=name, help=f"expect the {name} format"
        )
    add_html_flag(parser)
    add_table_flags(parser)
    add_limit_arguments(parser)
    add_worker_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    if arguments.dialect and arguments.program is None:
        raise InputError("--dialect describes the file given with --program")
    program = arguments.program and read_program(arguments.program, arguments.dialect)
    inputs = load(program, arguments.certificate, arguments.facts, table_options(arguments))
    found = inputs.certificate.format
    if arguments.format not in (None, found) and inputs.certificate.steps:
        cause = f"the format is {found}, not {arguments.format}; it is recognised without a flag"
        raise InputError(cause, inputs.file)
    check = Check(
        inputs,
        complete=arguments.complete,
        assume_leaves=arguments.assume_leaves,
        finite_domain=arguments.finite_domain,
        limits=limits_from(arguments),
        workers=workers_from(arguments),
    )
    shown = {}
    if arguments.show_program:
        shown["program"] = show_program(check.question, inputs.program.dialect)
        if not arguments.json:
            print(shown["program"], end="\n\n", flush=True)
    verdict = check.run(hashes=arguments.json, checker=arguments.checker, timeout=arguments.timeout)
    if arguments.html:
        from datalog_verify.reports.check_pages import write_check_page

        write_check_page(arguments.html, verdict, check.question, inputs.program, check.fault)
    print(as_json(verdict, **shown) if arguments.json else describe(verdict))
    return 0 if verdict else 1
