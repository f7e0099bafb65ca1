"""Files that hold several relations: lists of atoms, and what engines print."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Literal, TypeAlias

from datalog_verify.model.constants import Relation
from datalog_verify.readers.syntax.lexicon import DOUBLE_QUOTED, SINGLE_QUOTED
from datalog_verify.readers.tables.catalogue import TableFile
from datalog_verify.readers.tables.collector import Collector
from datalog_verify.readers.tables.outputs import Output, Printout
from datalog_verify.readers.tables.readings import read_table
from datalog_verify.readers.text import read_text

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
    text, file = read_text(path, collector.options.encoding), str(path)
    printouts = (output.read(text, file) for output in collector.outputs)
    printout = next(filter(None, printouts), Printout(atoms=text))
    if printout.tables is not None:
        for name, rows in printout.tables:
            read_table(TableFile(name, path), rows, collector)
        return _shown(collector) if collector.claimed else set()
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


def _shown(collector: Collector) -> set[Relation]:
    arities = collector.catalogue.arities
    return {
        Relation(output.name, arity)
        for output in collector.program.outputs
        for arity in (arities[output.name] if output.arity is None else [output.arity])
    }
