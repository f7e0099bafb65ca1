"""An aggregate as it is written."""

from typing import Any

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Aggregate, Atom, Comparison, Element, Term
from datalog_verify.readers.syntax.goals import Alternatives, Negated
from datalog_verify.readers.syntax.lexicon import DOUBLE_QUOTED

_PARENTHESES = 6
"""Levels of them in an aggregated expression."""


def aggregate_keyword() -> str:
    """`min` opens an aggregate if an expression and a colon follow, and else it is a functor."""
    group = "(?!)"
    for _ in range(_PARENTHESES):
        inner, group = group, rf'\((?:[^()"]|{DOUBLE_QUOTED}|{group})*+\)'
    listed = rf'\s*\((?:[^()",]|{DOUBLE_QUOTED}|{inner})*+,'
    value = rf'(?:[^(),:;{{}}.=<>!"]|\.[0-9]|{DOUBLE_QUOTED}|{group}){{1,1000}}+'
    return rf"count(?=\s*:(?!-))|(?:sum|min|max|mean)(?![\w?])(?!{listed})(?={value}:(?!-))"


def aggregate(function: Any, value: tuple[Term, ...], body: Alternatives) -> Aggregate:
    """Its tuple holds only the value, until `scoped` completes it."""
    if len(body) != 1:
        raise InputError("Soufflé takes no disjunction in the body of an aggregate")
    element = Element.model_construct(
        terms=value,
        body=tuple(goal for goal in body[0] if isinstance(goal, Atom)),
        negated=tuple(goal.atom for goal in body[0] if isinstance(goal, Negated)),
        conditions=tuple(goal for goal in body[0] if isinstance(goal, Comparison)),
    )
    return Aggregate.model_construct(function=function, elements=(element,))
