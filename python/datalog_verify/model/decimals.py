"""Text that people read as a number. It stays text, so `3.50` and `3.5` are two constants."""

import re
from functools import cache

from datalog_verify.model.constants import Constant

_DIGITS = "[0-9]{1,200}"
_NUMBER = rf"[-+]?(?:{_DIGITS}(?:\.(?:{_DIGITS})?)?|\.{_DIGITS})(?:[eE][-+]?[0-3]?[0-9]{{1,2}})?"
_INTEGER = "0|-?[1-9][0-9]*"


def is_decimal(constant: Constant) -> bool:
    """Such as `3.50`, `1e-3` or `007`. Text that spells an integer was quoted to be no number."""
    return isinstance(constant, str) and _pattern().fullmatch(constant) is not None


@cache
def _pattern() -> re.Pattern[str]:
    return re.compile(rf"(?!(?:{_INTEGER})\Z){_NUMBER}")
