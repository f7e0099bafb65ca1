"""What reconstruction found, and ways to look into it that do not walk through every step."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from datalog_verify.model.columns import Steps, Table, Vocabulary, Words, tables_of
from datalog_verify.model.constants import Relation
from datalog_verify.model.matrices import matrix_of
from datalog_verify.reconstruction.arrays import Codes
from datalog_verify.reconstruction.store import Store


class Stretch(NamedTuple):
    """Consecutive steps that use one rule, or that are given facts of one relation."""

    relation: Relation
    rule: int | None
    premises: int
    steps: int


class Derivation(NamedTuple):
    atom: Words
    premises: Sequence[int]
    rule: int | None
    """An index into the rules that were evaluated; None for a given fact."""


class Reconstruction:
    """`steps` holds the given facts that are used, and then every derived fact.

    `sizes` has the number of distinct facts of each relation, given ones included.
    """

    def __init__(
        self,
        steps: Steps,
        sizes: dict[Relation, int],
        stretches: Sequence[Stretch],
        vocabulary: Vocabulary,
    ) -> None:
        self.steps = steps
        self.sizes = sizes
        self._stretches = stretches
        self._vocabulary = vocabulary
        self._first_steps = [0, *accumulate(s.steps for s in stretches)]
        self._first_words = [0, *accumulate(s.steps * (s.relation.arity + 1) for s in stretches)]
        self._first_premises = [0, *accumulate(s.steps * s.premises for s in stretches)]

    def derivation(self, step: int) -> Derivation:
        which = bisect_right(self._first_steps, step) - 1
        stretch, offset = self._stretches[which], step - self._first_steps[which]
        width = stretch.relation.arity + 1
        word = self._first_words[which] + offset * width
        premise = self._first_premises[which] + offset * stretch.premises
        return Derivation(
            tuple(self.steps.atoms[word : word + width]),
            self.steps.premises[premise : premise + stretch.premises],
            stretch.rule,
        )

    def find(self, atoms: Iterable[Words]) -> dict[Words, int]:
        """The step of each of these distinct atoms that has one."""
        wanted: dict[Relation, Store] = {}
        for table in tables_of(atoms, self._vocabulary):
            store = wanted[table.relation] = Store(table.relation.arity)
            store.append(list(matrix_of([table]).T), np.zeros(table.rows, np.uint32))
        found: dict[Words, int] = {}
        for first, stretch, rows in self._matrices():
            if stretch.relation in wanted:
                places = tuple(range(stretch.relation.arity))
                held = wanted[stretch.relation].holds(places, list(rows.T[1:]), len(rows))
                steps = (held.nonzero()[0] + first).tolist()
                found.update(zip(map(tuple, rows[held].tolist()), steps, strict=True))
        return found

    def tables_in_order(self) -> list[Table]:
        """The steps' atoms, with a new table wherever the relation changes."""
        tables: list[Table] = []
        for _, stretch, rows in self._matrices():
            if not tables or tables[-1].relation != stretch.relation:
                tables.append(Table(stretch.relation))
            tables[-1].rows += len(rows)
            tables[-1].cells.frombytes(rows[:, 1:].tobytes())
        return tables

    def _matrices(self) -> Iterator[tuple[int, Stretch, Codes]]:
        atoms = np.frombuffer(self.steps.atoms, np.uint32)
        for which, stretch in enumerate(self._stretches):
            cells = atoms[self._first_words[which] : self._first_words[which + 1]]
            yield self._first_steps[which], stretch, cells.reshape(stretch.steps, -1)
