"""Delimited files exactly as Nemo takes them. It drops, without a word, each row that is amiss."""

import re
from collections import deque
from collections.abc import Callable, Collection, Container, Sequence
from typing import cast

from datalog_verify.model.constants import Constant, String
from datalog_verify.model.programs import ColumnType
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.tables.catalogue import TableFile
from datalog_verify.readers.tables.engine_files import EngineFile, Loss, LostCell
from datalog_verify.readers.tables.records import Row
from datalog_verify.readers.text import raw_blocks
from datalog_verify.readers.unpacking import unpacked

_UNREAD = "unread "
"""Marks the type of a column that Nemo skips by itself, where no cell can be bad."""

_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_QUOTED = re.compile(r'"((?:[^"]++|"")*+)(?:"|\Z)')
_LINE = re.compile(r"([^\r\n]*)[\r\n]+")


class NemoFile(EngineFile):
    """`read` types a cell, and raises ValueError if that has no value.

    Cells keep their quotes until they are typed, which is once for each distinct cell.
    An import has `unread` arguments, and an export the values that may be `written` in it.
    """

    special = "\r"

    def __init__(
        self,
        file: TableFile,
        types: Sequence[ColumnType],
        read: Callable[[str, ColumnType], Constant],
        *,
        unread: Collection[int] = (),
        written: Container[Constant] = (),
    ) -> None:
        declared = file.declaration
        kept = [(column, kind) for column, kind in enumerate(types) if kind != "skip"]
        columns = [
            (column, cast("ColumnType", _UNREAD + kind) if argument in unread else kind)
            for argument, (column, kind) in enumerate(kept)
        ]
        super().__init__(declared.delimiter or ",", len(types), columns)
        self._path, self._read, self._written = file.path, read, written
        self._quotes = declared.quoted is not False
        self._awaits_header = bool(declared.header)
        self._remaining = declared.limit or -1
        # A quote counts only at the start of a cell, which may go on after the closing one.
        ends = rf"{re.escape(self.delimiter)}\r\n"
        self._cell = re.compile(rf"(?:{_QUOTED.pattern})?[^{ends}]*")
        self._hidden_end = re.compile(rf'"(?<![^{ends}]")(?:[^"{ends}]++|"")*+[{ends}]')

    def is_simple(self, chunk: str) -> bool:
        lines = chunk.replace("\r\n", "\n") if "\r" in chunk else chunk
        if self._awaits_header or not super().is_simple(lines):
            return False
        return not (self._quotes and '"' in lines and self._hidden_end.search(lines))

    def split(self, chunk: str, line: int, *, is_last: bool) -> tuple[list[Row | Loss], str]:
        items: list[Row | Loss] = []
        start = int(line == 1 and self._has_byte_order_mark(chunk))
        is_text = not _STRAY_BYTE.search(chunk)
        while match := _LINE.match(chunk, start):
            end = match.end()
            if self._quotes and '"' in match[1]:
                cells, end = self._quoted_row(chunk, start)
                if end == len(chunk) + 1 and not is_last:
                    return items, chunk[start:]
                if end == len(chunk) + 1:
                    items += self._unclosed(Row(line, cells))
                    break
            else:
                cells = match[1].split(self.delimiter)
            if match[1]:
                items += self._take(Row(line, cells), is_text=is_text)
            line += chunk.count("\n", start, end)
            start = end
        return items, ""

    def _has_byte_order_mark(self, start: str) -> bool:
        """Nemo skips one, and writes none. But an exported value can start with that character."""
        first = cast("re.Match[str]", self._cell.match(start))[0]
        is_value = first in self._written or String(first) in self._written
        return start.startswith("\ufeff") and not is_value

    def _quoted_row(self, chunk: str, start: int) -> tuple[list[str], int]:
        """The cells, and where the next row may start. That is past the end if a quote is open."""
        cells = []
        while True:
            match = cast("re.Match[str]", self._cell.match(chunk, start))
            cells.append(match[0])
            start = match.end() + 1
            if not chunk.startswith(self.delimiter, match.end()):
                return cells, start

    def _unclosed(self, row: Row) -> list[Row | Loss]:
        if not self._remaining:
            return []
        with unpacked(self._path) as stream:  # chunks end in a line feed even if the file doesn't
            if not "".join(deque(raw_blocks(stream), maxlen=1)).endswith("\n"):
                row.cells[-1] = row.cells[-1][:-1]
        cause = "a quote opens here and never closes, so Nemo takes all the rest for one cell"
        return [Loss(row.line, "garbles", cause), *self._take(row, is_text=False)]

    def _take(self, row: Row, *, is_text: bool) -> list[Row | Loss]:
        if self._awaits_header or not self._remaining:
            self._awaits_header = False
            return []
        if not is_text and any(map(_STRAY_BYTE.search, row.cells)):
            return [Loss(row.line, "drops", "Nemo drops this row, which is not UTF-8")]
        if (count := len(row.cells)) != self.width:
            cause = f"which has {count} cell{'s' * (count > 1)} and not {self.width}"
            return (
                [] if row.is_empty else [Loss(row.line, "drops", f"Nemo drops this row, {cause}")]
            )
        self._remaining -= 1  # a row counts towards the limit even if a bad cell drops it
        return [row]

    def cell(self, text: str, kind: ColumnType) -> Constant:
        if self._quotes and text[:1] == '"' and (match := _QUOTED.match(text)):
            text = match[1].replace('""', '"') + text[match.end() :]
        try:
            return self._read(text, cast("ColumnType", kind.removeprefix(_UNREAD)))
        except ValueError as error:
            if kind.startswith(_UNREAD):
                return String(text)
            if isinstance(error, LostCell) or kind == "any" or "digits" in str(error):
                raise
            cause = f"Nemo drops this row, in which {quoted(text)} {error}"
            raise LostCell("drops", cause) from None
