"""A file of facts exactly as Soufflé reads it."""

import re
from collections.abc import Sequence

from datalog_verify.model.constants import Constant
from datalog_verify.model.programs import ColumnType, TableDeclaration
from datalog_verify.readers.dialects.souffle.cells import STRAY_BYTE, Cells
from datalog_verify.readers.dialects.souffle.records import CONSTRUCTED, Records
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.tables.engine_files import EngineFile, Loss, LostCell
from datalog_verify.readers.tables.records import Row

QUOTED = re.compile(r'"((?:[^"]++|"")*+)"')
_BRACKET = re.compile(r"[][]")


def delimiter_of(declared: TableDeclaration) -> str:
    return declared.delimiter or ("," if declared.quoted else "\t")


def line_end(chunk: str, position: int) -> int:
    """Where the line's text ends. One CR before the line feed is not part of it."""
    end = chunk.index("\n", position)
    return end - (end > position and chunk[end - 1] == "\r")


def encoding_fault(first_line: str) -> str | None:
    if first_line.startswith(("\udcff\udcfe", "\udcfe\udcff")) or (
        first_line.count("\0") * 3 > len(first_line)
    ):
        return "Soufflé takes this file's UTF-16 byte by byte"
    return None


class _Refused(Exception):
    """Its argument says what is wrong with the row."""


class InputFile(EngineFile):
    """Soufflé takes the cells that it needs from the start of a line, and ignores the rest."""

    def __init__(
        self,
        declared: TableDeclaration,
        types: Sequence[ColumnType],
        cells: Cells,
        records: Records,
    ) -> None:
        columns = list(zip(declared.columns or range(len(types)), types, strict=True))
        super().__init__(delimiter_of(declared), max(columns)[0] + 1, columns)
        self._has_header, self._has_quotes = declared.header, declared.quoted
        self._has_brackets = "," in self.delimiter and not declared.quoted
        self.special = "\r" + ('"' if declared.quoted else "[]" if self._has_brackets else "")
        self._cells, self._records = cells, records

    def cell(self, text: str, kind: ColumnType) -> Constant:
        if kind.startswith(CONSTRUCTED):
            try:
                return self._records.as_read(text, kind.removeprefix(CONSTRUCTED))
            except ValueError as fault:
                cause = f"Soufflé stops at the cell {quoted(text)}, which {fault}"
                raise LostCell("refuses", cause) from None
        if kind != "string":
            return self._cells.input_number(text, kind)
        if STRAY_BYTE.search(text):
            cause = "Soufflé compares symbols byte by byte, and this line is not UTF-8"
            raise LostCell("garbles", cause, text)
        return text

    def split(self, chunk: str, line: int, *, is_last: bool) -> tuple[list[Row | Loss], str]:
        items: list[Row | Loss] = []
        start = 0
        if line == 1:
            if "\r" in chunk[:-2] and chunk.count("\n") == 1 and not is_last:
                return [], chunk  # only more lines can show that CR does not end them
            items += (Loss(1, "garbles", fault) for fault in self._faults_at_start(chunk))
            if self._has_header:
                start, line = chunk.index("\n") + 1, 2
        while start < len(chunk):
            try:
                cells, end, is_garbled = self._row(chunk, start)
            except _Refused as fault:
                if fault.args[0] is _UNCLOSED and not is_last:
                    break
                items.append(Loss(line, "refuses", f"Soufflé stops at this row, which {fault}"))
                end = start
            else:
                if is_garbled:
                    cause = "Soufflé ends a cell at the `]` that follows a delimiter in brackets"
                    items.append(Loss(line, "garbles", cause))
                items.append(Row(line, cells))
            end = chunk.index("\n", end) + 1
            line, start = line + chunk.count("\n", start, end), end
        return items, chunk[start:]

    def _faults_at_start(self, chunk: str) -> list[str]:
        first = chunk[: line_end(chunk, 0)]
        if fault := encoding_fault(first):
            return [fault]
        if chunk.count("\n") == 1 and "\r" in (
            QUOTED.sub("", first) if self._has_quotes else first
        ):
            return ["Soufflé takes this file for one line, since its lines end in CR alone"]
        if first.startswith("\ufeff") and not self._has_header:
            return ["Soufflé takes the byte-order mark for part of the first cell"]
        return []

    def _row(self, chunk: str, start: int) -> tuple[list[str], int, bool]:
        """The cells, the end of the row's last line, and whether a character was skipped."""
        cells: list[str] = []
        last, is_garbled = line_end(chunk, start), False
        while len(cells) < self.width:
            if start > last:
                count = f"{len(cells)} of {self.width} cells"
                raise _Refused(f"has {count} when split at {quoted(self.delimiter)}")
            if self._has_quotes and chunk[start] == '"':
                if (match := QUOTED.match(chunk, start)) is None:
                    raise _Refused(_UNCLOSED)
                end, last = match.end(), line_end(chunk, match.end())
                if end < last and not chunk.startswith(self.delimiter, end):
                    raise _Refused("has text after a closing quote")
                cells.append(match[1].replace('""', '"'))
            else:
                end = found if (found := chunk.find(self.delimiter, start, last)) >= 0 else last
                if self._has_brackets:
                    end = _after_brackets(chunk, start, end, last)
                    is_garbled |= end < last and not chunk.startswith(self.delimiter, end)
                cells.append(chunk[start:end])
            start = end + len(self.delimiter)
        return cells, last, is_garbled


_UNCLOSED = "has a quote that does not close"


def _after_brackets(chunk: str, start: int, end: int, last: int) -> int:
    """A cell in which a bracket is still open at `end` stops right where all have closed."""
    depth = 0
    for bracket in _BRACKET.finditer(chunk, start, last):
        if bracket.start() >= end and not depth:
            break
        depth += 1 if bracket[0] == "[" else -1
        if depth < 0:
            break
        end = max(end, bracket.end())
    if depth:
        raise _Refused("has a square bracket without its partner")
    return end
