"""One canonical spelling for each RDF literal, shared by programs, tables and traces.

Each function raises ValueError for text that is not a value of its type.
"""

import math
import string

from datalog_verify.model.constants import Constant, Literal, String
from datalog_verify.readers.literals import DECIMAL, double, integer, is_enclosed, single, unescaped

XSD = "http://www.w3.org/2001/XMLSchema#"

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
_LOWER = str.maketrans(string.ascii_uppercase, string.ascii_lowercase)
_BOOLEANS = {"true": "true", "1": "true", "false": "false", "0": "false"}


def is_decimal(text: str) -> bool:
    return DECIMAL.fullmatch(text) is not None


def nemo_decimal(text: str) -> Constant:
    """`007`, `+7` and `7.0` are the integer 7; `1.50` is the decimal 1.5, which is no double."""
    match = DECIMAL.fullmatch(text)
    if match is None:
        raise ValueError("is not a decimal number")
    sign, whole, fraction = match.groups("")
    whole, fraction = whole.lstrip("0") or "0", fraction.rstrip("0")
    if not fraction:
        return integer(sign + whole)
    return _typed(f"{sign.strip('+')}{whole}.{fraction}", XSD + "decimal")


def nemo_tagged(text: str, language: str) -> Literal:
    return Literal(f'"{text}"@{language.translate(_LOWER)}')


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


def is_float(constant: Constant) -> bool:
    """Whether it is one of Nemo's floats or doubles."""
    suffixes = (f'"^^<{XSD}double>', f'"^^<{XSD}float>')
    return isinstance(constant, Literal) and constant.literal.endswith(suffixes)


def nemo_text(text: str, *, escaped: bool = False) -> Constant:
    """An IRI, a string or a literal. Nemo's exports escape quoted text; its imports do not."""
    if is_enclosed(text, "<>"):
        return text[1:-1]
    if text.startswith('"') and (end := text.rfind('"')) > 0:
        content, rest = text[1:end], text[end + 1 :]
        content = unescaped(content) if escaped else content
        if not rest:
            return String(content)
        if rest.startswith("@"):
            return nemo_tagged(content, rest[1:])
        if rest.startswith("^^<") and rest.endswith(">"):
            try:
                return nemo_typed(content, rest[3:-1])
            except ValueError:
                pass  # Nemo too takes the whole cell as text
    return String(text) if not text or " " in text or ">" in text or "\n" in text else text
