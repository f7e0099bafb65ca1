"""Finds the matches of one rule's body by probing indexes, in batches of bounded size."""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass

import numpy as np

from datalog_verify.model.constants import Relation
from datalog_verify.model.programs import Operation, Variable, Within
from datalog_verify.reconstruction.arrays import Codes, Mask, distinct
from datalog_verify.reconstruction.bindings import Arithmetic, Bindings
from datalog_verify.reconstruction.goals import (
    Clause,
    Condition,
    Goal,
    Negation,
    Pattern,
    Premise,
    cheap_goal,
)
from datalog_verify.reconstruction.store import Store
from datalog_verify.reconstruction.values import compare

_SAMPLE = 64


class OutOfRangeError(Exception):
    """An operation left the allowed range in a match that nothing else rules out."""


@dataclass
class Matcher:
    clause: Clause
    visible: Sequence[range]
    """For each body atom, the rows that it may match."""
    stores: Mapping[Relation, Store]
    arithmetic: Arithmetic

    def matches(self, order: Sequence[Premise]) -> Iterator[Bindings]:
        """At least one match for each head that the visible rows yield."""
        return self._complete(Bindings(), self.clause.goals, order)

    def _complete(
        self, start: Bindings, goals: list[Goal], order: Sequence[Premise]
    ) -> Iterator[Bindings]:
        """The extensions of `start` that meet every goal that can be read."""
        branches = [(iter([start]), goals)]
        while branches:
            batches, goals = branches[-1]
            bindings = next(batches, None)
            if bindings is None:
                branches.pop()
            elif bindings.count:
                goal = cheap_goal(goals, bindings.bound)
                if goal is None:
                    premises = [goal for goal in goals if isinstance(goal, Premise)]
                    if not premises:
                        yield bindings
                        continue
                    bindings = self._without_repeats(bindings, self._read_by(goals))
                    goal = next((premise for premise in order if premise in premises), None)
                    goal = goal or self._smallest_join(bindings, premises)
                rest = [other for other in goals if other is not goal]
                branches.append((self.meet(bindings, goal, rest), rest))

    def meet(self, bindings: Bindings, goal: Goal, rest: list[Goal]) -> Iterator[Bindings]:
        """The extensions of the bindings that meet the goal; `rest` are the goals after it."""
        if isinstance(goal, Premise):
            return self.join(bindings, goal, rest)
        if isinstance(goal, Negation):
            kept = ~self.stores[goal.relation].holds(*self._wanted(bindings, goal))
        else:
            bindings, kept = self._decide(bindings, goal, rest)
        if not kept.all():
            bindings = bindings.take(kept.nonzero()[0], bindings.bound)
        return iter([bindings])

    def count(self, bindings: Bindings, premise: Premise) -> int:
        """An upper bound on the size of a join, found without doing it."""
        store, among = self.stores[premise.relation], self.visible[premise.position]
        return store.count_matches(*self._wanted(bindings, premise), among)

    def _read_by(self, goals: list[Goal]) -> Set[str]:
        return self.clause.head.variables.union(*(goal.variables for goal in goals))

    def _wanted(
        self, bindings: Bindings, pattern: Pattern
    ) -> tuple[tuple[int, ...], list[Codes], int]:
        places = pattern.bound_places(bindings.bound)
        codebook = self.arithmetic.codebook
        columns = [bindings.column(pattern.arguments[place], codebook) for place in places]
        return places, columns, bindings.count

    def _without_repeats(self, bindings: Bindings, live: Set[str]) -> Bindings:
        """One of each set of matches that differ only in variables that are done with."""
        if bindings.count <= 1 or bindings.integers:
            return bindings
        matched = [self.clause.premises[position] for position in bindings.premises]
        if all(p.variables <= live and len(p.arguments) == p.relation.arity for p in matched):
            return bindings
        columns = [codes for name, codes in bindings.codes.items() if name in live]
        return bindings.take(distinct(columns, bindings.count), live)

    def _smallest_join(self, bindings: Bindings, premises: list[Premise]) -> Premise:
        if len(premises) == 1:
            return premises[0]
        if bindings.count > _SAMPLE:
            positions = np.arange(_SAMPLE) * bindings.count // _SAMPLE
            bindings = bindings.take(positions, bindings.bound)
        return min(premises, key=lambda premise: self.count(bindings, premise))

    def join(
        self, bindings: Bindings, premise: Premise, rest: list[Goal], stride: int = 1
    ) -> Iterator[Bindings]:
        """The bindings joined with the atom's facts, or one in every `stride` of that."""
        live = self._read_by(rest)
        store = self.stores[premise.relation]
        places, wanted, count = self._wanted(bindings, premise)
        first_places: dict[str, int] = {}
        twins = []
        for place, name in premise.arguments.items():
            if place not in places and first_places.setdefault(str(name), place) != place:
                twins.append((first_places[str(name)], place))
        read = {name: place for name, place in first_places.items() if name in live}
        among = self.visible[premise.position]
        for positions, rows in store.matches(
            places,
            wanted,
            count,
            among,
            stride,
            one_is_enough=not read and not twins and stride == 1,
        ):
            for first, second in twins:
                equal = store.column(first)[rows] == store.column(second)[rows]
                positions, rows = positions[equal], rows[equal]
            joined = bindings.take(positions, live)
            joined.codes.update({name: store.column(place)[rows] for name, place in read.items()})
            joined.premises[premise.position] = store.numbers[rows]
            yield joined

    def _decide(
        self, bindings: Bindings, condition: Condition, rest: list[Goal]
    ) -> tuple[Bindings, Mask]:
        """The bindings with what the condition assigns, and where it holds."""
        arithmetic, comparison = self.arithmetic, condition.comparison
        assignment = condition.assignment(bindings.bound)
        if assignment is None:
            left = arithmetic.evaluate(comparison.left, bindings)
            right = arithmetic.evaluate(comparison.right, bindings)
            self._refuse_overflow(bindings, left.overflowed | right.overflowed, rest)
            holds = compare(comparison.operator, left.values, right.values)
            return bindings, holds & left.defined & right.defined
        target, term = assignment
        codes, integers = dict(bindings.codes), dict(bindings.integers)
        defined = np.ones(bindings.count, np.bool_)
        if isinstance(term, Operation | Within):
            values, defined, overflowed = arithmetic.evaluate(term, bindings)
            self._refuse_overflow(bindings, overflowed, rest)
            integers[target] = values.integers
        elif not isinstance(term, Variable):
            codes[target] = bindings.column(arithmetic.codebook.code(term), arithmetic.codebook)
        elif term.variable in codes:
            codes[target] = codes[term.variable]
        else:
            integers[target] = integers[term.variable]
        return Bindings(bindings.count, codes, integers, bindings.premises), defined

    def _refuse_overflow(self, bindings: Bindings, overflowed: Mask, rest: list[Goal]) -> None:
        """An overflow counts unless a goal that does not need its result rejects the match."""
        if overflowed.any():
            suspects = bindings.take(overflowed.nonzero()[0], bindings.bound)
            if next(self._complete(suspects, rest, ()), None) is not None:
                raise OutOfRangeError
