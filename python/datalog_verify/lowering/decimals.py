"""Decimals in plain Datalog: which comparisons go by value, and where a value could be misread.

The kinds of constants say only what may happen. Each such doubt is put to the kernel as a query.
"""

from collections.abc import Container, Iterator
from typing import Any, Literal, NamedTuple, TypeAlias, cast

from datalog_verify.lowering.binding import assigned, atom_variables, comparison, variable
from datalog_verify.lowering.kinds import Kind, Kinds
from datalog_verify.lowering.problem import Problem
from datalog_verify.lowering.scale import ByValue, DecimalScale
from datalog_verify.model.decimals import is_decimal
from datalog_verify.model.programs import Comparison, Operation, Rule, Term, Variable, Within
from datalog_verify.model.rules import rule_constants, variables

Position: TypeAlias = tuple[int, int]
"""A rule's index in the program, and a condition's index in the normal rule."""

Trouble: TypeAlias = Literal["arithmetic", "spelling", "text and number", "texts", "among texts"]


class Doubt(NamedTuple):
    """There is trouble if the variable takes a value of this kind while the tests hold."""

    position: Position
    trouble: Trouble
    variable: Variable
    kind: Kind
    tests: tuple[Comparison, ...] = ()


def by_value(problem: Problem, textual: Container[Position]) -> tuple[Problem, list[Doubt]]:
    """Comparisons that decimals may reach go by value, but for those that order `textual` data."""
    kinds, rules = Kinds(problem), dict(problem.rules)
    doubts: list[Doubt] = []
    for index, rule in problem.rules.items():
        known = kinds.variables(rule) if rule.conditions else {}
        conditions, bound = list(rule.conditions), set(atom_variables(*rule.body))
        for at, condition in enumerate(rule.conditions):
            sides = (condition.left, condition.right)
            left, right = (kinds.of(side, known) for side in sides)
            for name in variables(*(s for s in sides if isinstance(s, Operation | Within))):
                if kinds.of(variable(name), known) & Kind.DECIMAL:
                    doubts.append(Doubt((index, at), "arithmetic", variable(name), Kind.DECIMAL))
            if condition.operator not in ("=", "!="):
                is_numeric = left & Kind.NUMBER and right & Kind.NUMBER
                if is_numeric and (left | right) & Kind.DECIMAL and (index, at) not in textual:
                    conditions[at] = _by_value(condition.operator, *sides)
                doubts += _order_doubts((index, at), conditions[at], left, right)
            elif assigned(condition, bound) is None:
                doubts += _equality_doubts((index, at), condition, left, right)
            bound.update(variables(*sides))
        if conditions != list(rule.conditions):
            rules[index] = rule.model_copy(update={"conditions": tuple(conditions)})
    problem = problem._replace(rules=rules)
    if any(map(has_by_value, rules.values())) or doubts:
        constants = dict.fromkeys([*problem.vocabulary.constants, *rule_constants(*rules.values())])
        decimals = cast("Iterator[str]", filter(is_decimal, constants))
        problem = problem._replace(scale=DecimalScale(decimals))
    return problem, doubts


def has_by_value(rule: Rule) -> bool:
    return any(isinstance(condition, ByValue) for condition in rule.conditions)


def _by_value(operator: Any, left: Term, right: Term) -> Comparison:
    return ByValue.model_construct(operator=operator, left=left, right=right)


def _order_doubts(
    position: Position, condition: Comparison, left: Kind, right: Kind
) -> Iterator[Doubt]:
    """On a scale, every number comes before the empty text, and no other text does."""
    pairs = (
        (condition.left, left, condition.right, right),
        (condition.right, right, condition.left, left),
    )
    for side, kind, other, other_kind in pairs:
        if isinstance(side, Variable) and kind & Kind.TEXT and other_kind & Kind.NUMBER:
            is_number = comparison("<", other, "")
            yield Doubt(position, "text and number", side, Kind.TEXT, (is_number,))
    for side, kind, _, _ in pairs:
        misfit = Kind.TEXT if isinstance(condition, ByValue) else Kind.DECIMAL
        if isinstance(side, Variable) and kind & misfit:
            yield Doubt(position, "texts" if misfit == Kind.TEXT else "among texts", side, misfit)


def _equality_doubts(
    position: Position, condition: Comparison, left: Kind, right: Kind
) -> Iterator[Doubt]:
    """`P = 100` tests the spelling, as a join does, and a person may mean the value."""
    side, other = condition.left, condition.right
    if not isinstance(side, Variable):
        side, other = other, side
    is_numeric = left & Kind.NUMBER and right & Kind.NUMBER and (left | right) & Kind.DECIMAL
    if is_numeric and isinstance(side, Variable) and not isinstance(other, Variable):
        tests = (_by_value("=", side, other), comparison("!=", side, other))
        yield Doubt(position, "spelling", side, Kind.NUMBER, tests)
