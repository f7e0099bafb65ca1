"""Programs, atoms and files of ground atoms, in any dialect."""

import gc
import os
from collections.abc import Iterator, Sequence
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, cast

from datalog_verify.lowering.normal_form import is_fact
from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom, Dialect, Program
from datalog_verify.readers.dialects.ground import scan_atoms
from datalog_verify.readers.dialects.lexicon import lexicon_of
from datalog_verify.readers.dialects.recognition import recognise
from datalog_verify.readers.shapes import check_shape
from datalog_verify.readers.text import read_text

if TYPE_CHECKING:
    from datalog_verify.readers.dialects.reader import Reader


def read_program(source: Program | str | Path, dialect: Dialect | None = None) -> Program:
    """Read rule text or a file. With no dialect given, its extension or content decides."""
    if isinstance(source, Program):
        for rule in source.rules:
            check_shape(rule)
        return source
    if isinstance(source, Path):
        file, text = source, read_text(source)
    elif isinstance(source, str):
        file, text = None, source.removeprefix("\ufeff")
    else:
        raise InputError(
            f"a program is rule text, a Path or a Program, not {type(source).__name__}"
        )
    reader = _reader(dialect or recognise(text, file), file)
    # Reading makes no cycles, and collections would take half of the time on a large program.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return reader.read(text)
    except InputError:
        if file is None and "\n" not in text and os.path.isfile(text):
            raise InputError(f"a str is read as rule text; pass Path({text!r})") from None
        raise
    finally:
        if collecting:
            gc.enable()


def read_atom(text: str, dialect: Dialect, prefixes: Sequence[tuple[str, str]] = ()) -> Atom:
    """Read one atom, which may hold variables."""
    reader = _reader(dialect, None)
    reader.prefixes.update(prefixes)
    return reader.read_atom(text)


def read_ground_atoms(
    text: str,
    dialect: Dialect,
    file: str | None = None,
    definitions: Sequence[tuple[str, Constant]] = (),
) -> Iterator[tuple[str, tuple[Constant, ...]]]:
    """The name and the constants of each atom in a list of facts, with or without `.`.

    `definitions` are those of the program that the facts belong to.
    """
    scanned = 0
    try:
        for atom in scan_atoms(text, dialect, file, dict(definitions)):
            yield atom
            scanned += 1
    except InputError:
        facts = _enumerated_facts(text, definitions) if dialect == "clingo" else None
        if facts is None:
            raise
        yield from facts[scanned:]


def _enumerated_facts(
    text: str, definitions: Sequence[tuple[str, Constant]]
) -> list[tuple[str, tuple[Constant, ...]]] | None:
    """clingo's facts with pools or intervals, if the text holds nothing else."""
    if "#const" in text:  # it would change the program too
        return None
    spell = lexicon_of("clingo").spell_constant
    directives = "".join(f"#const {name} = {spell(value)}. " for name, value in definitions)
    try:
        program = read_program(directives + text, "clingo")
    except InputError:
        return None
    if program.outputs or not all(map(is_fact, program.rules)):
        return None
    heads = (rule.head for rule in program.rules)
    return [(head.symbol, cast(tuple[Constant, ...], head.terms)) for head in heads]


def _reader(dialect: Dialect, file: Path | None) -> "Reader":
    """Lark is imported here, on first use, to keep start-up short."""
    lexicon_of(dialect)
    reader: Reader = import_module(f"{__package__}.dialects.{dialect}.reader").READER(file)
    return reader
