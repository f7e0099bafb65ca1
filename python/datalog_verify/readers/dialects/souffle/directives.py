"""The options of `.input` and `.output`."""

import re
from collections.abc import Mapping
from pathlib import Path

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import TableDeclaration
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.lexicon import unsupported

_OPTIONS = {"IO", "filename", "delimiter", "headers", "rfc4180", "compress", "columns", "no-warn"}


def declare_table(relation: TableDeclaration, options: Mapping[str, str]) -> TableDeclaration:
    """The declared relation, with how its file is written."""
    medium = options.get("IO", "file")
    if medium not in ("file", "stdin", "stdout"):
        raise unsupported(f"tables with IO={excerpt(medium)}", "save the table as a text file")
    for option in options.keys() - _OPTIONS:
        raise unsupported(f"tables with the option {option}")
    if options.get("delimiter") == "":
        raise InputError("the delimiter is empty")
    filename = options.get("filename", "") if medium == "file" else ""
    if "\0" in filename:
        raise InputError("the file's name holds a NUL character")
    update = {
        "path": Path(filename) if filename else None,
        "delimiter": options.get("delimiter"),
        "header": _flag(options, "headers"),
        "quoted": _flag(options, "rfc4180"),
        "columns": _columns(options.get("columns", ""), relation.arity or 0),
    }
    return relation.model_copy(update=update)


def _flag(options: Mapping[str, str], key: str) -> bool | None:
    return options[key] == "true" if key in options else None


def _columns(text: str, arity: int) -> tuple[int, ...] | None:
    if not text:
        return None
    if re.fullmatch(r"[0-9]{1,6}(?::[0-9]{1,6})*", text):
        columns = tuple(map(int, text.split(":")))
        if len(columns) == len(set(columns)) == arity:
            return columns
    raise InputError(f"columns must be {arity} different numbers with `:` between them")
