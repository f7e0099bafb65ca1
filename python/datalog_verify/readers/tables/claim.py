"""The claimed result: which relations it covers, and their rows."""

import os
from functools import partial
from pathlib import Path

from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import InputError
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.tables.catalogue import TableFile, suffix_of
from datalog_verify.readers.tables.collector import Collector
from datalog_verify.readers.tables.paths import real
from datalog_verify.readers.tables.printed import read_printed, rows_apart
from datalog_verify.readers.tables.sources import (
    Given,
    content,
    declaring,
    folder_files,
    is_in_database,
    one_of,
    read_file,
    table_file,
)


def collect_claim(given: Given, facts: set[Path]) -> None:
    """Single tables claim their own relations. A folder stands for the engine's whole output."""
    collector = given.collector
    given.read_tables()
    printed = list(given.printed)
    for folder in given.folders:
        found, others = _folder_tables(folder, collector, facts)
        printed += (path for path in others if path not in given.printed)
        for name, files in found.items():
            if name not in given.names:
                _read_copies(files, collector)
    silent: set[Relation] = set()
    for path in printed:
        silent |= read_printed(path, collector)
    for relation in sorted(silent):
        collector.table(relation, str(printed[0]))
    if given.folders:
        _require_outputs(given)
    if not (collector.tables or collector.conventions.sizes):
        raise InputError(
            "the result holds no table of any relation, so it claims nothing",
            str(given.folders[0]) if given.folders else None,
        )


def _folder_tables(
    folder: Path, collector: Collector, facts: set[Path]
) -> tuple[dict[str, list[TableFile]], list[Path]]:
    """The files of each relation, and those that hold several."""
    found: dict[str, list[TableFile]] = {}
    printed = []
    for file in (written := _written(folder, collector)):
        found.setdefault(file.name, []).append(file)
    taken = facts | {real(file.path) for file in written}
    outputs = {declared.name for declared in collector.program.outputs}
    is_closed = collector.conventions.writes_only_outputs and bool(written)
    wanted = outputs - found.keys()
    for path, is_table in folder_files(folder, collector):
        if real(path) in taken:
            continue
        if not is_table:
            if not is_closed or (wanted and content(path, collector) == "output"):
                printed.append(path)
            elif real(folder) not in facts:
                _note_stray(path, collector)
        elif _is_claimed(file := table_file(path, collector), collector, real(folder) in facts):
            if not is_closed or file.name in wanted:
                found.setdefault(file.name, []).append(file)
            elif file.name in collector.catalogue.arities:
                _note_stray(path, collector)
    return found, printed


def _written(folder: Path, collector: Collector) -> list[TableFile]:
    """The files that are just where the program puts its outputs."""
    if not collector.conventions.writes_only_outputs:
        return []
    files: dict[tuple[Path, str | None], TableFile] = {}
    for declared in collector.program.outputs:
        name = collector.conventions.declared_file(declared, claimed=True)
        is_copy = name.is_absolute() and os.path.isfile(folder / name.name)
        path = folder / (name.name if is_copy else name)
        if declared.is_printed or not os.path.isfile(path):
            continue
        place = path, declared.name if is_in_database(declared) else None
        if (other := files.get(place)) and other.name != declared.name:
            names = f"{quoted(other.name)} and {quoted(declared.name)}"
            raise InputError(f"{names} have files of this name; give it as NAME=PATH", str(path))
        files[place] = TableFile(declared.name, path, declared)
    return list(files.values())


def _note_stray(path: Path, collector: Collector) -> None:
    cause = "the program does not write this file"
    collector.note(path, None, f"{cause}; it was left out, and counts if it is given by its path")


def _read_copies(files: list[TableFile], collector: Collector) -> None:
    """A program may write one relation to several files, which must then agree."""
    declared = [file for file in files if declaring(file.path, collector)]
    first = declared[0] if len({file.declared for file in declared}) > 1 else None
    for other in declared[1:] if first else ():
        if _rows(other, collector) != _rows(declared[0], collector):
            raise InputError(
                f"{declared[0].path.name} and {other.path.name} both hold {quoted(other.name)}, "
                "but differ; check them one by one",
                str(other.path.parent),
            )
    read_file(first or one_of(files, collector), collector)


def _rows(file: TableFile, collector: Collector) -> set[tuple[int, ...]]:
    return rows_apart(partial(read_file, file), collector)


def _is_claimed(file: TableFile, collector: Collector, beside_facts: bool) -> bool:
    """Inputs often lie in the same folder as the outputs."""
    if declaring(file.path, collector):
        return True
    is_declared = collector.conventions.is_declared_file
    if any(is_declared(file.path, each, claimed=False) for each in collector.program.inputs):
        return False
    if beside_facts or suffix_of(file.path) == ".facts":
        return file.name in collector.catalogue.derived
    return True


def _require_outputs(given: Given) -> None:
    program, covered = given.collector.program, given.collector.names | given.names
    conventions = given.collector.conventions
    for declared in program.outputs:
        if declared.name not in covered and not declared.is_printed:
            path = conventions.declared_file(declared, claimed=True)
            file = quoted(str(path) if conventions.writes_only_outputs else path.name)
            raise InputError(
                f"the program outputs {quoted(declared.name)}, but the folder has no {file}; "
                "an empty file claims that it is empty, and to check only some relations, "
                "give their files one by one",
                str(given.folders[0]),
            )
