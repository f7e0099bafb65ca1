"""The untrusted join planner. It chooses the order in which the kernel checks each rule's closure.

The kernel looks for bindings that pass every literal of a rule, with one loop inside another. To
it the head is one more test, passed when the head is absent. Costs are counted in index probes.
"""

import heapq
from collections import Counter
from collections.abc import Sequence
from itertools import count
from typing import TYPE_CHECKING, NamedTuple, Protocol

from datalog_verify.lowering.normal_form import assigned, atom_variables
from datalog_verify.model.columns import Table, Vocabulary
from datalog_verify.model.constants import Relation
from datalog_verify.model.programs import Atom, Comparison, Rule, Variable
from datalog_verify.model.rules import ANONYMOUS, variables

if TYPE_CHECKING:
    from datalog_verify.hints.sampling import Sample

Index = tuple[Relation, tuple[int, ...]]

_INDEX_COST = 3.0
"""For each row. Rules share their indexes."""
_ROW_COST = 0.5
_SAMPLED_FROM = 10_000
_SEARCHED_STATES = 48
_STATES_IN_ALL = 4000
_MOST_CANDIDATES = 32


class Estimate(NamedTuple):
    """How many bindings get this far, and some of them, if they are known."""

    size: float
    sample: "Sample | None" = None


class Estimator(Protocol):
    def start(self) -> Estimate: ...
    def join(self, before: Estimate, atom: Atom, columns: tuple[int, ...]) -> Estimate: ...
    def exclude(self, before: Estimate, atom: Atom, columns: tuple[int, ...]) -> Estimate: ...
    def restrict(self, before: Estimate, condition: Comparison, assigns: bool) -> Estimate: ...


class Guess:
    """Estimates from the relations' sizes alone."""

    def __init__(self, rows: Counter[Relation]) -> None:
        self.rows = rows

    def start(self) -> Estimate:
        return Estimate(1)

    def join(self, before: Estimate, atom: Atom, columns: tuple[int, ...]) -> Estimate:
        rows, arity = self.rows[atom.relation], len(atom.terms)
        matches = rows ** (1 - len(columns) / arity) if len(columns) < arity else min(rows, 0.5)
        return Estimate(before.size * matches)

    def exclude(self, before: Estimate, atom: Atom, columns: tuple[int, ...]) -> Estimate:
        return Estimate(before.size / 2)

    def restrict(self, before: Estimate, condition: Comparison, assigns: bool) -> Estimate:
        return Estimate(before.size if assigns or condition.operator == "!=" else before.size / 2)


def plan_rules(
    rules: Sequence[Rule], tables: Sequence[Table], vocabulary: Vocabulary
) -> list[list[int]]:
    """For each normal rule, the rank of each body atom, condition, negated atom and the head."""
    rows: Counter[Relation] = Counter()
    for table in tables:
        rows[table.relation] += table.rows
    guess = Guess(rows)
    patience = min(_SEARCHED_STATES, rows.total() // 4, _STATES_IN_ALL // (len(rules) + 1))
    plans = [_Search(rule, rows, guess, set()).best(patience) for rule in rules]
    joins = [index for index, rule in enumerate(rules) if len(rule.body) > 1]
    if joins and rows.total() >= _SAMPLED_FROM:
        from datalog_verify.hints.sampling import Sampler

        sampler = Sampler(tables, vocabulary, guess)
        built: set[Index] = set()
        for index in sorted(joins, key=lambda index: -plans[index].cost):
            if not sampler.is_spent():
                plans[index] = _Search(rules[index], rows, sampler, built).best(_SEARCHED_STATES)
            built |= plans[index].indexes
    return [_ranks(plan.order, rule) for plan, rule in zip(plans, rules, strict=True)]


def _ranks(order: tuple[int, ...], rule: Rule) -> list[int]:
    # What an unsafe rule leaves unplaced goes last.
    ranks = [len(order)] * (len(rule.body) + len(rule.conditions) + len(rule.negated) + 1)
    for rank, literal in enumerate(order):
        ranks[literal] = rank
    return ranks


class _Partial(NamedTuple):
    cost: float
    order: tuple[int, ...]
    bound: frozenset[str]
    indexes: frozenset[Index]
    estimate: Estimate


class _Search:
    """Cheapest-first search over the orders of one rule's literals, numbered as in a plan."""

    def __init__(
        self, rule: Rule, rows: Counter[Relation], estimator: Estimator, built: set[Index]
    ) -> None:
        self._rule, self._rows, self._estimator, self._built = rule, rows, estimator, built
        first_test = len(rule.body) + len(rule.conditions)
        tests = enumerate((*rule.negated, rule.head), first_test)
        self._atoms = {**dict(enumerate(rule.body)), **dict(tests)}
        self._names = {
            literal: frozenset(atom_variables(atom)) - {ANONYMOUS}
            for literal, atom in self._atoms.items()
        }

    def best(self, patience: int) -> _Partial:
        """After `patience` states the search turns greedy."""
        empty = _Partial(0, (), frozenset(), frozenset(), self._estimator.start())
        ties = count()
        frontier = [(0.0, next(ties), self._with_conditions(empty))]
        expanded: set[frozenset[int]] = set()
        while True:
            partial = heapq.heappop(frontier)[-1]
            placed = frozenset(partial.order)
            if placed in expanded and len(expanded) <= patience:
                continue
            expanded.add(placed)
            if len(expanded) > patience:
                frontier.clear()
            following = [self._place(partial, literal) for literal in self._ready(partial, placed)]
            if not following:
                return partial
            for after in following:
                # Each binding that gets this far costs at least one more probe.
                heapq.heappush(frontier, (after.cost + after.estimate.size, next(ties), after))

    def _ready(self, partial: _Partial, placed: frozenset[int]) -> list[int]:
        bound, joins = partial.bound, len(self._rule.body)
        ready = [
            literal
            for literal, names in self._names.items()
            if literal not in placed and (literal < joins or names <= bound)
        ]
        if len(ready) > _MOST_CANDIDATES:
            ready.sort(key=lambda literal: bound.isdisjoint(self._names[literal]))
        return ready[:_MOST_CANDIDATES]

    def _place(self, partial: _Partial, literal: int) -> _Partial:
        atom, before = self._atoms[literal], partial.estimate
        columns = tuple(
            column
            for column, term in enumerate(atom.terms)
            if not isinstance(term, Variable) or term.variable in partial.bound
        )
        joins = literal < len(self._rule.body)
        after = (self._estimator.join if joins else self._estimator.exclude)(before, atom, columns)
        cost, indexes = partial.cost + before.size, partial.indexes
        if joins and len(columns) < len(atom.terms):
            cost += _ROW_COST * after.size
        index = (atom.relation, columns)
        if 0 < len(columns) < len(atom.terms) and index not in indexes:
            indexes |= {index}
            cost += 0 if index in self._built else _INDEX_COST * self._rows[index[0]]
        order, bound = (*partial.order, literal), partial.bound | self._names[literal]
        return self._with_conditions(_Partial(cost, order, bound, indexes, after))

    def _with_conditions(self, partial: _Partial) -> _Partial:
        """Conditions are cheap, so each goes as early as it can."""
        cost, order, bound, indexes, estimate = partial
        waiting = dict(enumerate(self._rule.conditions, len(self._rule.body)))
        for literal in order:
            waiting.pop(literal, None)
        while waiting:
            for literal, condition in waiting.items():
                assigns = assigned(condition, bound) is not None
                read = (condition.right,) if assigns else (condition.left, condition.right)
                if bound.issuperset(variables(*read)):
                    estimate = self._estimator.restrict(estimate, condition, assigns)
                    order, bound = (*order, literal), bound.union(variables(condition.left))
                    del waiting[literal]
                    break
            else:
                break
        return _Partial(cost, order, bound, indexes, estimate)
