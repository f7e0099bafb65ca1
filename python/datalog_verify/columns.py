"""Facts and proof steps in bulk, as arrays of 32-bit codes instead of an object for each."""

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from datalog_verify.constants import Constant, Relation

T = TypeVar("T")

NO_STEP = 2**32 - 1
"""Stands for a premise that names no step, such as a negative index."""


def words(values: Iterable[int] = ()) -> "array[int]":
    """An array of unsigned 32-bit words."""
    return array("I", values)


class Numbering(dict[T, int], Generic[T]):
    """Numbers values from 0 as they are first looked up; `by_code` is the inverse."""

    def __init__(self) -> None:
        super().__init__()
        self.by_code: list[T] = []

    def __missing__(self, value: T) -> int:
        code = self[value] = len(self.by_code)
        self.by_code.append(value)
        return code


@dataclass
class Vocabulary:
    """The codes of all constants and relations in one check."""

    constants: Numbering[Constant] = field(default_factory=Numbering)
    relations: Numbering[Relation] = field(default_factory=Numbering)

    def encode(self, name: str, row: Sequence[Constant]) -> tuple[int, ...]:
        """The words of one atom: its relation's code, then its constants' codes."""
        relation = self.relations[Relation(name, len(row))]
        return (relation, *map(self.constants.__getitem__, row))


@dataclass
class Table:
    """Rows of one relation: `arity` codes for each, one row after another."""

    relation: Relation
    rows: int = 0
    cells: "array[int]" = field(default_factory=words)
    source: str | None = None


@dataclass
class Steps:
    """An ordered proof graph, laid out as the sections of docs/protocol.md."""

    atoms: "array[int]" = field(default_factory=words)
    premise_counts: "array[int]" = field(default_factory=words)
    premises: "array[int]" = field(default_factory=words)

    def __len__(self) -> int:
        return len(self.premise_counts)

    def append(self, atom: Sequence[int], premises: Sequence[int]) -> int:
        """Add a step and return its index."""
        self.atoms.extend(atom)
        self.premise_counts.append(len(premises))
        self.premises.extend(premises)
        return len(self.premise_counts) - 1
