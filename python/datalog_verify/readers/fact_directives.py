"""Finding the directives that files of facts add to a program, such as clingo's `#const`."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Program
from datalog_verify.model.rules import rule_constants
from datalog_verify.readers.dialects import Language
from datalog_verify.readers.syntax.directives import split_directives
from datalog_verify.readers.syntax.operands import at_rule
from datalog_verify.readers.syntax.structures import parts_of
from datalog_verify.readers.tables.catalogue import suffix_of
from datalog_verify.readers.tables.paths import Sources, listed, named_path, paths_in, real
from datalog_verify.readers.tables.printed import content_of
from datalog_verify.readers.tables.sources import TABLE_SUFFIXES
from datalog_verify.readers.text import read_text


def directives_in(
    facts: Sources, language: Language, encoding: str | None, *, but: Sources
) -> list[tuple[Path, str]]:
    """Each file that has some, with their text. `but` are the files of a folder to pass over."""
    found = []
    for path, in_folder in _candidates(facts, language, paths_in(but)):
        with suppress(InputError):  # the reader of facts reports it, if the file holds facts
            text = read_text(path, encoding)
            atoms, directives = split_directives(text, language.lexicon, str(path))
            if directives and not (in_folder and content_of(atoms[: 1 << 14], ()) == "program"):
                found.append((path, directives))
    return found


def _candidates(facts: Sources, language: Language, but: set[Path]) -> Iterator[tuple[Path, bool]]:
    for source in listed(facts):
        if isinstance(source, Mapping) or not isinstance(source, str | os.PathLike):
            continue
        name, path = named_path(source)
        if name is None and os.path.isfile(path):
            if suffix_of(path) not in TABLE_SUFFIXES - {".facts"}:
                yield path, False
        elif name is None and os.path.isdir(path) and real(path) not in but:
            for file in sorted(path.glob("[!.]*")):
                is_own = suffix_of(file) in language.extensions and os.path.isfile(file)
                if is_own and real(file) not in but:
                    yield file, True


def extended(
    program: Program, directives: Sequence[tuple[Path, str]], language: Language
) -> Program:
    """A program that was read earlier, with the directives. Its rules can no longer change."""
    added = language.reader().read("", directives)
    for rule in added.rules:
        raise at_rule(rule, InputError("a #show of terms needs the program as a file or as text"))
    new = dict(each for each in added.definitions if each not in program.definitions)
    whole = {*rule_constants(*program.rules), *(x for pair in program.definitions for x in pair)}
    used = {part for constant in whole for part in parts_of(constant)}
    for name in sorted(new.keys() & used):
        raise InputError(
            f"#const {name} changes a program that has been read already; "
            "give the program as a file or as text",
            str(next(path for path, text in directives if name in text)),
        )
    return program.model_copy(
        update={
            "definitions": (*program.definitions, *new.items()),
            "outputs": (*program.outputs, *added.outputs),
            "declarations": (*program.declarations, *added.declarations),
        }
    )
