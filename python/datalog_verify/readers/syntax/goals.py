"""The parts of a rule's body, and bodies with alternatives."""

from itertools import chain, product
from math import prod
from typing import NamedTuple, TypeAlias

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom, Comparison, Element, Term
from datalog_verify.readers.limits import MAX_EXPANSION


class Negated(NamedTuple):
    atom: Atom


Goal: TypeAlias = Atom | Negated | Comparison
Alternatives: TypeAlias = list[tuple[Goal, ...]]
"""A body in disjunctive normal form."""

ALWAYS: Alternatives = [()]
NEVER: Alternatives = [(Comparison.model_construct(operator="=", left=0, right=1),)]

_OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


def compare(left: Term, operator: str, right: Term, negated: bool = False) -> Comparison:
    operator = _OPPOSITE[operator] if negated else operator
    return Comparison.model_construct(operator=operator, left=left, right=right)


def element(terms: tuple[Term, ...], goals: tuple[Goal, ...]) -> Element:
    return Element.model_construct(
        terms=terms,
        body=tuple(goal for goal in goals if isinstance(goal, Atom)),
        negated=tuple(goal.atom for goal in goals if isinstance(goal, Negated)),
        conditions=tuple(goal for goal in goals if isinstance(goal, Comparison)),
    )


def terms_of_goal(goal: Goal) -> tuple[Term, ...]:
    if isinstance(goal, Comparison):
        return goal.left, goal.right
    return goal.terms if isinstance(goal, Atom) else goal.atom.terms


def conjoin(parts: list[Alternatives]) -> Alternatives:
    check_expansion(prod(map(len, parts)))
    return [tuple(chain.from_iterable(choice)) for choice in product(*parts)]


def disjoin(parts: list[Alternatives]) -> Alternatives:
    check_expansion(sum(map(len, parts)))
    return list(chain.from_iterable(parts))


def check_expansion(count: int) -> None:
    if count > MAX_EXPANSION:
        raise InputError(
            f"the rule's heads and alternatives stand for more than the limit of "
            f"{MAX_EXPANSION:,} rules; give some alternatives a relation of their own"
        )
