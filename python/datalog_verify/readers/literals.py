"""Numbers and quoted text, as programs and tables write them in several dialects.

Each function raises ValueError for text that is not a value of its type.
"""

import math
import re
import struct

from datalog_verify.model.constants import Literal

_ESCAPES = {"\\\\": "\\", '\\"': '"', "\\n": "\n", "\\r": "\r"}
_INTEGER = re.compile(r"[-+]?[0-9]+")
DECIMAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?")
_FLOAT = DECIMAL.pattern + r"(?:[eE][-+]?[0-9]+)?"

is_canonical_integer = re.compile(r"0|-?[1-9][0-9]*").fullmatch


def integer(text: str) -> int:
    """Digits with an optional sign; unlike `int`, no spaces, `_` or digits of other scripts."""
    if not _INTEGER.fullmatch(text):
        raise ValueError("is not an integer")
    try:
        return int(text)
    except ValueError:
        raise ValueError("has too many digits") from None


def double(text: str) -> float:
    if not re.fullmatch(_FLOAT, text) or not math.isfinite(value := float(text)):
        raise ValueError("is not a finite number")
    return value


def nearest_single(value: float) -> float:
    """The nearest 32-bit float, or infinity."""
    try:
        return float(struct.unpack("<f", struct.pack("<f", value))[0])
    except OverflowError:
        return math.copysign(math.inf, value)


def rounded_single(text: str) -> float:
    """The 32-bit float nearest to a number. Rounding to 64 bits first can land on a tie."""
    value = float(text)
    below, above = math.nextafter(value, -math.inf), math.nextafter(value, math.inf)
    if math.isfinite(value) and nearest_single(below) != nearest_single(above):
        from decimal import Decimal

        is_odd = struct.pack("<d", value)[0] & 1
        if not is_odd and Decimal(text) != Decimal(value):
            value = below if Decimal(text) < Decimal(value) else above
    return nearest_single(value)


def single(value: float) -> str:
    """The shortest spelling of the nearest 32-bit float."""
    if math.isinf(exact := nearest_single(value)):
        raise ValueError("is too large for a 32-bit float")
    spellings = (f"{exact:.{digits}g}" for digits in range(1, 10))
    return repr(float(next(short for short in spellings if rounded_single(short) == exact)))


def single_float(text: str) -> Literal:
    """A float of 32 bits. An engine that has them reads 0.1 and writes 0.100000001."""
    double(text)
    return Literal(single(rounded_single(text)))


def is_enclosed(text: str, marks: str) -> bool:
    return len(text) > 1 and text[0] == marks[0] and text[-1] == marks[1]


def unescaped(text: str) -> str:
    return re.sub(r'\\[\\"nr]', lambda match: _ESCAPES[match[0]], text) if "\\" in text else text
