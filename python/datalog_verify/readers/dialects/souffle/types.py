"""Types decide what a number means: `1` may be a float, and `x - 1` may be unsigned.

Every covered operator takes and gives one base type, so the terms of one argument, or of one
comparison, form a group that shares it.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from datalog_verify.model.constants import Literal
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import (
    Atom,
    ColumnType,
    Comparison,
    Operation,
    Rule,
    Term,
    Variable,
    Within,
)
from datalog_verify.model.rules import atoms_of, names_in, subterms
from datalog_verify.readers.dialects.souffle.numbers import WORDS, needs_64_bits
from datalog_verify.readers.dialects.souffle.values import read_float, spell_constant
from datalog_verify.readers.dialects.souffle.zeros import MinusZero
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.lexicon import unsupported

BASE_TYPES: dict[str, ColumnType] = {
    "number": "integer",
    "unsigned": "unsigned",
    "float": "float",
    "symbol": "string",
}
_NAMES = {base: name for name, base in BASE_TYPES.items()}


def resolve_types(parents: Mapping[str, Sequence[str]]) -> dict[str, ColumnType]:
    """The base type of each type whose parents lead to one."""
    heirs = defaultdict(list)
    for name, members in parents.items():
        heirs[members[0]].append(name)
    resolved = dict(BASE_TYPES)
    pending = list(BASE_TYPES)
    for parent in pending:
        for name in heirs[parent]:
            resolved[name] = resolved[parent]
            pending.append(name)
    return resolved


def unsigned(term: Term) -> Within:
    return Within.model_construct(low=0, high=WORDS[32].unsigned[-1], operand=term)


def is_unsigned(term: Term) -> bool:
    """Any other range is that of a power."""
    return isinstance(term, Within) and term.low == 0


class Typed(NamedTuple):
    rule: Rule
    needs_64_bits: bool


def typed_rule(
    rule: Rule,
    columns: Mapping[str, tuple[ColumnType, ...]],
    casts: Sequence[tuple[Term, ColumnType]],
) -> Typed:
    """The rule with each term in the form that its type gives it."""
    arguments = [
        (term, base) for atom in atoms_of(rule) for term, base in _with_types(atom, columns)
    ]
    variables = _infer([*arguments, *casts], rule.conditions)
    too_large: list[int | Literal] = []

    def typed(term: Term, base: ColumnType) -> Term:
        result = _typed(term, base)
        constants = (part for part in subterms(result) if isinstance(part, int | Literal))
        too_large.extend(each for each in constants if needs_64_bits(each, base))
        return result

    def typed_atom(atom: Atom) -> Atom:
        terms = tuple(typed(term, base) for term, base in _with_types(atom, columns))
        return Atom.model_construct(symbol=atom.symbol, terms=terms)

    def typed_comparison(condition: Comparison) -> Comparison:
        base = _known_type(condition, variables) or "integer"
        if base == "float":
            raise unsupported("floats in arithmetic and comparisons")
        left, right = typed(condition.left, base), typed(condition.right, base)
        return Comparison.model_construct(operator=condition.operator, left=left, right=right)

    result = Rule.model_construct(
        head=typed_atom(rule.head),
        body=tuple(map(typed_atom, rule.body)),
        negated=tuple(map(typed_atom, rule.negated)),
        conditions=tuple(map(typed_comparison, rule.conditions)),
        location=rule.location,
    )
    return Typed(result, bool(too_large))


def is_typed(fact: Atom, columns: Mapping[str, tuple[ColumnType, ...]]) -> bool:
    """Whether the atom holds only symbols and numbers that fit their columns as they are."""
    return all(
        (base == "string" and isinstance(term, str))
        or (base == "integer" and type(term) is int and term in WORDS[32].signed)
        for term, base in _with_types(fact, columns)
    )


def _with_types(
    atom: Atom, columns: Mapping[str, tuple[ColumnType, ...]]
) -> Iterable[tuple[Term, ColumnType]]:
    if atom.symbol not in columns:
        raise InputError(f"the relation {atom.symbol} is not declared")
    types = columns[atom.symbol]
    if len(types) != len(atom.terms):
        cause = f"{atom.symbol} has {len(atom.terms)} arguments here and {len(types)} in its .decl"
        raise InputError(cause)
    return zip(atom.terms, types, strict=True)


def _infer(
    arguments: Iterable[tuple[Term, ColumnType]], conditions: Sequence[Comparison]
) -> dict[str, ColumnType]:
    """The base type of each variable that an argument or a typed constant is linked to."""
    groups = defaultdict(list)
    pending = [(name, base) for term, base in arguments for name in names_in(term)]
    for condition in conditions:
        names = names_in(condition.left) + names_in(condition.right)
        if base := _known_type(condition, {}):
            pending += ((name, base) for name in names)
        for name in names[1:]:
            groups[name].append(names[0])
            groups[names[0]].append(name)
    variables: dict[str, ColumnType] = {}
    for name, base in pending:
        if name not in variables:
            variables[name] = base
            pending += ((other, base) for other in groups[name])
        elif variables[name] != base:
            uses = f"{name} is both {_NAMES[variables[name]]} and {_NAMES[base]}"
            raise unsupported("conversions between base types", uses)
    return variables


def _known_type(condition: Comparison, variables: Mapping[str, ColumnType]) -> ColumnType | None:
    for term in (*subterms(condition.left), *subterms(condition.right)):
        match term:
            case Variable(variable=name) if name in variables:
                return variables[name]
            case str():
                return "string"
            case Literal():
                return "float"
            case Within() if is_unsigned(term):
                return "unsigned"
    return None


def _typed(term: Term, base: ColumnType) -> Term:
    match term, base:
        case (Variable(), _) | (str(), "string") | (Literal(), "float"):
            return term
        case MinusZero(), "float":
            return read_float("-0.0")
        case int(number), "float":
            return read_float(str(number))
        case int(number), "integer" | "unsigned":
            if number not in WORDS[64].integers(base):
                raise InputError(f"{number} is outside the 64-bit range of the type {_NAMES[base]}")
            return int(number)
        case Within(operand=operand), "unsigned" if is_unsigned(term):
            return _typed(operand, base)
        case Within() as power, _ if not is_unsigned(term):
            return _typed_power(power, base)
        case Operation() as operation, "integer" | "unsigned":
            left, right = _typed(operation.left, base), _typed(operation.right, base)
            typed = Operation.model_construct(operator=operation.operator, left=left, right=right)
            return unsigned(typed) if base == "unsigned" else typed
        case Operation(), "float":
            raise unsupported("floats in arithmetic and comparisons")
        case Operation(), _:
            raise unsupported("string functions", "arithmetic on symbols")
    found = "an unsigned number" if isinstance(term, Within) else _describe(term)
    raise InputError(f"{found} stands where the type is {_NAMES[base]}")


def _typed_power(power: Within, base: ColumnType) -> Term:
    """The inner range is that of 32 bits. With 64 bits the outer one takes its place."""
    product = _typed(power.operand, base)
    if base == "unsigned":
        return power.model_copy(update={"low": 0, "operand": product})
    word = WORDS[32].signed
    inner = Within.model_construct(low=word[0], high=word[-1], operand=product)
    return power.model_copy(update={"operand": inner})


def _describe(term: Term) -> str:
    assert isinstance(term, int | str | Literal)
    return excerpt(spell_constant(term))
