"""Constants and rules as the JSON values of docs/protocol.md. This is trusted code.

A rule that is not normal has a form too, for saved certificates. The kernel would refuse it.
"""

import json
from typing import Any

from datalog_verify.model.constants import MAX_VALUE_DEPTH, Constant, Constructed, Literal, String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import (
    Aggregate,
    Atom,
    Call,
    Comparison,
    Compound,
    Element,
    Field,
    Interval,
    Operation,
    Required,
    Rule,
    Tally,
    Term,
    Variable,
    Within,
    Wrap,
)
from datalog_verify.model.rules import ANONYMOUS, operands

_TALLIES = {"count": "count", "sum": "sum", "min": "least", "max": "greatest"}


def encode_term(term: Term) -> Any:
    match term:
        case int() | str():
            return term
        case Variable(variable=name):
            return None if name == ANONYMOUS else {"variable": name}
        case String(text):
            return {"string": text}
        case Literal(text):
            return {"literal": text}
        case Constructed(name, arguments):
            return {"apply": [name, *map(encode_term, arguments)]}
        case Aggregate():
            return ["aggregate", term.function, list(map(_encode_element, term.elements))]
    below = list(map(encode_term, operands(term)))
    match term:
        case Operation():
            return [term.operator, *below]
        case Within():
            return ["within", term.low, term.high, *below]
        case Wrap():
            return ["wrap", term.bits, term.signed, *below]
        case Call():
            return [term.function, *below]
        case Compound():
            return ["apply", term.constructor, below]
        case Field():
            return ["field", term.constructor, term.arity, term.index, *below]
        case Interval():
            return ["interval", *below]
        case Required():
            return ["required", term.message, *below]


def encode_constants(constants: list[Constant]) -> list[Any]:
    return [c if type(c) is str or type(c) is int else encode_term(c) for c in constants]


def encode_atom(atom: Atom) -> list[Any]:
    return [atom.symbol, *map(encode_term, atom.terms)]


def encode_rule(rule: Rule) -> dict[str, Any]:
    return {"head": encode_atom(rule.head), **_encode_goals(rule)}


def _encode_element(element: Element) -> dict[str, Any]:
    return {"terms": list(map(encode_term, element.terms)), **_encode_goals(element)}


def _encode_goals(clause: Rule | Element) -> dict[str, Any]:
    encoded = {"body": list(map(encode_atom, clause.body))}
    if clause.negated:
        encoded["negated"] = list(map(encode_atom, clause.negated))
    if clause.conditions:
        encoded["conditions"] = list(map(_encode_condition, clause.conditions))
    return encoded


def _encode_condition(condition: Comparison) -> list[Any]:
    left, right = encode_term(condition.left), condition.right
    if condition.operator == "=" and isinstance(condition.left, Variable):
        if isinstance(right, Interval):
            return ["between", left, encode_term(right.low), encode_term(right.high)]
        if isinstance(right, Tally):
            name, arity = right.relation
            pattern = [name, *map(encode_term, right.group), *[None] * (arity - len(right.group))]
            return [_TALLIES[right.function], left, pattern, len(right.group)]
    return [condition.operator, left, encode_term(right)]


def decode_constant(value: object, depth: int = 0) -> Constant:
    """The inverse of `encode_term` on constants. Raises ValueError on anything else."""
    match value:
        case int() | str() if not isinstance(value, bool):
            return value
        case {"string": str(text), **others} if not others:
            return String(text)
        case {"literal": str(text), **others} if not others:
            return Literal(text)
        case {"apply": [str(name), *arguments], **others} if not others:
            if depth >= MAX_VALUE_DEPTH:
                raise too_deep()
            return Constructed(name, tuple([decode_constant(a, depth + 1) for a in arguments]))
    raise ValueError(f"{value!r} is not a constant")


def too_deep() -> InputError:
    return InputError(f"a value is nested deeper than the limit of {MAX_VALUE_DEPTH} constructors")


def encode_json(value: object) -> bytes:
    """Compact UTF-8. Escapes are avoided, as they would merge two surrogates into one character."""
    try:
        text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    except ValueError as fault:
        raise InputError(f"a number is too long: {fault}") from None
    return text.encode("utf-8", "surrogatepass")
