"""Programs and atoms, in any dialect."""

import gc
import os
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom, Dialect, Program
from datalog_verify.readers.dialects import Language, language_of, languages
from datalog_verify.readers.limits import check_shape
from datalog_verify.readers.preprocessing import Folders, Macros, preprocessing
from datalog_verify.readers.syntax.lexicon import DOUBLE_QUOTED
from datalog_verify.readers.tables.options import TableOptions
from datalog_verify.readers.tables.paths import Sources, paths_in
from datalog_verify.readers.text import read_text

_COMMENT = r"%\*[\s\S]*?(?:\*%|\Z)|/\*[\s\S]*?(?:\*/|\Z)|(?:%|//).*"
_IGNORED = rf"{DOUBLE_QUOTED}|\".*|'[^'\n]*'|{_COMMENT}"


def read_program(
    source: Program | str | Path,
    dialect: Dialect | None = None,
    *,
    facts: Sources = None,
    results: Sources = None,
    table_options: TableOptions | None = None,
    include_dirs: Folders = (),
    macros: Macros = "",
    constants: str | Sequence[str] = (),
) -> Program:
    """Read rule text or a file. With no dialect given, its extension or content decides.

    Directives in the files of `facts` count as the program's. Those in `results` never do.
    `include_dirs` and `macros` are Soufflé's `-I` and `-M`. A mapping gives each macro's very text.
    `constants` are clingo's `-c`, such as `"n=3"`.
    """

    def directives(language: Language, file: Path | None) -> list[tuple[Path, str]]:
        if facts is None or isinstance(facts, Iterator) or language.lexicon.directive is None:
            return []
        from datalog_verify.readers.fact_directives import directives_in

        others = [*paths_in(results), *([file] if file and file.exists() else [])]
        encoding = table_options.encoding if table_options else None
        return directives_in(facts, language, encoding, but=others)

    if isinstance(source, Program):
        if include_dirs or macros or constants:
            raise InputError(
                "-I, -M and -c apply to a program's text, and this one is already read"
            )
        for rule in source.rules:
            check_shape(rule)
        if found := directives(language := language_of(source.dialect), source.file):
            from datalog_verify.readers.fact_directives import extended

            return extended(source, found, language)
        return source
    if isinstance(source, Path):
        file, text = source, read_text(source)
    elif isinstance(source, str):
        file, text = None, source.removeprefix("\ufeff")
    else:
        raise InputError(
            f"a program is rule text, a Path or a Program, not {type(source).__name__}"
        )
    language = language_of(dialect) if dialect else _recognise(text, file)
    reader, beside = language.reader(file), directives(language, file)
    if language.has_preprocessor:
        word_size = table_options.word_size if table_options else None
        reader.preprocessing = preprocessing(include_dirs, macros, word_size)
    elif include_dirs or macros:
        cause = f"-I and -M are for Soufflé's programs, and this one is read as {language.name}"
        raise InputError(cause, reader.file_name)
    for definition in [constants] if isinstance(constants, str) else constants:
        reader.override(definition)
    # Reading makes no cycles, and collections would take half of the time on a large program.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return reader.read(text, beside)
    except InputError:
        if file is None and "\n" not in text and os.path.isfile(text):
            raise InputError(f"a str is read as rule text; pass Path({text!r})") from None
        raise
    finally:
        if collecting:
            gc.enable()


def read_atom(text: str, dialect: Dialect, prefixes: Sequence[tuple[str, str]] = ()) -> Atom:
    """Read one atom, which may hold variables."""
    reader = language_of(dialect).reader()
    reader.prefixes.update(prefixes)
    return reader.read_atom(text)


def _recognise(text: str, file: Path | None) -> Language:
    """The extension decides; failing that, a construct of one dialect alone; else it is plain."""
    extension = "" if file is None else Path(file.name.lower().removesuffix(".gz")).suffix
    candidates = [each for each in languages() if extension in each.extensions] or languages()
    if len(candidates) == 1:
        return candidates[0]
    marks = "|".join(f"(?P<{each.name}>{each.marks})" for each in candidates if each.marks)
    found = {match.lastgroup for match in re.finditer(f"{marks}|{_IGNORED}", text, re.MULTILINE)}
    return next((each for each in candidates if each.name in found), language_of("plain"))
