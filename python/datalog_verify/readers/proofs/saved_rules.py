"""Read the rules of a saved certificate, as they were written. Faults raise ValueError."""

import json
from collections.abc import Callable
from typing import Any, TypeVar, get_args

from datalog_verify.model.programs import (
    Aggregate,
    Atom,
    Call,
    Comparison,
    Element,
    Field,
    Function,
    Interval,
    Location,
    Operation,
    Required,
    Rule,
    Term,
    Variable,
    Within,
    Wrap,
)
from datalog_verify.model.rules import ANONYMOUS, compound
from datalog_verify.model.wire import decode_constant

T = TypeVar("T")

_GOAL_KEYS = {"body", "negated", "conditions"}
_RULE_KEYS = {"head", *_GOAL_KEYS, "file", "line"}


def unexpected(value: object, expected: str) -> ValueError:
    return ValueError(f"expected {expected}, not {json.dumps(value)[:80]}")


def each_of(decode: Callable[[Any], T], values: object) -> tuple[T, ...]:
    if not isinstance(values, list):
        raise unexpected(values, "a list")
    return tuple(map(decode, values))


def count(value: object) -> int:
    if type(value) is not int or not 0 <= value < 2**32:
        raise unexpected(value, "a count")
    return value


def decode_rule(value: object) -> Rule:
    if not isinstance(value, dict) or "head" not in value or not value.keys() <= _RULE_KEYS:
        raise unexpected(value, "a rule")
    file, line = value.get("file"), value.get("line")
    if not isinstance(file, str | None):
        raise unexpected(file, "a file name")
    return Rule.model_construct(
        head=_atom(value["head"]),
        **_goals(value),
        location=None if line is None else Location.model_construct(file=file, line=count(line)),
    )


def _element(value: object) -> Element:
    if not isinstance(value, dict) or value.keys() - _GOAL_KEYS != {"terms"}:
        raise unexpected(value, "an element of an aggregate")
    return Element.model_construct(terms=each_of(_term, value["terms"]), **_goals(value))


def _goals(value: dict[str, object]) -> dict[str, Any]:
    return {
        "body": each_of(_atom, value.get("body", [])),
        "negated": each_of(_atom, value.get("negated", [])),
        "conditions": each_of(_comparison, value.get("conditions", [])),
    }


def _atom(value: object) -> Atom:
    match value:
        case [str(name), *terms]:
            return Atom.model_construct(symbol=name, terms=each_of(_term, terms))
    raise unexpected(value, "an atom")


def _comparison(value: Any) -> Comparison:
    match value:
        case ["=" | "!=" | "<" | "<=" | ">" | ">=" as operator, left, right]:
            return Comparison.model_construct(
                operator=operator, left=_term(left), right=_term(right)
            )
        case ["between", left, low, high]:
            return _comparison(["=", left, ["interval", low, high]])
    raise unexpected(value, "a condition")


def _term(value: Any) -> Term:
    match value:
        case None:
            return Variable.model_construct(variable=ANONYMOUS)
        case {"variable": str(name)} if len(value) == 1:
            return Variable.model_construct(variable=name)
        case ["+" | "-" | "*" | "/" | "%" | "div" | "mod" as operator, left, right]:
            return Operation.model_construct(
                operator=operator, left=_term(left), right=_term(right)
            )
        case ["within", low, high, operand] if type(low) is type(high) is int:
            return Within.model_construct(low=low, high=high, operand=_term(operand))
        case ["wrap", bits, bool(signed), operand] if type(bits) is int and 1 <= bits <= 64:
            return Wrap.model_construct(bits=bits, signed=signed, operand=_term(operand))
        case ["apply", str(name), terms]:
            return compound(name, each_of(_term, terms))
        case ["field", str(name), arity, index, operand]:
            return Field.model_construct(
                constructor=name, arity=count(arity), index=count(index), operand=_term(operand)
            )
        case ["interval", low, high]:
            return Interval.model_construct(low=_term(low), high=_term(high))
        case ["required", str(message), operand]:
            return Required.model_construct(operand=_term(operand), message=message)
        case ["aggregate", "count" | "sum" | "min" | "max" as function, elements]:
            return Aggregate.model_construct(
                function=function, elements=each_of(_element, elements)
            )
        case [function, *operands] if function in get_args(Function):
            return Call.model_construct(function=function, operands=each_of(_term, operands))
    return decode_constant(value)
