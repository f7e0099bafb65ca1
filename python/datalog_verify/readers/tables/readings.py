"""Which reading of a table file counts: the engine's, or that of a person.

1. A file that the engine reads whole means what the engine takes it to mean.
2. One that it refuses, or from which it loses data, is read as a person would, with a note.
   Under `as_engine` the engine's reading counts all the same.
3. A row that makes no sense on any reading is dropped if the engine drops it, with a note.
4. Where two readings remain, `Layout` refuses and names the flag that settles it.
"""

import io
from collections.abc import Iterator, Mapping
from typing import TypeAlias

from datalog_verify.model.columns import Table
from datalog_verify.model.errors import InputError, UnsupportedError
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.tables.catalogue import TableFile
from datalog_verify.readers.tables.collector import Collector
from datalog_verify.readers.tables.delimited import read_delimited, read_nullary
from datalog_verify.readers.tables.engine_rows import EngineRows
from datalog_verify.readers.tables.records import whole_lines
from datalog_verify.readers.text import decoded, raw_blocks

Content: TypeAlias = io.BufferedIOBase | str
"""A file's bytes, or the text of a table within a file."""


def read_table(file: TableFile, content: Content, collector: Collector) -> None:
    try:
        _refuse_partial_export(file, collector)
        table = _Readings(file, content, collector).choose()
    except InputError as error:
        raise type(error)(error.cause, error.file or str(file.path), error.line) from None
    if table.rows:
        collector.add_table(table)
    else:
        collector.add_empty(file.name, str(file.path))


def _refuse_partial_export(file: TableFile, collector: Collector) -> None:
    declared = file.declared
    if collector.claimed and declared and (declared.limit or "skip" in (declared.types or ())):
        raise UnsupportedError(
            f"{quoted(file.name)} is exported with a limit or with skipped columns, "
            "so this file is not the whole relation"
        )


class _Readings:
    def __init__(self, file: TableFile, content: Content, collector: Collector) -> None:
        self._file, self._content, self._collector = file, content, collector
        self._options = collector.options
        self._constants_before = len(collector.vocabulary.constants)

    def choose(self) -> Table:
        collector = self._collector
        if collector.arities(self._file.name, str(self._file.path)) == [0]:
            return read_nullary(self._file, self._decoded(), collector)
        engine = self._by_engine(self._raw())
        if engine is None:
            return read_delimited(self._file, self._decoded(), collector, None)
        if self._options.as_engine and not collector.claimed:
            if engine.refusal:
                raise InputError(engine.refusal.text, line=engine.refusal.line)
            self._note_losses(engine, "the same was done here")
            return engine.table
        is_overruled = self._is_overruled(engine)
        # No row of a claim may vanish, whatever the engine would make of it.
        is_garbled_only = not engine.dropped and not engine.refused
        if not is_overruled and (not engine.lost or (self._options.as_engine and is_garbled_only)):
            return engine.table
        if not engine.lost:
            return self._as_told(engine)
        return self._by_person(engine, is_overruled=is_overruled)

    def _by_engine(self, chunks: Iterator[str]) -> EngineRows | None:
        collector = self._collector
        engine = collector.conventions.engine_file(
            self._file, collector.catalogue, collector.known, claimed=collector.claimed
        )
        if engine is None:
            return None
        rows = EngineRows(engine, self._file, collector)
        rows.read(chunks)
        return rows

    def _by_person(self, engine: EngineRows, *, is_overruled: bool) -> Table:
        """Once its encoding is undone, the file may be just what the engine expects."""
        collector = self._collector
        collector.forget_constants(self._constants_before)
        decoded = self._by_engine(self._decoded())
        if decoded and not decoded.lost and not is_overruled:
            table = decoded.table
        else:
            collector.forget_constants(self._constants_before)
            try:
                table = read_delimited(self._file, self._decoded(), collector, decoded)
            except InputError as error:
                if engine.refusal or collector.claimed:
                    raise
                cause = f"{error.cause}; to read the file as the engine does, pass --as-engine"
                raise type(error)(cause, error.file, error.line) from None
        if not collector.claimed:
            advice = "" if engine.refusal else " (--as-engine reads it as the engine does)"
            self._note_losses(engine, f"the file was read as a person would{advice}")
        return table

    def _as_told(self, engine: EngineRows) -> Table:
        table = read_delimited(self._file, self._decoded(), self._collector, engine)
        if table.cells != engine.table.cells:
            verb = "writes" if self._collector.claimed else "reads"
            self._collector.note(
                self._file.path,
                None,
                f"the file was read as the options say, which is not how the engine {verb} it: "
                f"that gives {engine.table.rows:,} rows, and these are {table.rows:,}",
            )
        return table

    def _is_overruled(self, engine: EngineRows) -> bool:
        """Whether the options say of this file what its program does not."""
        options, declared, names = self._options, self._file.declaration, self._file.names
        skips = options.skip_rows
        has_header = options.header or any(name in options.header_in for name in names)
        return bool(
            (has_header and not declared.header)
            or (any(map(skips.get, names)) if isinstance(skips, Mapping) else skips)
            or options.delimiter not in (None, engine.delimiter)
            or options.encoding
            or options.quotes is not None
            or options.empty_rows is not None
        )

    def _note_losses(self, engine: EngineRows, outcome: str) -> None:
        if not engine.losses:
            return
        *earlier, last = engine.losses
        for loss in earlier:
            self._collector.note(self._file.path, loss.line, loss.text)
        more = len(engine.lost) - len(engine.losses)
        others = f", and {more:,} more of its rows fare no better" if more else ""
        self._collector.note(self._file.path, last.line, f"{last.text}{others}; {outcome}")

    def _raw(self) -> Iterator[str]:
        content = self._content
        yield from whole_lines([content] if isinstance(content, str) else raw_blocks(content), "\n")

    def _decoded(self) -> Iterator[str]:
        if isinstance(self._content, str):
            return whole_lines([self._content])
        return whole_lines(decoded(self._content, self._options.encoding, str(self._file.path)))
