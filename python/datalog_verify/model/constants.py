"""Constants and relations: the plain values that both models and columns are made of.

Constants of different kinds are never equal. They are ordered by kind (integers, symbols,
strings, literals), then by value or by UTF-8 bytes.
"""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias


@dataclass(frozen=True, slots=True)
class String:
    """A quoted string, in a dialect that keeps `"a"` apart from the symbol `a`."""

    string: str


@dataclass(frozen=True, slots=True)
class Literal:
    """Any other value (a float, a typed or tagged literal), in one canonical spelling."""

    literal: str


Constant: TypeAlias = int | str | String | Literal


class Relation(NamedTuple):
    """The same name with two arities makes two relations."""

    name: str
    arity: int

    def __str__(self) -> str:
        return f"{self.name if self.name.isprintable() else ascii(self.name)}/{self.arity}"


def constant_order(constant: Constant) -> tuple[int, int | str]:
    """The sort key of the kernel's order on constants."""
    if isinstance(constant, int | str):
        return isinstance(constant, str), constant
    return (2, constant.string) if isinstance(constant, String) else (3, constant.literal)
