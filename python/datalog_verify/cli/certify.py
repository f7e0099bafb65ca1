"""`datalog-verify certify`: prove an engine's plain output exact, or name the wrong rows."""

import argparse
import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any, get_args

from datalog_verify.certification import Certification
from datalog_verify.cli.html_flag import add_html_flag
from datalog_verify.cli.limits import add_limit_arguments, limits_from
from datalog_verify.cli.progress import progress_line
from datalog_verify.cli.table_flags import add_table_flags, table_options
from datalog_verify.cli.workers import add_worker_arguments, workers_from
from datalog_verify.model.programs import Dialect, Model
from datalog_verify.readers.programs import read_program
from datalog_verify.readers.quoting import visible
from datalog_verify.reports.checks import show_program
from datalog_verify.reports.results import SAMPLES, describe_result
from datalog_verify.reports.terminal import strokes_for

_SAMPLES_ON_A_PAGE = 1000
_PATH = "a table, a file of ground atoms, or a folder of them (can repeat)"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("program", type=Path, help="the rules, as the engine read them")
    add("--facts", action="append", metavar="PATH", help=f"the engine's input: {_PATH}")
    add("--result", action="append", required=True, metavar="PATH", help=f"its output: {_PATH}")
    add("--dialect", choices=get_args(Dialect), help="the program's syntax (default: recognised)")
    add("--save", type=Path, metavar="CERTIFICATE", help="write the proofs, for `check --complete`")
    add(
        "--samples",
        type=int,
        metavar="N",
        help=f"wrong rows to show for each relation and kind (default: {SAMPLES}; --json: all)",
    )
    add(
        "--finite-domain",
        action="store_true",
        help="let unsafe variables range over the constants of the program and the facts",
    )
    add("--show-program", action="store_true", help="print the program as the kernel receives it")
    add_html_flag(parser)
    add_table_flags(parser)
    add_limit_arguments(parser)
    add_worker_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    limits, workers = limits_from(arguments), workers_from(arguments)
    with progress_line() as progress:
        progress("reading the program and the tables")
        program = read_program(arguments.program, arguments.dialect)
        certification = Certification(
            program,
            arguments.result,
            arguments.facts,
            table_options(arguments),
            finite_domain=arguments.finite_domain,
        )
        shown = {}
        if arguments.show_program:
            shown["program"] = show_program(certification.question, program.dialect)
            if not arguments.json:
                progress("")
                print(shown["program"], end="\n\n", flush=True)
        verdict = certification.run(
            limits=limits,
            samples=_rows_to_gather(arguments),
            save=arguments.save,
            hashes=arguments.json,
            checker=arguments.checker,
            timeout=arguments.timeout,
            workers=workers,
            progress=progress,
        )
        if arguments.html:
            from datalog_verify.reports.result_pages import write_result_page

            progress("writing the page")
            write_result_page(
                arguments.html, verdict, certification.asked, program, certification.model
            )
    if arguments.json:
        print(json.dumps({**vars(verdict), **shown}, default=_fields))
    else:
        samples = SAMPLES if arguments.samples is None else arguments.samples
        print(describe_result(verdict, samples, strokes_for(sys.stdout.encoding)))
        if arguments.save is not None:
            print(f"\nsaved the proofs of the program's model in {visible(str(arguments.save))}")
    return 0 if verdict else 1


def _rows_to_gather(arguments: argparse.Namespace) -> int | None:
    samples: int | None = arguments.samples
    if samples is not None or arguments.json:
        return samples
    return _SAMPLES_ON_A_PAGE if arguments.html else SAMPLES


def _fields(value: Any) -> dict[str, Any]:
    return vars(value) if isinstance(value, Model) else asdict(value)
