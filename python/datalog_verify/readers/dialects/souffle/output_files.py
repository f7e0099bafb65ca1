"""A table of results as Soufflé writes it.

Without `rfc4180` it writes symbols bare, even those that hold the delimiter or a line break. The
known symbols tell where such a cell ends.
"""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress

from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import ColumnType, TableDeclaration
from datalog_verify.readers.dialects.souffle import numbers
from datalog_verify.readers.dialects.souffle.cells import STRAY_BYTE, Cells
from datalog_verify.readers.dialects.souffle.input_files import (
    QUOTED,
    delimiter_of,
    encoding_fault,
    line_end,
)
from datalog_verify.readers.dialects.souffle.records import CONSTRUCTED, Records
from datalog_verify.readers.tables.conventions import likelier
from datalog_verify.readers.tables.engine_files import EngineFile, Loss, LostCell
from datalog_verify.readers.tables.records import Row

_MAX_TRIES = 10_000
_AMBIGUOUS = (
    "this row can be read in two ways, since a symbol holds the delimiter or a line break; "
    "add rfc4180=true to its .output"
)
_FOREIGN = "Soufflé does not write such a row"

_Split = tuple[list[str], int]
"""A row's cells, and where the next row starts."""


class Symbols:
    """The known symbols, as they are written between one kind of delimiter."""

    def __init__(self, known: Collection[Constant], delimiter: str, as_engine: bool) -> None:
        self.known, self._delimiter, self._as_engine = known, delimiter, as_engine
        self._awkward: dict[str, set[str]] = {}
        self.most_breaks = 0
        for symbol in known:
            if isinstance(symbol, str) and (
                "\n" in symbol or (symbol + delimiter).index(delimiter) < len(symbol)
            ):
                self.most_breaks = max(self.most_breaks, symbol.count("\n"))
                for form in self._forms(symbol):
                    piece = self._first_piece(f"{form}{delimiter}\n", 0)
                    self._awkward.setdefault(piece, set()).add(form)

    @property
    def are_plain(self) -> bool:
        return not self._awkward

    def meaning(self, text: str) -> str:
        """Bytes that are not UTF-8 mean what they were taken to mean in the facts."""
        if self._as_engine or not STRAY_BYTE.search(text):
            return text
        return text.encode("utf-8", "surrogateescape").decode("cp1252", "replace")

    def awkward_at(self, chunk: str, start: int) -> Iterable[str]:
        forms = self._awkward.get(self._first_piece(chunk, start), ())
        return (form for form in forms if chunk.startswith(form, start))

    def _forms(self, symbol: str) -> Iterator[str]:
        yield symbol
        with suppress(UnicodeError):
            if not self._as_engine:
                yield symbol.encode("cp1252").decode("utf-8", "surrogateescape")

    def _first_piece(self, text: str, start: int) -> str:
        return text[start : text.index("\n", start)].partition(self._delimiter)[0]


class OutputFile(EngineFile):
    def __init__(
        self,
        declared: TableDeclaration,
        types: Sequence[ColumnType],
        cells: Cells,
        symbols: Symbols,
        records: Records,
    ) -> None:
        super().__init__(delimiter_of(declared), len(types), list(enumerate(types)))
        self._declared, self._types, self._cells, self._symbols = declared, types, cells, symbols
        self._records = records
        self._is_plain = bool(declared.quoted) or "string" not in types or symbols.are_plain
        self.special = '\r"' if declared.quoted else "\r"

    def cell(self, text: str, kind: ColumnType) -> Constant:
        if kind.startswith(CONSTRUCTED):
            root, in_quotes = kind.removeprefix(CONSTRUCTED), bool(self._declared.quoted)
            try:
                return self._records.as_written(text, root, in_quotes=in_quotes)
            except ValueError:
                raise LostCell("refuses", _FOREIGN) from None
        if kind != "string":
            return self._cells.output_number(text, kind)
        symbol = self._symbols.meaning(text)
        if symbol != text and symbol not in self._symbols.known:
            raise LostCell("garbles", _FOREIGN, text)
        return symbol

    def is_simple(self, chunk: str) -> bool:
        is_clear = self._is_plain or (len(self.delimiter) == 1 and not self._symbols.most_breaks)
        return is_clear and super().is_simple(chunk)

    def split(self, chunk: str, line: int, *, is_last: bool) -> tuple[list[Row | Loss], str]:
        # A row is chosen by the row after it, so the lines of two rows must be at hand.
        looks_ahead = not (self._is_plain or is_last)
        lookahead = looks_ahead * (2 * self.width * self._symbols.most_breaks + 1)
        lines = chunk.count("\n")
        if line == 1 and not is_last and lines <= max(lookahead, "\r" in chunk[:-2]):
            return [], chunk
        items: list[Row | Loss] = []
        start, stop = 0, line + lines - lookahead
        if line == 1 and self._declared.header and self._is_header(chunk[: line_end(chunk, 0)]):
            start, line = chunk.index("\n") + 1, 2
        while line < stop:
            if self._declared.quoted:
                row = self._quoted_row(chunk, start)
            else:
                row = self._bare_row(chunk, start, line)
            if row is None and not is_last:
                break
            cells, end = row or ([], len(chunk))
            if len(cells) != self.width:
                items.append(Loss(line, "refuses", _FOREIGN))
            else:
                if line == 1 and self._was_saved_again(chunk, cells):
                    items.append(Loss(line, "garbles", _FOREIGN))
                items.append(Row(line, cells))
            line, start = line + chunk.count("\n", start, end), end
        return items, chunk[start:]

    def _is_header(self, text: str) -> bool:
        """A first line that could be a row, and does not name the columns, must not vanish."""
        heading = self._declared.heading
        if heading is None or re.findall(r"[\w?]+", text) == re.findall(r"[\w?]+", heading):
            return True
        cells = zip(text.split(self.delimiter), self._types, strict=False)
        is_row = all(kind == "string" or _may_be(cell, kind) for cell, kind in cells)
        return not (is_row or self._declared.quoted)

    def _was_saved_again(self, chunk: str, cells: list[str]) -> bool:
        """By a program that added a byte-order mark, or changed the encoding or the line ends."""
        unknown = [cell for cell in cells if not self._is_known(cell)]
        return any(
            encoding_fault(cell)
            or (chunk.startswith("\ufeff") and cell.startswith("\ufeff"))
            or ("\r" in cell and chunk.count("\n") == 1)
            for cell in unknown
        )

    def _is_known(self, text: str) -> bool:
        return self._symbols.meaning(text) in self._symbols.known

    def _quoted_row(self, chunk: str, start: int) -> _Split | None:
        """None while a quote is open. Soufflé writes a quote in a symbol as `\\""`."""
        cells = []
        while True:
            if chunk[start] == '"':
                if (match := QUOTED.match(chunk, start)) is None:
                    return None
                text, end = match[1].replace('""', '"'), match.end()
                cells.append(str(likelier(text.replace('\\"', '"'), text, self._symbols.known)))
            else:
                cells.append(chunk[start : line_end(chunk, start)].partition(self.delimiter)[0])
                end = start + len(cells[-1])
            if not chunk.startswith(self.delimiter, end):
                return cells if end == line_end(chunk, end) else [], chunk.index("\n", end) + 1
            start = end + len(self.delimiter)

    def _bare_row(self, chunk: str, start: int, line: int) -> _Split:
        rows = [] if self._is_plain else self._known_rows(chunk, start)
        if len(rows) > 1:
            going_on = [
                row for row in rows if row[1] == len(chunk) or self._known_rows(chunk, row[1])
            ]
            if len(going_on) > 1:
                raise InputError(_AMBIGUOUS, line=line)
            rows = going_on or rows
        if rows:
            return rows[0]
        end = chunk.index("\n", start)
        cells = chunk[start:end].split(self.delimiter) if self.width > 1 else [chunk[start:end]]
        cells[-1] = self._last_cell(cells[-1])
        return cells, end + 1

    def _last_cell(self, text: str) -> str:
        return text[:-1] if text.endswith("\r") and not self._is_known(text) else text

    def _known_rows(self, chunk: str, start: int) -> list[_Split]:
        """Each way in which a row of numbers and known symbols can start here."""
        rows: list[_Split] = []
        pending: list[_Split] = [([], start)]
        for _ in range(_MAX_TRIES):
            if not pending:
                return sorted(rows)
            cells, start = pending.pop()
            if len(cells) == self.width:
                rows.append((cells, start))
            else:
                found = self._known_cells(chunk, start, len(cells))
                pending += (([*cells, text], end) for text, end in found.items())
        raise InputError(_AMBIGUOUS)

    def _known_cells(self, chunk: str, start: int, column: int) -> dict[str, int]:
        """Each text that the column's cell can have, and where the next cell then starts."""
        kind, is_last = self._types[column], column == self.width - 1
        rest = chunk[start : chunk.index("\n", start)]
        plain = self._last_cell(rest) if is_last else rest.partition(self.delimiter)[0]
        texts = (
            [plain] if (self._is_known(plain) if kind == "string" else _may_be(plain, kind)) else []
        )
        texts += self._symbols.awkward_at(chunk, start) if kind == "string" else ()
        return {
            text: start + len(text) + len(separator)
            for text in texts
            for separator in (("\n", "\r\n") if is_last else (self.delimiter,))
            if chunk.startswith(separator, start + len(text))
        }


def _may_be(text: str, kind: ColumnType) -> bool:
    if kind.startswith(CONSTRUCTED):
        return text.startswith(("[", "$", "nil"))
    try:
        numbers.read_cell(text, kind, 64)
    except ValueError:
        return False
    return True
