"""A quicker way through large tables whose cells have at most 8 bytes, as most integers do.

A cell's bytes, taken as one machine word, are looked up in a cache of codes. Nothing here gives a
cell a meaning: one that the cache lacks is typed as on the usual way.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from datalog_verify.model.columns import Table
from datalog_verify.readers.tables.collector import Codes

_WORD = 8
_MASKS = np.array([2 ** (8 * length) - 1 for length in range(_WORD + 1)], np.uint64)
_SLOT_BITS = 20
_SCATTER = np.uint64(0x9E3779B97F4A7C15)  # 2**64 over the golden ratio


class ShortCells:
    """Reads the chunks of one file. `columns` gives each argument's column and its codes."""

    def __init__(self, delimiter: str, width: int, columns: Sequence[tuple[int, Codes]]) -> None:
        self._separators = (delimiter * (width - 1) + "\n").encode()
        caches = {id(codes): _Cache(codes) for _, codes in columns}
        self._columns = [(column, caches[id(codes)]) for column, codes in columns]

    def append(self, table: Table, chunk: str) -> int:
        """Add all rows of some whole lines and return their number, or add none and return 0."""
        if (cells := self._split(chunk)) is None:
            return 0
        try:
            columns = [cache.look_up(cells[:, column]) for column, cache in self._columns]
        except ValueError:
            return 0  # the usual way names the cell and its line
        table.cells.frombytes(np.column_stack(columns).tobytes())
        table.rows += len(cells)
        return len(cells)

    def _split(self, chunk: str) -> NDArray[np.uint64] | None:
        """A word for each cell, if all are short, and none is empty or holds a blank or a quote."""
        if not chunk.isascii():
            return None
        text = chunk.replace("\r\n", "\n") if "\r" in chunk else chunk
        padded = text.encode() + bytes(_WORD)
        octets = np.frombuffer(padded, np.uint8, len(text))
        # Blanks, quotes and NUL are taken for separators too, and so fail the comparison.
        ends = np.flatnonzero((octets <= ord('"')) | (octets == self._separators[0]))
        width = len(self._separators)
        if octets[ends].tobytes() != self._separators * (len(ends) // width):
            return None
        starts = np.append(0, ends[:-1] + 1)
        lengths = ends - starts
        if lengths.min() == 0 or lengths.max() > _WORD:
            return None
        word_at = np.ndarray(len(text), "<u8", padded, strides=(1,))
        cells: NDArray[np.uint64] = word_at[starts] & _MASKS[lengths]
        return cells.reshape(-1, width)


class _Cache:
    """Each cell has one slot that it may be in. No cell is 0, which marks a free slot."""

    def __init__(self, codes: Codes) -> None:
        self._typed = codes
        self._cells = np.zeros(1 << _SLOT_BITS, np.uint64)
        self._codes = np.zeros(1 << _SLOT_BITS, np.uint32)

    def look_up(self, cells: NDArray[np.uint64]) -> NDArray[np.uint32]:
        slots = (cells * _SCATTER >> np.uint64(64 - _SLOT_BITS)).view(np.int64)
        codes = self._codes[slots]
        missed = np.flatnonzero(self._cells[slots] != cells)
        if len(missed):
            codes[missed] = self._type(cells[missed])
            self._cells[slots[missed]] = cells[missed]
            kept = missed[self._cells[slots[missed]] == cells[missed]]  # some compete for a slot
            self._codes[slots[kept]] = codes[kept]
        return codes

    def _type(self, cells: NDArray[np.uint64]) -> NDArray[np.uint32]:
        """Each distinct cell once, in the file's order, so that it gets the usual code."""
        distinct, first, inverse = np.unique(cells, return_index=True, return_inverse=True)
        order = np.argsort(first)
        texts = distinct[order].astype("<u8").view("S8").tolist()
        codes = np.empty(len(distinct), np.uint32)
        codes[order] = self._typed.of(list(map(bytes.decode, texts)))
        return codes[inverse]
