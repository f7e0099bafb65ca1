"""The flags that say how tables are written, for every command that reads them."""

import argparse

from datalog_verify.model.errors import InputError
from datalog_verify.readers.tables.options import TableOptions

_READING_FLAGS = ("as_engine", "word_size", "text_order")
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}


def add_table_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "tables", "Needed only where a file is ambiguous. TABLE is a relation or a file name."
    )
    group.add_argument(
        "--header",
        action=argparse.BooleanOptionalAction,
        help="every table starts with a header row, or none does",
    )
    group.add_argument(
        "--header-in",
        action="append",
        default=[],
        metavar="TABLE",
        help="this table starts with a header row (can repeat)",
    )
    group.add_argument(
        "--skip-rows",
        action="append",
        default=[],
        type=_skip,
        metavar="[TABLE=]N",
        help="skip N lines at the top of this table, or of all (can repeat)",
    )
    group.add_argument("--delimiter", metavar="TEXT", help="what separates cells, such as ; or tab")
    group.add_argument("--encoding", metavar="NAME", help="the tables' encoding, such as cp1251")
    group.add_argument(
        "--quotes",
        action=argparse.BooleanOptionalAction,
        help='" encloses a cell, or is a character like any other',
    )
    group.add_argument(
        "--empty-rows",
        action=argparse.BooleanOptionalAction,
        help="a row of empty cells is a fact about empty text, or is skipped",
    )


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """For the commands that read a program."""
    add = parser.add_argument_group("the meaning of the data").add_argument
    add(
        "--as-engine",
        action="store_true",
        help="read files as the engine does, even where it loses or garbles rows",
    )
    add(
        "--word-size",
        type=int,
        choices=(32, 64),
        help="the bits of Soufflé's numbers (default: what the files show)",
    )
    add(
        "--text-order",
        action="store_true",
        help="in plain Datalog, order decimals as text: after all integers, and by their bytes",
    )


def table_options(arguments: argparse.Namespace) -> TableOptions:
    skips = dict(arguments.skip_rows)
    if "" in skips and len(skips) > 1:
        raise InputError("give --skip-rows either one number, or TABLE=N for each table")
    return TableOptions(
        header=arguments.header,
        header_in=tuple(arguments.header_in),
        skip_rows=skips.get("", skips or 0),
        delimiter=_DELIMITER_NAMES.get(arguments.delimiter, arguments.delimiter),
        encoding=arguments.encoding,
        quotes=arguments.quotes,
        empty_rows=arguments.empty_rows,
        **{name: value for name, value in vars(arguments).items() if name in _READING_FLAGS},
    )


def _skip(text: str) -> tuple[str, int]:
    table, _, count = text.rpartition("=")
    if not count.isdecimal():
        raise argparse.ArgumentTypeError(f"expected N or TABLE=N, not {text!r}")
    return table, int(count)
