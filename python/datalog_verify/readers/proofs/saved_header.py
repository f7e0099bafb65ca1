"""The JSON line of a saved certificate. Rules take the checker protocol's form, which is stable."""

import json
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar, get_args

from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.programs import (
    Atom,
    ColumnType,
    Comparison,
    Dialect,
    Location,
    Operation,
    Program,
    Rule,
    TableDeclaration,
    Term,
    Variable,
    Within,
)
from datalog_verify.model.rules import ANONYMOUS
from datalog_verify.model.wire import decode_constant, encode_constants, encode_rule, encode_term
from datalog_verify.readers.json_objects import distinct_keys
from datalog_verify.readers.limits import check_arity, check_shape

T = TypeVar("T")

_KEYS = {"dialect", "rules", "types", "finite_domain", "constants", "facts", "steps", "premises"}
_RULE_KEYS = {"head", "body", "negated", "conditions", "file", "line"}


class Header(NamedTuple):
    program: Program
    finite_domain: bool
    constants: Sequence[Constant]
    facts: Sequence[tuple[Relation, int]]
    """The blocks of rows that follow, each as its relation and its length."""
    steps: Sequence[tuple[Relation, int]]
    premises: int
    by_value: bool = False
    """Whether decimals are ordered by value, and not as text."""


def encode_header(header: Header) -> dict[str, Any]:
    program = header.program
    definitions = {name: encode_term(value) for name, value in program.definitions}
    return {
        "dialect": program.dialect,
        "rules": [
            encode_rule(rule) | (vars(rule.location) if rule.location else {})
            for rule in program.rules
        ],
        "types": [[each.name, each.arity, each.types] for each in program.declarations],
        "finite_domain": header.finite_domain,
        "facts": [[*relation, rows] for relation, rows in header.facts],
        "steps": [[*relation, rows] for relation, rows in header.steps],
        "premises": header.premises,
        "constants": encode_constants(list(header.constants)),
        **({"definitions": definitions} if definitions else {}),
        **(
            {"word_size": program.word_size} if program.word_size != _usual(program.dialect) else {}
        ),
        **({"order": "value"} if header.by_value else {}),
    }


def decode_header(line: bytes) -> Header:
    """Raises ValueError, with a cause that is fit to show, and InputError past a limit."""
    try:
        fields = json.loads(line.decode("utf-8", "surrogatepass"), object_pairs_hook=distinct_keys)
        return _header(fields)
    except RecursionError:
        cause = "it is nested too deeply"
    except (json.JSONDecodeError, UnicodeDecodeError):
        cause = "it is not JSON"
    except ValueError as fault:
        cause = str(fault)[:200]
    raise ValueError(f"the certificate's header is damaged: {cause}")


def _usual(dialect: object) -> int | None:
    """The word size of a certificate that names none."""
    return 32 if dialect == "souffle" else None


def _unexpected(value: object, expected: str) -> ValueError:
    return ValueError(f"expected {expected}, not {json.dumps(value)[:80]}")


def _header(fields: Any) -> Header:
    if not isinstance(fields, dict):
        raise _unexpected(fields, "an object")
    definitions = fields.pop("definitions", {})
    if not isinstance(definitions, dict):
        raise _unexpected(definitions, "an object")
    word_size = fields.pop("word_size", _usual(fields.get("dialect")))
    if word_size is not None and (type(word_size) is not int or word_size not in (32, 64)):
        raise _unexpected(word_size, "32, 64 or null")
    if (order := fields.pop("order", "text")) not in ("text", "value"):
        raise _unexpected(order, "an order")
    for key in sorted(fields.keys() ^ _KEYS):
        raise ValueError(f"the key {json.dumps(key)} is {'missing' if key in _KEYS else 'unknown'}")
    if fields["dialect"] not in get_args(Dialect):
        raise _unexpected(fields["dialect"], "a dialect")
    if not isinstance(fields["finite_domain"], bool):
        raise _unexpected(fields["finite_domain"], "true or false")
    program = Program.model_construct(
        rules=_each(_rule, fields["rules"]),
        dialect=fields["dialect"],
        declarations=_each(_declaration, fields["types"]),
        definitions=tuple((name, decode_constant(value)) for name, value in definitions.items()),
        word_size=word_size,
    )
    for rule in program.rules:
        check_shape(rule)
    facts = _each(_block, fields["facts"])
    if any(rows > 1 and not relation.arity for relation, rows in facts):
        raise ValueError("a fact with no arguments is repeated")
    return Header(
        program,
        fields["finite_domain"],
        _constants(fields["constants"]),
        facts,
        _each(_block, fields["steps"]),
        _count(fields["premises"]),
        order == "value",
    )


def _each(decode: Callable[[Any], T], values: object) -> tuple[T, ...]:
    if not isinstance(values, list):
        raise _unexpected(values, "a list")
    return tuple(map(decode, values))


def _count(value: object) -> int:
    if type(value) is not int or not 0 <= value < 2**32:
        raise _unexpected(value, "a count")
    return value


def _constants(values: object) -> Sequence[Constant]:
    constants = _each(lambda c: c if type(c) is str else decode_constant(c), values)
    if len(set(constants)) < len(constants):
        raise ValueError("a constant is listed twice")
    return constants


def _block(value: object) -> tuple[Relation, int]:
    match value:
        case [str(name), arity, rows] if rows != 0:
            check_arity(_count(arity))
            return Relation(name, _count(arity)), _count(rows)
    raise _unexpected(value, "a name, an arity and a positive number of rows")


def _declaration(value: object) -> TableDeclaration:
    match value:
        case [str(name), arity, types]:
            return TableDeclaration.model_construct(
                name=name,
                arity=None if arity is None else _count(arity),
                types=None if types is None else _each(_column_type, types),
            )
    raise _unexpected(value, "a name, an arity and column types")


def _column_type(value: Any) -> Any:
    if value not in get_args(ColumnType):
        raise _unexpected(value, "a column type")
    return value


def _rule(value: object) -> Rule:
    if not isinstance(value, dict) or "head" not in value or not value.keys() <= _RULE_KEYS:
        raise _unexpected(value, "a rule")
    file, line = value.get("file"), value.get("line")
    if not isinstance(file, str | None):
        raise _unexpected(file, "a file name")
    return Rule.model_construct(
        head=_atom(value["head"]),
        body=_each(_atom, value.get("body", [])),
        negated=_each(_atom, value.get("negated", [])),
        conditions=_each(_comparison, value.get("conditions", [])),
        location=None if line is None else Location.model_construct(file=file, line=_count(line)),
    )


def _atom(value: object) -> Atom:
    match value:
        case [str(name), *terms]:
            return Atom.model_construct(symbol=name, terms=_each(_term, terms))
    raise _unexpected(value, "an atom")


def _comparison(value: Any) -> Comparison:
    match value:
        case ["=" | "!=" | "<" | "<=" | ">" | ">=" as operator, left, right]:
            return Comparison.model_construct(
                operator=operator, left=_term(left), right=_term(right)
            )
    raise _unexpected(value, "a condition")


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
    return decode_constant(value)
