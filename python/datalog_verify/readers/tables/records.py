"""Splitting delimited text into rows of raw cells.

A raw cell keeps its quotes and padding. They are taken off once for each distinct cell.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from datalog_verify.model.errors import InputError

MAX_ROW_LENGTH = 1 << 24
"""Characters of one row, which quotes can spread over several lines."""

_SPACES = " \t\xa0"
_QUOTED = r'"(?>(?:[^"]++|"")*)"'
_QUOTED_CELL = rf"(?<![^,;|\t\r\n]){_QUOTED}(?![^,;|\t\r\n])"


def are_blank(cells: Iterable[str]) -> bool:
    return not "".join(cells).strip(_SPACES)


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def is_empty(self) -> bool:
        return are_blank(self.cells)


class Batch(NamedTuple):
    """Rows of equal width, one after another, and the line on which each starts."""

    cells: list[str]
    lines: Sequence[int]

    def rows(self, width: int) -> Iterator[Row]:
        for start, line in zip(range(0, len(self.cells), width), self.lines, strict=False):
            yield Row(line, self.cells[start : start + width])


@dataclass(frozen=True)
class Syntax:
    delimiter: str
    quotes: bool
    padding: str = _SPACES
    """What may surround a cell without being part of it."""
    text_after_quote: bool = False
    """Whether a cell may go on after its closing quote."""

    @cached_property
    def _cell(self) -> re.Pattern[str]:
        padding = "".join(c for c in self.padding if c not in self.delimiter)
        indent = f"[{padding}]*+" if padding else ""
        rest = rf"(?>(?:(?!{re.escape(self.delimiter)})[^\n])*)"
        return re.compile(rf'(?:{indent}{_QUOTED}|(?!{indent}")){rest}')

    def text_of(self, raw: str) -> tuple[str, bool]:
        """A cell's text, and whether it was in quotes."""
        text = raw.strip(self.padding)
        if not self.quotes or not text.startswith('"'):
            return text, False
        match = re.match(_QUOTED, text)
        rest = text[match.end() :] if match else text
        if match is None or (rest and not self.text_after_quote):
            raise ValueError(
                "goes on after its closing quote; if quotes are part of the text, pass --no-quotes"
            )
        return match[0][1:-1].replace('""', '"') + rest, True

    def split_rows(self, chunk: str, line: int) -> tuple[list[Row], str]:
        """The rows of some whole lines, and what is left from a row whose quote is still open."""
        rows = []
        start = 0
        while start < len(chunk):
            end = chunk.index("\n", start)
            text = chunk[start:end]
            if self.quotes and '"' in text:
                cells, end = self._split_quoted(chunk, start)
                if not cells:
                    break
            else:
                cells = text.split(self.delimiter)
            cells[-1] = cells[-1].rstrip("\r")
            rows.append(Row(line, cells))
            line += chunk.count("\n", start, end + 1)
            start = end + 1
        return rows, chunk[start:]

    def _split_quoted(self, chunk: str, position: int) -> tuple[list[str], int]:
        cells = []
        while match := self._cell.match(chunk, position):
            cells.append(match[0])
            if chunk[match.end()] == "\n":
                return cells, match.end()
            position = match.end() + len(self.delimiter)
        return [], position

    def split_regular(self, chunk: str, width: int) -> list[str] | None:
        """All cells at once, if each line is a row of this width and starts with some text."""
        if "\r" in chunk:
            chunk = chunk.replace("\r\n", "\n")
            if "\r" in chunk:
                return None
        # Each line feed becomes a cell of its own, which shows where the rows end.
        marked = chunk.replace("\n", f"{self.delimiter}\n{self.delimiter}")
        count = (len(marked) - len(chunk)) // (2 * len(self.delimiter))
        cells = marked.split(self.delimiter)
        if cells.pop() or len(cells) != count * (width + 1):
            return None
        if cells[width :: width + 1].count("\n") != count:
            return None
        del cells[width :: width + 1]
        if not all(map(str.strip, cells[::width])):
            return None
        if self.quotes and '"' in chunk and not all(map(self._cell.fullmatch, set(cells))):
            return None
        return cells


def _line_end(block: str) -> str:
    """What is in a quoted cell ends no line."""
    outside = re.sub(_QUOTED_CELL, '""', block) if "\r" in block else block
    return "\n" if "\n" in outside else "\r" if "\r" in outside[:-1] else ""


def whole_lines(blocks: Iterable[str], line_end: str = "") -> Iterator[str]:
    """The same text in chunks that end with a line feed. By default the text shows its line end."""
    pending: list[str] = []
    length = 0
    for block in blocks:
        line_end = line_end or _line_end(block)
        if line_end == "\r":
            block = re.sub(rf"({_QUOTED_CELL})|\r", lambda found: found[1] or "\n", block)
        lines, feed, rest = block.rpartition("\n")
        if feed:
            yield "".join((*pending, lines, feed))
            pending.clear()
        pending.append(rest)
        length = len(rest) + (0 if feed else length)
        if length > MAX_ROW_LENGTH:
            raise InputError(f"a line is longer than the limit of {MAX_ROW_LENGTH:,} characters")
    if last := "".join(pending):
        yield last + "\n"


def batches(
    chunks: Iterable[str],
    line: int,
    syntax: Syntax,
    width: int,
    repair: Callable[[Row], list[str]],
    shortcut: Callable[[str], int] | None,
) -> Iterator[Batch]:
    """`repair` gives `width` cells for a row that is empty or of another width, or none.

    `shortcut` is offered each chunk first. It takes all of it and counts its lines, or gives 0.
    The batch of such a chunk has lines and no cells.
    """
    unclosed = ""
    for chunk in chunks:
        chunk, unclosed = unclosed + chunk, ""
        if shortcut and (count := shortcut(chunk)):
            yield Batch([], range(line, line + count))
            line += count
            continue
        if (cells := syntax.split_regular(chunk, width)) is not None:
            count = len(cells) // width
            yield Batch(cells, range(line, line + count))
        else:
            rows, unclosed = syntax.split_rows(chunk, line)
            count = chunk.count("\n") - unclosed.count("\n")
            cells, lines = [], []
            for row in rows:
                if kept := repair(row) if len(row.cells) != width or row.is_empty else row.cells:
                    cells += kept
                    lines.append(row.line)
            yield Batch(cells, lines)
        line += count
        if len(unclosed) > MAX_ROW_LENGTH:
            break
    if unclosed:
        raise InputError(
            "a quote opens in this row and does not close; "
            "if quotes are part of the text, pass --no-quotes",
            line=line,
        )
