"""A delimited file as a person would read it."""

from collections.abc import Container, Iterable, Iterator
from functools import partial
from itertools import chain

from datalog_verify.model.columns import Origin, Table, words
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.errors import InputError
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
from datalog_verify.readers.tables.engine_rows import EngineRows
from datalog_verify.readers.tables.layout import Layout
from datalog_verify.readers.tables.preamble import first_data_line
from datalog_verify.readers.tables.records import MAX_ROW_LENGTH, Batch, Row, Syntax, batches
from datalog_verify.readers.tables.shortcut import Shortcut


def read_nullary(file: TableFile, chunks: Iterable[str], collector: Collector) -> Table:
    """The file holds `()` if the relation holds."""
    any_line = collector.conventions.any_line_is_true and not collector.claimed
    holds = False
    for chunk in _from_line(chunks, 2 if file.declaration.header else 1):
        holds = holds or any_line or not chunk.isspace()
        if not any_line and not set(chunk.split()) <= {"()", '""'}:
            raise InputError(f"{quoted(file.name)} has no columns: its file is empty or holds ()")
    return Table(Relation(file.name, 0), int(holds), source=str(file.path))


def read_delimited(
    file: TableFile, chunks: Iterator[str], collector: Collector, engine: EngineRows | None
) -> Table:
    """`engine` is what the engine made of the file. A senseless row that it drops is dropped."""
    head = next(chunks, "")
    while not head.strip() and (more := next(chunks, None)):
        head += more
        if len(head) > MAX_ROW_LENGTH:
            raise InputError(f"more than the limit of {MAX_ROW_LENGTH:,} blanks come before a row")
    layout = Layout(file, collector, head, engine)
    columns = [(column, _codes(kind, layout.syntax, collector)) for column, kind in layout.columns]
    table = Table(Relation(file.name, len(columns)), source=str(file.path))
    shortcut = Shortcut(table, file.path, layout.syntax.delimiter, layout.width, columns)
    start = first_data_line(file, collector, layout)
    data = _from_line(chain([head], chunks), start)
    skipped: list[int] = []
    repair = partial(_repair, file, layout, collector, skipped)
    limit = file.declaration.limit
    for batch in batches(
        data, start, layout.syntax, layout.width, repair, None if limit else shortcut
    ):
        if layout.dropped:
            batch = _without_senseless(batch, layout.width, columns, layout.dropped)
        if limit:
            room = limit - table.rows
            batch = Batch(batch.cells[: room * layout.width], batch.lines[:room])
        try:
            append_rows(table, batch.cells, layout.width, columns)
        except BadCell as bad:
            raise InputError(str(bad), line=batch.lines[bad.row]) from None
        lines = batch.lines if isinstance(batch.lines, range) else words(batch.lines)
        table.origins.append(Origin(table.rows - len(lines), str(file.path), lines))
        if table.rows == limit:
            break
    if (
        skipped
        and collector.options.empty_rows is None
        and (layout.width > 1 or "" in collector.known)
    ):
        rows = "this row of empty cells" + f" and {len(skipped) - 1:,} more" * (len(skipped) > 1)
        advice = "--empty-rows reads such a row as a fact, and --no-empty-rows skips it in silence"
        collector.note(file.path, skipped[0], f"skipped {rows}; {advice}")
    return table


def _without_senseless(
    batch: Batch, width: int, columns: list[tuple[int, Codes]], dropped: Container[int]
) -> Batch:
    cells, lines = [], []
    for line, row in batch.rows(width):
        try:
            for column, codes in columns if line in dropped else ():
                codes.read(row[column])
        except ValueError:
            continue
        cells += row
        lines.append(line)
    return Batch(cells, lines)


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


def _repair(
    file: TableFile, layout: Layout, collector: Collector, skipped: list[int], row: Row
) -> list[str]:
    if row.is_empty and not _is_fact_about_empty_text(row, layout, collector):
        if len(row.cells) == layout.width and row.line not in layout.dropped:
            skipped.append(row.line)
        return []
    if not layout.fits(row, layout.syntax, layout.width):
        if row.line in layout.dropped:
            return []
        text = quoted(layout.syntax.delimiter.join(row.cells))
        expected = expected_columns(file.name, [layout.width])
        raise InputError(f"{expected}, but the row {text} has {len(row.cells)}", line=row.line)
    return row.cells[: layout.width]


def _is_fact_about_empty_text(row: Row, layout: Layout, collector: Collector) -> bool:
    if len(row.cells) != layout.width:
        return False
    if collector.options.empty_rows is not None:
        return collector.options.empty_rows
    if layout.engine is not None:
        return row.line in layout.engine.blank_rows
    kinds = [kind for _, kind in layout.columns]
    return collector.conventions.keeps_empty_row(
        row, kinds, collector.known, claimed=collector.claimed
    )
