"""When a chunk of a table is worth handing to `ShortCells`, which costs the import of numpy."""

import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from datalog_verify.model.columns import LARGE, Table
from datalog_verify.readers.tables.collector import Codes

if TYPE_CHECKING:
    from datalog_verify.readers.tables.short_cells import ShortCells


class Shortcut:
    """Adds all lines of a chunk to `table` and counts them, or adds none and gives 0."""

    def __init__(
        self,
        table: Table,
        path: Path,
        delimiter: str,
        width: int,
        columns: Sequence[tuple[int, Codes]],
    ) -> None:
        self._table, self._delimiter, self._width, self._columns = table, delimiter, width, columns
        self._is_large = os.path.isfile(path) and os.path.getsize(path) > 10 * LARGE

    def __call__(self, chunk: str) -> int:
        table, delimiter = self._table, self._delimiter
        if not table.rows or not (self._is_large or table.rows > LARGE):
            return 0
        if len(delimiter) > 1 or not delimiter.isascii() or chunk.index("\n") > 9 * self._width:
            return 0
        return self._reader.append(table, chunk)

    @cached_property
    def _reader(self) -> "ShortCells":
        from datalog_verify.readers.tables.short_cells import ShortCells

        return ShortCells(self._delimiter, self._width, self._columns)
