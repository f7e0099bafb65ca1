"""Reading one delimited file into its relation's table."""

import os
from collections.abc import Iterable, Iterator
from functools import cached_property, partial
from itertools import chain
from typing import TYPE_CHECKING

from datalog_verify.model.columns import LARGE, Table
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.errors import InputError, UnsupportedError
from datalog_verify.model.programs import ColumnType
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.tables.catalogue import TableFile
from datalog_verify.readers.tables.collector import (
    BadCell,
    Codes,
    Collector,
    append_rows,
    expected_columns,
)
from datalog_verify.readers.tables.layout import Layout
from datalog_verify.readers.tables.records import MAX_ROW_LENGTH, Row, Syntax, batches, whole_lines

if TYPE_CHECKING:
    from datalog_verify.readers.tables.short_cells import ShortCells


def read_delimited(file: TableFile, blocks: Iterable[str], collector: Collector) -> None:
    try:
        _refuse_partial_export(file, collector)
        if collector.arities(file.name, str(file.path)) == [0]:
            _read_nullary(file, whole_lines(blocks), collector)
        else:
            _read_rows(file, whole_lines(blocks), collector)
    except InputError as error:
        raise type(error)(error.cause, error.file or str(file.path), error.line) from None


def _refuse_partial_export(file: TableFile, collector: Collector) -> None:
    declared = file.declared
    if collector.claimed and declared and (declared.limit or "skip" in (declared.types or ())):
        raise UnsupportedError(
            f"{quoted(file.name)} is exported with a limit or with skipped columns, "
            "so this file is not the whole relation"
        )


def _read_nullary(file: TableFile, chunks: Iterable[str], collector: Collector) -> None:
    """The file holds `()` if the relation holds."""
    any_line = collector.conventions.any_line_is_true and not collector.claimed
    holds = False
    for chunk in _from_line(chunks, 2 if file.declaration.header else 1):
        holds = holds or any_line or not chunk.isspace()
        if not any_line and not set(chunk.split()) <= {"()", '""'}:
            raise InputError(f"{quoted(file.name)} has no columns: its file is empty or holds ()")
    collector.table(Relation(file.name, 0), str(file.path)).rows += holds


def _read_rows(file: TableFile, chunks: Iterator[str], collector: Collector) -> None:
    head = next(chunks, "")
    while not head.strip() and (more := next(chunks, None)):
        head += more
        if len(head) > MAX_ROW_LENGTH:
            raise InputError(f"more than the limit of {MAX_ROW_LENGTH:,} blanks come before a row")
    layout = Layout(file, collector, head)
    columns = [(column, _codes(kind, layout.syntax, collector)) for column, kind in layout.columns]
    data = _from_line(chain([head], chunks), layout.first_line)
    repair = partial(_repair, file, layout, collector)
    remaining = file.declaration.limit or None
    table = None
    shortcut = _Shortcut(file, layout, columns)
    for cells, lines in batches(
        data, layout.first_line, layout.syntax, layout.width, repair, shortcut
    ):
        if not lines:
            continue
        table = collector.table(Relation(file.name, len(columns)), str(file.path))
        if remaining is not None:
            del cells[remaining * layout.width :]
            remaining -= len(cells) // layout.width
        try:
            append_rows(table, cells, layout.width, columns)
        except BadCell as bad:
            cause = f"the cell {quoted(str(bad.cell))} in column {bad.column + 1} {bad.cause}"
            raise InputError(cause, line=lines[bad.row]) from None
        if remaining is None:
            shortcut.table = table
        elif remaining == 0:
            break
    if table is None:
        collector.add_empty(file.name, str(file.path))


class _Shortcut:
    """Hands chunks of short lines to `ShortCells`, in a file that is worth importing numpy for."""

    def __init__(self, file: TableFile, layout: Layout, columns: list[tuple[int, Codes]]) -> None:
        self.table: Table | None = None
        """Set once the first rows have been read in the usual way."""
        self._layout, self._columns = layout, columns
        self._is_large = os.path.isfile(file.path) and os.path.getsize(file.path) > 10 * LARGE

    def __call__(self, chunk: str) -> int:
        table, delimiter = self.table, self._layout.syntax.delimiter
        if table is None or not (self._is_large or table.rows > LARGE):
            return 0
        if (
            len(delimiter) > 1
            or not delimiter.isascii()
            or chunk.index("\n") > 9 * self._layout.width
        ):
            return 0
        return self._reader.append(table, chunk)

    @cached_property
    def _reader(self) -> "ShortCells":
        from datalog_verify.readers.tables.short_cells import ShortCells

        return ShortCells(self._layout.syntax.delimiter, self._layout.width, self._columns)


def _from_line(chunks: Iterable[str], line: int) -> Iterator[str]:
    for chunk in chunks:
        if line > 1:
            *skipped, chunk = chunk.split("\n", line - 1)
            line -= len(skipped)
        if chunk:
            yield chunk


def _codes(kind: ColumnType, syntax: Syntax, collector: Collector) -> Codes:
    conventions, known = collector.conventions, collector.known
    numeric = kind in ("integer", "unsigned", "float")

    def read_raw(raw: str) -> Constant:
        text, in_quotes = syntax.text_of(raw)
        if numeric and text.startswith('"') and text.endswith('"'):
            text = text[1:-1]
        if collector.claimed and not numeric:
            return conventions.claimed_cell(text, kind, known, in_quotes=in_quotes)
        return conventions.cell(text, kind)

    return collector.codes.setdefault(
        (syntax, kind), Codes(read_raw, collector.vocabulary.constants)
    )


def _repair(file: TableFile, layout: Layout, collector: Collector, row: Row) -> list[str]:
    if row.is_empty and not _is_fact_about_empty_text(row, layout, collector):
        return []
    if not layout.fits(row, layout.syntax, layout.width):
        text = quoted(layout.syntax.delimiter.join(row.cells))
        expected = expected_columns(file.name, [layout.width])
        raise InputError(f"{expected}, but the row {text} has {len(row.cells)}", line=row.line)
    return row.cells[: layout.width]


def _is_fact_about_empty_text(row: Row, layout: Layout, collector: Collector) -> bool:
    if len(row.cells) != layout.width:
        return False
    if collector.options.empty_rows is not None:
        return collector.options.empty_rows
    kinds = [kind for _, kind in layout.columns]
    return collector.conventions.keeps_empty_row(
        row, kinds, collector.known, claimed=collector.claimed
    )
