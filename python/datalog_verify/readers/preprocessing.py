"""What Soufflé's `-I` and `-M` say."""

import os
import re
import shlex
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple, TypeAlias, cast

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import WordSize
from datalog_verify.readers.quoting import excerpt

Folders: TypeAlias = str | Path | Iterable[str | Path]
Macros: TypeAlias = str | Mapping[str, str | int]

_DEFINITION = re.compile(r"[A-Za-z_]\w*(?:\([\w, .]*\))?(?:=[^\0\r\n]*)?", re.ASCII)


class Preprocessing(NamedTuple):
    folders: tuple[Path, ...] = (Path(),)
    """Where to look for an included file that is not beside the one that includes it."""
    macros: tuple[str, ...] = ()
    """Each is NAME or NAME=TEXT."""
    word_size: WordSize | None = None


def preprocessing(folders: Folders, macros: Macros, word_size: int | None) -> Preprocessing:
    """As in Soufflé, the current folder is searched before those that are named."""
    if isinstance(folders, str | Path):
        folders = [folders]
    paths = tuple(map(Path, folders))
    for path in paths:
        if not os.path.isdir(path):
            raise InputError("there is no such folder of included files", str(path))
    if isinstance(macros, str):
        definitions = tuple(map(_unquoted, macros.split()))
    elif isinstance(macros, Mapping):
        definitions = tuple(f"{name}={text}" for name, text in macros.items())
    else:
        raise InputError(f"macros are a str or a mapping, not {type(macros).__name__}")
    for definition in definitions:
        if not _DEFINITION.fullmatch(definition):
            raise InputError(f"a macro is NAME or NAME=TEXT, not {excerpt(definition)}")
    return Preprocessing((Path(), *paths), definitions, cast("WordSize | None", word_size))


def _unquoted(definition: str) -> str:
    """Soufflé hands each definition to a shell, which takes off one level of quotes."""
    if re.search(r"[$`]", re.sub(r"""(\\.|"[^"]*")|'[^']*'""", r"\1", definition)):
        raise InputError(f"Soufflé's shell would expand the macro {excerpt(definition)}")
    try:
        return "".join(shlex.split(definition))
    except ValueError:
        raise InputError(f"a quotation is not closed in the macro {excerpt(definition)}") from None
