"""Follow a rule through the model, a goal at a time, until no way forward is left."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np

from datalog_verify.explanation.goals import Goal, best_known_first, in_order, variables_of
from datalog_verify.lowering.instances import Bindings, holds, value_of
from datalog_verify.model.columns import Fact, Vocabulary
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.matrices import Matrix
from datalog_verify.model.programs import Atom, Comparison, Rule, Variable
from datalog_verify.model.rules import ANONYMOUS

Pattern = tuple[Constant | None, ...]
"""A row in which None stands for any value."""

MOST_WAYS = 100_000
"""For one rule, over all of its goals."""
_FEWEST_WAYS = 100


class Way(NamedTuple):
    """Values under which the goals so far hold."""

    origin: int
    """Which of the patterns it started from."""
    bindings: Bindings


class DeadEnd(NamedTuple):
    passed: Sequence[Goal]
    failed: Goal
    ways: list[Way]
    """Those that get past `passed`. Each of them fails at `failed`."""
    progress: float
    """The share of the goals that were passed."""
    exhaustive: bool
    """If not, ways were dropped, and one of them might get further."""


def pattern_of(atom: Atom, bindings: Bindings) -> Pattern:
    return tuple(value_of(term, bindings) for term in atom.terms)


def match_head(head: Atom, pattern: Pattern) -> Bindings | None:
    bindings: Bindings = {}
    for term, value in zip(head.terms, pattern, strict=True):
        if value is not None:
            known = (
                bindings.setdefault(term.variable, value) if isinstance(term, Variable) else term
            )
            if known != value:
                return None
    return bindings


class Search:
    def __init__(self, rows: Callable[[Relation], Matrix], vocabulary: Vocabulary) -> None:
        self._rows = rows
        self._constants = vocabulary.constants

    def dead_end(self, rule: Rule, patterns: Sequence[Pattern]) -> DeadEnd | None:
        """Where the rule stops for the patterns, which have None in the same places.

        None if its head fits no pattern, or if nothing stops it.
        """
        heads = enumerate(match_head(rule.head, pattern) for pattern in patterns)
        ways = [Way(origin, bindings) for origin, bindings in heads if bindings is not None]
        if not ways:
            return None
        end = self._follow(rule, ways)
        if end is None or end.exhaustive:
            return end
        return self._follow(best_known_first(rule, ways[0].bindings), ways)

    def _follow(self, rule: Rule, ways: list[Way]) -> DeadEnd | None:
        goals = in_order(rule, ways[0].bindings)
        last_read = {name: place for place, goal in enumerate(goals) for name in variables_of(goal)}
        most = max(MOST_WAYS // max(len(goals), 1), _FEWEST_WAYS)
        exhaustive = True
        for place, goal in enumerate(goals):
            further = list(islice(self._advance(goal, ways), most + 1))
            if not further:
                return DeadEnd(goals[:place], goal, ways, place / len(goals), exhaustive)
            exhaustive &= len(further) <= most
            live = [name for name in further[0].bindings if last_read.get(name, 0) > place]
            ways = distinct(further[:most], live)
        return None

    def find(self, atom: Atom, bindings: Bindings) -> Fact | None:
        """A fact of the model that the atom matches."""
        rows = self._candidates(atom, [Way(0, bindings)])[:1].tolist()
        return (atom.symbol, tuple(self._constants.by_code[c] for c in rows[0])) if rows else None

    def _advance(self, goal: Goal, ways: list[Way]) -> Iterator[Way]:
        if isinstance(goal, Comparison):
            copies = (Way(origin, dict(bindings)) for origin, bindings in ways)
            yield from (way for way in copies if holds(goal, way.bindings))
            return
        atom = goal if isinstance(goal, Atom) else goal.atom
        known = _known_columns(atom, ways[0].bindings)
        rows = self._candidates(atom, ways)
        rows = rows if known else rows[: MOST_WAYS + 1]
        index: dict[tuple[int | None, ...], list[list[int]]] = {}
        for key, row in zip(rows[:, known].tolist(), rows.tolist(), strict=True):
            index.setdefault(tuple(key), []).append(row)
        terms = enumerate(atom.terms)
        free = {t.variable: c for c, t in terms if isinstance(t, Variable) and c not in known}
        for origin, bindings in ways:
            found = index.get(tuple(self._code(atom, column, bindings) for column in known), [])
            if goal is atom:
                for row in found:
                    values = {name: self._constants.by_code[row[c]] for name, c in free.items()}
                    yield Way(origin, bindings | values)
            elif not found:
                yield Way(origin, bindings)

    def _candidates(self, atom: Atom, ways: list[Way]) -> Matrix:
        """The rows in which each known column has the value of one of the ways."""
        rows = self._rows(atom.relation)
        for column in _known_columns(atom, ways[0].bindings):
            codes = {self._code(atom, column, way.bindings) for way in ways}
            rows = rows[np.isin(rows[:, column], [code for code in codes if code is not None])]
        first: dict[str, int] = {}
        for column, term in enumerate(atom.terms):
            named = isinstance(term, Variable) and term.variable != ANONYMOUS and term.variable
            if named and first.setdefault(named, column) != column:
                rows = rows[rows[:, column] == rows[:, first[named]]]
        return rows

    def _code(self, atom: Atom, column: int, bindings: Bindings) -> int | None:
        value = value_of(atom.terms[column], bindings)
        return None if value is None else self._constants.get(value)


def distinct(ways: Iterable[Way], names: Sequence[str]) -> list[Way]:
    """The first way for each choice of values for these variables."""
    first: dict[tuple[Constant, ...], Way] = {}
    for way in ways:
        first.setdefault(tuple(way.bindings[name] for name in names), way)
    return list(first.values())


def _known_columns(atom: Atom, bindings: Bindings) -> list[int]:
    return [column for column, value in enumerate(pattern_of(atom, bindings)) if value is not None]
