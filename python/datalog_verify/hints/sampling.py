"""Estimates of joins for the planner, from samples of their bindings that are joined for real.

Counts of distinct values mislead on skewed data, where a few keys carry most of a join.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from datalog_verify.hints.plans import Estimate, Guess, Index
from datalog_verify.lowering.instances import holds
from datalog_verify.model.columns import Numbering, Table, Vocabulary
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.matrices import Matrix, matrix_of
from datalog_verify.model.programs import Atom, Comparison, Variable
from datalog_verify.model.rules import variables

Keys = NDArray[np.uint64]
Positions = NDArray[np.intp]

_SAMPLE_SIZE = 4096
_MOST_KEPT = 1 << 17
_EVALUATED = 512
_MIXER = np.uint64(0x9E3779B97F4A7C15)
# The work is counted in rows sorted; the planner may spend this much, and some more for each fact.
_ALLOWANCE, _ALLOWANCE_PER_FACT, _ESTIMATE_WORK = 4_000_000, 10, 20_000


class Sample(NamedTuple):
    """Equally likely bindings, as a column of constants' codes for each variable."""

    length: int
    columns: dict[str, Matrix]

    def take(self, positions: Positions) -> "Sample":
        return Sample(len(positions), {name: c[positions] for name, c in self.columns.items()})


class Sampler:
    """An estimator that falls back on `guess` once no sampled binding is left."""

    def __init__(self, tables: Sequence[Table], vocabulary: Vocabulary, guess: Guess) -> None:
        self._constants = vocabulary.constants
        self._computed: Numbering[Constant] = Numbering()
        self._guess = guess
        self._tables: dict[Relation, list[Table]] = {}
        for table in tables:
            self._tables.setdefault(table.relation, []).append(table)
        self._matrices: dict[Relation, Matrix] = {}
        self._indexes: dict[Index, Keys] = {}
        self._random = np.random.Generator(np.random.PCG64(0))
        # A sample of a small table can miss the one row that joins with most of a large one.
        self._kept_whole = min(max(_SAMPLE_SIZE, guess.rows.total() // 48), _MOST_KEPT)
        self._allowance = _ALLOWANCE + _ALLOWANCE_PER_FACT * guess.rows.total()

    def start(self) -> Estimate:
        return Estimate(1, Sample(1, {}))

    def is_spent(self) -> bool:
        return self._allowance <= 0

    def join(self, before: Estimate, atom: Atom, columns: tuple[int, ...]) -> Estimate:
        sample = before.sample
        if sample is None or not self._guess.rows[atom.relation]:
            return self._guess.join(before, atom, columns)
        starts, counts = self._look_up(sample, atom, columns)
        ends = np.cumsum(counts)
        total = int(ends[-1])
        picks = self._spread(total, total if total <= self._kept_whole else _SAMPLE_SIZE)
        origins = np.searchsorted(ends, picks, "right")
        rows = starts[origins] + picks - (ends - counts)[origins]
        matrix = self._matrix(atom.relation)
        if columns:
            rows = (self._index(atom.relation, columns)[rows] & _row_mask(matrix)).astype(np.intp)
        joined = sample.take(origins)
        agree = np.ones(len(rows), bool)
        for column, term in enumerate(atom.terms):
            if isinstance(term, Variable):
                values = matrix[rows, column]
                agree &= joined.columns.setdefault(term.variable, values) == values
        size = before.size * max(total, 0.5) / sample.length
        return _kept(size, joined, np.flatnonzero(agree))

    def exclude(self, before: Estimate, atom: Atom, columns: tuple[int, ...]) -> Estimate:
        sample = before.sample
        if not self._guess.rows[atom.relation]:
            return before
        if sample is None:
            return self._guess.exclude(before, atom, columns)
        _, counts = self._look_up(sample, atom, columns)
        return _kept(before.size, sample, np.flatnonzero(counts == 0))

    def restrict(self, before: Estimate, condition: Comparison, assigns: bool) -> Estimate:
        sample = before.sample
        if sample is None:
            return self._guess.restrict(before, condition, assigns)
        self._allowance -= 4 * _ESTIMATE_WORK
        sample = sample.take(self._spread(sample.length, _EVALUATED))
        names = list(variables(condition.left, condition.right))
        read = {name: sample.columns[name].tolist() for name in names if name in sample.columns}
        passed, results = [], np.zeros(sample.length, np.uint32)
        for row in range(sample.length):
            bindings = {name: self._constant(codes[row]) for name, codes in read.items()}
            if holds(condition, bindings):
                passed.append(row)
                results[row] = self._code(bindings[names[0]]) if assigns else 0
        if assigns:
            sample.columns[names[0]] = results
        return _kept(before.size, sample, np.array(passed, np.intp))

    def _spread(self, total: int, wanted: int) -> Positions:
        """Rising positions below `total`: all, or one from each of `wanted` equal stretches."""
        if total <= wanted:
            return np.arange(total)
        spread = (np.arange(wanted) + self._random.random(wanted)) * (total / wanted)
        return np.minimum(spread.astype(np.intp), total - 1)

    def _look_up(
        self, sample: Sample, atom: Atom, columns: tuple[int, ...]
    ) -> tuple[Positions, Positions]:
        """Where each binding's matches start in the index, and how many there are."""
        self._allowance -= _ESTIMATE_WORK + sample.length
        matrix = self._matrix(atom.relation)
        if not columns:
            return np.zeros(sample.length, np.intp), np.full(sample.length, len(matrix))
        values = [
            sample.columns[term.variable]
            if isinstance(term := atom.terms[column], Variable)
            else np.full(sample.length, self._code(term), np.uint32)  # type: ignore[arg-type]
            for column in columns
        ]
        index, mask = self._index(atom.relation, columns), _row_mask(matrix)
        keys = _hash(values) & ~mask
        starts = np.searchsorted(index, keys)
        return starts, np.searchsorted(index, keys | mask, "right") - starts

    def _index(self, relation: Relation, columns: tuple[int, ...]) -> Keys:
        """Sorted words: a hash of the columns above, the row's number below."""
        if (relation, columns) not in self._indexes:
            matrix = self._matrix(relation)
            self._allowance -= len(matrix)
            keys = _hash([matrix[:, column] for column in columns])
            keys &= ~_row_mask(matrix)
            keys |= np.arange(len(matrix), dtype=np.uint64)
            keys.sort()
            self._indexes[relation, columns] = keys
        return self._indexes[relation, columns]

    def _matrix(self, relation: Relation) -> Matrix:
        """The distinct rows, as the kernel holds each once."""
        if relation not in self._matrices:
            matrix = self._matrices[relation] = matrix_of(self._tables[relation])
            index, mask = (relation, tuple(range(relation.arity))), _row_mask(matrix)
            keys = self._index(*index) if relation.arity else np.zeros(len(matrix), np.uint64)
            is_first = np.append(True, (keys[1:] ^ keys[:-1]) > mask)
            if not is_first.all():
                self._matrices[relation] = matrix[(keys[is_first] & mask).astype(np.intp)]
                self._indexes.pop(index, None)
        return self._matrices[relation]

    def _code(self, constant: Constant) -> int:
        code = self._constants.get(constant)
        return len(self._constants) + self._computed[constant] if code is None else code

    def _constant(self, code: int) -> Constant:
        known = self._constants.by_code
        return known[code] if code < len(known) else self._computed.by_code[code - len(known)]


def _kept(size: float, sample: Sample, positions: Positions) -> Estimate:
    """The estimate after a filter. An empty sample shows only that few bindings pass."""
    if not len(positions):
        return Estimate(size / (sample.length + 1))
    return Estimate(size * len(positions) / sample.length, sample.take(positions))


def _row_mask(matrix: Matrix) -> np.uint64:
    return np.uint64(2 ** len(matrix).bit_length() - 1)


def _hash(columns: Sequence[Matrix]) -> Keys:
    keys = np.zeros(len(columns[0]), np.uint64)
    for column in columns:
        keys ^= column
        keys *= _MIXER
    return keys
