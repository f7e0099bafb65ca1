"""Numbers every fact and records how it was first derived."""

from collections.abc import Sequence

import numpy as np

from datalog_verify.columns import Steps, words
from datalog_verify.reconstruction.arrays import Codes


class ProofLog:
    """All given facts come first. A fact is numbered after its premises, so proofs are acyclic."""

    def __init__(self) -> None:
        self._given: list[tuple[int, Sequence[Codes], Codes]] = []
        self._given_count = 0
        self._derived = Steps()

    @property
    def derived_count(self) -> int:
        return len(self._derived)

    def give(self, relation: int, columns: Sequence[Codes], count: int) -> Codes:
        """Record given facts and return their numbers."""
        numbers = self._next_numbers(count)
        self._given.append((relation, columns, numbers))
        self._given_count += count
        return numbers

    def derive(
        self, relation: int, columns: Sequence[Codes], premises: Sequence[Codes], count: int
    ) -> Codes:
        """Record derived facts, with a column of numbers for each premise; return their numbers."""
        numbers = self._next_numbers(count)
        self._derived.atoms.frombytes(_by_row([relation, *columns], count))
        self._derived.premise_counts.extend(words([len(premises)]) * count)
        self._derived.premises.frombytes(_by_row(premises, count))
        return numbers

    def finish(self) -> Steps:
        """The given facts that some step uses, then the derived ones. This uses up the log."""
        steps = self._derived
        premises = np.frombuffer(steps.premises, np.uint32)
        used = np.ones(self._given_count + len(steps), np.bool_)
        used[: self._given_count] = False
        used[premises] = True
        premises[:] = (used.cumsum(dtype=np.uint32) - used)[premises]
        leaves = words()
        for relation, columns, numbers in self._given:
            kept = used[numbers].nonzero()[0]
            leaves.frombytes(_by_row([relation, *(column[kept] for column in columns)], len(kept)))
        steps.atoms[:0] = leaves
        steps.premise_counts[:0] = words([0]) * int(used[: self._given_count].sum())
        return steps

    def _next_numbers(self, count: int) -> Codes:
        start = self._given_count + len(self._derived)
        return np.arange(start, start + count, dtype=np.uint32)


def _by_row(columns: Sequence[Codes | int], count: int) -> bytes:
    cells = np.empty((count, len(columns)), np.uint32)
    for place, column in enumerate(columns):
        cells[:, place] = column
    return cells.tobytes()
