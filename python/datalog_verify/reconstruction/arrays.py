"""The array types of reconstruction, and keys for rows of codes."""

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Codes: TypeAlias = NDArray[np.uint32]
Keys: TypeAlias = NDArray[np.uint64]
Positions: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

EXACT_KEY_COLUMNS = 2
"""Keys of up to this many columns are equal only if the rows are; wider ones are hashes."""

_HALF = np.uint64(32)
_ODD_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


def keys_of(columns: Sequence[Codes], rows: int) -> Keys:
    """One 64-bit key for each row."""
    if not columns:
        return np.zeros(rows, np.uint64)
    keys = columns[0].astype(np.uint64)
    for column in columns[1:EXACT_KEY_COLUMNS]:
        keys <<= _HALF
        keys |= column
    for column in columns[EXACT_KEY_COLUMNS:]:
        _scramble(keys)
        keys += column
    return keys


def hashes_of(columns: Sequence[Codes]) -> Keys:
    """For each row of one or more columns, a number whose high bits look random."""
    keys = keys_of(columns, len(columns[0]))
    _scramble(keys)
    return keys


def _scramble(keys: Keys) -> None:
    keys *= _ODD_MULTIPLIER
    keys ^= keys >> _HALF
    keys *= _ODD_MULTIPLIER


def distinct(columns: Sequence[Codes], rows: int) -> Positions:
    """The position of one copy of each row."""
    if rows <= 1:
        return np.arange(rows)
    keys = keys_of(columns, rows)
    order = keys.argsort()
    keys = keys[order]
    first = np.ones(rows, np.bool_)
    np.not_equal(keys[1:], keys[:-1], out=first[1:])
    if len(columns) > EXACT_KEY_COLUMNS:
        repeats = (~first).nonzero()[0]
        later, earlier = order[repeats], order[repeats - 1]
        if any((column[later] != column[earlier]).any() for column in columns):
            return np.unique(np.stack(columns, axis=1), axis=0, return_index=True)[1]
    return order[first]
