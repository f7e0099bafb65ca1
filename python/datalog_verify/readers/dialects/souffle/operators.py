"""What Soufflé's functors mean, in terms of the kernel's functions."""

from collections.abc import Callable, Sequence

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Comparison, Function, Interval, Operation, Term, Variable
from datalog_verify.model.rules import is_constant, subterms
from datalog_verify.readers.dialects.souffle.numbers import WORDS
from datalog_verify.readers.dialects.souffle.spelling import ALL_BITS, SUBSTRING
from datalog_verify.readers.dialects.souffle.words import (
    arithmetic,
    call,
    exact_power,
    fitted,
    required,
    shift_amount,
    within,
)
from datalog_verify.readers.syntax.goals import compare
from datalog_verify.readers.syntax.lexicon import unsupported

INTEGRAL = ("number", "unsigned")

_BITWISE: dict[str, Function] = {"and": "and", "or": "or", "xor": "xor"}
_FOLDS: dict[str, Function] = {"min": "min", "max": "max", "cat": "cat", "+": "cat"}
_SMALL = range(1 - 2**30, 2**30)
_EXPONENT = "powers with an exponent below 0 or above 1,024 are not supported"
_STEP = "ranges with a step are not supported for the step 0, or for numbers beyond 30 bits"
_DIGITS = "conversions of a symbol that is not a decimal number of its type are not supported"
_SKIPPED = "divisions by zero on the right of land or lor are not supported"


class Operators:
    """Those of one rule or aggregate, to which they may add `conditions`."""

    def __init__(self, fresh: Callable[[str], Variable]) -> None:
        self.conditions: list[Comparison] = []
        self._fresh = fresh

    def apply(self, name: str, terms: Sequence[Term], taken: str, given: str) -> Term:
        """`taken` is the type of the first operand, and `given` that of the result."""
        if name in ("as", "to_number", "to_unsigned", "to_string", "to_float", "ord"):
            return _converted(name, terms[0], taken, given)
        if taken == "float":
            raise unsupported("floats in arithmetic and comparisons")
        if taken in INTEGRAL:
            return self._on_words(name, terms, taken == "number")
        match name, taken:
            case "min" | "max" | "cat" | "+", "symbol":
                return _folded(_FOLDS[name], terms)
            case "strlen", _:
                return call("bytes", *terms)
            case "contains", _:
                return call("find", terms[1], terms[0])
            case "substr", _:
                return _substring(*map(self._named, terms))
        raise InputError(f"{name} does not apply to the type {taken}")

    def _on_words(self, name: str, terms: Sequence[Term], signed: bool) -> Term:
        match name, terms:
            case "+" | "-" | "*" | "/" | "%", [left, right]:
                return arithmetic(left, name, right, signed=signed)
            case "min" | "max", _:
                return _folded(_FOLDS[name], terms)
            case "^", [base, exponent]:
                exponent = required(within(range(1025), exponent), _EXPONENT)
                return exact_power(call("pow", base, exponent), signed=signed)
            case "band" | "bor" | "bxor", _:
                return call(_BITWISE[name[1:]], *terms)
            case "bnot", [operand]:
                flipped = call("xor", operand, -1)
                return flipped if signed else fitted(flipped, signed=False)
            case "land" | "lor" | "lxor", [left, right]:
                if any(isinstance(p, Operation) and p.operator in "/%" for p in subterms(right)):
                    right = required(right, _SKIPPED)  # Soufflé may never compute it
                return call(_BITWISE[name[1:]], _truth(left), _truth(right))
            case "lnot", [operand]:
                return call("xor", _truth(operand), 1)
            case "bshru", [left, right] if signed:
                shifted = self._on_words("bshr", [fitted(left, signed=False), right], False)
                return fitted(shifted, signed=True)
            case "bshl" | "bshr" | "bshru", [left, right]:
                factor = call("pow", 2, shift_amount(right))
                return arithmetic(left, "*" if name == "bshl" else "div", factor, signed=signed)
            case "range", [first, stop]:
                return self._range(self._named(first), self._named(stop))
        assert name == "range"
        return self._stepped(*(self._named(_small(term)) for term in terms))

    def _range(self, first: Term, stop: Term) -> Term:
        """It counts up or down, and leaves out its second bound."""
        value = self._fresh("range")
        if isinstance(first, int) and isinstance(stop, int):
            low, high = (first, stop - 1) if first <= stop else (stop + 1, first)
            self.conditions.append(compare(value, "=", _interval(low, high)))
        else:
            both = _interval(call("min", first, stop), call("max", first, stop))
            self.conditions += compare(value, "=", both), compare(value, "!=", stop)
        return value

    def _stepped(self, first: Term, stop: Term, step: Term) -> Term:
        """The number of values is (stop - first) / step, rounded up."""
        fewer = required(arithmetic(arithmetic(first, "-", stop), "div", step), _STEP)
        last, index = self._named(call("xor", fewer, -1)), self._fresh("step")
        self.conditions.append(compare(index, "=", _interval(0, last)))
        return self._named(arithmetic(first, "+", arithmetic(index, "*", step)))

    def _named(self, term: Term) -> Term:
        if isinstance(term, Variable) or is_constant(term):
            return term
        self.conditions.append(compare(name := self._fresh("value"), "=", term))
        return name


def _folded(function: Function, terms: Sequence[Term]) -> Term:
    if (half := len(terms) // 2) == 0:
        return terms[0]
    return call(function, _folded(function, terms[:half]), _folded(function, terms[half:]))


def _interval(low: Term, high: Term) -> Interval:
    return Interval.model_construct(low=low, high=high)


def _small(term: Term) -> Term:
    is_small = isinstance(term, int) and term in _SMALL
    return term if is_small else required(within(_SMALL, term), _STEP)


def _truth(term: Term) -> Term:
    """0 for 0, and else 1."""
    return call("and", call("max", -1, call("min", 1, term)), 1)


def _converted(name: str, term: Term, taken: str, given: str) -> Term:
    if name == "ord" and taken not in INTEGRAL:
        raise unsupported("ordinals", "ord depends on the order in which Soufflé meets values")
    if taken == given:
        return term
    if taken in INTEGRAL and given in INTEGRAL:
        return fitted(term, signed=given == "number")
    if name != "as" and taken in INTEGRAL and given == "symbol":
        return call("symbol", term)
    if name != "as" and taken == "symbol" and given in INTEGRAL:
        values = WORDS[64].signed if given == "number" else WORDS[64].unsigned
        return fitted(
            required(within(values, call("integer", term)), _DIGITS), signed=given == "number"
        )
    raise unsupported("conversions between base types", f"from {taken} to {given}")


def _substring(text: Term, start: Term, length: Term) -> Term:
    """Soufflé counts bytes, and takes a negative number for a huge one."""

    def size(term: Term) -> Term:
        return term if isinstance(term, int) and term >= 0 else call("and", term, ALL_BITS)

    def miss(whole: Term, count: Term) -> Term:
        """0 if the cut falls between two characters."""
        piece = call("take", whole, size(count))
        return call("xor", call("offset", whole, call("characters", piece)), call("bytes", piece))

    rest = call("drop", text, size(start))
    zero = within(range(1), call("or", miss(text, start), miss(rest, length)))
    return required(call("take", rest, call("or", size(length), zero)), SUBSTRING)
