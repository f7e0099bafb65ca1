"""The facts of one relation, in columns that only grow, with indexes that grow with them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from datalog_verify.reconstruction.arrays import (
    EXACT_KEY_COLUMNS,
    Codes,
    Keys,
    Mask,
    Positions,
    distinct,
    keys_of,
)
from datalog_verify.reconstruction.row_hash import RowHash

BATCH = 1 << 18
"""About how many matches a look-up yields at once, which bounds the memory of any join."""

_SHORT_RUN = 512
_RUN_RATIO = 3


class _Run(NamedTuple):
    """Consecutive rows from `start` on, sorted by key."""

    start: int
    keys: Keys
    rows: Codes


class Store:
    """Distinct rows, numbered in the order of arrival, so that "new" is a range of rows.

    An index on some columns is a few sorted runs, each several times the size of the next. A round
    therefore costs what it adds, not what the relation already holds.
    """

    def __init__(self, arity: int) -> None:
        self.arity = arity
        self.size = 0
        self._cells = np.empty((arity + 1, 0), np.uint32)
        self._indexes: dict[tuple[int, ...], list[_Run]] = {}
        self._whole_rows = RowHash()

    def column(self, place: int) -> Codes:
        return self._cells[place, : self.size]

    @property
    def numbers(self) -> Codes:
        """Each row's number in the proof log."""
        return self.column(self.arity)

    def append(self, columns: Sequence[Codes], numbers: Codes) -> None:
        """Add rows that are distinct and not yet present."""
        size = self.size + len(numbers)
        if size > self._cells.shape[1]:
            cells = np.empty((self.arity + 1, max(size, 2 * self.size)), np.uint32)
            cells[:, : self.size] = self._cells[:, : self.size]
            self._cells = cells
        for place, column in enumerate((*columns, numbers)):
            self._cells[place, self.size : size] = column
        self.size = size

    def absent(self, columns: Sequence[Codes], count: int) -> Positions:
        """The position of one copy of each row that is not yet present."""
        positions = distinct(columns, count)
        wanted = [column[positions] for column in columns]
        return positions[~self.holds(tuple(range(self.arity)), wanted, len(positions))]

    def holds(self, places: tuple[int, ...], wanted: Sequence[Codes], count: int) -> Mask:
        """For each of `count` wanted rows, whether some fact has those codes at `places`."""
        found = np.zeros(count, np.bool_)
        for positions, _ in self.matches(
            places, wanted, count, range(self.size), one_is_enough=True
        ):
            found[positions] = True
        return found

    def matches(
        self,
        places: tuple[int, ...],
        wanted: Sequence[Codes],
        count: int,
        among: range,
        stride: int = 1,
        *,
        one_is_enough: bool = False,
    ) -> Iterator[tuple[Positions, Positions]]:
        """Batches of pairs: a wanted row's position, and a row with its codes at `places`.

        A `stride` above 1 gives a sample: one pair in so many.
        """
        if not places:
            return _all_pairs(count, among[:1] if one_is_enough else among, stride)
        if len(places) == self.arity and stride == 1:
            positions, rows = self._whole_rows.find([*map(self.column, places)], wanted)
            if len(among) < self.size:
                visible = (rows >= among.start) & (rows < among.stop)
                positions, rows = positions[visible], rows[visible]
            return iter([(positions, rows)])
        return _rebatch(self._pairs(places, wanted, count, among, stride, one_is_enough))

    def _pairs(
        self,
        places: tuple[int, ...],
        wanted: Sequence[Codes],
        count: int,
        among: range,
        stride: int,
        one_is_enough: bool,
    ) -> Iterator[tuple[Positions, Positions]]:
        hashed = len(places) > EXACT_KEY_COLUMNS
        for run, low, counts in self._ranges(places, wanted, count, among):
            partly_hidden = run.start < among.start or run.start + len(run.rows) > among.stop
            if one_is_enough and not partly_hidden and not hashed:
                np.minimum(counts, 1, out=counts)
            for positions, offsets in _expand(low, counts, stride):
                rows = run.rows[offsets].astype(np.intp)
                if partly_hidden:
                    visible = (rows >= among.start) & (rows < among.stop)
                    positions, rows = positions[visible], rows[visible]
                if hashed:
                    for place, codes in zip(places, wanted, strict=True):
                        equal = self.column(place)[rows] == codes[positions]
                        positions, rows = positions[equal], rows[equal]
                yield positions, rows

    def count_matches(
        self, places: tuple[int, ...], wanted: Sequence[Codes], count: int, among: range
    ) -> int:
        """An upper bound on the pairs that `matches` yields, without listing them."""
        if not places:
            return count * len(among)
        return sum(int(counts.sum()) for _, _, counts in self._ranges(places, wanted, count, among))

    def _ranges(
        self, places: tuple[int, ...], wanted: Sequence[Codes], count: int, among: range
    ) -> Iterator[tuple[_Run, Positions, Positions]]:
        keys = keys_of(wanted, count)
        for run in self._index(places):
            if run.start < among.stop and among.start < run.start + len(run.rows):
                low = run.keys.searchsorted(keys)
                yield run, low, run.keys.searchsorted(keys, "right") - low

    def _index(self, places: tuple[int, ...]) -> list[_Run]:
        runs = self._indexes.get(places, [])
        start = runs[-1].start + len(runs[-1].rows) if runs else 0
        if start == self.size:
            return runs
        keys = keys_of([self.column(place)[start:] for place in places], self.size - start)
        order = keys.argsort()
        parts = [_Run(start, keys[order], (order + start).astype(np.uint32))]
        # A look-up in progress may still be reading the old list.
        runs = runs.copy()
        while runs and len(runs[-1].rows) < _SHORT_RUN + _RUN_RATIO * (self.size - parts[-1].start):
            parts.append(runs.pop())
        runs.append(_merge(parts))
        self._indexes[places] = runs
        return runs


def _merge(newest_first: list[_Run]) -> _Run:
    if len(newest_first) == 1:
        return newest_first[0]
    keys = np.concatenate([run.keys for run in newest_first])
    rows = np.concatenate([run.rows for run in newest_first])
    # The stable sort is a merge sort that finds the sorted stretches, so this is linear.
    order = keys.argsort(kind="stable")
    return _Run(newest_first[-1].start, keys[order], rows[order])


def _expand(
    low: Positions, counts: Positions, stride: int
) -> Iterator[tuple[Positions, Positions]]:
    """Batches of each position i, paired with each of the `counts[i]` offsets from `low[i]`."""
    ends = counts.cumsum()
    total = int(ends[-1])
    if not total:
        return
    starts = ends - counts
    shifts = low - starts
    if stride > 1:
        picks = np.arange(0, total, stride)
        positions = ends.searchsorted(picks, "right")
        yield positions, picks + shifts[positions]
        return
    for begin in range(0, total, BATCH):
        end = min(begin + BATCH, total)
        if total > BATCH:
            counts = ends.clip(begin, end) - starts.clip(begin, end)
        positions = np.arange(len(counts)).repeat(counts)
        yield positions, np.arange(begin, end) + shifts[positions]


def _all_pairs(count: int, among: range, stride: int) -> Iterator[tuple[Positions, Positions]]:
    total = count * len(among)
    for start in range(0, total, BATCH * stride):
        pairs = np.arange(start, min(start + BATCH * stride, total), stride)
        positions, offsets = np.divmod(pairs, len(among))
        yield positions, offsets + among.start


def _rebatch(
    pieces: Iterator[tuple[Positions, Positions]],
) -> Iterator[tuple[Positions, Positions]]:
    """Put small pieces together, or each join would split its batch once for every run."""
    for first in pieces:
        batch, size = [first], len(first[0])
        while size < BATCH and (piece := next(pieces, None)) is not None:
            batch.append(piece)
            size += len(piece[0])
        if len(batch) == 1:
            yield first
        else:
            yield np.concatenate([p for p, _ in batch]), np.concatenate([r for _, r in batch])
