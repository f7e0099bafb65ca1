"""All that the table readers need to know about an engine's data.

This class reads as a person would. A dialect overrides where its engine differs.
"""

import re
from collections.abc import Callable, Collection, Container, Iterable, Iterator, Sequence
from pathlib import Path
from typing import ClassVar, NamedTuple

from datalog_verify.model.columns import Fact, Table, Vocabulary
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import ColumnType, Program, Storage, TableDeclaration
from datalog_verify.readers.literals import integer, is_canonical_integer, single_float
from datalog_verify.readers.notes import Note
from datalog_verify.readers.syntax.ground import scan_atoms
from datalog_verify.readers.syntax.lexicon import Lexicon
from datalog_verify.readers.syntax.operands import Hazard
from datalog_verify.readers.tables.catalogue import (
    Catalogue,
    TableFile,
    exported_name,
    suffix_of,
    unzipped,
)
from datalog_verify.readers.tables.engine_files import EngineFile
from datalog_verify.readers.tables.options import TableOptions
from datalog_verify.readers.tables.records import Row, Syntax

_DELIMITERS = {".tsv": "\t", ".tab": "\t", ".facts": "\t"}
_SUFFIXES = {None: ".csv", ",": ".csv", "\t": ".tsv"}


class Format(NamedTuple):
    """Where a person's reading starts. Another layout is tried if the rows do not fit this."""

    syntax: Syntax
    header_is_a_line: bool = False
    """Whether a declared header is the first line, whatever is on it, and not the first row."""
    ignores_extra_columns: bool = False
    has_empty_cells: bool = False
    """Whether empty cells are so usual that one is no sign of a title."""


class Conventions:
    """Methods that give a constant raise ValueError for what is no value of its column."""

    overloads_names: ClassVar[bool] = False
    """Whether facts may give a name an arity that the program does not use."""
    declares_files: ClassVar[bool] = True
    """Whether an output of the program stands for a table file."""
    writes_only_outputs: ClassVar[bool] = False
    """Whether the engine writes no file but the outputs, each just where it is declared."""
    any_line_is_true: ClassVar[bool] = False
    """Whether any line at all makes an input with no columns hold."""
    hazards: ClassVar[Sequence[Hazard]] = ()

    def __init__(self, lexicon: Lexicon, options: TableOptions | None = None) -> None:
        """Each command has its own instance, for its facts and its result together."""
        self.lexicon = lexicon
        self.options = options or TableOptions()
        self.notes: list[Note] = []
        self.column_names: set[str] = set()
        """Those in the headers of the facts."""
        self.sizes: set[tuple[Relation, int]] = set()
        """Numbers of rows that the result claims without listing the rows."""

    # The program, where it depends on the data

    def prepare(self, program: Program, facts: Sequence[Path], results: Sequence[Path]) -> Program:
        """The program under which to read the data. The paths are the files and folders named."""
        return program

    def conclude(
        self,
        program: Program,
        vocabulary: Vocabulary,
        facts: Sequence[Table],
        claim: Sequence[Table],
    ) -> Program:
        """The program to check, once all is read."""
        return program

    # Names and files

    def opens_undeclared_files(self, program: Program) -> bool:
        """Whether a folder's files are facts even if the program does not name them."""
        return True

    def input_failed(self, program: Program, name: str, error: InputError) -> None:
        """Raise the error, unless the engine may not have opened that declared input at all."""
        raise error

    def relation(self, name: str) -> str:
        """The relation that a name from outside of the program stands for."""
        return name

    def declared_file(self, declared: TableDeclaration, *, claimed: bool) -> Path:
        """The file that a declaration names, or that the engine takes if it names none."""
        if declared.path is not None:
            return declared.path
        if declared.url is not None:
            return Path(re.split("[?#]", declared.url)[0].rstrip("/").rpartition("/")[2])
        return Path(exported_name(declared.name) + _SUFFIXES.get(declared.delimiter, ".dsv"))

    def is_declared_file(
        self, path: Path, declared: TableDeclaration | None, *, claimed: bool
    ) -> bool:
        if declared is None:
            return False
        file = unzipped(self.declared_file(declared, claimed=claimed))
        return unzipped(path).name in (file.name, exported_name(str(file)))

    # Rows

    def engine_file(
        self, file: TableFile, catalogue: Catalogue, known: Collection[Constant], *, claimed: bool
    ) -> EngineFile | None:
        """How the engine reads this file, or wrote it. None if it is not the engine's file."""
        return None

    def stored_rows(
        self, file: TableFile, storage: Storage, *, claimed: bool
    ) -> Iterable[Sequence[Constant]]:
        """The rows of a table that is not kept as lines of text."""
        raise InputError(f"tables in {storage.format} are read for Soufflé alone", str(file.path))

    def format_of(self, file: TableFile, *, claimed: bool) -> Format:
        declared = file.declaration
        delimiter = declared.delimiter or _DELIMITERS.get(suffix_of(file.path), ",")
        return Format(Syntax(delimiter, quotes=declared.quoted is not False))

    def keeps_empty_row(
        self, row: Row, kinds: Sequence[ColumnType], known: Container[Constant], *, claimed: bool
    ) -> bool:
        """Whether a row of blank cells is a fact about such text."""
        return False

    def ground_atoms(
        self, text: str, file: str | None = None, definitions: Sequence[tuple[str, Constant]] = ()
    ) -> Iterator[Fact]:
        """A list of facts, with or without `.`. `definitions` are those of their program."""
        return scan_atoms(text, self.lexicon, file, dict(definitions))

    def exported_rows(
        self, program: Program, claim: Table
    ) -> Callable[[Sequence[Constant]], bool] | None:
        """Which rows the engine writes to this table's file; None if all."""
        return None

    # Values

    def cell(self, text: str, kind: ColumnType) -> Constant:
        match kind:
            case "integer":
                return integer(text.strip(" "))
            case "unsigned":
                return _unsigned(text)
            case "float":
                return single_float(text.strip(" "))
            case "string":
                return text
        if text.isdigit() and text.isascii() and text[0] != "0" and len(text) < 20:
            return int(text)  # the usual case, at a third of the cost
        return integer(text) if is_canonical_integer(text) else text

    def claimed_cell(
        self, text: str, kind: ColumnType, known: Container[Constant], *, in_quotes: bool
    ) -> Constant:
        """A cell of a result. Engines do not write every value as they would read it."""
        return self.cell(text, kind)

    def python_value(self, value: str | float | bool) -> Constant | None:
        """What it is in a column with no type, if anything. A str is never a number."""
        return value if isinstance(value, str) else None

    # Refusals, once all facts are read

    def check_names(self, catalogue: Catalogue, tables: Collection[Table]) -> None:
        """Raise InputError if a table seems meant for another relation than the one it names."""

    def check_facts(
        self, program: Program, vocabulary: Vocabulary, tables: Sequence[Table]
    ) -> None:
        """Raise InputError if, on these facts, the rules mean more than we cover."""
        for hazard in self.hazards:
            hazard.check(program, vocabulary, tables, self.lexicon)


def likelier(value: Constant, other: Constant, known: Container[Constant]) -> Constant:
    """One of two readings of a result's cell. Rules make no new text, so a known one is meant."""
    return other if other != value and value not in known and other in known else value


def _unsigned(text: str) -> int:
    if re.fullmatch("0b[01]+|0x[0-9a-fA-F]+", text):
        return int(text, 0)
    if (value := integer(text.strip(" "))) < 0:
        raise ValueError("is negative, and the column is unsigned")
    return value
