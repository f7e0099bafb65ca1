"""The statements of a program and of the files that it includes."""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from lark import Token

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Location, WordSize
from datalog_verify.readers.dialects.souffle.component_scopes import error_at
from datalog_verify.readers.dialects.souffle.statements import Statement, single_facts
from datalog_verify.readers.dialects.souffle.values import LEXICON
from datalog_verify.readers.limits import MAX_NESTING
from datalog_verify.readers.preprocessing import Preprocessing
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.grammar import Node, check_nesting, children, kind, line_of
from datalog_verify.readers.syntax.lexicon import DOUBLE_QUOTED, placed, unsupported
from datalog_verify.readers.text import read_text

MAX_INCLUDES = 10_000
"""Files that components take with `.include`, repeats counted."""

_FOR_THE_PREPROCESSOR = (
    r"#(?!include[ \t]*\"|pragma[ \t]+once\b)|\\\r?\n|(?<![\w?])(?:RAM_DOMAIN_SIZE|__LINE__)\b"
)

Place = Callable[[int | None], Location]
"""From a line of the parsed text to the user's file and line."""


class _PreprocessorNeededError(Exception):
    pass


@dataclass
class Sources:
    """A program with no macro is read as it stands, with each of its files once."""

    parse: Callable[[str, str | None], list[Node]]
    file: Path | None
    preprocessing: Preprocessing
    word_size: WordSize | None = None
    """Set if the text depends on it."""
    _is_expanded: bool = field(default=False, init=False)
    _includes: int = field(default=0, init=False)

    def statements(self, text: str) -> list[Statement]:
        if not self.preprocessing.macros:
            try:
                return self._with_included(self._of_text(text, self.file))
            except _PreprocessorNeededError:
                pass
        from datalog_verify.readers.dialects.souffle.preprocessor import expand

        self._is_expanded = True
        expanded = expand(text, self.file, self.preprocessing)
        self.word_size = expanded.word_size
        try:
            nodes = self.parse(expanded.text, None)
        except InputError as error:
            place = expanded.place(error.line)
            raise type(error)(error.cause, place.file, place.line) from None
        statements = list(self._placed(nodes, expanded.place, 0))
        # Soufflé tells these apart by their lines alone, and ends the program at a repeat.
        onces = [each.location for each in statements if children(each.node) == [".once"]]
        if len({each.line for each in onces}) < len(onces):
            cause = unsupported("files with .once that #include takes", "use #pragma once")
            raise placed(cause, onces[-1].file, onces[-1].line)
        return self._with_included(statements)

    def _with_included(self, pending: list[Statement]) -> list[Statement]:
        seen = set() if self.file is None else {self.file.resolve()}
        for statement in pending:
            if kind(statement.node) == "include":
                path = self._find(statement)
                if path.resolve() not in seen:
                    seen.add(path.resolve())
                    pending += self._of_file(path, statement)
        return [each for each in pending if kind(each.node) != "include"]

    def _of_file(self, path: Path, include: Statement, depth: int = 0) -> list[Statement]:
        """Soufflé takes a file that `.include` names as it is, and skips its `#` lines."""
        try:
            text = read_text(path)
        except InputError as error:
            raise placed(error, include.location.file, include.location.line) from None
        if children(include.node)[0] == ".include" and (line := _line_with("#", text)):
            cause = unsupported("preprocessor directives in a file that .include takes")
            raise placed(cause, str(path), line)
        return self._of_text(text, path, depth)

    def _of_text(self, text: str, file: Path | None, depth: int = 0) -> list[Statement]:
        if not self._is_expanded and _line_with(_FOR_THE_PREPROCESSOR, text):
            raise _PreprocessorNeededError
        name = None if file is None else str(file)

        def place(line: int | None) -> Location:
            return Location.model_construct(file=name, line=line)

        return list(self._placed(self.parse(text, name), place, depth))

    def _placed(self, nodes: list[Node], place: Place, depth: int) -> Iterator[Statement]:
        """`depth` counts the components and included files around the nodes."""
        if depth or self._is_expanded:
            nodes = [each for node in nodes for each in single_facts(node)]
        for node in nodes:
            statement = Statement(location := place(line_of(node)), node)
            if depth > MAX_NESTING:
                cause = f"components and their files nest past the limit of {MAX_NESTING} levels"
                raise error_at(location, cause)
            if kind(node) == "component":
                inner = [part for part in children(node) if kind(part) != "component_type"]
                yield statement._replace(body=tuple(self._placed(inner, place, depth + 1)))
            elif kind(node) == "include" and depth:
                yield from self._within_component(statement, depth)
            elif kind(node) == "FACTS" and self._is_expanded:
                yield statement._replace(node=_on_line(node, location))
            else:
                if depth:
                    _check_within_component(statement)
                yield statement

    def _within_component(self, include: Statement, depth: int) -> list[Statement]:
        if children(include.node)[0] == "#include" and not self._is_expanded:
            raise _PreprocessorNeededError
        self._includes += 1
        if self._includes > MAX_INCLUDES:
            cause = f"components include more than the limit of {MAX_INCLUDES:,} files"
            raise error_at(include.location, cause)
        return self._of_file(self._find(include), include, depth + 1)

    def _find(self, include: Statement) -> Path:
        location, name = include.location, str(children(include.node)[1])[1:-1]
        if self.file is None or location.file is None:
            raise error_at(location, "rule text cannot include files; pass the program's Path")
        for folder in (Path(location.file).parent, *self.preprocessing.folders):
            if os.path.isfile(folder / name):
                return folder / name
        cause = f"cannot find the included file {excerpt(name)} beside this one"
        raise error_at(location, cause + "; name its folder with -I")


def _check_within_component(statement: Statement) -> None:
    try:
        check_nesting(statement.node)
        if children(statement.node) in ([".once"], ["#pragma once"]):
            raise unsupported("files that are included once, in components,")
    except InputError as error:
        raise placed(error, statement.location.file, statement.location.line) from None


def _on_line(facts: Node, location: Location) -> Node:
    """The reader counts the lines of simple facts from that of their token."""
    return Token("FACTS", str(facts), line=location.line)


def _line_with(pattern: str, text: str) -> int | None:
    """The first line on which the pattern stands outside of strings and comments."""
    if re.search(pattern, text):
        for match in re.finditer(f"{DOUBLE_QUOTED}|{LEXICON.comment}|(?P<found>{pattern})", text):
            if match["found"]:
                return text.count("\n", 0, match.start()) + 1
    return None
