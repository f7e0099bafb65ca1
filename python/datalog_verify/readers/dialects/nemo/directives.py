"""The options of `@import`, `@export` and `@source`."""

import re
from collections.abc import Mapping
from pathlib import Path

from datalog_verify.model.constants import String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import ColumnType, Location, TableDeclaration, Term
from datalog_verify.readers.dialects.nemo.values import read_constant
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.lexicon import unsupported

_DELIMITERS = {"csv": ",", "tsv": "\t", "dsv": None}
_TYPES: dict[str, ColumnType] = {
    "any": "any",
    "string": "string",
    "int": "integer",
    "integer": "integer",
    "double": "float",
    "float64": "float",
    "skip": "skip",
}
_OPTIONS = {"resource", "delimiter", "compression", "limit", "ignore_headers", "quoting"}
_OTHER_FORMATS = {
    "ntriples": ".nt",
    "nquads": ".nq",
    "turtle": ".ttl",
    "trig": ".trig",
    "rdfxml": ".rdf",
    "rdf": ".rdf",
    "json": ".json",
}


def declare_import(
    name: str,
    file_format: str,
    options: Mapping[str, Term],
    formats: list[str] | None,
    location: Location,
) -> TableDeclaration:
    """A file that we cannot read has no delimiter. The user can still give its rows."""
    if file_format not in _OTHER_FORMATS:
        return declare_table(name, file_format, options, formats, location)
    path, url = _resource(options)
    if path is None and url is None:
        path = Path(re.split("[/#:]", name)[-1] + _OTHER_FORMATS[file_format])
    return TableDeclaration.model_construct(name=name, path=path, url=url, location=location)


def declare_table(
    name: str,
    file_format: str,
    options: Mapping[str, Term],
    formats: list[str] | None,
    location: Location,
) -> TableDeclaration:
    if file_format not in _DELIMITERS:
        advice = "save the table as CSV and name that file instead"
        raise unsupported(f"tables in the format {file_format}", advice)
    for option in options.keys() - _OPTIONS:
        raise unsupported(f"tables with the option {option}")
    delimiter = _DELIMITERS[file_format] or _text(options, "delimiter")
    if delimiter is None or len(delimiter) != 1:
        raise InputError("the format dsv needs a delimiter of one character")
    types = None if formats is None else tuple(map(_column_type, formats))
    limit = options.get("limit", 0)
    if not isinstance(limit, int) or limit < 0:
        raise InputError("limit must be a number of rows")
    path, url = _resource(options)
    return TableDeclaration.model_construct(
        name=name,
        arity=None if types is None else len(types) - types.count("skip"),
        path=path,
        url=url,
        delimiter=delimiter,
        header=_flag(options, "ignore_headers"),
        quoted=_flag(options, "quoting"),
        types=types,
        limit=limit or None,  # to Nemo, 0 is no limit
        location=location,
    )


def _resource(options: Mapping[str, Term]) -> tuple[Path | None, str | None]:
    resource = _text(options, "resource") or ""
    if re.match(r"[A-Za-z][-+.A-Za-z0-9]*://", resource):
        return None, resource
    return Path(resource) if resource else None, None


def _column_type(name: str) -> ColumnType:
    if name not in _TYPES:
        raise unsupported(f"columns of the format {excerpt(name)}")
    return _TYPES[name]


def _text(options: Mapping[str, Term], key: str) -> str | None:
    match options.get(key):
        case None:
            return None
        case String(text) | str(text) if "\0" not in text:
            return text
    raise InputError(f"{key} must be a string")


def _flag(options: Mapping[str, Term], key: str) -> bool | None:
    if key not in options:
        return None
    if options[key] not in (read_constant("true"), read_constant("false")):
        raise InputError(f"{key} must be true or false")
    return options[key] == read_constant("true")
