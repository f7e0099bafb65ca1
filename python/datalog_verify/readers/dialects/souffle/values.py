"""Soufflé's constants: numbers, floats, and symbols, which are always quoted."""

from ipaddress import AddressValueError, IPv4Address

from datalog_verify.model.constants import Constant, Literal, Scalar, String
from datalog_verify.model.errors import InputError
from datalog_verify.readers.dialects.souffle import numbers
from datalog_verify.readers.dialects.souffle.spelling import spell_own
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.lexicon import (
    BASED_INTEGER,
    BLOCK_COMMENT,
    DOUBLE_QUOTED,
    Lexicon,
    quote,
    read_number,
    unescape,
)

_INTEGERS = range(numbers.WORDS[64].signed.start, numbers.WORDS[64].unsigned.stop)

NAME = r"[A-Za-z_?][A-Za-z0-9_?]*(?:\.[A-Za-z_][A-Za-z0-9_?]*)*"
_FRACTION = r"\.[0-9]+(?:\.[0-9]+\.[0-9]+)?"
NUMBER = rf"(?:{BASED_INTEGER})u?|[0-9]+(?:u|{_FRACTION})?"

_ESCAPES = dict(zip("abfnrtv\\\"'", "\a\b\f\n\r\t\v\\\"'", strict=True))


def read_constant(text: str) -> Constant:
    if text[0] == '"':
        return unescape(text[1:-1], _ESCAPES)
    if text.count(".") == 3:
        return _read_address(text)
    if "." in text:
        return read_float(text)
    return read_number(text.removesuffix("u"), _INTEGERS)


def read_float(text: str) -> Literal:
    try:
        return numbers.read_float(text, None)
    except ValueError as error:
        raise InputError(f"{excerpt(text)} {error}") from None


def _read_address(text: str) -> int:
    """An IPv4 address is the signed number with its bits."""
    try:
        return int.from_bytes(IPv4Address(text).packed, signed=True)
    except AddressValueError:
        raise InputError(f"{excerpt(text)} is not an IPv4 address") from None


def spell_constant(constant: Scalar) -> str:
    match constant:
        case int():
            return str(constant)
        case Literal(text) if text in numbers.NOT_FINITE:
            return text
        case Literal(text) if numbers.is_float(constant):
            from decimal import Decimal

            digits = format(Decimal(text), "f")  # Soufflé's programs have no exponents
            return digits if "." in digits else digits + ".0"
        case str(text) | String(text) | Literal(text):
            return quote(text, _ESCAPES)


LEXICON = Lexicon(
    relation=NAME,
    constant=rf"-?(?:{NUMBER})|{DOUBLE_QUOTED}",
    # The C preprocessor, which Soufflé runs first, joins a line that ends in `\` to the next.
    comment=rf"//(?:[^\n]*\\\r?\n)*[^\n]*|{BLOCK_COMMENT}",
    read_constant=read_constant,
    spell_constant=spell_constant,
    spell_own=spell_own,
    implies_ranges=True,
    negation="!",
    empty_arguments="()",
)
