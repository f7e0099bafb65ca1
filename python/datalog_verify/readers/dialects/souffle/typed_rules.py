"""A rule with each term in the form that its type gives it."""

from collections.abc import Iterable
from typing import NamedTuple

from datalog_verify.model.constants import Constructed, Literal
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import (
    Aggregate,
    Atom,
    Call,
    Compound,
    Operation,
    Rule,
    Term,
    Within,
)
from datalog_verify.model.rules import Clause, compound, operands, terms_of, with_terms
from datalog_verify.readers.dialects.souffle.aggregates import scoped
from datalog_verify.readers.dialects.souffle.functors import Names
from datalog_verify.readers.dialects.souffle.inference import Typed, column_roots, infer
from datalog_verify.readers.dialects.souffle.numbers import WORDS, needs_64_bits
from datalog_verify.readers.dialects.souffle.operators import INTEGRAL, Operators
from datalog_verify.readers.dialects.souffle.types import Types, column_type
from datalog_verify.readers.dialects.souffle.values import read_float
from datalog_verify.readers.dialects.souffle.words import fitted, is_power, within
from datalog_verify.readers.dialects.souffle.zeros import ZEROS, MinusZero
from datalog_verify.readers.limits import MAX_NESTING
from datalog_verify.readers.syntax.lexicon import unsupported


class TypedRule(NamedTuple):
    rule: Rule
    needs_64_bits: bool


def typed_rule(rule: Rule, types: Types) -> TypedRule:
    names = Names(rule)
    rule = scoped(rule, names)
    builder = _Builder(names)
    rule = builder.clause(rule, infer(rule, types))
    _check_depth(rule)
    return TypedRule(rule, builder.needs_64_bits)


def _check_depth(rule: Rule) -> None:
    """A functor may stand for several of the kernel's functions, each within the other."""
    pending = [(term, 0) for term in terms_of(rule)]
    for term, depth in pending:
        if depth > MAX_NESTING:
            raise InputError(f"functors are nested deeper than the limit of {MAX_NESTING} levels")
        pending += ((part, depth + isinstance(term, Call)) for part in operands(term))


def is_typed(fact: Atom, types: Types) -> bool:
    """Whether the atom holds only symbols and numbers that fit their columns as they are."""
    return all(
        (root == "symbol" and isinstance(term, str))
        or (root == "number" and type(term) is int and term in WORDS[32].signed)
        for term, root in zip(fact.terms, column_roots(fact, types), strict=True)
    )


class _Builder:
    def __init__(self, names: Names) -> None:
        self.needs_64_bits = False
        self._names = names

    def clause(self, clause: Clause, terms: Iterable[Typed]) -> Clause:
        operators: Operators = Operators(self._names.fresh)
        take = iter(terms).__next__
        clause = with_terms(clause, lambda _: self._term(take(), operators))
        if not operators.conditions:
            return clause
        return clause.model_copy(update={"conditions": (*operators.conditions, *clause.conditions)})

    def _term(self, typed: Typed, operators: Operators) -> Term:
        term, root = typed.term, typed.slot.type
        if isinstance(term, Aggregate):
            return self._aggregate(term, typed)
        parts = [self._term(part, operators) for part in typed.parts]
        match term:
            case int() | Literal():
                number = term if isinstance(term, Literal) else _number(term, root)
                self.needs_64_bits |= needs_64_bits(number, column_type(root))
                return number
            case Constructed(constructor=name) | Compound(constructor=name):
                if any(part.slot.type == "float" for part in typed.parts):
                    raise unsupported("floats in records and algebraic types")
                return compound(name, parts)
            case Within():
                return _power(term, parts[0], root) if is_power(term) else parts[0]
            case Operation(operator=name) | Call(function=name):
                return operators.apply(name, parts, typed.parts[0].slot.type, root)
        return term

    def _aggregate(self, aggregate: Aggregate, typed: Typed) -> Term:
        if (root := typed.slot.type) not in INTEGRAL:
            raise unsupported(f"aggregates of values of the type {root}")
        element = self.clause(aggregate.elements[0], typed.parts)
        if any(term in ZEROS for atom in element.body for term in atom.terms):
            raise unsupported("float zeros in the atoms of an aggregate")
        result = aggregate.model_copy(update={"elements": (element,)})
        return fitted(result, signed=root == "number") if result.function == "sum" else result


def _number(number: int, root: str) -> int | Literal:
    if root == "float":
        return read_float("-0.0" if isinstance(number, MinusZero) else str(number))
    if root not in INTEGRAL:
        raise InputError(f"{number} stands where the type is {root}")
    if number not in WORDS[64].integers(column_type(root)):
        raise InputError(f"{number} is outside the 64-bit range of the type {root}")
    return int(number)


def _power(power: Within, product: Term, root: str) -> Term:
    """The inner range is that of 32 bits. With 64 bits the outer one takes its place."""
    if root == "unsigned":
        return power.model_copy(update={"low": 0, "operand": product})
    return power.model_copy(update={"operand": within(WORDS[32].signed, product)})
