"""Facts and proof steps in bulk, as arrays of 32-bit codes instead of an object for each."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.programs import WordSize

T = TypeVar("T")

Words: TypeAlias = tuple[int, ...]
"""One atom: its relation's code, then its constants' codes."""

Fact: TypeAlias = tuple[str, tuple[Constant, ...]]
"""One ground atom, as its relation's name and its row."""

LARGE = 200_000
"""From this many rows on, importing numpy costs less than it saves."""

_PIECE = 1 << 16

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

    def keep_first(self, count: int) -> None:
        while len(self.by_code) > count:
            del self[self.by_code.pop()]


@dataclass
class Vocabulary:
    """The codes of all constants and relations in one check."""

    constants: Numbering[Constant] = field(default_factory=Numbering)
    relations: Numbering[Relation] = field(default_factory=Numbering)
    word_sizes: set[WordSize] = field(default_factory=set)
    """Each size of the engine's words without which some number could not have been written."""

    def relation_code(self, name: str, arity: int) -> int:
        # A plain pair equals a Relation, and is several times cheaper to make.
        code = self.relations.get((name, arity))  # type: ignore[call-overload]
        return self.relations[Relation(name, arity)] if code is None else int(code)

    def encode(self, name: str, row: Sequence[Constant]) -> Words:
        return (self.relation_code(name, len(row)), *map(self.constants.__getitem__, row))

    def decode(self, atom: Sequence[int]) -> Fact:
        constants = self.constants.by_code
        return self.relations.by_code[atom[0]].name, tuple(constants[code] for code in atom[1:])


class Origin(NamedTuple):
    """Where a stretch of a table's rows was read."""

    first_row: int
    file: str | None
    """None for rows from Python, whose lines are their numbers from 1."""
    lines: Sequence[int]


@dataclass
class Table:
    """Rows of one relation: `arity` codes for each, one row after another."""

    relation: Relation
    rows: int = 0
    cells: "array[int]" = field(default_factory=words)
    source: str | None = None
    origins: list[Origin] = field(default_factory=list, compare=False)

    def place_of(self, row: int) -> tuple[str | None, int] | None:
        """The file and the line of a row, if they were recorded."""
        for first, file, lines in self.origins:
            if 0 <= row - first < len(lines):
                return file, lines[row - first]
        return None

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        """The rows, as tuples of codes."""
        if self.relation.arity == 0:
            return iter([()] * self.rows)
        return zip(*[iter(self.cells)] * self.relation.arity, strict=True)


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

    def each_atom(self, vocabulary: Vocabulary) -> Iterator[Words]:
        """The steps' atoms, in order."""
        widths = [relation.arity + 1 for relation in vocabulary.relations.by_code]
        atoms, start = self.atoms, 0
        for _ in self.premise_counts:
            end = start + widths[atoms[start]]
            yield tuple(atoms[start:end])
            start = end

    def each_premises(self) -> Iterator[Sequence[int]]:
        """The steps' premises, in order."""
        start = 0
        for count in self.premise_counts:
            yield self.premises[start : start + count]
            start += count


def tables_of(atoms: Iterable[Sequence[int]], vocabulary: Vocabulary) -> list[Table]:
    """Encoded atoms, gathered in one table for each relation."""
    tables: dict[int, Table] = {}
    for atom in atoms:
        table = tables.get(atom[0])
        if table is None:
            table = tables[atom[0]] = Table(vocabulary.relations.by_code[atom[0]])
        table.rows += 1
        table.cells.extend(atom[1:])
    return list(tables.values())


def section_of(tables: Iterable[Table], vocabulary: Vocabulary) -> "array[int]":
    """The tables' rows as atoms, one after another. Only a bounded piece is copied at a time."""
    section = words()
    for table in tables:
        code, arity = vocabulary.relations[table.relation], table.relation.arity
        for start in range(0, table.rows, _PIECE):
            end = min(start + _PIECE, table.rows)
            atoms = words([code]) * ((end - start) * (arity + 1))
            for column in range(arity):
                atoms[column + 1 :: arity + 1] = table.cells[
                    start * arity + column : end * arity : arity
                ]
            section += atoms
    return section
