"""`datalog-verify explain`: show why a fact holds, or why it does not."""

import argparse
import sys
from pathlib import Path
from typing import get_args

from datalog_verify.cli.html_flag import add_html_flag
from datalog_verify.cli.limits import add_limit_arguments, limits_from
from datalog_verify.cli.progress import progress_line
from datalog_verify.cli.table_flags import add_table_flags, table_options
from datalog_verify.explanation.explaining import Inquiry
from datalog_verify.model.programs import Dialect
from datalog_verify.readers.programs import read_program
from datalog_verify.reports.checks import as_json
from datalog_verify.reports.explanations import describe_explanation, page_of_explanation
from datalog_verify.reports.terminal import strokes_for


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("program", type=Path, help="the rules")
    add("atom", help="the fact to explain, in the program's syntax, such as 'path(a, c)'")
    add(
        "--facts",
        action="append",
        metavar="PATH",
        help="a table, a file of ground atoms, or a folder of them (can repeat)",
    )
    add("--dialect", choices=get_args(Dialect), help="the program's syntax (default: recognised)")
    add(
        "--finite-domain",
        action="store_true",
        help="let unsafe variables range over the constants of the program and the facts",
    )
    add_html_flag(parser)
    add_table_flags(parser)
    add_limit_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    limits = limits_from(arguments)
    with progress_line() as progress:
        progress("reading the program and the tables")
        inquiry = Inquiry(
            read_program(arguments.program, arguments.dialect),
            arguments.atom,
            arguments.facts,
            table_options(arguments),
            finite_domain=arguments.finite_domain,
        )
        explanation = inquiry.run(
            limits=limits,
            hashes=arguments.json,
            checker=arguments.checker,
            timeout=arguments.timeout,
            progress=progress,
        )
    if arguments.html:
        from datalog_verify.reports.page import write_page

        write_page(arguments.html, page_of_explanation(explanation))
    strokes = strokes_for(sys.stdout.encoding)
    print(as_json(explanation) if arguments.json else describe_explanation(explanation, strokes))
    return 0 if explanation else 1
