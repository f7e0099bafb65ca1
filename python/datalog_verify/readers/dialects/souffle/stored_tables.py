"""Tables in JSON files and SQLite databases, with columns of symbols and integers.

A value that Soufflé would change in silence, such as a number among JSON's symbols, is refused.
"""

import json
import os
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import count
from pathlib import Path

from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import ColumnType, Storage
from datalog_verify.readers.dialects.souffle.cells import Cells
from datalog_verify.readers.quoting import excerpt, quoted
from datalog_verify.readers.syntax.lexicon import unsupported
from datalog_verify.readers.text import raw_blocks, whole_text
from datalog_verify.readers.unpacking import unpacked

STEPS_FOR_EACH_BYTE = 1_000
"""SQLite's work on a view, which may be a query with no end."""

_JSON_INTEGERS = range(-(2**31), 2**31)


def stored_rows(
    path: Path, storage: Storage, types: Sequence[ColumnType], cells: Cells, *, claimed: bool
) -> Iterator[list[Constant]]:
    if not types or not set(types) <= {"string", "integer", "unsigned"}:
        error = unsupported("JSON and SQLite tables with floats, records or no columns")
        raise type(error)(error.cause, str(path))
    is_json = storage.format == "json"
    rows = _json_rows(path, storage) if is_json else _sqlite_rows(path, storage)
    for number, row in enumerate(rows, 1):
        try:
            if len(row) < len(types) or (claimed and len(row) > len(types)):
                raise ValueError(f"it has {len(row)} columns, not {len(types)}")
            yield [
                _constant(value, kind, cells, is_json=is_json, claimed=claimed)
                for value, kind in zip(row, types, strict=False)
            ]
        except ValueError as fault:
            cause = f"in row {number} of {quoted(storage.table)}, {fault}"
            raise InputError(cause, str(path)) from None


def _constant(
    value: object, kind: ColumnType, cells: Cells, *, is_json: bool, claimed: bool
) -> Constant:
    """Soufflé takes each of SQLite's values as text, and stores an unsigned number as signed."""
    if not is_json and (type(value) is int or (isinstance(value, str) and "\0" not in value)):
        text = str(value)
    elif is_json and type(value) is (str if kind == "string" else int):
        text = str(value)
        if kind != "string" and not claimed and value not in _JSON_INTEGERS:
            raise ValueError(f"{excerpt(text)} is past the 32 bits that Soufflé takes from JSON")
    else:
        wanted = "a symbol" if kind == "string" else "an integer"
        raise ValueError(f"{excerpt(repr(value))} is not {wanted} that Soufflé would keep")
    if kind == "string":
        if not text.isascii() and any("\ud800" <= each <= "\udfff" for each in text):
            raise ValueError("a symbol is not UTF-8")
        return text
    try:
        if kind == "integer":
            return cells.number(text, kind)
        signed = cells.number(text, "integer")
    except ValueError as fault:
        raise ValueError(f"{excerpt(text)} {fault}") from None
    if not isinstance(signed, int) or signed >= 0:
        return signed
    if is_json:
        raise ValueError(f"{signed} is negative, and the column is unsigned")
    if cells.size is None:
        raise ValueError(f"{signed} stands for an unsigned number; give --word-size 32 or 64")
    return signed % (1 << cells.size)


def _json_rows(path: Path, storage: Storage) -> Iterator[Sequence[object]]:
    with unpacked(path) as stream:
        text = whole_text(raw_blocks(stream), path)
    try:
        rows = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"this is not JSON: {error.msg}", str(path), error.lineno) from None
    except (ValueError, RecursionError):
        raise InputError("a number is too long or a value too deep", str(path)) from None
    if not isinstance(rows, list) or set(map(type, rows)) not in (set(), {list}, {dict}):
        raise InputError("a table is a JSON array of arrays, or one of objects", str(path))
    for number, row in enumerate(rows, 1):
        if isinstance(row, dict) and row.keys() != set(storage.attributes):
            keys = ", ".join(storage.attributes)
            raise InputError(f"row {number} must have just the keys {keys}", str(path))
        yield row if isinstance(row, list) else [row[key] for key in storage.attributes]


def _sqlite_rows(path: Path, storage: Storage) -> Iterator[Sequence[object]]:
    if not os.path.isfile(path):
        raise InputError("there is no such database file", str(path))
    rounds, allowed = count(), os.path.getsize(path) * STEPS_FOR_EACH_BYTE // 100_000 + 100
    try:
        with closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)) as database:
            database.set_progress_handler(lambda: next(rounds) > allowed, 100_000)
            listed = "SELECT 1 FROM sqlite_master WHERE type IN ('table', 'view') AND name = ?"
            if not database.execute(listed, [storage.table]).fetchone():
                raise InputError(f"there is no table or view {quoted(storage.table)}", str(path))
            yield from database.execute(
                'SELECT * FROM "{}"'.format(storage.table.replace('"', '""'))
            )
    except sqlite3.Error as error:
        cause = "it takes too long for a file of this size" if next(rounds) > allowed else error
        raise InputError(f"cannot read {quoted(storage.table)}: {cause}", str(path)) from None
