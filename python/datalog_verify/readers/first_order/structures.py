"""Read a finite model: a JSON file, the same as Python data, or tables."""

import json
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from datalog_verify.model.columns import Table, Vocabulary, words
from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import InputError
from datalog_verify.readers.json_objects import RepeatedKeyError, distinct_keys
from datalog_verify.readers.limits import check_arity
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.spelling import spell_constant
from datalog_verify.readers.text import read_text

if TYPE_CHECKING:
    from datalog_verify.readers.facts import Sources, TableOptions

ModelSource: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]

_KEYS = ("domain", "relations", "functions")


@dataclass
class Structure:
    """The domain is every constant of the vocabulary."""

    vocabulary: Vocabulary = field(default_factory=Vocabulary)
    relations: list[Table] = field(default_factory=list)
    functions: list[Table] = field(default_factory=list)
    """Each row is the arguments and then the value."""
    empty: set[str] = field(default_factory=set)
    """Relations with no rows, which therefore fit any arity."""
    declared_domain: bool = False
    file: str | None = None
    notes: list[str] = field(default_factory=list)

    def add_relations(self, tables: Iterable[Table]) -> None:
        for table in tables:
            if table.rows:
                self.relations.append(table)
            else:
                self.empty.add(table.relation.name)


def read_structure(
    model: ModelSource,
    facts: "Sources",
    options: "TableOptions | None",
    wanted: Collection[Relation] = (),
) -> Structure:
    """`wanted` are the relations that the formula names."""
    if isinstance(model, Mapping):
        structure = _JsonModel(None).read(model)
    elif os.fspath(model).lower().endswith((".json", ".json.gz")) and not os.path.isdir(model):
        encoding = options.encoding if options else None
        structure = _JsonModel(os.fspath(model)).read(_load(Path(model), encoding))
    else:
        structure = Structure(file=os.fspath(model))
        _add_tables(structure, model, options, wanted)
    if facts is not None:
        _add_tables(structure, facts, options, wanted)
    return structure


def _add_tables(
    structure: Structure,
    sources: "Sources",
    options: "TableOptions | None",
    wanted: Collection[Relation],
) -> None:
    from datalog_verify.readers.first_order.model_tables import read_tables

    constants = structure.vocabulary.constants.by_code
    size = len(constants)
    tables, notes = read_tables(sources, structure.vocabulary, options, wanted)
    structure.add_relations(tables)
    structure.notes += notes
    if structure.declared_domain and len(constants) > size:
        stray = spell_constant(constants[size], "plain")
        holder = next((table.source for table in tables if size in table.cells), None)
        raise InputError(f"{stray} is not in the model's domain", holder)


def _load(path: Path, encoding: str | None) -> object:
    try:
        return json.loads(read_text(path, encoding), object_pairs_hook=distinct_keys)
    except json.JSONDecodeError as error:
        raise InputError(f"not JSON: {error.msg}", str(path), error.lineno, error.colno) from None
    except RepeatedKeyError as error:
        raise InputError(str(error), str(path)) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply", str(path)) from None
    except ValueError:
        raise InputError("an integer is too long", str(path)) from None


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple | set | frozenset | range)


class _JsonModel:
    def __init__(self, file: str | None) -> None:
        self._structure = Structure(file=file)

    def read(self, document: object) -> Structure:
        structure = self._structure
        fields = self._object(document, "the model")
        for key in fields:
            if key not in _KEYS:
                raise self._error("the model", f"{excerpt(key)} is not one of {', '.join(_KEYS)}")
        if "domain" in fields:
            if not _is_list(fields["domain"]):
                raise self._error("domain", "expected a list of elements")
            for element in fields["domain"]:
                self._code(element, "domain")
            structure.declared_domain = True
        for name, rows in self._object(fields.get("relations", {}), "relations").items():
            if isinstance(rows, bool):
                rows = [[]] if rows else []
            structure.add_relations([self._table(name, rows, f"relations.{name}")])
        for name, rows in self._object(fields.get("functions", {}), "functions").items():
            where = f"functions.{name}"
            table = self._table(name, rows if _is_list(rows) else [[rows]], where)
            if table.relation.arity == 0:
                raise self._error(where, "expected a value, or rows of arguments and a value")
            structure.functions.append(table)
        return structure

    def _object(self, value: object, where: str) -> Mapping[str, Any]:
        if not isinstance(value, Mapping) or not all(isinstance(key, str) for key in value):
            raise self._error(where, "expected an object")
        return value

    def _table(self, name: str, rows: Any, where: str) -> Table:
        if not _is_list(rows):
            raise self._error(where, "expected a list of rows")
        cells, arity = words(), 0
        for number, row in enumerate(rows):
            listed: Sequence[object] = row if isinstance(row, list | tuple) else [row]
            if number and len(listed) != arity:
                cause = f"the row has length {len(listed)}, and the first has length {arity}"
                raise self._error(f"{where}[{number}]", cause)
            check_arity(arity := len(listed), self._structure.file)
            cells.extend([self._code(cell, f"{where}[{number}]") for cell in listed])
        return Table(Relation(name, arity), len(rows), cells, self._structure.file)

    def _code(self, element: object, where: str) -> int:
        if isinstance(element, bool) or not isinstance(element, int | str):
            raise self._error(where, f"{excerpt(repr(element))} is neither an integer nor text")
        constants = self._structure.vocabulary.constants
        if self._structure.declared_domain and element not in constants:
            raise self._error(where, f"{spell_constant(element, 'plain')} is not in the domain")
        return constants[element]

    def _error(self, where: str, cause: str) -> InputError:
        return InputError(f"{where}: {cause}", self._structure.file)
