"""Follow a rule through the model, a goal at a time, until no way forward is left."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, cast

from datalog_verify.explanation.goals import Goal, Negated, best_known_first, in_order, variables_of
from datalog_verify.kernel.matching import Bindings, Query, matches
from datalog_verify.kernel.models import ProvedModel
from datalog_verify.lowering.binding import variable
from datalog_verify.model.constants import Constant
from datalog_verify.model.programs import Atom, Comparison, Rule, Variable
from datalog_verify.model.rules import variables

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
    terms = (bindings.get(t.variable) if isinstance(t, Variable) else t for t in atom.terms)
    return cast("Pattern", tuple(terms))


def ways_in(model: ProvedModel, head: Atom, patterns: Sequence[Pattern]) -> list[Way]:
    """For each pattern that the head fits. The patterns have None in the same places."""
    terms = [term for term, value in zip(head.terms, patterns[0], strict=True) if value is not None]
    rows = [[value for value in pattern if value is not None] for pattern in patterns]
    return [Way(*found) for found in matches(model, Query(terms), rows, variables(*terms))]


def dead_end(model: ProvedModel, rule: Rule, ways: list[Way]) -> DeadEnd | None:
    """Where the rule stops for the ways into it. None if there are none, or nothing stops it."""
    end = _follow(model, rule, ways) if ways else None
    if end is None or end.exhaustive:
        return end
    return _follow(model, best_known_first(rule, ways[0].bindings), ways)


def _follow(model: ProvedModel, rule: Rule, ways: list[Way]) -> DeadEnd | None:
    goals = in_order(rule, ways[0].bindings)
    last_read = {name: place for place, goal in enumerate(goals) for name in variables_of(goal)}
    most = max(MOST_WAYS // max(len(goals), 1), _FEWEST_WAYS)
    exhaustive = True
    for place, goal in enumerate(goals):
        further = _advance(model, goal, ways, most + 1)
        if not further:
            return DeadEnd(goals[:place], goal, ways, place / len(goals), exhaustive)
        exhaustive &= len(further) <= most
        live = [name for name in further[0].bindings if last_read.get(name, 0) > place]
        ways = distinct(further[:most], live)
    return None


def _advance(model: ProvedModel, goal: Goal, ways: list[Way], most: int) -> list[Way]:
    known = [name for name in variables_of(goal) if name in ways[0].bindings]
    query = Query(
        terms=list(map(variable, known)),
        body=[goal] if isinstance(goal, Atom) else [],
        conditions=[goal] if isinstance(goal, Comparison) else [],
        negated=[goal.atom] if isinstance(goal, Negated) else [],
    )
    rows = [[way.bindings[name] for name in known] for way in ways]
    found = matches(model, query, rows, (n for n in variables_of(goal) if n not in known), most)
    return [Way(ways[row].origin, ways[row].bindings | values) for row, values in found]


def distinct(ways: Iterable[Way], names: Sequence[str]) -> list[Way]:
    """The first way for each choice of values for these variables."""
    first: dict[tuple[Constant, ...], Way] = {}
    for way in ways:
        first.setdefault(tuple(way.bindings[name] for name in names), way)
    return list(first.values())
