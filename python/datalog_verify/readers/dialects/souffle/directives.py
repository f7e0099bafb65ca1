"""The options of `.input` and `.output`."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Storage, TableDeclaration
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.lexicon import unsupported

_OPTIONS = {
    *("IO", "name", "filename", "delimiter", "headers", "rfc4180"),
    *("compress", "columns", "attributeNames"),
}
_INTERNAL_OPTIONS = {"operation", "auxArity"}
STORAGES = {"jsonfile": "json", "sqlite": "sqlite"}
_SECOND_ESCAPES = {'\\"': '"', "\\t": "\t", "\\r": "\r", "\\n": "\n"}


def declare_input(relation: TableDeclaration, written: Mapping[str, str]) -> TableDeclaration:
    options = _checked(written, "stdin")
    is_file = options.get("IO", "file") == "file"
    update = {
        "path": _path(options, options.get("name"), ".facts"),
        "header": _flag(options, "headers") if is_file else None,
        "columns": _columns(options.get("columns", ""), relation.arity or 0),
    }
    return relation.model_copy(update=_format(options) | update)


def declare_output(
    relation: TableDeclaration, written: Mapping[str, str], attributes: Sequence[str]
) -> TableDeclaration:
    options = _checked(written, "stdout")
    name, suffix = options.get("name"), ".csv"
    if "compress" in options:
        name, suffix = name or relation.name, ".csv.gz"
    update = {
        "path": _path(options, name, suffix),
        "header": _flag(options, "headers"),
        "heading": options.get("attributeNames", options.get("delimiter", "\t").join(attributes)),
        "is_printed": options.get("IO") == "stdout",
        "printed_name": options.get("name"),
    }
    return relation.model_copy(update=_format(options) | update)


def declare_stored(
    relation: TableDeclaration, written: Mapping[str, str], attributes: Sequence[str]
) -> TableDeclaration:
    """An input or output whose `IO` is one of `STORAGES`."""
    options = _checked(written, written["IO"])
    kept_as, name = STORAGES[options["IO"]], options.get("name", relation.name)
    own_option = "dbname" if kept_as == "sqlite" else "format"
    filename = options.get("filename", options.get("dbname") if kept_as == "sqlite" else None)
    if kept_as == "sqlite" and (filename or "").startswith(("file:", ":memory:")):
        raise unsupported("databases that a URI names", "give the file's path")
    update = {
        "path": _path({"filename": filename or ""}, name, f".{kept_as}"),
        "storage": Storage.model_construct(
            format=kept_as, table=name, attributes=tuple(attributes)
        ),
        "ignored_options": tuple(sorted(options.keys() - {"IO", "name", "filename", own_option})),
    }
    return relation.model_copy(update=update)


def _checked(written: Mapping[str, str], stream: str) -> dict[str, str]:
    """Soufflé undoes the escapes in a value twice."""
    options = {
        key: re.sub(r'\\["trn]', lambda escape: _SECOND_ESCAPES[escape[0]], value)
        for key, value in written.items()
    }
    if (medium := options.get("IO", "file")) not in ("file", stream):
        raise unsupported(f"tables with IO={excerpt(medium)}", "save the table as a text file")
    for option in sorted(options.keys() & _INTERNAL_OPTIONS):
        raise unsupported(f"tables with the option {option}")
    return options


def _format(options: Mapping[str, str]) -> dict[str, object]:
    delimiter, quoted = options.get("delimiter"), _flag(options, "rfc4180")
    if delimiter == "":
        raise InputError("the delimiter is empty")
    if delimiter and set(delimiter) & set("\r\n"):
        raise unsupported("delimiters with a line break")
    if delimiter and quoted and '"' in delimiter:
        raise InputError("with rfc4180, the delimiter cannot hold a quote")
    ignored = tuple(sorted(options.keys() - _OPTIONS))
    return {"delimiter": delimiter, "quoted": quoted, "ignored_options": ignored}


def _path(options: Mapping[str, str], name: str | None, suffix: str) -> Path | None:
    filename = options.get("filename") or (name + suffix if name else "")
    if "\0" in filename:
        raise InputError("the file's name holds a NUL character")
    return Path(filename) if filename and options.get("IO", "file") == "file" else None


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
