"""One canonical spelling for each float and RDF literal, shared by programs and tables.

Each function raises ValueError for text that is not a value of its type.
"""

import math
import re
import struct

from datalog_verify.model.constants import Constant, Literal, String

XSD = "http://www.w3.org/2001/XMLSchema#"

_INTEGER = re.compile(r"[-+]?[0-9]+")
_DECIMAL = re.compile(r"([-+]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?")
_FLOAT = _DECIMAL.pattern + r"(?:[eE][-+]?[0-9]+)?"
_INTEGER_TYPES = {
    "integer": (-math.inf, math.inf),
    "long": (-(2**63), 2**63 - 1),
    "int": (-(2**31), 2**31 - 1),
    "short": (-(2**15), 2**15 - 1),
    "byte": (-(2**7), 2**7 - 1),
    "unsignedLong": (0, 2**64 - 1),
    "unsignedInt": (0, 2**32 - 1),
    "unsignedShort": (0, 2**16 - 1),
    "unsignedByte": (0, 2**8 - 1),
    "positiveInteger": (1, math.inf),
    "nonNegativeInteger": (0, math.inf),
    "negativeInteger": (-math.inf, -1),
    "nonPositiveInteger": (-math.inf, 0),
}
_BOOLEANS = {"true": "true", "1": "true", "false": "false", "0": "false"}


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
        return math.inf


def single(value: float) -> str:
    """The shortest spelling of the nearest 32-bit float."""
    if math.isinf(exact := nearest_single(value)):
        raise ValueError("is too large for a 32-bit float")
    spellings = (float(f"{exact:.{digits}g}") for digits in range(1, 10))
    return repr(next(short for short in spellings if nearest_single(short) == exact))


def souffle_float(text: str) -> Literal:
    """Soufflé's floats have 32 bits: it reads 0.1 and writes 0.100000001."""
    return Literal(single(double(text)))


def is_decimal(text: str) -> bool:
    return _DECIMAL.fullmatch(text) is not None


def nemo_decimal(text: str) -> Constant:
    """`007`, `+7` and `7.0` are the integer 7; `1.50` is the decimal 1.5, which is no double."""
    match = _DECIMAL.fullmatch(text)
    if match is None:
        raise ValueError("is not a decimal number")
    sign, whole, fraction = match.groups("")
    whole, fraction = whole.lstrip("0") or "0", fraction.rstrip("0")
    if not fraction:
        return integer(sign + whole)
    return _typed(f"{sign.strip('+')}{whole}.{fraction}", XSD + "decimal")


def nemo_tagged(text: str, language: str) -> Literal:
    return Literal(f'"{text}"@{language.lower()}')


def nemo_typed(text: str, datatype: str) -> Constant:
    """The value of `"text"^^<datatype>`."""
    name = datatype.removeprefix(XSD) if datatype.startswith(XSD) else ""
    if name in _INTEGER_TYPES:
        low, high = _INTEGER_TYPES[name]
        if not low <= (value := integer(text)) <= high:
            raise ValueError(f"is outside the range of xsd:{name}")
        return value
    match name:
        case "string":
            return String(text)
        case "decimal":
            return nemo_decimal(text)
        case "double":  # adding 0.0 turns -0.0 into 0.0: to Nemo they are one value
            return _typed(repr(double(text) + 0.0), datatype)
        case "float":
            return _typed(single(double(text) + 0.0), datatype)
        case "boolean" if text not in _BOOLEANS:
            raise ValueError("is not a boolean")
        case "boolean":
            return _typed(_BOOLEANS[text], datatype)
    return _typed(text, datatype)


def _typed(text: str, datatype: str) -> Literal:
    return Literal(f'"{text}"^^<{datatype}>')
