"""Chooses the order of a rule's joins by running candidate orders on a sample.

Real data is skewed, and DuckDB has no statistics on arrays, so an order chosen from table sizes
can be ten times slower than the best one.
"""

import heapq
from itertools import count
from typing import NamedTuple

from datalog_verify.reconstruction.bindings import Bindings
from datalog_verify.reconstruction.goals import Goal, Premise, cheap_goal
from datalog_verify.reconstruction.matching import Matcher

WORTH_PLANNING = 64
"""With fewer rows than this to start from, a plan would cost more than it saves."""
WORTH_ESTIMATING = 8192
"""The same for a body of two atoms, where only the choice of DuckDB is open."""

_SAMPLE = 512
_MOST_TRIALS = 64


class Plan(NamedTuple):
    order: tuple[Premise, ...] = ()
    """The first joins. It ends where the sample runs dry; the rest are chosen on the way."""
    cost: float = 0
    """About how many rows all its joins read and write."""


class _Trial(NamedTuple):
    plan: Plan
    sample: Bindings
    weight: float
    """How many matches each one of the sample stands for."""
    goals: list[Goal]


def plan_joins(matcher: Matcher) -> Plan:
    """The cheapest order that a bounded best-first search finds."""
    premises, visible = matcher.clause.premises, matcher.visible
    starts = [premise for premise in premises if visible[premise.position].start] or premises
    least = WORTH_PLANNING if len(premises) > 2 else WORTH_ESTIMATING
    if all(len(visible[premise.position]) < least for premise in starts):
        return Plan(tuple(starts) if len(starts) == 1 else ())
    if len(premises) > 2:
        # Two old tables may join to less than the new rows would with either.
        starts = premises
    queue: list[tuple[float, int, _Trial, Premise, int]] = []
    tie_break = count()
    tried: set[frozenset[Premise]] = set()
    trial = _with_cheap_goals(matcher, _Trial(Plan(), Bindings(), 1, matcher.clause.goals))
    while trial.sample.count and (open_joins := [g for g in trial.goals if isinstance(g, Premise)]):
        if len(tried) >= _MOST_TRIALS:
            queue.clear()  # From here on the search is greedy.
        first_joins = [premise for premise in open_joins if premise in starts]
        for premise in open_joins if trial.plan.order else first_joins or open_joins:
            size = matcher.count(trial.sample, premise)
            cost = trial.plan.cost + (trial.sample.count + size) * trial.weight
            heapq.heappush(queue, (cost, next(tie_break), trial, premise, size))
        while True:
            cost, _, before, premise, size = heapq.heappop(queue)
            plan = Plan((*before.plan.order, premise), cost)
            if frozenset(plan.order) not in tried or not queue:
                break
        tried.add(frozenset(plan.order))
        stride = size // _SAMPLE + 1
        rest = [goal for goal in before.goals if goal is not premise]
        sample = next(matcher.join(before.sample, premise, rest, stride), Bindings(0))
        trial = _with_cheap_goals(matcher, _Trial(plan, sample, before.weight * stride, rest))
    return trial.plan


def _with_cheap_goals(matcher: Matcher, trial: _Trial) -> _Trial:
    sample, goals = trial.sample, trial.goals
    while sample.count and (goal := cheap_goal(goals, sample.bound)):
        goals = [other for other in goals if other is not goal]
        sample = next(matcher.meet(sample, goal, goals), Bindings(0))
    return trial._replace(sample=sample, goals=goals)
