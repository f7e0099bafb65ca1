"""The flags that `check`, `certify` and `explain` share, and the options that they stand for."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import get_args

from datalog_verify.cli.progress import progress_line
from datalog_verify.cli.running import time_limit
from datalog_verify.cli.table_flags import add_reading_flags, add_table_flags, table_options
from datalog_verify.kernel.checker import Checker
from datalog_verify.model.limits import Limits
from datalog_verify.model.programs import Dialect
from datalog_verify.model.workers import Workers
from datalog_verify.options import Options

PATH_HELP = "a table, a file of ground atoms, or a folder of them (can repeat)"

_LIMITS = {
    "facts": "derived facts",
    "rounds": "rounds of a recursion through arithmetic",
    "computations": "facts computed by such recursions, repeats included",
}
_PASSED_ON = (
    "dialect",
    "finite_domain",
    "complete",
    "assume_leaves",
    "format",
    "save",
    "html",
    "force",
)


def add_program_flags(parser: argparse.ArgumentParser, *, has_own_c: bool = False) -> None:
    add = parser.add_argument
    add("--facts", action="append", metavar="PATH", help=PATH_HELP)
    add("--dialect", choices=get_args(Dialect), help="the program's syntax (default: recognised)")
    add(
        "-I",
        "--include-dir",
        action="append",
        type=Path,
        metavar="FOLDER",
        help="where Soufflé looks for included files after the current folder (can repeat)",
    )
    add(
        "-M",
        "--macro",
        action="append",
        metavar="MACROS",
        help="macros for Soufflé's preprocessor, such as 'FAST DEPTH=2' (can repeat)",
    )
    add(
        *(["--const"] if has_own_c else ["-c", "--const"]),
        action="append",
        metavar="NAME=TERM",
        help="a constant as clingo was given it, in place of the program's #const (can repeat)",
    )
    add(
        "--finite-domain",
        action="store_true",
        help="let unsafe variables range over the constants of the program and the facts",
    )
    add(
        "--html",
        type=Path,
        metavar="FILE",
        help="also write the verdict and the proof as one self-contained page",
    )
    add("--force", action="store_true", help="replace a file that datalog-verify did not write")
    add_reading_flags(parser)
    add_table_flags(parser)
    limits = parser.add_argument_group("limits of evaluation")
    for name, meaning in _LIMITS.items():
        default = getattr(Limits, name)
        meaning = f"stop after N {meaning} (default: {default:,})"
        limits.add_argument(f"--max-{name}", type=int, default=default, metavar="N", help=meaning)


def add_checking_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--show-program", action="store_true", help="print the program as the kernel receives it")
    add("--jobs", type=int, metavar="N", help="split a check of proofs into N parts, run at once")
    add("--scheduler", metavar="ADDRESS", help="run the parts on this Dask cluster")


@contextmanager
def running(arguments: argparse.Namespace) -> Iterator[tuple[Options, dict[str, str]]]:
    """The options of a run, and what it adds to the JSON. The block keeps the time limit."""
    flags, shown = vars(arguments), {}

    def show_program(listing: str) -> None:
        shown["program"] = listing
        if not arguments.json:
            options.checker.progress("")
            print(listing, end="\n\n", flush=True)

    with progress_line() as progress, time_limit(arguments.timeout):
        options = Options(
            Checker(arguments.checker, arguments.timeout, progress),
            Limits(**{name: flags[f"max_{name}"] for name in _LIMITS}),
            include_dirs=arguments.include_dir or (),
            macros=" ".join(arguments.macro or ()),
            constants=arguments.const or (),
            table_options=table_options(arguments),
            hashes=arguments.json,
            workers=Workers(flags.get("jobs"), flags.get("scheduler")),
            show_program=show_program if flags.get("show_program") else None,
            **{name: flags[name] for name in _PASSED_ON if name in flags},
        )
        yield options, shown
