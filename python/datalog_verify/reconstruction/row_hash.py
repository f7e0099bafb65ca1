"""Finds whole rows in constant time: open addressing, for many rows at once."""

from collections.abc import Sequence

import numpy as np

from datalog_verify.reconstruction.arrays import Codes, Positions, hashes_of

_EMPTY = np.uint32(2**32 - 1)
_LEAST_BITS = 8
_SLICE = 1 << 18


class RowHash:
    """Row numbers, each in the slot that the row's codes lead to. At most half are in use."""

    def __init__(self) -> None:
        self._bits = 0
        self._slots: Codes = np.empty(0, np.uint32)
        self._entered = 0

    def find(
        self, columns: Sequence[Codes], wanted: Sequence[Codes]
    ) -> tuple[Positions, Positions]:
        """The positions of the wanted rows that `columns` hold, and their rows there.

        Between calls `columns` may only grow, by rows that they did not hold.
        """
        self._catch_up(columns)
        found = np.full(len(wanted[0]), -1)
        waiting, slots, stride = np.arange(len(found)), self._first_slots(wanted), 0
        while True:
            rows = self._slots[slots]
            occupied = (rows != _EMPTY).nonzero()[0]
            if not len(occupied):
                break
            waiting, slots, rows = (
                waiting[occupied],
                slots[occupied],
                rows[occupied].astype(np.intp),
            )
            equal = columns[0][rows] == wanted[0][waiting]
            for column, codes in zip(columns[1:], wanted[1:], strict=True):
                equal &= column[rows] == codes[waiting]
            found[waiting[equal]] = rows[equal]
            others = (~equal).nonzero()[0]
            stride += 1
            waiting, slots = waiting[others], (slots[others] + stride) & (len(self._slots) - 1)
        positions = (found >= 0).nonzero()[0]
        return positions, found[positions]

    def _catch_up(self, columns: Sequence[Codes]) -> None:
        size = len(columns[0])
        if 2 * size >= len(self._slots):
            self._bits = max(_LEAST_BITS, size.bit_length() + 2)
            self._slots = np.full(1 << self._bits, _EMPTY)
            self._entered = 0
        for start in range(self._entered, size, _SLICE):
            slots = self._first_slots([column[start : start + _SLICE] for column in columns])
            rows, stride = np.arange(start, start + len(slots), dtype=np.uint32), 0
            while len(rows):
                free = (self._slots[slots] == _EMPTY).nonzero()[0]
                self._slots[slots[free]] = rows[free]
                # Of the rows that wanted one slot, only one has it now.
                others = (self._slots[slots] != rows).nonzero()[0]
                stride += 1
                rows, slots = rows[others], (slots[others] + stride) & (len(self._slots) - 1)
        self._entered = size

    def _first_slots(self, columns: Sequence[Codes]) -> Positions:
        return (hashes_of(columns) >> np.uint64(64 - self._bits)).view(np.int64)
