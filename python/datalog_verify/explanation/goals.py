"""The parts of a rule's right side, in the order in which they are tried, and their spelling."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple, TypeAlias

from datalog_verify.explanation.patterns import assignable, implied, is_structural
from datalog_verify.kernel.matching import Bindings
from datalog_verify.lowering.binding import assigned, variable
from datalog_verify.model.programs import (
    Aggregate,
    Atom,
    Comparison,
    Dialect,
    Rule,
    Tally,
    Term,
    Variable,
)
from datalog_verify.model.rules import ANONYMOUS, variable_names, variables, with_operands
from datalog_verify.readers.spelling import spell_atom, spell_comparison, spell_negated


class Negated(NamedTuple):
    atom: Atom


Goal: TypeAlias = Atom | Comparison | Negated


def tests_of(rule: Rule) -> list[Comparison | Negated]:
    return shown([*rule.conditions, *map(Negated, rule.negated)])


def shown(goals: Iterable[Goal]) -> list[Comparison | Negated]:
    """The tests that are worth showing once they hold."""
    tests = (goal for goal in goals if not isinstance(goal, Atom))
    return [test for test in tests if isinstance(test, Negated) or not is_structural(test)]


def terms_of(goal: Goal) -> tuple[Term, ...]:
    if isinstance(goal, Comparison):
        return goal.left, goal.right
    return goal.terms if isinstance(goal, Atom) else goal.atom.terms


def variables_of(*goals: Goal) -> list[str]:
    names = (name for goal in goals for name in variables(*terms_of(goal)))
    return [name for name in dict.fromkeys(names) if name != ANONYMOUS]


def in_order(rule: Rule, given: Iterable[str]) -> list[Goal]:
    """Atoms, conditions, negated atoms; but a value is computed before an atom that reads it."""
    bound, pending = set(given), list(rule.conditions)
    goals: list[Goal] = []
    patterns = implied(rule.conditions)
    for atom in rule.body:
        goals += assignable(patterns, bound)
        for condition in list(pending):
            target = assigned(condition, bound)
            if target in variables_of(atom) and bound.issuperset(variables(condition.right)):
                goals.append(condition)
                pending.remove(condition)
                bound.update(variables(condition.left))
        goals.append(atom)
        bound.update(variables_of(atom))
    return [*goals, *pending, *map(Negated, rule.negated)]


def best_known_first(rule: Rule, given: Iterable[str]) -> Rule:
    """The rule with its atoms in an order that tends to have fewer partial matches."""
    bound, body = set(given), []
    waiting = [(atom, set(variables_of(atom))) for atom in rule.body]

    def unknown_share(place: int) -> float:
        atom, names = waiting[place]
        return len(names - bound) / max(len(atom.terms), 1)

    while waiting:
        atom, names = waiting.pop(min(range(len(waiting)), key=unknown_share))
        body.append(atom)
        bound |= names
    return rule.model_copy(update={"body": tuple(body)})


class Speller:
    """Spells the goals of a normal rule with their values, and without the names that it added."""

    def __init__(self, written: Rule, dialect: Dialect) -> None:
        self._written = written
        self._dialect = dialect

    @cached_property
    def names(self) -> set[str]:
        return variable_names(self._written)

    def goal(self, goal: Goal, bindings: Bindings) -> str:
        terms = tuple(self._fill(term, bindings) for term in terms_of(goal))
        if isinstance(goal, Comparison):
            filled = goal.model_copy(update={"left": terms[0], "right": terms[1]})
            return spell_comparison(filled, self._dialect)
        if isinstance(goal, Atom):
            return spell_atom(goal.model_copy(update={"terms": terms}), self._dialect)
        return spell_negated(goal.atom.model_copy(update={"terms": terms}), self._dialect)

    def _fill(self, term: Term, bindings: Bindings) -> Term:
        match term:
            case Variable(variable=name) if name in bindings:
                return bindings[name]
            case Variable(variable=name) if name not in self.names:
                return variable(ANONYMOUS)
            case Tally(function=function, elements=elements):
                term = Aggregate.model_construct(function=function, elements=elements)
        return with_operands(term, lambda operand: self._fill(operand, bindings))
