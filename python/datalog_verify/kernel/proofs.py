"""Proofs that the checker found in its model, in columns."""

from array import array
from collections.abc import Collection, Iterator, Sequence
from itertools import accumulate, chain, groupby, repeat
from typing import NamedTuple

from datalog_verify.model.columns import Fact, Steps, Table, Vocabulary, section_of, words
from datalog_verify.model.constants import Relation


class Stretch(NamedTuple):
    """Consecutive steps that use one rule, or that are given facts of one relation."""

    relation: Relation
    steps: int
    rule: int | None
    """An index into the program."""
    premises: int
    """Of each step."""


class Derivation(NamedTuple):
    fact: Fact
    rule: int | None
    premises: Sequence[int]


class Proofs(NamedTuple):
    """Each fact once, after its premises. Unproved code found them."""

    stretches: Sequence[Stretch]
    atoms: Sequence[Table]
    """The steps' atoms in order, with a new table wherever the relation changes."""
    premises: "array[int]"
    roots: Sequence[int]
    """The step of each fact that was asked for."""

    def premise_counts(self) -> "array[int]":
        counts = words()
        for stretch in self.stretches:
            counts += words([stretch.premises]) * stretch.steps
        return counts

    def as_steps(self, vocabulary: Vocabulary) -> Steps:
        return Steps(section_of(self.atoms, vocabulary), self.premise_counts(), self.premises)

    def derivations(self, vocabulary: Vocabulary) -> Iterator[Derivation]:
        constant, start = vocabulary.constants.by_code.__getitem__, 0
        for stretch, row in zip(self._of_each_step(), chain(*self.atoms), strict=True):
            fact = stretch.relation.name, tuple(map(constant, row))
            yield Derivation(fact, stretch.rule, self.premises[start : start + stretch.premises])
            start += stretch.premises

    def without(self, hidden: Collection[Relation]) -> "Proofs":
        """The steps and the premises of all other relations."""
        if not any(table.relation in hidden for table in self.atoms):
            return self
        kept = bytes(stretch.relation not in hidden for stretch in self._of_each_step())
        renumbered = words(accumulate(kept, initial=0)).__getitem__
        stretches, premises, start = [], words(), 0
        for stretch in self.stretches:
            listed = self.premises[start : start + stretch.steps * stretch.premises]
            start += len(listed)
            if stretch.relation not in hidden:
                shown = words(map(renumbered, filter(kept.__getitem__, listed)))
                stretches.append(stretch._replace(premises=len(shown) // stretch.steps))
                premises += shown
        atoms = [table for table in self.atoms if table.relation not in hidden]
        return Proofs(stretches, atoms, premises, list(map(renumbered, self.roots)))

    def _of_each_step(self) -> Iterator[Stretch]:
        return chain.from_iterable(repeat(stretch, stretch.steps) for stretch in self.stretches)


def blocks_of(stretches: Sequence[Stretch]) -> Iterator[tuple[Relation, int]]:
    """The relation and the length of each table in `Proofs.atoms`."""
    for relation, group in groupby(stretches, lambda stretch: stretch.relation):
        yield relation, sum(stretch.steps for stretch in group)
