"""What a user may hand over as facts or as a result, and the paths in it. Nothing is read."""

import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import TypeAlias

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom
from datalog_verify.readers.quoting import quoted

Source: TypeAlias = str | os.PathLike[str] | Atom | Mapping[str, object]
"""A path, `NAME=PATH`, a ground atom, or for each relation a path, rows or a data frame."""
Sources: TypeAlias = Source | Iterable[Source] | None


def listed(sources: Sources) -> list[Source]:
    if sources is None:
        return []
    if isinstance(sources, str | os.PathLike | Atom | Mapping):
        return [sources]
    if not isinstance(sources, Iterable) or hasattr(sources, "columns"):
        raise not_a_source(sources)
    return list(sources)


def not_a_source(source: object) -> InputError:
    return InputError(
        "expected a path, a ground Atom, or a mapping from relation names to tables, such as "
        f"{{'edge': [(1, 2)]}}, not {type(source).__name__}"
    )


def named_path(source: str | os.PathLike[str]) -> tuple[str | None, Path]:
    """`NAME=PATH` names the relation, unless there is a file of that very name."""
    text = os.fspath(source)
    if not text:
        raise InputError("the path of a table is empty")
    if os.path.lexists(text):
        return None, Path(text)
    name, _, path = text.partition("=")
    if name and path and os.path.lexists(path):
        return name, Path(path)
    if text.startswith(("http:/", "https:/")):
        raise InputError("nothing is downloaded: save the file and give its path", text)
    raise InputError(
        "there is no such file or folder", text if text.isprintable() else quoted(text)
    )


def paths_in(sources: Sources) -> set[Path]:
    """The real paths of the files and folders that are named."""
    return set(map(real, named_paths(sources)))


def named_paths(sources: Sources) -> list[Path]:
    paths = []
    for source in () if isinstance(sources, Iterator) else listed(sources):
        if isinstance(source, Mapping):
            paths += [Path(each) for each in source.values() if isinstance(each, str | os.PathLike)]
        elif isinstance(source, str | os.PathLike):
            paths.append(named_path(source)[1])
    return paths


def real(path: Path) -> Path:
    return Path(os.path.realpath(path))
