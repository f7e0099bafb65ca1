"""Running an `EngineFile` over a file's text, in bulk wherever nothing can go wrong."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain

from datalog_verify.model.columns import Table
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.errors import InputError
from datalog_verify.readers.tables.catalogue import TableFile
from datalog_verify.readers.tables.collector import BadCell, Codes, Collector, append_rows
from datalog_verify.readers.tables.engine_files import EngineFile, Loss, LostCell
from datalog_verify.readers.tables.records import MAX_ROW_LENGTH, Batch, Row, Syntax
from datalog_verify.readers.tables.shortcut import Shortcut

_SHOWN_LOSSES = 3


class EngineRows:
    """The rows that the engine has from one file, and what it lost. It goes on past a refusal."""

    def __init__(self, engine: EngineFile, file: TableFile, collector: Collector) -> None:
        self.delimiter = engine.delimiter
        self.table = Table(Relation(file.name, len(engine.columns)), source=str(file.path))
        self.losses: list[Loss] = []
        """The first few."""
        self.refusal: Loss | None = None
        """The first."""
        self.lost: set[int] = set()
        self.dropped: set[int] = set()
        self.refused: set[int] = set()
        self.blank_rows: set[int] = set()
        """The lines on which it takes a row of blank cells for a fact."""
        self._engine, self._path, self._limit = engine, file.path, file.declaration.limit
        self._constants = collector.vocabulary.constants
        codes = {
            kind: Codes(partial(engine.cell, kind=kind), self._constants)
            for _, kind in engine.columns
        }
        self._columns = [(column, codes[kind]) for column, kind in engine.columns]

    def read(self, chunks: Iterator[str]) -> None:
        engine, syntax = self._engine, Syntax(self.delimiter, quotes=False)
        shortcut = Shortcut(self.table, self._path, self.delimiter, engine.width, self._columns)
        first, feed, rest = next(chunks, "").partition("\n")
        line, unended = 1, ""
        for chunk in filter(None, chain([first + feed, rest], chunks)):
            is_simple = line > 1 and not unended and not self._limit and engine.is_simple(chunk)
            if is_simple and (count := shortcut(chunk)):
                line += count
            elif is_simple and (cells := syntax.split_regular(chunk, engine.width)) is not None:
                count = len(cells) // engine.width
                self._add_batch(Batch(cells, range(line, line + count)))
                line += count
            else:
                chunk = unended + chunk
                items, unended = engine.split(chunk, line, is_last=False)
                self._add_items(items)
                line += chunk.count("\n") - unended.count("\n")
            if self.table.rows == self._limit:
                return
            if len(unended) > MAX_ROW_LENGTH:
                cause = f"a row is longer than the limit of {MAX_ROW_LENGTH:,} characters"
                raise InputError(cause, line=line)
        if unended:
            self._add_items(engine.split(unended, line, is_last=True)[0])

    def _add_items(self, items: list[Row | Loss]) -> None:
        rows = [item for item in items if isinstance(item, Row)]
        if self._limit or len(rows) < len(items):
            self._add_one_by_one(items)
        else:
            cells = [cell for row in rows for cell in row.cells]
            self._add_batch(Batch(cells, [row.line for row in rows]))
        blank = (row.line for row in rows if row.is_empty)
        self.blank_rows.update(line for line in blank if line not in self.lost)

    def _add_batch(self, batch: Batch) -> None:
        count = len(self._constants)
        try:
            append_rows(self.table, batch.cells, self._engine.width, self._columns)
        except BadCell:
            self._constants.keep_first(count)  # the others may be those of a dropped row
            for _, codes in self._columns:
                codes.clear()
            self._add_one_by_one(batch.rows(self._engine.width))

    def _add_one_by_one(self, items: Iterable[Row | Loss]) -> None:
        for item in items:
            if self.table.rows == self._limit:
                return
            if isinstance(item, Loss):
                self._lose(item)
            elif (values := self._values(item)) is not None:
                self.table.cells.extend(map(self._constants.__getitem__, values))
                self.table.rows += 1

    def _values(self, row: Row) -> list[Constant] | None:
        values = []
        for column, codes in self._columns:
            try:
                values.append(codes.read(row.cells[column]))
            except LostCell as lost:
                self._lose(Loss(row.line, lost.effect, lost.text))
                if lost.value is None:
                    return None
                values.append(lost.value)
            except ValueError as error:
                bad = BadCell(0, column, row.cells[column], str(error))
                raise InputError(str(bad), line=row.line) from None
        return values

    def _lose(self, loss: Loss) -> None:
        if len(self.losses) < _SHOWN_LOSSES and loss.line not in self.lost:
            self.losses.append(loss)
        self.lost.add(loss.line)
        if loss.effect == "drops":
            self.dropped.add(loss.line)
        elif loss.effect == "refuses":
            self.refused.add(loss.line)
            self.refusal = self.refusal or loss
