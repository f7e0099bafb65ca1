"""Sorting what a user hands over into tables, files of atoms, rows and folders."""

import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom, TableDeclaration
from datalog_verify.model.rules import is_constant
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.tables.catalogue import TableFile, stem_of, suffix_of
from datalog_verify.readers.tables.collector import Collector
from datalog_verify.readers.tables.paths import Sources, listed, named_path, not_a_source, real
from datalog_verify.readers.tables.printed import Content, content_of
from datalog_verify.readers.tables.readings import read_table
from datalog_verify.readers.tables.values import read_values
from datalog_verify.readers.text import read_blocks
from datalog_verify.readers.unpacking import unpacked

TABLE_SUFFIXES = frozenset({".csv", ".tsv", ".tab", ".dsv", ".facts"})
_ATOM_SUFFIXES = frozenset({".lp", ".asp", ".pl", ".pro", ".dl", ".datalog", ".rls"})
_OPEN_SUFFIXES = frozenset({"", ".txt", ".out", ".dat"})


@dataclass
class Given:
    """Everything that was named explicitly."""

    collector: Collector
    tables: list[TableFile] = field(default_factory=list)
    values: list[tuple[str, object]] = field(default_factory=list)
    atoms: list[Atom] = field(default_factory=list)
    printed: list[Path] = field(default_factory=list)
    folders: list[Path] = field(default_factory=list)

    @classmethod
    def sort(cls, sources: Sources, collector: Collector) -> "Given":
        given = cls(collector)
        for source in listed(sources):
            if isinstance(source, Atom):
                given.atoms.append(source)
            elif isinstance(source, Mapping):
                for name, table in source.items():
                    given._add_named(name, table)
            elif isinstance(source, str | os.PathLike):
                given._add_path(*named_path(source))
            else:
                raise not_a_source(source)
        return given

    def _add_named(self, name: object, table: object) -> None:
        if not isinstance(name, str):
            raise InputError(f"a relation's name is a str, not {type(name).__name__}")
        name = self.collector.conventions.relation(name)
        if isinstance(table, str | os.PathLike):
            self.tables.append(table_file(Path(table), self.collector, name))
        else:
            self.values.append((name, table))

    def _add_path(self, name: str | None, path: Path) -> None:
        if name is not None:
            self._add_named(name, path)
        elif os.path.isdir(path):
            if path not in self.folders:
                self.folders.append(path)
        elif (held := declaring(path, self.collector)) and all(map(is_in_database, held)):
            held = [each for each in held if real(path).match(str(each.path))] or held
            self.tables += (TableFile(each.name, path, each) for each in held)
        elif is_table(path, self.collector):
            self.tables.append(table_file(path, self.collector))
        else:
            self.printed.append(path)

    @property
    def names(self) -> set[str]:
        """The relations for which a table was given."""
        return {file.name for file in self.tables} | {name for name, _ in self.values}

    def read_tables(self) -> None:
        """Add all but the printed files and the folders."""
        for file in self.tables:
            read_file(file, self.collector)
        for name, rows in self.values:
            read_values(name, rows, self.collector)
        for atom in self.atoms:
            row = [t for t in atom.terms if is_constant(t)]
            if len(row) != len(atom.terms):
                raise InputError(f"an atom of {quoted(atom.symbol)} holds more than constants")
            self.collector.add_atoms([(atom.symbol, row)], None)


def read_file(file: TableFile, collector: Collector) -> None:
    storage, source = file.declaration.storage, str(file.path)
    is_text = suffix_of(file.path) in TABLE_SUFFIXES and not declaring(file.path, collector)
    if storage and not is_text:
        rows = collector.conventions.stored_rows(file, storage, claimed=collector.claimed)
        collector.add_empty(file.name, source)
        collector.add_atoms(((file.name, row) for row in rows), source)
        return
    with unpacked(file.path) as stream:
        read_table(file, stream, collector)


def is_in_database(declared: TableDeclaration | None) -> bool:
    """Then its file may hold other relations too."""
    return bool(declared and declared.storage and declared.storage.format == "sqlite")


def declarations(collector: Collector) -> tuple[TableDeclaration, ...]:
    return collector.program.outputs if collector.claimed else collector.program.inputs


def declaring(path: Path, collector: Collector) -> list[TableDeclaration]:
    """The declarations that name a file like this one."""
    return [
        declared
        for declared in declarations(collector)
        if collector.conventions.is_declared_file(path, declared, claimed=collector.claimed)
    ]


def table_file(path: Path, collector: Collector, name: str | None = None) -> TableFile:
    """The file with its relation, and the declaration that says how it is written."""
    matching = [each for each in declaring(path, collector) if name in (None, each.name)]
    if len(matching) > 1:  # such as a/data.csv and b/data.csv
        ending = [each for each in matching if each.path and real(path).match(str(each.path))]
        matching = ending or matching
    if len({each.name for each in matching}) > 1:
        names = " and ".join(quoted(each.name) for each in matching)
        raise InputError(f"{names} have files of this name; give it as NAME=PATH", str(path))
    if matching:
        return TableFile(matching[0].name, path, matching[0])
    if name is None:
        name = collector.catalogue.relation_of(path, claimed=collector.claimed) or stem_of(path)
    declared = next((each for each in declarations(collector) if each.name == name), None)
    return TableFile(name, path, declared)


def content(path: Path, collector: Collector) -> Content:
    """Cells and prose can look like atoms, so a relation of the program must occur in them."""
    if not os.path.isfile(path):  # a pipe can be read only once
        return "other"
    start = next(read_blocks(path, collector.options.encoding), "")[: 1 << 14]
    if directive := collector.conventions.lexicon.directive:
        start = re.sub(directive, " ", start)
    found = content_of(start, collector.outputs)
    names = collector.catalogue.arities.keys()
    related = not names.isdisjoint(re.findall(r"\b(\w++)\(", start)) or ">(" in start
    if suffix_of(path) in _ATOM_SUFFIXES:
        return "atoms" if found == "other" and related else found
    has_heading = any(output.has_heading(start) for output in collector.outputs)
    return found if related or has_heading else "other"


def is_table(path: Path, collector: Collector) -> bool:
    """Whether a file holds the rows of one relation, and not atoms."""
    suffix = suffix_of(path)
    if suffix in TABLE_SUFFIXES - {".facts"} or (
        collector.conventions.declares_files and declaring(path, collector)
    ):
        return True
    if suffix in _ATOM_SUFFIXES:
        return False
    named = collector.catalogue.relation_of(path, claimed=collector.claimed) is not None
    return (named or suffix == ".facts") and content(path, collector) not in ("atoms", "output")


def folder_files(folder: Path, collector: Collector) -> Iterator[tuple[Path, bool]]:
    """The files in a folder that may hold rows, and for each whether it is a table."""
    try:
        paths = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"cannot read the folder: {error.strerror}", str(folder)) from None
    program = collector.program.file and real(collector.program.file)
    for path in paths:
        if path.name.startswith((".", "~$")) or os.path.isdir(path) or real(path) == program:
            continue
        suffix = suffix_of(path)
        if suffix in TABLE_SUFFIXES - {".facts"} or declaring(path, collector):
            yield path, True
        elif suffix in {".facts", *_ATOM_SUFFIXES, *_OPEN_SUFFIXES}:
            if _holds_atoms(path, collector):
                yield path, False
            elif suffix in (".facts", ".txt", ".dat") and is_table(path, collector):
                yield path, True


def _holds_atoms(path: Path, collector: Collector) -> bool:
    """Notes, logs and programs are no data, and what an engine printed is no input."""
    suffix = suffix_of(path)
    try:
        found = content(path, collector)
    except InputError:
        if suffix in _OPEN_SUFFIXES:
            return False
        raise
    return collector.claimed if found == "output" else found == "atoms" and suffix != ".out"


def one_of(files: list[TableFile], collector: Collector) -> TableFile:
    """The one file in a folder for a relation. An old copy beside it must not be added to it."""
    exact = [file for file in files if declaring(file.path, collector)] or files
    if len(exact) > 1:
        names = " and ".join(file.path.name for file in exact)
        raise InputError(
            f"{names} both hold {quoted(files[0].name)}; give the one that you mean by its path",
            str(files[0].path.parent),
        )
    return exact[0]
