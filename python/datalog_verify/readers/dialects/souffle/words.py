"""The terms whose value depends on the word size.

They are first written so that a run is refused where 32 bits would not do. Once the size is known,
`wrapping` gives them the meaning that they have at that size.
"""

from functools import partial

from datalog_verify.model.programs import (
    Aggregate,
    Call,
    Function,
    Operation,
    Required,
    Term,
    Within,
    WordSize,
    Wrap,
)
from datalog_verify.model.rules import subterms, with_operands
from datalog_verify.readers.dialects.souffle.numbers import WORDS

EXACT_POWER = 2**53 - 1
"""Soufflé computes a power in a double."""

_ADVICE = "pass --word-size 64 or --word-size 32"
_FITS = f"a value depends on the word size ({_ADVICE})"
_SHIFT = f"the meaning of a shift depends on the word size ({_ADVICE})"
_POWER = (
    "powers are not supported beyond 53 bits, or beyond the word (32 bits without --word-size 64)"
)
_UNSIGNED_TOPS = tuple(word.unsigned[-1] for word in WORDS.values())


def call(function: Function, *terms: Term) -> Call:
    return Call.model_construct(function=function, operands=terms)


def within(values: range, term: Term) -> Within:
    return Within.model_construct(low=values[0], high=values[-1], operand=term)


def required(term: Term, message: str) -> Required:
    return Required.model_construct(operand=term, message=message)


def unsigned(term: Term) -> Within:
    return within(WORDS[32].unsigned, term)


def arithmetic(left: Term, operator: str, right: Term, *, signed: bool = True) -> Term:
    operation = Operation.model_construct(operator=operator, left=left, right=right)
    return operation if signed else unsigned(operation)


def fitted(term: Term, *, signed: bool) -> Term:
    """The word that has the term's low bits."""
    return required(within(_range(32, signed), term), _FITS)


def shift_amount(term: Term) -> Term:
    """Soufflé takes it modulo the word size."""
    if isinstance(term, int) and term in range(32):
        return term
    return required(within(range(32), term), _SHIFT)


def exact_power(term: Term, size: WordSize = 32, *, signed: bool) -> Term:
    word = _range(size, signed)
    exact = range(max(word[0], -EXACT_POWER), min(word[-1], EXACT_POWER) + 1)
    return required(within(exact, term), _POWER)


def is_power(term: Term) -> bool:
    """Whether it is a power that was written out as a product."""
    return isinstance(term, Within) and term.high == EXACT_POWER


def waits_for_size(term: Term) -> bool:
    parts = subterms(term)
    return any(isinstance(p, Required) and p.message in (_FITS, _SHIFT, _POWER) for p in parts)


def handles_bits(term: Term) -> bool:
    """Whether it shifts, complements or converts words, which often leaves 32 bits on the way."""
    for part in subterms(term):
        if isinstance(part, Required) and isinstance(part.operand, Within):
            is_number = isinstance(part.operand.operand, Aggregate | Required)  # a sum, or digits
            if part.message in (_FITS, _SHIFT) and not is_number:
                return True
    return False


def wrapping(size: WordSize, term: Term) -> Term:
    settle = partial(wrapping, size)

    def wrap(operand: Term, signed: bool) -> Wrap:
        return Wrap.model_construct(bits=size, signed=signed, operand=operand)

    def product(part: Term) -> Term:
        """If a product is a word, then so are its parts, or it is 0."""
        inner = part.operand if isinstance(part, Within) and not is_power(part) else part
        is_product = isinstance(inner, Operation) and inner.operator == "*"
        return with_operands(inner, product) if is_product else settle(part)

    match term:
        case Wrap():
            return term
        case Operation():
            return wrap(with_operands(term, settle), True)
        case Within(low=low, operand=operand) if is_power(term):
            return wrap(exact_power(product(operand), size, signed=low < 0), low < 0)
        case Within(low=0, high=high, operand=Operation() as operation) if high in _UNSIGNED_TOPS:
            return wrap(with_operands(operation, settle), False)
        case Required(operand=Within(low=low, operand=operand), message=message):
            if message == _FITS:
                return wrap(settle(operand), low < 0)
            if message == _SHIFT:
                return call("and", settle(operand), size - 1)
            if message == _POWER:
                return wrap(exact_power(settle(operand), size, signed=low < 0), low < 0)
    return with_operands(term, settle)


def widened(term: Term) -> Term:
    """Arithmetic that may use 64 bits, and that is still refused where it would wrap."""
    match term:
        case Wrap():
            return term
        case Within(operand=Within(operand=power)) if is_power(term):
            return term.model_copy(update={"operand": widened(power)})
        case Within(low=0) if term.high == _UNSIGNED_TOPS[0]:
            return within(WORDS[64].unsigned, widened(term.operand))
    return with_operands(term, widened)


def _range(size: WordSize, signed: bool) -> range:
    return WORDS[size].signed if signed else WORDS[size].unsigned
