"""The facts: what was given, and the files that the program declares as its inputs."""

import os
from pathlib import Path

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import TableDeclaration
from datalog_verify.readers.quoting import quoted, suggestion
from datalog_verify.readers.tables.catalogue import TableFile, stem_of, suffix_of, unzipped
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

_OTHER_TABLE_SUFFIXES = (".xlsx", ".xls", ".ods", ".parquet", ".arrow", ".json", ".zip")


def collect_facts(given: Given, results: set[Path]) -> None:
    """`results` are the paths of the claim, which must never be taken for facts."""
    collector = given.collector
    given.read_tables()
    found: dict[str, dict[Path, list[TableFile]]] = {}
    printed = list(given.printed)
    for folder in given.folders:
        for path, is_table in folder_files(folder, collector):
            if real(path) in results:
                continue
            beside_results = real(folder) in results
            if is_table and not declaring(path, collector):
                file = table_file(path, collector)
                if _is_input(file, collector, beside_results=beside_results):
                    found.setdefault(file.name, {}).setdefault(folder, []).append(file)
                elif file.name in collector.catalogue.unfed(given.names):
                    _note_unopened(path, collector)
            elif not is_table and not beside_results and path not in printed:
                if collector.conventions.opens_undeclared_files(collector.program):
                    printed.append(path)
                else:
                    _note_unopened(path, collector)
    for path in printed:
        read_printed(path, collector)
    declared_names = {declared.name for declared in collector.program.inputs}
    for name, folders in found.items():
        if name in collector.catalogue.arities and name not in declared_names | given.names:
            for files in folders.values():
                read_file(one_of(files, collector), collector)
    for name in sorted(declared_names):
        try:
            for file in _declared_files(name, given, found.get(name, {})):
                read_file(file, collector)
        except InputError as error:
            collector.conventions.input_failed(collector.program, name, error)
    _refuse_misnamed(given, found)
    collector.conventions.check_names(collector.catalogue, collector.tables.values())


def _note_unopened(path: Path, collector: Collector) -> None:
    cause = "the program does not name this file, so the engine does not open it"
    collector.note(path, None, f"{cause}; it was left out, and counts if it is given by its path")


def _is_input(file: TableFile, collector: Collector, *, beside_results: bool) -> bool:
    """A program that declares inputs says by that which derived relations have facts too."""
    inputs = collector.program.inputs
    if any(declared.name == file.name for declared in inputs):
        return not (beside_results and file.name in collector.catalogue.derived)
    if not collector.conventions.opens_undeclared_files(collector.program):
        return False
    return file.name not in collector.catalogue.derived or not (inputs or beside_results)


def _declared_files(
    name: str, given: Given, by_name: dict[Path, list[TableFile]]
) -> list[TableFile]:
    """The files still to read for a declared input. What was given replaces what is declared."""
    collector = given.collector
    inputs = [declared for declared in collector.program.inputs if declared.name == name]
    explicit = [file for file in given.tables if file.name == name]
    if any(name == other for other, _ in given.values) or any(
        file.declared not in declaring(file.path, collector) for file in explicit
    ):
        return []
    inputs = [each for each in inputs if all(file.declared != each for file in explicit)]
    in_folders = [_in_folders(declared, given) for declared in inputs]
    if inputs and by_name and not any(in_folders):
        return [_stand_in(one_of(files, collector), collector) for files in by_name.values()]
    files = []
    for declared, paths in zip(inputs, in_folders, strict=True):
        paths = paths or _beside_program(declared, collector)
        if not paths and (explicit or name not in collector.names):
            raise _missing(declared, given)
        for path in paths:
            file = TableFile(name, path, declared)
            files.append(file if _is_where_declared(file, given) else _stand_in(file, collector))
    return files


def _is_where_declared(file: TableFile, given: Given) -> bool:
    """A folder may also be the one that the declared path leads through."""
    wanted = given.collector.conventions.declared_file(file.declaration, claimed=False)
    if file.path.name != wanted.name:
        return False
    if file.declaration.url is not None or wanted.is_absolute():
        return file.declaration.url is not None or real(file.path) == real(wanted)
    if not given.folders or any(file.path == folder / wanted for folder in given.folders):
        return True
    parts = wanted.parts
    return len(parts) > 1 and file.path.absolute().parts[-len(parts) :] == parts


def _stand_in(file: TableFile, collector: Collector) -> TableFile:
    wanted = collector.conventions.declared_file(file.declaration, claimed=False)
    cause = f"the engine opens {quoted(str(wanted))}, which is not where the facts are"
    if collector.options.as_engine:
        raise InputError(f"{cause}; to read this file instead, give its path", str(file.path))
    collector.note(file.path, None, f"{cause}; this file was read instead")
    return file


def _existing(*paths: Path) -> list[Path]:
    """The first of these that exists, as it is, gzipped or unzipped."""
    forms = (form for path in paths for form in (path, Path(f"{path}.gz"), unzipped(path)))
    return next(([form] for form in forms if os.path.exists(form) and not os.path.isdir(form)), [])


def _in_folders(declared: TableDeclaration, given: Given) -> list[Path]:
    file = given.collector.conventions.declared_file(declared, claimed=False)
    relative = Path(file.name) if file.is_absolute() else file
    return [p for folder in given.folders for p in _existing(folder / relative, folder / file.name)]


def _beside_program(declared: TableDeclaration, collector: Collector) -> list[Path]:
    """The engines look in the working folder, which is usually the program's."""
    if declared.url is not None:
        return []
    program = collector.program
    file = collector.conventions.declared_file(declared, claimed=False)
    return _existing(program.file.parent / file, file) if program.file else _existing(file)


def _missing(declared: TableDeclaration, given: Given) -> InputError:
    program, name = given.collector.program, quoted(declared.name)
    file = quoted(str(given.collector.conventions.declared_file(declared, claimed=False)))
    if declared.url is not None:
        cause = f"{name} is imported from {quoted(declared.url)}, which is not downloaded; save it"
    else:
        places = [*map(str, given.folders), str(program.file.parent) if program.file else "."]
        cause = f"the input {file} of {name} is not in {' or '.join(places)}; find it"
    place = declared.location
    return InputError(
        f"{cause} and pass --facts with its folder, or --facts {quoted(f'{declared.name}=PATH')}",
        place.file if place else None,
        place.line if place else None,
    )


def _refuse_misnamed(given: Given, found: dict[str, dict[Path, list[TableFile]]]) -> None:
    """A table that no rule reads, while some relation has no table, is probably misnamed."""
    collector = given.collector
    known = collector.catalogue.arities
    strangers: dict[str, str | None] = {name: None for name, _ in given.values}
    strangers |= {name: str(next(iter(each.values()))[0].path) for name, each in found.items()}
    explicit = {file.name: str(file.path) for file in given.tables}
    for name, source in (strangers | explicit).items():
        if name not in known and (unfed := collector.catalogue.unfed(collector.names)):
            hint = suggestion(name, unfed)
            if hint or name in explicit:
                hint = hint or f", and has no facts for {quoted(unfed[0])}"
                advice = " (--facts NAME=PATH names a file's relation)" if source else ""
                raise InputError(
                    f"the program has no relation {quoted(name)}{hint}{advice}", source
                )
    for folder in given.folders:
        unfed = collector.catalogue.unfed(collector.names)
        for path in sorted(folder.iterdir()):
            if stem_of(path) in unfed and suffix_of(path) in _OTHER_TABLE_SUFFIXES:
                raise InputError("this kind of table cannot be read; save it as CSV", str(path))
