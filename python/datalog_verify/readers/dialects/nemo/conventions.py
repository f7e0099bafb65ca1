"""How Nemo imports and exports tables."""

from collections.abc import Collection, Container
from dataclasses import replace

from datalog_verify.model.columns import Table
from datalog_verify.model.constants import Constant, String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import ColumnType
from datalog_verify.readers.dialects.nemo.literals import (
    XSD,
    is_decimal,
    is_float,
    nemo_decimal,
    nemo_text,
    nemo_typed,
)
from datalog_verify.readers.dialects.nemo.values import LEXICON
from datalog_verify.readers.literals import is_enclosed
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.syntax.operands import Hazard, computed
from datalog_verify.readers.tables.catalogue import Catalogue, TableFile
from datalog_verify.readers.tables.conventions import Conventions, Format, likelier

_SPACE = (
    "\t\n\v\f\r \x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a"
    "\u2028\u2029\u202f\u205f\u3000"
)


class NemoConventions(Conventions):
    hazards = (Hazard("floats in arithmetic and comparisons", is_float, computed),)

    def relation(self, name: str) -> str:
        return name[1:-1] if is_enclosed(name, "<>") else name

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
            return likelier(nemo_text(text, escaped=True), value, known)
        if value == text or text not in known:
            return value
        if isinstance(value, int) and text == str(value) and value in known:
            raise ValueError(
                f"can be the integer or the IRI <{text}>: Nemo exports both alike, "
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


def _guess(text: str) -> Constant:
    """Nemo's guess at an imported cell of the format `any`."""
    if text.isdigit() and text.isascii() and len(text) < 20:
        return int(text)  # the usual case, at a third of the cost
    is_number = text[:1] in "+-0123456789" and is_decimal(text)
    return nemo_decimal(text) if is_number else nemo_text(text)


CONVENTIONS = NemoConventions(LEXICON)
