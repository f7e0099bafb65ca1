"""How Soufflé names, splits and writes its tables."""

from collections.abc import Container, Sequence
from pathlib import Path

from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import ColumnType, Program, TableDeclaration
from datalog_verify.readers.dialects.souffle.values import LEXICON
from datalog_verify.readers.tables.catalogue import TableFile, suffix_of
from datalog_verify.readers.tables.conventions import Conventions, Format, likelier
from datalog_verify.readers.tables.records import Row, Syntax


class SouffleConventions(Conventions):
    any_line_is_true = True

    def opens_undeclared_files(self, program: Program) -> bool:
        return False

    def declared_file(self, declared: TableDeclaration, *, claimed: bool) -> Path:
        return declared.path or Path(declared.name + (".csv" if claimed else ".facts"))

    def format_of(self, file: TableFile, *, claimed: bool) -> Format:
        declared = file.declaration
        # A table under a name that Soufflé would not use was saved by some other tool.
        is_own = suffix_of(file.path) not in ((".tsv",) if claimed else (".tsv", ".csv"))
        is_own = is_own or self.is_declared_file(file.path, file.declared, claimed=claimed)
        delimiter = declared.delimiter or ("," if declared.quoted else "\t")
        quotes = not is_own if declared.quoted is None else declared.quoted
        return Format(
            Syntax(delimiter, quotes, padding=""),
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
            return all(cell in known for cell in row.cells)
        if len(row.cells) > 1:
            return False
        raise InputError(
            "Soufflé reads this blank line as a symbol; "
            "pass --empty-rows to do the same, or --no-empty-rows to skip it",
            line=row.line,
        )

    def claimed_cell(
        self, text: str, kind: ColumnType, known: Container[Constant], *, in_quotes: bool
    ) -> Constant:
        if in_quotes and kind == "string":  # with rfc4180, it writes " as \""
            return likelier(text.replace('\\"', '"'), text, known)
        return self.cell(text, kind)


CONVENTIONS = SouffleConventions(LEXICON)
