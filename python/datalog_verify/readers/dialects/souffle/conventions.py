"""How Soufflé names, splits and writes its tables."""

from collections.abc import Collection, Container, Iterable, Sequence
from pathlib import Path
from typing import cast

from datalog_verify.model.columns import Table, Vocabulary
from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import ColumnType, Program, Storage, TableDeclaration, WordSize
from datalog_verify.model.rules import rule_constants
from datalog_verify.readers.dialects.souffle import numbers, symbols
from datalog_verify.readers.dialects.souffle.cells import Cells
from datalog_verify.readers.dialects.souffle.input_files import InputFile, delimiter_of
from datalog_verify.readers.dialects.souffle.output_files import OutputFile, Symbols
from datalog_verify.readers.dialects.souffle.records import Records, column_kind
from datalog_verify.readers.dialects.souffle.unused import needed_by
from datalog_verify.readers.dialects.souffle.values import LEXICON
from datalog_verify.readers.dialects.souffle.variants import with_word_size
from datalog_verify.readers.notes import Note
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.syntax.lexicon import Lexicon
from datalog_verify.readers.tables.catalogue import Catalogue, TableFile, suffix_of
from datalog_verify.readers.tables.conventions import Conventions, Format, likelier
from datalog_verify.readers.tables.engine_files import EngineFile
from datalog_verify.readers.tables.options import TableOptions
from datalog_verify.readers.tables.records import Row, Syntax


class SouffleConventions(Conventions):
    any_line_is_true = True
    writes_only_outputs = True

    def __init__(self, lexicon: Lexicon, options: TableOptions | None = None) -> None:
        super().__init__(lexicon, options)
        self._cells = Cells(cast("WordSize | None", self.options.word_size))
        self._symbols: dict[str, Symbols] = {}
        self._unread: dict[str, InputError] = {}
        self._records: Records | None = None

    def prepare(self, program: Program, facts: Sequence[Path], results: Sequence[Path]) -> Program:
        for declared in (*program.inputs, *program.outputs):
            place = declared.location
            for option in declared.ignored_options:
                file, line = (place.file, place.line) if place else (None, None)
                cause = f"Soufflé ignores the option {quoted(option)}, and so it was ignored here"
                self.notes.append(Note(file or "the program", line, cause))
        if western := symbols.western_rules(program):
            if self.options.as_engine:
                program = symbols.with_bytes(program, western)
            else:
                self.notes.append(symbols.note_on(western[0]))
        self._cells.size = size = self._cells.size or program.word_size
        self._records = Records(program, self._cells) if program.definitions else None
        return with_word_size(program, size) if size else program

    def check_facts(
        self, program: Program, vocabulary: Vocabulary, tables: Sequence[Table]
    ) -> None:
        if self.options.as_engine:
            constants = [*vocabulary.constants, *rule_constants(*program.rules)]
            symbols.check_bytes(program, constants)
            if hazard := symbols.misordered(constants):
                hazard.check(program, vocabulary, tables, self.lexicon)

    def conclude(
        self,
        program: Program,
        vocabulary: Vocabulary,
        facts: Sequence[Table],
        claim: Sequence[Table],
    ) -> Program:
        relations = [*(table.relation for table in claim), *(each for each, _ in self.sizes)]
        for name, error in self._unread.items():
            if not relations or name in needed_by((each.name for each in relations), program.rules):
                raise error
            cause = f"{quoted(name)} was left empty, since no output needs it: {error.cause}"
            self.notes.append(Note(error.file or "the program", error.line, cause))
        vocabulary.word_sizes |= self._cells.shown
        return program

    def input_failed(self, program: Program, name: str, error: InputError) -> None:
        outputs = [declared.name for declared in program.outputs]
        if not outputs or name in needed_by(outputs, program.rules):
            raise error
        self._unread[name] = error

    def opens_undeclared_files(self, program: Program) -> bool:
        return False

    def declared_file(self, declared: TableDeclaration, *, claimed: bool) -> Path:
        return declared.path or Path(declared.name + (".csv" if claimed else ".facts"))

    def engine_file(
        self, file: TableFile, catalogue: Catalogue, known: Collection[Constant], *, claimed: bool
    ) -> EngineFile | None:
        declared, types = file.declaration, catalogue.types.get(file.name)
        is_declared = self.is_declared_file(file.path, file.declared, claimed=claimed)
        if not types or not (is_declared or (_may_be_own(file, claimed) and not declared.header)):
            return None
        records = Records(catalogue.program, self._cells, known)
        if roots := records.columns.get(file.name):
            types = tuple(map(column_kind, roots))
        if not claimed:
            return InputFile(declared, types, self._cells, records)
        delimiter, as_engine = delimiter_of(declared), self.options.as_engine
        if "string" in types and delimiter not in self._symbols:
            self._symbols[delimiter] = Symbols(known, delimiter, as_engine)
        written = self._symbols.get(delimiter) or Symbols((), delimiter, as_engine)
        if "string" in types and not declared.quoted:
            symbols.check_line_breaks(catalogue.program, bool(written.most_breaks))
        return OutputFile(declared, types, self._cells, written, records)

    def stored_rows(
        self, file: TableFile, storage: Storage, *, claimed: bool
    ) -> Iterable[Sequence[Constant]]:
        from datalog_verify.readers.dialects.souffle.stored_tables import stored_rows

        types = file.declaration.types or ()
        return stored_rows(file.path, storage, types, self._cells, claimed=claimed)

    # A person's reading

    def format_of(self, file: TableFile, *, claimed: bool) -> Format:
        declared = file.declaration
        is_declared = self.is_declared_file(file.path, file.declared, claimed=claimed)
        is_own = is_declared or _may_be_own(file, claimed)
        quotes = not is_own if declared.quoted is None else declared.quoted
        return Format(
            Syntax(delimiter_of(declared), quotes, padding=""),
            header_is_a_line=True,
            ignores_extra_columns=is_own and not claimed,
            has_empty_cells=is_own,
        )

    def keeps_empty_row(
        self, row: Row, kinds: Sequence[ColumnType], known: Container[Constant], *, claimed: bool
    ) -> bool:
        if any(kind != "string" for kind in kinds):
            return False
        if claimed:
            return len(row.cells) > 1 or all(cell in known for cell in row.cells)
        if len(row.cells) > 1:
            return True
        raise InputError(
            "Soufflé reads this blank line as a symbol; "
            "pass --empty-rows to do the same, or --no-empty-rows to skip it",
            line=row.line,
        )

    def cell(self, text: str, kind: ColumnType) -> Constant:
        if kind in ("integer", "unsigned"):
            return self._cells.seen(super().cell(text, kind), kind)
        if kind == "float":
            return self._cells.seen(numbers.float_cell(text.strip(" "), self._cells.size), kind)
        if kind == "any" and self._records:
            return self._records.of_any_column(text)
        return super().cell(text, kind)

    def python_value(self, value: str | float | bool) -> Constant | None:
        return None if self._records else super().python_value(value)

    def claimed_cell(
        self, text: str, kind: ColumnType, known: Container[Constant], *, in_quotes: bool
    ) -> Constant:
        if in_quotes and kind == "string":  # with rfc4180, it writes " as \""
            return likelier(text.replace('\\"', '"'), text, known)
        return self.cell(text, kind)


def _may_be_own(file: TableFile, claimed: bool) -> bool:
    """A table under a name that Soufflé would not use was saved by some other tool."""
    return suffix_of(file.path) not in ((".tsv",) if claimed else (".tsv", ".csv"))


CONVENTIONS = SouffleConventions(LEXICON)
