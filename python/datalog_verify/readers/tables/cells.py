"""The constant that a cell's text stands for, in each dialect.

Each function raises ValueError for text that is no value of its column.
"""

import re
from collections.abc import Callable, Container

from datalog_verify.model.constants import Constant, Literal, String
from datalog_verify.model.programs import ColumnType, Dialect
from datalog_verify.readers import literals

CellReader = Callable[[str], Constant]

_is_canonical_integer = re.compile(r"0|-?[1-9][0-9]*").fullmatch
_is_clingo_name = re.compile(r"_*[a-z][A-Za-z0-9_']*").fullmatch
_NEMO_SPACE = (
    "\t\n\v\f\r \x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a"
    "\u2028\u2029\u202f\u205f\u3000"
)
_ESCAPES = {"\\\\": "\\", '\\"': '"', "\\n": "\n", "\\r": "\r"}


def cell_reader(dialect: Dialect, column: ColumnType) -> CellReader:
    match column:
        case "integer":
            return _integer
        case "unsigned":
            return _unsigned
        case "float":
            return _nemo_double if dialect == "nemo" else _souffle_float
        case "string":
            return String if dialect in ("nemo", "clingo") else str
    return {"nemo": nemo_cell, "clingo": _clingo_cell, "prolog": _prolog_cell}.get(
        dialect, _plain_cell
    )


def _integer(text: str) -> int:
    return literals.integer(text.strip(" "))


def _unsigned(text: str) -> int:
    if re.fullmatch("0b[01]+|0x[0-9a-fA-F]+", text):
        return int(text, 0)
    if (value := _integer(text)) < 0:
        raise ValueError("is negative, and the column is unsigned")
    return value


def _souffle_float(text: str) -> Constant:
    return literals.souffle_float(text.strip(" "))


def _nemo_double(text: str) -> Constant:
    return literals.nemo_typed(text.strip(" "), literals.XSD + "double")


def _plain_cell(text: str) -> Constant:
    if text.isdigit() and text.isascii() and text[0] != "0" and len(text) < 20:
        return int(text)  # the usual case, at a third of the cost
    return literals.integer(text) if _is_canonical_integer(text) else text


def _clingo_cell(text: str) -> Constant:
    value = _plain_cell(text)
    return value if isinstance(value, int) else clingo_text(text)


def clingo_text(text: str) -> Constant:
    """A symbol if clingo would read one; else a string."""
    if _is_clingo_name(text):
        return text
    return String(_unescaped(text[1:-1]) if _is_enclosed(text, '""') else text)


def _prolog_cell(text: str) -> Constant:
    if re.fullmatch(r"-?(?:0|[1-9][0-9]*)\.[0-9]+(?:[eE][-+]?[0-9]+)?", text):
        return Literal(repr(literals.double(text)))
    return String(_unescaped(text[1:-1])) if _is_enclosed(text, '""') else _plain_cell(text)


def nemo_cell(text: str) -> Constant:
    """Nemo's guess at an imported cell of the format `any`."""
    text = text.strip(_NEMO_SPACE)
    if _is_canonical_integer(text):
        return literals.integer(text)
    if literals.is_decimal(text) and text[0] != ".":
        return literals.nemo_decimal(text)
    return nemo_text(text)


def nemo_text(text: str, *, escaped: bool = False) -> Constant:
    """An IRI, a string or a literal. Nemo's exports escape quoted text; its imports do not."""
    if _is_enclosed(text, "<>"):
        return text[1:-1]
    if text.startswith('"') and (end := text.rfind('"')) > 0:
        content, rest = text[1:end], text[end + 1 :]
        content = _unescaped(content) if escaped else content
        if not rest:
            return String(content)
        if rest.startswith("@"):
            return literals.nemo_tagged(content, rest[1:])
        if rest.startswith("^^<") and rest.endswith(">"):
            try:
                return literals.nemo_typed(content, rest[3:-1])
            except ValueError:
                pass  # Nemo too takes the whole cell as text
    return String(text) if not text or " " in text or ">" in text or "\n" in text else text


def claimed_cell(
    text: str, quoted: bool, dialect: Dialect, read: CellReader, known: Container[Constant]
) -> Constant:
    """A cell of a result. Engines do not write every value as they would read it.

    Rules make no new text, so where a cell has two readings, a known constant is the one meant.
    """
    value = read(text)
    other: Constant
    if read is nemo_cell and text.startswith('"'):
        value, other = nemo_text(text, escaped=True), value
    elif read is nemo_cell:
        if value == text or text not in known:
            return value
        if isinstance(value, int) and text == str(value) and value in known:
            raise ValueError(
                f"can be the integer or the IRI <{text}>: Nemo exports both alike, "
                "so give this result as atoms or as Python rows"
            )
        return text  # Nemo exports an IRI with no brackets, whatever it looks like
    elif quoted and dialect == "souffle" and read is str:
        value, other = text.replace('\\"', '"'), text  # with rfc4180, it writes " as \""
    elif quoted and dialect in ("clingo", "prolog"):
        other = String(text)  # the quotes of a printed string look like those of CSV
    else:
        return value
    return other if other != value and value not in known and other in known else value


def _is_enclosed(text: str, marks: str) -> bool:
    return len(text) > 1 and text[0] == marks[0] and text[-1] == marks[1]


def _unescaped(text: str) -> str:
    return re.sub(r'\\[\\"nr]', lambda match: _ESCAPES[match[0]], text) if "\\" in text else text
