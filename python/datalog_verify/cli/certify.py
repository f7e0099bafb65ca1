"""`datalog-verify certify`: prove an engine's plain output exact, or name the wrong rows."""

import argparse
from pathlib import Path

from datalog_verify.certification import certify_with
from datalog_verify.certification.verdict import SAMPLES
from datalog_verify.cli.flags import PATH_HELP, add_checking_flags, add_program_flags, running
from datalog_verify.cli.running import print_verdict
from datalog_verify.readers.quoting import visible

_SAMPLES_ON_A_PAGE = 1000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("program", type=Path, help="the rules, as the engine read them")
    add(
        "--result",
        action="append",
        required=True,
        metavar="PATH",
        help=f"the engine's output: {PATH_HELP}",
    )
    add("--save", type=Path, metavar="CERTIFICATE", help="write the proofs, for `check --complete`")
    add(
        "--samples",
        type=int,
        metavar="N",
        help=f"wrong rows to show for each relation and kind (default: {SAMPLES}; --json: all)",
    )
    add_program_flags(parser)
    add_checking_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    gathered = printed = arguments.samples
    if arguments.samples is None and not arguments.json:
        gathered, printed = _SAMPLES_ON_A_PAGE if arguments.html else SAMPLES, SAMPLES
    with running(arguments) as (options, shown):
        options = options._replace(samples=gathered)
        verdict = certify_with(arguments.program, arguments.result, arguments.facts, options)
    status = print_verdict(verdict, arguments, lambda: verdict.report(printed), **shown)
    if arguments.save is not None and not arguments.json:
        print(f"\nsaved the proofs of the program's model in {visible(str(arguments.save))}")
    return status
