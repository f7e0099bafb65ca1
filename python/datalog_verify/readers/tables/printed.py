"""Files that hold several relations: lists of atoms, and what engines print."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from copy import copy
from functools import partial
from pathlib import Path
from typing import Literal, TypeAlias

from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import TableDeclaration
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.syntax.lexicon import DOUBLE_QUOTED, SINGLE_QUOTED
from datalog_verify.readers.tables.catalogue import TableFile
from datalog_verify.readers.tables.collector import Collector
from datalog_verify.readers.tables.outputs import Output, PrintedTable, Printout
from datalog_verify.readers.tables.readings import read_table
from datalog_verify.readers.text import BLOCK_SIZE, decoded, raw_blocks, whole_text
from datalog_verify.readers.unpacking import unpacked

Content: TypeAlias = Literal["atoms", "output", "program", "other"]

_COMMENT = r"%\*[\s\S]*?\*%|/\*[\s\S]*?\*/|(?:%|//|#(?!\w))[^\n]*"
_STRING = rf"{DOUBLE_QUOTED}|(?<![\w']){SINGLE_QUOTED}"
_ATOM_START = rf"(?>(?:\s|{_COMMENT})*)(?:[\w:]+|<[^>\s]*>)(?:[ \t]*\(|\.(?:\s|\Z))"


def content_of(start: str, outputs: Iterable[Output]) -> Content:
    """What a file that starts like this holds."""
    if any(output.resembles(start) for output in outputs):
        return "output"
    code = re.sub(rf"{_STRING}|<[^>\s]*>|{_COMMENT}", "", start)
    if re.search(r"(?m):-|^\s*(?:\.decl|@import|@source)\b", code):
        return "program"
    return "atoms" if re.match(_ATOM_START, start) else "other"


def read_printed(path: Path, collector: Collector) -> set[Relation]:
    """Add the file's rows. Returns the relations that it claims by not mentioning them."""
    text, file = _text(path, collector), str(path)
    printouts = (output.read(text, file) for output in collector.outputs)
    printout = next(filter(None, printouts), Printout(atoms=text))
    if printout.sizes and not (printout.tables or collector.claimed):
        printout = Printout(atoms=text)  # sizes are no facts, and must not pass for none
    if printout.tables is not None:
        for name, size in printout.sizes if collector.claimed else ():
            for arity in collector.arities(name, file):
                collector.conventions.sizes.add((Relation(name, arity), size))
        return _read_tables(printout.tables, path, collector)
    before = sum(table.rows for table in collector.tables.values())
    definitions = () if collector.claimed else collector.program.definitions
    collector.add_atoms(collector.conventions.ground_atoms(printout.atoms, file, definitions), file)
    if not collector.claimed:
        return set()
    if collector.program.outputs:
        return _shown(collector)
    arities = collector.catalogue.arities
    if printout.is_whole_model:
        return {Relation(name, arity) for name in arities for arity in arities[name]}
    if before == sum(table.rows for table in collector.tables.values()):
        return {Relation(name, n) for name in collector.catalogue.derived for n in arities[name]}
    return set()


def _text(path: Path, collector: Collector) -> str:
    """Printed tables stay as their engine wrote them, to be read like its files."""
    encoding = collector.options.encoding
    with unpacked(path) as stream:
        start = stream.read(BLOCK_SIZE).decode("latin-1")
        is_raw = not encoding and any(output.prints_tables(start) for output in collector.outputs)
        blocks = raw_blocks(stream) if is_raw else decoded(stream, encoding, str(path))
        return whole_text(blocks, path)


def _read_tables(tables: Sequence[PrintedTable], path: Path, collector: Collector) -> set[Relation]:
    """Outputs are printed in the program's order: those that ask for it, or by a flag all."""
    outputs = collector.program.outputs if collector.claimed else ()
    waiting = [declared for declared in outputs if declared.is_printed]
    if Counter(table.name for table in tables) - Counter(map(_title, waiting)):
        waiting = list(outputs)
    for table in tables:
        declared = next((each for each in waiting if _title(each) == table.name), None)
        waiting = [each for each in waiting if each is not declared]
        _add_table(table, _printed_file(table, declared, path), collector)
    silent = {declared.name for declared in waiting}
    return {relation for relation in _shown(collector) if relation.name in silent}


def _title(declared: TableDeclaration) -> str:
    return declared.printed_name or declared.name


def _printed_file(table: PrintedTable, declared: TableDeclaration | None, path: Path) -> TableFile:
    if declared is None:
        return TableFile(table.name, path)
    return TableFile(declared.name, path, declared.model_copy(update={"header": None}))


def _add_table(table: PrintedTable, file: TableFile, collector: Collector) -> None:
    """A relation that is claimed twice must be the same both times."""
    read = partial(read_table, file, table.rows)
    earlier = [each for each in collector.tables.values() if each.relation.name == file.name]
    try:
        if not (collector.claimed and earlier):
            read(collector)
            return
        rows = rows_apart(read, collector)
    except InputError as error:
        raise type(error)(error.cause, error.file, table.line + (error.line or 1) - 1) from None
    if rows != set(earlier[0]):
        cause = f"this table and {earlier[0].source} both hold {quoted(file.name)}, but differ"
        raise InputError(f"{cause}; check them one by one", str(file.path), table.line)


def rows_apart(read: Callable[[Collector], None], collector: Collector) -> set[tuple[int, ...]]:
    """The rows that a reading gives, which are not added to the collector."""
    apart = copy(collector)
    apart.tables = {}
    read(apart)
    return {row for table in apart.tables.values() for row in table}


def _shown(collector: Collector) -> set[Relation]:
    arities = collector.catalogue.arities
    return {
        Relation(output.name, arity)
        for output in collector.program.outputs
        for arity in (arities[output.name] if output.arity is None else [output.arity])
    }
