"""Numbers every fact and records how it was first derived."""

from collections.abc import Sequence

import numpy as np

from datalog_verify.model.columns import Steps, Vocabulary, words
from datalog_verify.model.constants import Relation
from datalog_verify.reconstruction.arrays import Codes
from datalog_verify.reconstruction.outcome import Reconstruction, Stretch


class ProofLog:
    """All given facts come first. A fact is numbered after its premises, so proofs are acyclic."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        self._given: list[tuple[Relation, Sequence[Codes], Codes]] = []
        self._given_count = 0
        self._derived = Steps()
        self._stretches: list[Stretch] = []

    @property
    def derived_count(self) -> int:
        return len(self._derived)

    def give(self, relation: Relation, columns: Sequence[Codes], count: int) -> Codes:
        """Record given facts and return their numbers."""
        numbers = self._next_numbers(count)
        self._given.append((relation, columns, numbers))
        self._given_count += count
        return numbers

    def derive(
        self,
        rule: int,
        relation: Relation,
        columns: Sequence[Codes],
        premises: Sequence[Codes],
        count: int,
    ) -> Codes:
        """Record derived facts, with a column of numbers for each premise; return their numbers."""
        numbers = self._next_numbers(count)
        self._derived.atoms.frombytes(self._atoms(relation, columns, count))
        self._derived.premise_counts.extend(words([len(premises)]) * count)
        self._derived.premises.frombytes(_by_row(premises, count))
        if self._stretches and self._stretches[-1].rule == rule:
            count += self._stretches.pop().steps
        self._stretches.append(Stretch(relation, rule, len(premises), count))
        return numbers

    def finish(self, sizes: dict[Relation, int]) -> Reconstruction:
        """Drop the given facts that no step uses. This uses up the log."""
        steps = self._derived
        premises = np.frombuffer(steps.premises, np.uint32)
        used = np.ones(self._given_count + len(steps), np.bool_)
        used[: self._given_count] = False
        used[premises] = True
        premises[:] = (used.cumsum(dtype=np.uint32) - used)[premises]
        leaves, stretches = words(), []
        for relation, columns, numbers in self._given:
            kept = used[numbers].nonzero()[0]
            if len(kept):
                leaves.frombytes(self._atoms(relation, [c[kept] for c in columns], len(kept)))
                stretches.append(Stretch(relation, None, 0, len(kept)))
        steps.atoms[:0] = leaves
        steps.premise_counts[:0] = words([0]) * sum(stretch.steps for stretch in stretches)
        return Reconstruction(steps, sizes, stretches + self._stretches, self._vocabulary)

    def _next_numbers(self, count: int) -> Codes:
        start = self._given_count + len(self._derived)
        return np.arange(start, start + count, dtype=np.uint32)

    def _atoms(self, relation: Relation, columns: Sequence[Codes], count: int) -> bytes:
        return _by_row([self._vocabulary.relations[relation], *columns], count)


def _by_row(columns: Sequence[Codes | int], count: int) -> bytes:
    cells = np.empty((count, len(columns)), np.uint32)
    for place, column in enumerate(columns):
        cells[:, place] = column
    return cells.tobytes()
