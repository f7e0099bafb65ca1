"""Soufflé's numbers, in words of 32 or of 64 bits.

A float is a Literal in the shortest spelling that tells it from the others of its size.
"""

import math
import re
import sys
from typing import NamedTuple

from datalog_verify.model.constants import Constant, Literal
from datalog_verify.model.programs import ColumnType, WordSize
from datalog_verify.readers import literals

WORD_SIZES: tuple[WordSize, ...] = (32, 64)
NOT_FINITE = ("inf", "-inf", "nan", "-nan")

_BLANKS = " \t\n\v\f\r"
_HEXADECIMAL = r"([-+]?0x(?=\.?[0-9a-f])[0-9a-f]*(?:\.[0-9a-f]*)?)(?:p[-+]?[0-9]+)?"


class Word(NamedTuple):
    signed: range
    unsigned: range
    smallest_float: float
    printed_digits: int

    def integers(self, kind: ColumnType) -> range:
        return self.unsigned if kind == "unsigned" else self.signed


WORDS: dict[WordSize, Word] = {
    32: Word(range(-(2**31), 2**31), range(2**32), 2.0**-126, 9),
    64: Word(range(-(2**63), 2**63), range(2**64), sys.float_info.min, 17),
}


def read_cell(text: str, kind: ColumnType, size: WordSize | None) -> Constant:
    """A number as Soufflé reads it from a table. Raises ValueError where Soufflé stops."""
    if kind == "float":
        return float_cell(text.lstrip(_BLANKS), size)
    if kind == "unsigned" and re.fullmatch("0b[01]+|0x[0-9a-fA-F]+", text):
        value = int(text, 0)
    else:
        value = literals.integer(text.lstrip(_BLANKS))
    if kind == "unsigned" and (value < 0 or text.startswith("-")):
        raise ValueError("is negative, and the column is unsigned")
    if value not in WORDS[size or 64].integers(kind):
        raise ValueError(f"is outside the {size or 64}-bit range of its column")
    return value


def float_cell(text: str, size: WordSize | None) -> Literal:
    text = text.lower()
    if special := re.fullmatch(r"(?:\+|(-))?(?:(inf)(?:inity)?|(nan))", text):
        return Literal("".join(filter(None, special.groups())))
    if hexadecimal := re.fullmatch(_HEXADECIMAL, text):
        from decimal import Decimal

        try:
            value = float.fromhex(text)
        except OverflowError:
            raise ValueError("is not a finite number") from None
        if not value and hexadecimal[1].strip("+-0x."):
            raise ValueError("is too close to zero for a float")
        text = str(Decimal(value))
    digits = text.partition("e")[0].strip("+-0.")
    if digits and abs(literals.double(text)) < WORDS[size or 64].smallest_float:
        raise ValueError(f"is too close to zero for a {size or 64}-bit float")
    return read_float(text, size)


def read_float(text: str, size: WordSize | None) -> Literal:
    """With no size, the float has 64 bits and can be narrowed later."""
    if size == 32:
        return literals.single_float(text)
    wide = repr(literals.double(text))
    if size is None and literals.rounded_single(text) != literals.rounded_single(wide):
        raise ValueError("has too many digits to be read for both word sizes")
    return Literal(wide)


def is_float(constant: object) -> bool:
    """Whether it is a finite float. A Literal of a user's may be anything."""
    try:
        return (
            isinstance(constant, Literal)
            and repr(literals.double(constant.literal)) == constant.literal
        )
    except ValueError:
        return False


def narrowed(constant: Literal) -> Literal:
    """The float in 32 bits, if they can hold it."""
    fits = is_float(constant) and not needs_64_bits(constant, "float")
    return literals.single_float(constant.literal) if fits else constant


def needs_64_bits(number: Constant, kind: ColumnType) -> bool:
    if isinstance(number, int):
        return number not in WORDS[32].integers(kind)
    if not isinstance(number, Literal) or not is_float(number):
        return False
    size = abs(float(number.literal))
    return math.isinf(literals.nearest_single(size)) or 0 < size < WORDS[32].smallest_float


def value_in(text: str, size: WordSize) -> float:
    return literals.rounded_single(text) if size == 32 else float(text)


def writers_of(text: str) -> list[WordSize]:
    """The sizes with which Soufflé writes some float in just this way in a table."""
    return [n for n in WORD_SIZES if f"{value_in(text, n):.{WORDS[n].printed_digits}g}" == text]
