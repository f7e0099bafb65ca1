"""Values for a rule's variables, to choose among the orders of a step's premises.

No verdict rests on this: the kernel checks the step in the order that is chosen.
"""

import operator
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

from datalog_verify.model.columns import Fact
from datalog_verify.model.constants import Constant, constant_order
from datalog_verify.model.programs import (
    Atom,
    Call,
    Comparison,
    Required,
    Rule,
    Term,
    Variable,
    Within,
    Wrap,
)
from datalog_verify.model.rules import ANONYMOUS, operands

Bindings: TypeAlias = dict[str, Constant]

_LARGEST = 1 << 128
"""No engine's word holds more, and a chain of squares must not fill the memory."""


def _quotient(left: int, right: int) -> int:
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


_OPERATORS: dict[str, Callable[[Any, Any], int]] = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul},
    **{"/": _quotient, "%": lambda left, right: left - right * _quotient(left, right)},
    **{"div": operator.floordiv, "mod": operator.mod},
    **{"and": operator.and_, "or": operator.or_, "xor": operator.xor, "min": min, "max": max},
    "pow": lambda base, exponent: base**exponent if 0 <= exponent < 128 else _LARGEST,
    **{"=": operator.eq, "!=": operator.ne},
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
}


def match(atom: Atom, fact: Fact, bindings: Bindings) -> bool:
    """Extend the bindings so that the atom is the fact. A computed term may have to wait."""
    name, row = fact
    if atom.symbol != name or len(atom.terms) != len(row):
        return False
    for term, constant in zip(atom.terms, row, strict=True):
        if isinstance(term, Variable):
            if (
                term.variable != ANONYMOUS
                and bindings.setdefault(term.variable, constant) != constant
            ):
                return False
        elif _value(term, bindings) not in (None, constant):
            return False
    return True


def passes_tests(rule: Rule, facts: Sequence[Fact], bindings: Bindings) -> bool:
    """Whether no comparison or computed term is seen to fail. `facts` are the head and the body.

    The bindings gain the variables that the rule assigns.
    """
    waiting, count = list(rule.conditions), len(rule.conditions) + 1
    while len(waiting) < count:
        count = len(waiting)
        outcomes = [(condition, _test(condition, bindings)) for condition in waiting]
        if any(outcome is False for _, outcome in outcomes):
            return False
        waiting = [condition for condition, outcome in outcomes if outcome is None]
    return all(match(*pair, bindings) for pair in zip((rule.head, *rule.body), facts, strict=True))


def _test(condition: Comparison, bindings: Bindings) -> bool | None:
    """None while a side has no value."""
    left, right = _value(condition.left, bindings), _value(condition.right, bindings)
    if left is not None and right is not None:
        return bool(_OPERATORS[condition.operator](constant_order(left), constant_order(right)))
    target, value = (condition.left, right) if left is None else (condition.right, left)
    if condition.operator != "=" or value is None or not isinstance(target, Variable):
        return None
    if target.variable != ANONYMOUS:
        bindings[target.variable] = value
    return True


def _value(term: Term, bindings: Bindings) -> Constant | None:
    if isinstance(term, Variable):
        return bindings.get(term.variable)
    if isinstance(term, Within | Required):
        return _value(term.operand, bindings)
    if isinstance(term, Wrap):
        low, whole = -(1 << term.bits - 1) * term.signed, _value(term.operand, bindings)
        return (whole - low) % (1 << term.bits) + low if isinstance(whole, int) else None
    name = term.function if isinstance(term, Call) else getattr(term, "operator", None)
    if name not in _OPERATORS:
        return term if isinstance(term, Constant) else None
    left, right = (_value(operand, bindings) for operand in operands(term))
    if not (isinstance(left, int) and isinstance(right, int)):
        return None
    try:
        value = _OPERATORS[name](left, right)
    except ZeroDivisionError:
        return None
    return value if abs(value) < _LARGEST else None
