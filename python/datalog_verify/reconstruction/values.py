"""Exact arithmetic and the order of constants, a column at a time."""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from datalog_verify.model.columns import Numbering
from datalog_verify.model.constants import Constant, String
from datalog_verify.reconstruction.arrays import Codes, Mask

Integers: TypeAlias = NDArray[Any]
"""Of dtype int64 where that is known to be enough, and of Python's own integers otherwise."""

ABSENT = 2**32 - 1
"""The code of an integer that no fact holds."""

_INT64_MAX = 2**63 - 1
_FEW = 64

COMPARISONS: dict[str, Callable[[Any, Any], Mask]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Values(NamedTuple):
    """A column of constants, which compare as the pairs (rank, integer)."""

    ranks: Codes
    """0 for an integer; for any other constant, its place in their order, from 1."""
    integers: Integers
    """0 for a constant that is no integer."""


class Codebook:
    """Turns codes into values and back. Only integers are added while it is in use."""

    def __init__(self, constants: Numbering[Constant]) -> None:
        self._constants = constants
        self._decoded = 0
        self._ranks: Codes = np.empty(0, np.uint32)
        self._integers: Integers = np.empty(0, np.int64)

    def code(self, constant: Constant) -> int:
        return self._constants[constant]

    def decode(self, codes: Codes) -> Values:
        if self._decoded < len(self._constants):
            self._catch_up()
        return Values(self._ranks[codes], self._integers[codes])

    def encode(self, integers: Integers, *, create: bool) -> Codes:
        """The codes of the integers. One with no code gets a new one, or else ABSENT."""
        spread: Any = slice(None)
        if len(integers) > _FEW:
            integers, spread = np.unique(integers, return_inverse=True)
        known = self._constants
        codes = [known[n] if create else known.get(n, ABSENT) for n in integers.tolist()]
        return np.array(codes, np.uint32)[spread]  # type: ignore[no-any-return]

    def _catch_up(self) -> None:
        start, added = self._decoded, self._constants.by_code[self._decoded :]
        self._decoded += len(added)
        if self._decoded > len(self._ranks):
            self._ranks = np.concatenate([self._ranks, np.zeros(self._decoded, np.uint32)])
            spare = np.zeros(self._decoded, self._integers.dtype)
            self._integers = np.concatenate([self._integers, spare])
        integers = [constant if isinstance(constant, int) else 0 for constant in added]
        if max(map(abs, integers)) > _INT64_MAX:
            self._integers = self._integers.astype(object, copy=False)
        self._integers[start : self._decoded] = integers
        if start == 0:
            others = [(*_sort_key(c), i) for i, c in enumerate(added) if not isinstance(c, int)]
            self._ranks[[code for _, _, code in sorted(others)]] = np.arange(1, len(others) + 1)


def _sort_key(constant: Constant) -> tuple[int, str]:
    # Python orders text by code point, which is also the order of its UTF-8 bytes.
    if isinstance(constant, int | str):
        return 0, str(constant)
    return (1, constant.string) if isinstance(constant, String) else (2, constant.literal)


def magnitude(integers: Integers) -> int:
    return int(np.abs(integers).max(initial=0))


def compare(comparison: str, left: Values, right: Values) -> Mask:
    holds = COMPARISONS[comparison]
    same_rank = left.ranks == right.ranks
    return np.where(same_rank, holds(left.integers, right.integers), holds(left.ranks, right.ranks))


def calculate(operation: str, left: Integers, right: Integers) -> tuple[Integers, Mask | bool]:
    """The results, and where there is one."""
    if operation in ("+", "-", "*"):
        a, b = magnitude(left), magnitude(right)
        if (a * b if operation == "*" else a + b) > _INT64_MAX:
            left, right = left.astype(object), right.astype(object)
        if operation == "*":
            return left * right, True
        return (left + right if operation == "+" else left - right), True
    defined = right != 0
    right = np.where(defined, right, 1)
    quotient, remainder = left // right, left % right
    if operation in ("/", "%"):
        rounded_away = (remainder != 0) & ((left < 0) != (right < 0))
        quotient = np.where(rounded_away, quotient + 1, quotient)
        remainder = remainder - np.where(rounded_away, right, 0)
    return (quotient if operation in ("/", "div") else remainder), defined
