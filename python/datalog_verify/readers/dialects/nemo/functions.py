"""Nemo's functions on integers and strings, in terms of the kernel's.

Nemo counts graphemes, which in ASCII are bytes, but for a carriage return before a line feed. A run
that measures or searches other text is refused, and so is one that computes with a literal.
"""

from collections.abc import Sequence
from functools import reduce

from datalog_verify.model.constants import String
from datalog_verify.model.programs import (
    Call,
    Comparison,
    Operation,
    Required,
    Term,
    Variable,
    Within,
)
from datalog_verify.model.rules import is_constant
from datalog_verify.readers.dialects.nemo.values import SIGNED_64
from datalog_verify.readers.syntax.goals import compare

_INTEGER, _IRI, _STRING = range(3)
"""The kernel's kinds."""
_LOWEST, _HIGHEST = SIGNED_64[0], SIGNED_64[-1]
_MAX_EXPONENT = 4_096
_FOLDED = {"min": "min", "max": "max", "bitor": "or", "bitxor": "xor", "bitand": "and"}

TESTS = frozenset({"isinteger", "isiri", "isstring", "contains", "strstarts", "strends", "not"})


class Functions:
    """Those of one rule. Each method gives None for a call that is not covered."""

    def __init__(self) -> None:
        self.conditions: list[Comparison] = []
        """They name the values that are used twice, and belong in the rule's body."""

    def value(self, name: str, arguments: Sequence[Term]) -> Term | None:
        arguments = list(map(self._named, arguments))
        value = self._on_strings(name, arguments)
        return self._on_integers(name, arguments) if value is None else value

    def test(self, name: str, arguments: Sequence[Term], negated: bool) -> Comparison | None:
        match name, list(map(self._named, arguments)):
            case "isinteger", [value]:
                clamped = _call("max", _call("min", value, _HIGHEST), _LOWEST)
                return compare(clamped, "=", value, negated)
            case "isiri" | "isstring", [value]:
                kind = _IRI if name == "isiri" else _STRING
                return compare(_call("kind", value), "=", kind, negated)
            case "contains" | "strstarts", [text, part]:
                found = _call("find", self._ascii(text), self._ascii(part))
                return compare(found, ">=" if name == "contains" else "=", 0, negated)
            case "strends", [text, part]:
                text, part = self._ascii(text), self._ascii(part)
                start = _call("max", 0, _of(_call("bytes", text), "-", _call("bytes", part)))
                return compare(_call("drop", text, start), "=", part, negated)
        return None

    def _on_strings(self, name: str, arguments: list[Term]) -> Term | None:
        match name, arguments:
            case "str", [value]:
                return self._checked(_call("string", value), _of(_no_literal(value), "*", 0))
            case "concat", [_, *_]:
                texts = map(self._string, arguments)
                return reduce(lambda a, b: self._named(_call("cat", a, b)), texts)
            case "strlen", [text]:
                return _call("bytes", self._ascii(text))
            case "substr", [text, start]:
                return _call("drop", self._ascii(text), _skipped(self._integer(start)))
            case "substr", [text, start, length]:
                start = self._bounded(start, 0, 2**62, "the start of a SUBSTR")
                length = self._bounded(length, _LOWEST, 2**62 - 1, "the length of a SUBSTR")
                taken = _of(_of(start, "+", length), "-", _call("max", start, 1))
                rest = _call("drop", self._ascii(text), _skipped(start))
                return _call("take", rest, _call("max", taken, 0))
            case "strbefore" | "strafter", [text, part]:
                text, part = self._ascii(text), self._ascii(part)
                found = self._named(_call("find", text, part))
                if name == "strbefore":
                    return _call("take", text, _call("max", found, 0))
                end = _of(found, "+", _call("bytes", part))
                all_if_absent = _of(_of(0, "-", found), "*", _call("bytes", text))
                return _call("drop", text, _call("max", end, all_if_absent))
            case "int", [value]:
                message = "INT of anything but integers and strings of digits is not supported"
                is_no_iri = _within(0, 0, _of(_call("kind", value), "%", 2))
                number = _of(_call("integer", _call("string", value)), "+", is_no_iri)
                return _required(signed_64(number), message)
        return None

    def _on_integers(self, name: str, arguments: list[Term]) -> Term | None:
        match name, arguments:
            case "abs", [number]:
                number = self._bounded(number, _LOWEST + 1, _HIGHEST, "the operand of ABS")
                return _call("max", number, _of(0, "-", number))
            case "pow", [base, exponent]:
                exponent = self._bounded(exponent, _LOWEST, _MAX_EXPONENT, "the exponent of POW")
                return signed_64(_call("pow", self._integer(base), exponent))
            case "sum" | "product", [_, _, *_]:
                sign, numbers = "+" if name == "sum" else "*", map(self._integer, arguments)
                return reduce(lambda a, b: self._integer(_of(a, sign, b)), numbers)
            case _, [_, _, *_] if name in _FOLDED:
                numbers = map(self._integer, arguments)
                result = reduce(lambda a, b: self._named(_call(_FOLDED[name], a, b)), numbers)
                if name == "bitand":  # Nemo clears the sign of a negative result
                    return self._bounded(result, 0, _HIGHEST, "the result of BITAND")
                return result
        return None

    def _named(self, term: Term) -> Term:
        if isinstance(term, Variable) or is_constant(term):
            return term
        self.conditions.append(compare(name := variable(f"_{len(self.conditions) + 1}"), "=", term))
        return name

    def _integer(self, term: Term) -> Term:
        return self._named(signed_64(term))

    def _bounded(self, term: Term, low: int, high: int, role: str) -> Term:
        message = f"{role} is supported only from {low} to {high}"
        return self._named(_required(_within(low, high, self._integer(term)), message))

    def _checked(self, text: Term, zero: Term) -> Term:
        """The text, if the other term is 0. All uses wait for that, so none can hide a refusal."""
        return self._named(_call("drop", text, _within(0, 0, zero)))

    def _string(self, term: Term) -> Term:
        if isinstance(term, String):
            return term
        return self._checked(term, _of(_no_literal(term), "-", _STRING))

    def _ascii(self, term: Term) -> Term:
        if isinstance(term, String) and term.string.isascii() and "\r\n" not in term.string:
            return term
        text = self._string(term)
        wide = _of(_call("bytes", text), "-", _call("characters", text))
        flaws = _of(wide, "+", _of(_call("find", text, String("\r\n")), "+", 1))
        message = "measuring and searching text beyond ASCII, or with CR LF, are not supported"
        return self._checked(text, _required(_within(0, 0, flaws), message))


def variable(name: str) -> Variable:
    return Variable.model_construct(variable=name)


def signed_64(term: Term) -> Within:
    """Nemo computes with and orders 64-bit integers. Anything else, or overflow, has no value."""
    return _within(_LOWEST, _HIGHEST, term)


def _no_literal(term: Term) -> Term:
    """Its kind."""
    message = "string functions of tagged and typed literals are not supported"
    return _required(_within(_INTEGER, _STRING, _call("kind", term)), message)


def _skipped(start: Term) -> Term:
    return _of(_call("max", start, 1), "-", 1)


def _call(function: str, *operands: Term) -> Term:
    return Call.model_construct(function=function, operands=operands)


def _of(left: Term, operator: str, right: Term) -> Term:
    return Operation.model_construct(operator=operator, left=left, right=right)


def _within(low: int, high: int, term: Term) -> Within:
    return Within.model_construct(low=low, high=high, operand=term)


def _required(term: Term, message: str) -> Term:
    return Required.model_construct(operand=term, message=message)
