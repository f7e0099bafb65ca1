"""Constants and normal rules as the JSON values of docs/protocol.md. This is trusted code."""

import json
from typing import Any

from datalog_verify.model.constants import Constant, Literal, String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom, Operation, Rule, Term, Variable, Within
from datalog_verify.model.rules import ANONYMOUS


def encode_term(term: Term) -> Any:
    if isinstance(term, int | str):
        return term
    if isinstance(term, String):
        return {"string": term.string}
    if isinstance(term, Literal):
        return {"literal": term.literal}
    if isinstance(term, Variable):
        return None if term.variable == ANONYMOUS else {"variable": term.variable}
    if isinstance(term, Operation):
        return [term.operator, encode_term(term.left), encode_term(term.right)]
    assert isinstance(term, Within)
    return ["within", term.low, term.high, encode_term(term.operand)]


def encode_constants(constants: list[Constant]) -> list[Any]:
    return [c if type(c) is str or type(c) is int else encode_term(c) for c in constants]


def encode_atom(atom: Atom) -> list[Any]:
    return [atom.symbol, *map(encode_term, atom.terms)]


def encode_rule(rule: Rule) -> dict[str, Any]:
    encoded = {"head": encode_atom(rule.head), "body": list(map(encode_atom, rule.body))}
    if rule.negated:
        encoded["negated"] = list(map(encode_atom, rule.negated))
    if rule.conditions:
        encoded["conditions"] = [
            [c.operator, encode_term(c.left), encode_term(c.right)] for c in rule.conditions
        ]
    return encoded


def decode_constant(value: object) -> Constant:
    """The inverse of `encode_term` on constants. Raises ValueError on anything else."""
    match value:
        case int() | str() if not isinstance(value, bool):
            return value
        case {"string": str(text), **others} if not others:
            return String(text)
        case {"literal": str(text), **others} if not others:
            return Literal(text)
    raise ValueError(f"{value!r} is not a constant")


def encode_json(value: object) -> bytes:
    """Compact UTF-8. Escapes are avoided, as they would merge two surrogates into one character."""
    try:
        text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    except ValueError as fault:
        raise InputError(f"a number is too long: {fault}") from None
    return text.encode("utf-8", "surrogatepass")
