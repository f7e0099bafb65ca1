"""How Nemo imports and exports tables."""

import os
import re
from collections.abc import Callable, Collection, Container, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path

from datalog_verify.model.columns import Table
from datalog_verify.model.constants import Constant, Literal, String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import ColumnType, Program, TableDeclaration
from datalog_verify.readers.dialects.nemo.literals import (
    XSD,
    is_decimal,
    is_float,
    nemo_decimal,
    nemo_text,
    nemo_typed,
)
from datalog_verify.readers.dialects.nemo.projection import unread_columns
from datalog_verify.readers.dialects.nemo.tables import NemoFile
from datalog_verify.readers.dialects.nemo.values import LEXICON
from datalog_verify.readers.literals import integer, is_enclosed
from datalog_verify.readers.notes import Note
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.syntax.lexicon import unsupported
from datalog_verify.readers.syntax.operands import Hazard, computed
from datalog_verify.readers.tables.catalogue import Catalogue, TableFile, exported_name, suffix_of
from datalog_verify.readers.tables.conventions import Conventions, Format, likelier
from datalog_verify.readers.tables.engine_files import EngineFile, LostCell

_SPACE = (
    "\t\n\v\f\r \x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a"
    "\u2028\u2029\u202f\u205f\u3000"
)
_TABLE_SUFFIXES = (".csv", ".tsv", ".dsv")
_IS_OF_TYPE: dict[ColumnType, Callable[[Constant], bool]] = {
    "integer": lambda value: isinstance(value, int),
    "string": lambda value: isinstance(value, String),
    "float": lambda value: isinstance(value, Literal) and value.literal.endswith(f"<{XSD}double>"),
}


class NemoConventions(Conventions):
    hazards = (Hazard("floats in arithmetic and comparisons", is_float, computed),)

    def relation(self, name: str) -> str:
        return name[1:-1] if is_enclosed(name, "<>") else name

    def prepare(self, program: Program, facts: Sequence[Path], results: Sequence[Path]) -> Program:
        inputs = (
            each if each.delimiter else self._as_table(each, facts) for each in program.inputs
        )
        return program.model_copy(update={"inputs": tuple(inputs)})

    def _as_table(self, declared: TableDeclaration, facts: Sequence[Path]) -> TableDeclaration:
        """A folder's table stands for an import in RDF, even if the RDF file lies beside it."""
        for folder, suffix in product(facts, _TABLE_SUFFIXES):
            if os.path.isfile(path := folder / (exported_name(declared.name) + suffix)):
                original = quoted(str(declared.path or declared.url))
                self.notes.append(Note(str(path), None, f"Nemo reads {original}, not this table"))
                return declared.model_copy(update={"path": Path(path.name), "url": None})
        return declared

    def opens_undeclared_files(self, program: Program) -> bool:
        return False

    def engine_file(
        self, file: TableFile, catalogue: Catalogue, known: Container[Constant], *, claimed: bool
    ) -> EngineFile | None:
        declared = file.declaration
        if not self.is_declared_file(file.path, file.declared, claimed=claimed):
            return None
        if declared.delimiter is None and not claimed:
            if suffix_of(file.path) in _TABLE_SUFFIXES:
                return None
            table = quoted(f"{file.name}=PATH")
            advice = f"save the table as CSV, and pass --facts {table}"
            raise unsupported("files in RDF or JSON", advice)
        if declared.arity is None:
            return None
        types: Sequence[ColumnType] = declared.types or ["any"] * declared.arity
        if claimed:
            exported = partial(self.claimed_cell, known=known, in_quotes=False)
            return NemoFile(file, types, exported, written=known)
        return NemoFile(file, types, _imported, unread=unread_columns(catalogue.program, file.name))

    def exported_rows(
        self, program: Program, claim: Table
    ) -> Callable[[Sequence[Constant]], bool] | None:
        """An export leaves out each row with a value that is not of its column's format."""
        source = Path(claim.source or "")
        exports = [each for each in program.outputs if each.name == claim.relation.name]
        named = [each for each in exports if self.is_declared_file(source, each, claimed=True)]
        if not named and suffix_of(source) not in _TABLE_SUFFIXES:
            return None
        types = next((each.types for each in named or exports), None) or ()
        tests = [(at, _IS_OF_TYPE[kind]) for at, kind in enumerate(types) if kind in _IS_OF_TYPE]
        return (lambda row: all(test(row[at]) for at, test in tests)) if tests else None

    def format_of(self, file: TableFile, *, claimed: bool) -> Format:
        syntax = super().format_of(file, claimed=claimed).syntax
        return Format(replace(syntax, padding="", text_after_quote=True))

    def cell(self, text: str, kind: ColumnType) -> Constant:
        match kind:
            case "any":
                return _guess(text.strip(_SPACE))
            case "float":
                return nemo_typed(text.strip(" "), XSD + "double")
            case "string":
                return String(text)
        return super().cell(text, kind)

    def claimed_cell(
        self, text: str, kind: ColumnType, known: Container[Constant], *, in_quotes: bool
    ) -> Constant:
        value = self.cell(text, kind)
        if kind != "any":
            return value
        if text.startswith('"'):
            value = likelier(nemo_text(text, escaped=True), value, known)
        if value == text or text not in known:
            return value
        if value in known and (text == str(value) or text.startswith('"')):
            other = "the integer" if isinstance(value, int) else "a literal"
            raise ValueError(
                f"can be {other} or the IRI <{text}>: Nemo exports both alike, "
                "so give this result as atoms or as Python rows"
            )
        return text  # Nemo exports an IRI with no brackets, whatever it looks like

    def python_value(self, value: str | float | bool) -> Constant:
        if isinstance(value, str):
            return String(value) if is_decimal(value) else nemo_text(value, escaped=True)
        return nemo_typed(
            repr(value).lower(), XSD + ("boolean" if isinstance(value, bool) else "double")
        )

    def check_names(self, catalogue: Catalogue, tables: Collection[Table]) -> None:
        """`@base` and `@prefix` do not reach atoms that are given apart from the program."""
        given = {table.relation.name for table in tables}
        for table in (each for each in tables if each.relation.name not in catalogue.arities):
            for name in catalogue.unfed(given):
                if name in catalogue.by_stem.get(table.relation.name, ()):
                    raise InputError(
                        f"the program has no relation {quoted(table.relation.name)}; "
                        f"outside of it, write IRIs such as {quoted(name)} in full",
                        table.source,
                    )


def _imported(text: str, kind: ColumnType) -> Constant:
    if kind == "any":
        text = text.strip(_SPACE)
        if text[:1] == '"' and re.fullmatch(r'"(?:@[^"]*|\^\^<[^"]*>)?', text):
            raise LostCell("refuses", f"Nemo crashes at the lone quote in {quoted(text)}")
        return _guess(text)
    if kind == "integer":
        return int(text) if text.isdigit() and text.isascii() and len(text) < 20 else integer(text)
    return String(text) if kind == "string" else nemo_typed(text, XSD + "double")


def _guess(text: str) -> Constant:
    """Nemo's guess at an imported cell of the format `any`."""
    if text.isdigit() and text.isascii() and len(text) < 20:
        return int(text)  # the usual case, at a third of the cost
    is_number = text[:1] in "+-0123456789" and is_decimal(text)
    return nemo_decimal(text) if is_number else nemo_text(text)


CONVENTIONS = NemoConventions(LEXICON)
