"""The JSON line of a saved certificate. Rules take the checker protocol's form, which is stable."""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple, get_args

from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.programs import (
    ColumnType,
    Dialect,
    Program,
    TableDeclaration,
)
from datalog_verify.model.wire import decode_constant, encode_constants, encode_rule, encode_term
from datalog_verify.readers.json_objects import distinct_keys
from datalog_verify.readers.limits import check_arity, check_shape
from datalog_verify.readers.proofs.saved_rules import count, decode_rule, each_of, unexpected

_KEYS = {"dialect", "rules", "types", "finite_domain", "constants", "facts", "steps", "premises"}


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


def _header(fields: Any) -> Header:
    if not isinstance(fields, dict):
        raise unexpected(fields, "an object")
    definitions = fields.pop("definitions", {})
    if not isinstance(definitions, dict):
        raise unexpected(definitions, "an object")
    word_size = fields.pop("word_size", _usual(fields.get("dialect")))
    if word_size is not None and (type(word_size) is not int or word_size not in (32, 64)):
        raise unexpected(word_size, "32, 64 or null")
    if (order := fields.pop("order", "text")) not in ("text", "value"):
        raise unexpected(order, "an order")
    for key in sorted(fields.keys() ^ _KEYS):
        raise ValueError(f"the key {json.dumps(key)} is {'missing' if key in _KEYS else 'unknown'}")
    if fields["dialect"] not in get_args(Dialect):
        raise unexpected(fields["dialect"], "a dialect")
    if not isinstance(fields["finite_domain"], bool):
        raise unexpected(fields["finite_domain"], "true or false")
    program = Program.model_construct(
        rules=each_of(decode_rule, fields["rules"]),
        dialect=fields["dialect"],
        declarations=each_of(_declaration, fields["types"]),
        definitions=tuple((name, decode_constant(value)) for name, value in definitions.items()),
        word_size=word_size,
    )
    for rule in program.rules:
        check_shape(rule)
    facts = each_of(_block, fields["facts"])
    if any(rows > 1 and not relation.arity for relation, rows in facts):
        raise ValueError("a fact with no arguments is repeated")
    return Header(
        program,
        fields["finite_domain"],
        _constants(fields["constants"]),
        facts,
        each_of(_block, fields["steps"]),
        count(fields["premises"]),
        order == "value",
    )


def _constants(values: object) -> Sequence[Constant]:
    constants = each_of(lambda c: c if type(c) is str else decode_constant(c), values)
    if len(set(constants)) < len(constants):
        raise ValueError("a constant is listed twice")
    return constants


def _block(value: object) -> tuple[Relation, int]:
    match value:
        case [str(name), arity, rows] if rows != 0:
            check_arity(count(arity))
            return Relation(name, count(arity)), count(rows)
    raise unexpected(value, "a name, an arity and a positive number of rows")


def _declaration(value: object) -> TableDeclaration:
    match value:
        case [str(name), arity, types]:
            return TableDeclaration.model_construct(
                name=name,
                arity=None if arity is None else count(arity),
                types=None if types is None else each_of(_column_type, types),
            )
    raise unexpected(value, "a name, an arity and column types")


def _column_type(value: Any) -> Any:
    if value not in get_args(ColumnType):
        raise unexpected(value, "a column type")
    return value
