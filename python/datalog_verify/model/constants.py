"""Constants and relations: the plain values that both models and columns are made of.

Constants of different kinds are never equal. They are ordered by kind (integers, symbols,
strings, literals, constructed values), then by value, by UTF-8 bytes, or by arity, constructor and
arguments.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias


@dataclass(frozen=True, slots=True)
class String:
    """A quoted string, in a dialect that keeps `"a"` apart from the symbol `a`."""

    string: str


@dataclass(frozen=True, slots=True)
class Literal:
    """Any other value (a float, a typed or tagged literal), in one canonical spelling."""

    literal: str


@dataclass(frozen=True, slots=True)
class Constructed:
    """A constructor applied to constants: a record, a tuple, a function term or a list's cell."""

    constructor: str
    arguments: tuple["Constant", ...] = ()


Scalar: TypeAlias = int | str | String | Literal
Constant: TypeAlias = Scalar | Constructed

MAX_VALUE_DEPTH = 120
"""Levels of constructors in one constant. pydantic writes no JSON that is much deeper."""


class Relation(NamedTuple):
    """The same name with two arities makes two relations."""

    name: str
    arity: int

    def __str__(self) -> str:
        return f"{self.name if self.name.isprintable() else ascii(self.name)}/{self.arity}"


def constant_order(constant: Constant) -> tuple[Any, ...]:
    """The sort key of the kernel's order on constants."""
    if isinstance(constant, int | str):
        return isinstance(constant, str), constant
    if isinstance(constant, Constructed):
        arguments = constant.arguments
        return 4, len(arguments), constant.constructor, *map(constant_order, arguments)
    return (2, constant.string) if isinstance(constant, String) else (3, constant.literal)
