"""A rule in the form that evaluation reads: goals that can be met in any workable order."""

from collections.abc import Iterator, Set
from dataclasses import dataclass
from typing import TypeAlias

from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.programs import Atom, Comparison, Operation, Rule, Term, Variable, Within
from datalog_verify.reconstruction.values import Codebook

Argument: TypeAlias = str | int
"""A variable's name or a constant's code."""


@dataclass(frozen=True, eq=False)
class Pattern:
    """An atom of a rule. A place that is not among `arguments` matches anything."""

    relation: Relation
    arguments: dict[int, Argument]
    variables: frozenset[str]

    def bound_places(self, bound: Set[str]) -> tuple[int, ...]:
        return tuple(p for p, a in self.arguments.items() if isinstance(a, int) or a in bound)


@dataclass(frozen=True, eq=False)
class Premise(Pattern):
    position: int


@dataclass(frozen=True, eq=False)
class Negation(Pattern):
    pass


@dataclass(frozen=True, eq=False)
class Condition:
    comparison: Comparison
    variables: frozenset[str]

    def assignment(self, bound: Set[str]) -> tuple[str, Term] | None:
        """The unbound variable that this condition can give a value now, and that value."""
        if self.comparison.operator == "=":
            left, right = self.comparison.left, self.comparison.right
            for target, value in ((left, right), (right, left)):
                unbound = isinstance(target, Variable) and target.variable not in bound
                if unbound and all(name in bound for name in _variables(value)):
                    return next(_variables(target)), value
        return None

    @property
    def calculates(self) -> bool:
        sides = self.comparison.left, self.comparison.right
        return any(isinstance(side, Operation | Within) for side in sides)

    @property
    def compares_codes(self) -> bool:
        """Whether codes are enough to decide it."""
        return self.comparison.operator in ("=", "!=") and not self.calculates


Goal: TypeAlias = Premise | Negation | Condition


class Clause:
    """One normalised rule, with codes for the constants of its atoms."""

    def __init__(self, index: int, rule: Rule, written: Rule, codebook: Codebook) -> None:
        self.index = index
        self.rule = rule
        self.written = written
        for comparison in rule.conditions:
            for term in (*_leaves(comparison.left), *_leaves(comparison.right)):
                if not isinstance(term, Variable):
                    codebook.code(term)
        self.conditions = [
            Condition(c, frozenset([*_variables(c.left), *_variables(c.right)]))
            for c in rule.conditions
        ]
        self.premises = [
            Premise(*_pattern(atom, codebook), position) for position, atom in enumerate(rule.body)
        ]
        self.negations = [Negation(*_pattern(atom, codebook)) for atom in rule.negated]
        self.head = Pattern(*_pattern(rule.head, codebook))
        self.goals: list[Goal] = [*self.premises, *self.conditions, *self.negations]

    @property
    def invents_integers(self) -> bool:
        """Whether its head can hold a constant that no fact held before."""
        joined = frozenset().union(*(premise.variables for premise in self.premises))
        return any(c.calculates for c in self.conditions) and not self.head.variables <= joined


def cheap_goal(goals: list[Goal], bound: Set[str]) -> Goal | None:
    """A goal that cannot multiply the matches: a test if there is one, else an assignment."""
    for goal in goals:
        if goal.variables <= bound:
            return goal
    return next((g for g in goals if isinstance(g, Condition) and g.assignment(bound)), None)


def _pattern(
    atom: Atom, codebook: Codebook
) -> tuple[Relation, dict[int, Argument], frozenset[str]]:
    arguments: dict[int, Argument] = {}
    for place, term in enumerate(atom.terms):
        assert not isinstance(term, Operation | Within), "the rule is not normalised"
        if not isinstance(term, Variable):
            arguments[place] = codebook.code(term)
        elif term.variable != "_":
            arguments[place] = term.variable
    return atom.relation, arguments, frozenset(a for a in arguments.values() if isinstance(a, str))


def _leaves(term: Term) -> Iterator[Variable | Constant]:
    if isinstance(term, Operation):
        yield from _leaves(term.left)
        yield from _leaves(term.right)
    elif isinstance(term, Within):
        yield from _leaves(term.operand)
    else:
        yield term


def _variables(term: Term) -> Iterator[str]:
    return (leaf.variable for leaf in _leaves(term) if isinstance(leaf, Variable))
