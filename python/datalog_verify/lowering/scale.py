"""How constants and rules are written for the kernel, and read back. This is trusted code.

The kernel orders integers by value and text by bytes. To order decimals by value, every number is
sent as an integer on a finer scale, with room between two whole numbers for the decimals there.
Each value has a run of `_spellings` integers, so that `3.50` and `3.5` stay two constants.
"""

from collections.abc import Iterable
from math import floor
from typing import Any

from datalog_verify.lowering.binding import comparison
from datalog_verify.model.constants import Constant
from datalog_verify.model.programs import Atom, Comparison, Operation, Rule, Term, Variable, Within
from datalog_verify.model.rules import unwatched
from datalog_verify.model.wire import decode_constant, encode_constants, encode_rule


class ByValue(Comparison):
    """Compares the values of two numbers, and does not hold of any other text."""


class Scale:
    """Leaves everything as it is."""

    def encode_constants(self, constants: list[Constant]) -> list[Any]:
        return encode_constants(constants)

    def encode_rule(self, rule: Rule) -> dict[str, Any]:
        return encode_rule(unwatched(rule))

    def decode_constant(self, value: object) -> Constant:
        return decode_constant(value)


class DecimalScale(Scale):
    def __init__(self, decimals: Iterable[str]) -> None:
        from decimal import Decimal

        by_value: dict[Decimal, list[str]] = {}
        for text in decimals:
            by_value.setdefault(Decimal(text), []).append(text)
        self._spellings = 1 + max(map(len, by_value.values()), default=0)
        self._unit = (1 + len(by_value)) * self._spellings
        self._places: dict[Constant, int] = {}
        for rank, value in enumerate(sorted(by_value), 1):
            whole = floor(value)
            start = whole * self._unit + (0 if whole == value else rank * self._spellings)
            self._places.update((text, at) for at, text in enumerate(by_value[value], start + 1))
        self._decimals = {place: text for text, place in self._places.items()}

    def encode_constants(self, constants: list[Constant]) -> list[Any]:
        return encode_constants(list(map(self._constant, constants)))

    def encode_rule(self, rule: Rule) -> dict[str, Any]:
        scaled = {
            "head": self._atom(rule.head),
            "body": tuple(map(self._atom, rule.body)),
            "negated": tuple(map(self._atom, rule.negated)),
            "conditions": tuple(map(self._condition, rule.conditions)),
        }
        return encode_rule(rule.model_copy(update=scaled))

    def decode_constant(self, value: object) -> Constant:
        constant = decode_constant(value)
        if not isinstance(constant, int):
            return constant
        return self._decimals[constant] if constant % self._unit else constant // self._unit

    def _constant(self, constant: Constant) -> Constant:
        if isinstance(constant, int):
            return constant * self._unit
        return self._places.get(constant, constant)

    def _atom(self, atom: Atom) -> Atom:
        return atom.model_copy(update={"terms": tuple(map(self._term, atom.terms))})

    def _condition(self, condition: Comparison) -> Comparison:
        sides = [self._term(condition.left), self._term(condition.right)]
        if isinstance(condition, ByValue):
            sides = [_operation("div", side, self._spellings) for side in sides]
        return comparison(condition.operator, *sides)

    def _term(self, term: Term) -> Term:
        if isinstance(term, Operation | Within):
            return _operation("*", self._unscaled(term), self._unit)
        return self._constant(term) if isinstance(term, Constant) else term

    def _unscaled(self, term: Term) -> Term:
        """Arithmetic is on whole numbers, so a decimal gives it no value."""
        match term:
            case Operation(operator=operator, left=left, right=right):
                return _operation(operator, self._unscaled(left), self._unscaled(right))
            case Within(operand=operand):
                return term.model_copy(update={"operand": self._unscaled(operand)})
            case Variable():
                rest = _operation("%", term, self._unit)
                no_rest = Within.model_construct(low=0, high=0, operand=rest)
                return _operation("+", _operation("/", term, self._unit), no_rest)
        return term


def _operation(operator: Any, left: Term, right: Term) -> Operation:
    return Operation.model_construct(operator=operator, left=left, right=right)
