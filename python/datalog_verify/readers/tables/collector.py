"""Gathering rows into one table of codes for each relation."""

import struct
from array import array
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from itertools import islice
from operator import itemgetter
from typing import Any

from datalog_verify.model.columns import Numbering, Table, Vocabulary, words
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import ColumnType, Program
from datalog_verify.readers.limits import check_arity
from datalog_verify.readers.notes import Note
from datalog_verify.readers.quoting import quoted, suggestion
from datalog_verify.readers.tables.catalogue import Catalogue
from datalog_verify.readers.tables.conventions import Conventions
from datalog_verify.readers.tables.outputs import Output
from datalog_verify.readers.tables.records import Syntax

_MAX_REMEMBERED_CELLS = 1 << 21


class BadCell(Exception):
    def __init__(self, row: int, column: int, cell: object, cause: str) -> None:
        super().__init__(row, column, cell, cause)
        self.row, self.column, self.cell, self.cause = row, column, cell, cause

    def __str__(self) -> str:
        return f"the cell {quoted(str(self.cell))} in column {self.column + 1} {self.cause}"


class Codes(dict[Hashable, int]):
    """The code of each cell, so that each distinct cell is typed once."""

    def __init__(self, read: Callable[[Any], Constant], constants: Numbering[Constant]) -> None:
        super().__init__()
        self.read = read
        self.constants = constants

    def __missing__(self, cell: Hashable) -> int:
        code = self[cell] = self.constants[self.read(cell)]
        return code

    def of(self, cells: Sequence[Hashable]) -> "array[int]":
        if len(self) > _MAX_REMEMBERED_CELLS:
            self.clear()
        # These two calls take half as long as a loop over the cells.
        codes = itemgetter(*cells)(self) if len(cells) > 1 else [self[cell] for cell in cells]
        return array("I", struct.pack(f"{len(cells)}I", *codes))


class Known:
    """The constants of the program, and those that were read before this reading began."""

    def __init__(self, catalogue: Catalogue, constants: Numbering[Constant]) -> None:
        self._catalogue = catalogue
        self._constants = constants
        self._count = len(constants)

    def __contains__(self, constant: Any) -> bool:
        code = self._constants.get(constant, self._count)
        return code < self._count or constant in self._catalogue.constants

    def __iter__(self) -> Iterator[Constant]:
        return iter({*islice(self._constants, self._count), *self._catalogue.constants})

    def __len__(self) -> int:
        return sum(1 for _ in self)


class Collector:
    """One reading: of the facts, or of the claimed result."""

    def __init__(
        self,
        program: Program,
        vocabulary: Vocabulary,
        conventions: Conventions,
        outputs: Sequence[Output],
        *,
        claimed: bool,
    ) -> None:
        self.program = program
        self.vocabulary = vocabulary
        self.options = conventions.options
        self.conventions = conventions
        self.outputs = outputs
        self.claimed = claimed
        self.catalogue = Catalogue(program)
        self.known = Known(self.catalogue, vocabulary.constants)
        self.tables: dict[Relation, Table] = {}
        self.codes: dict[tuple[Syntax, ColumnType], Codes] = {}
        if claimed:  # a relation that only the facts mention can be claimed too
            for name, arity in vocabulary.relations:
                self.catalogue.arities.setdefault(name, set()).add(arity)

    @property
    def names(self) -> set[str]:
        return {relation.name for relation in self.tables}

    def note(self, file: object, line: int | None, text: str) -> None:
        self.conventions.notes.append(Note(str(file), line, text))

    def add_table(self, rows: Table) -> None:
        table = self.table(rows.relation, rows.source)
        table.origins += (o._replace(first_row=table.rows + o.first_row) for o in rows.origins)
        if table.rows:
            table.cells += rows.cells
        else:
            table.cells = rows.cells
        table.rows += rows.rows

    def forget_constants(self, count: int) -> None:
        """Keep only the first `count`, as the rows that brought the others are not wanted."""
        self.vocabulary.constants.keep_first(count)
        self.codes.clear()

    def arities(self, name: str, source: str | None) -> list[int]:
        """Those that the program uses. Facts may be about a relation that it does not know."""
        if self.claimed and name not in self.catalogue.arities:
            hint = suggestion(name, self.catalogue.arities)
            if source and not hint:
                hint = " (--result NAME=PATH names a file's relation)"
            raise InputError(f"the program has no relation {quoted(name)}{hint}", source)
        return sorted(self.catalogue.arities.get(name, ()))

    def table(self, relation: Relation, source: str | None) -> Table:
        if relation not in self.tables:
            name, arity = relation
            check_arity(arity, source)
            arities = self.arities(name, source)
            overloads = self.conventions.overloads_names and not self.claimed
            if arities and arity not in arities and not overloads:
                raise InputError(f"{expected_columns(name, arities)}, not {arity}", source)
            self.vocabulary.relations[relation]
            self.tables[relation] = Table(relation, source=source)
        return self.tables[relation]

    def add_empty(self, name: str, source: str | None) -> None:
        for arity in self.arities(name, source):
            self.table(Relation(name, arity), source)

    def add_atoms(
        self, atoms: Iterable[tuple[str, Sequence[Constant]]], source: str | None
    ) -> None:
        code = self.vocabulary.constants.__getitem__
        tables: dict[tuple[str, int], Table] = {}
        for name, row in atoms:
            table = tables.get((name, len(row)))
            if table is None:
                table = tables[name, len(row)] = self.table(Relation(name, len(row)), source)
            table.cells.extend(map(code, row))
            table.rows += 1


def append_rows(
    table: Table, cells: Sequence[Any], width: int, columns: Sequence[tuple[int, Codes]]
) -> None:
    """Add rows of `width` cells. `columns` gives each argument's column and the codes for it."""
    rows = len(cells) // width
    block = words([0]) * (rows * len(columns))
    for position, (column, codes) in enumerate(columns):
        values = cells[column::width]
        try:
            block[position :: len(columns)] = codes.of(values)
        except ValueError as error:
            row = next(row for row, cell in enumerate(values) if cell not in codes)
            raise BadCell(row, column, values[row], str(error)) from None
    table.cells += block
    table.rows += rows


def expected_columns(name: str, widths: Sequence[int]) -> str:
    noun = "column" if list(widths) == [1] else "columns"
    return f"{quoted(name)} has {' or '.join(map(str, widths))} {noun}"
