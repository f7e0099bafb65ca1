"""The claimed result: which relations it covers, and their rows."""

from copy import copy
from pathlib import Path

from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import InputError
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.tables.catalogue import TableFile, suffix_of
from datalog_verify.readers.tables.collector import Collector
from datalog_verify.readers.tables.paths import real
from datalog_verify.readers.tables.printed import read_printed
from datalog_verify.readers.tables.sources import (
    Given,
    declaring,
    folder_files,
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
        found: dict[str, list[TableFile]] = {}
        shared = real(folder) in facts
        for path, is_table in folder_files(folder, collector):
            if real(path) in facts or path in printed:
                continue
            if not is_table:
                printed.append(path)
            elif _is_claimed(file := table_file(path, collector), collector, beside_facts=shared):
                found.setdefault(file.name, []).append(file)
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
    if not collector.tables:
        raise InputError(
            "the result holds no table of any relation, so it claims nothing",
            str(given.folders[0]) if given.folders else None,
        )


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
    apart = copy(collector)
    apart.tables = {}
    read_file(file, apart)
    return {row for table in apart.tables.values() for row in table}


def _is_claimed(file: TableFile, collector: Collector, *, beside_facts: bool) -> bool:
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
    for declared in program.outputs:
        if declared.name not in covered:
            file = quoted(given.collector.conventions.declared_file(declared, claimed=True).name)
            raise InputError(
                f"the program outputs {quoted(declared.name)}, but the folder has no {file}; "
                "an empty file claims that it is empty, and to check only some relations, "
                "give their files one by one",
                str(given.folders[0]),
            )
