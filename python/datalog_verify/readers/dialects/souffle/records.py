"""Records and algebraic values in the cells of tables.

The program's `definitions` carry their types: `.type T` stands for T's constructors with their
fields' types, and `.decl r` for the types of r's columns.
"""

import re
from collections.abc import Callable, Collection, Iterator
from functools import cached_property
from typing import Any, TypeAlias, cast

from datalog_verify.model.constants import MAX_VALUE_DEPTH, Constant, Constructed
from datalog_verify.model.errors import UnsupportedError
from datalog_verify.model.programs import ColumnType, Program
from datalog_verify.readers.dialects.souffle.cells import STRAY_BYTE, Cells
from datalog_verify.readers.dialects.souffle.spelling import NIL, RECORD
from datalog_verify.readers.dialects.souffle.types import BASE_TYPES, Shape, Types

CONSTRUCTED = ".type "

_MAX_STEPS = 200_000
_BLANKS = re.compile(r"[ \t\n\v\f\r]*")
_OPENING = re.compile(r"nil|\[|\$[A-Za-z0-9_?.]+")
_NUMBER = re.compile(r"[-+]?[0-9]+")
_QUOTED = re.compile(r'"((?:[^"\\]|\\.)*+)"', re.DOTALL)
_AWKWARD = re.compile(r", |[])]")

_Stack: TypeAlias = "tuple[Any, _Stack] | None"
_Symbols: TypeAlias = Callable[[str, int, str], Iterator[tuple[str, int]]]
"""For a text, a start and the mark that must follow: each symbol that can stand there, its end."""


def definitions(types: Types) -> dict[str, Constant]:
    found: dict[str, Constant] = {}
    used: set[str] = set()
    for name, roots in types.relations.items():
        if not BASE_TYPES.keys() >= set(roots):
            found[f".decl {name}"] = Constructed(RECORD, roots)
            used.update(roots)
    for root, shape in types.within(used):
        found[f".type {root}"] = Constructed(RECORD, tuple(map(Constructed, shape, shape.values())))
    return found


def column_kind(root: str) -> ColumnType:
    """For Soufflé's own files, a constructed column's kind is a mark and its type's name."""
    return BASE_TYPES.get(root) or cast("ColumnType", CONSTRUCTED + root)


class Records:
    """Reads cells. Raises ValueError for one that is not of its type."""

    def __init__(self, program: Program, cells: Cells, known: Collection[Constant] = ()) -> None:
        self.columns: dict[str, tuple[str, ...]] = {}
        self._shapes: dict[str, Shape] = {}
        self._cells, self._known = cells, known
        for key, value in program.definitions:
            keyword, _, name = key.partition(" ")
            parts = value.arguments if isinstance(value, Constructed) else ()
            if keyword == ".decl":
                self.columns[name] = tuple(map(str, parts))
            elif keyword == ".type":
                self._shapes[name] = {
                    part.constructor: tuple(map(str, part.arguments))
                    for part in parts
                    if isinstance(part, Constructed)
                }

    def as_read(self, text: str, root: str) -> Constant:
        """As Soufflé reads it."""
        for value in self._values(text, root, _read_symbols, is_spaced=True):
            return value
        raise ValueError(f"is not a value of the type {root}")

    def as_written(self, text: str, root: str, *, in_quotes: bool) -> Constant:
        """Soufflé writes symbols bare. Where one holds `, ` or a bracket, the known ones decide."""
        if in_quotes and '\\"' in text:
            raise UnsupportedError("quotes in the symbols of a record are not supported")
        tests: list[Callable[[str], bool]] = [
            lambda symbol: not _AWKWARD.search(symbol),
            lambda symbol: not _AWKWARD.search(symbol) or symbol in self._symbols,
            lambda symbol: True,
        ]
        for test in tests:
            symbols = _written_symbols(test, '"' * in_quotes, is_plain=test is tests[0])
            values = self._values(text, root, symbols, is_spaced=False)
            if (value := next(values, None)) is not None:
                if next(values, None) is not None:
                    raise UnsupportedError(
                        "a record can be read in two ways, since a symbol holds a comma or a "
                        "bracket; add rfc4180=true to its .output"
                    )
                return value
        raise ValueError(f"is not a value of the type {root}")

    def of_any_column(self, text: str) -> Constant:
        """For a cell that comes without its column."""
        values: set[Constant] = set()
        for root in {root for each in self.columns.values() for root in each} - BASE_TYPES.keys():
            values.update(self._values(text.strip(" "), root, _read_symbols, is_spaced=True))
        if len(values) != 1:
            raise ValueError("is not a value of exactly one of the program's constructed types")
        return values.pop()

    @cached_property
    def _symbols(self) -> set[Constant]:
        found: set[Constant] = set()
        pending = list(self._known)
        for value in pending:
            if isinstance(value, Constructed):
                pending += value.arguments
            else:
                found.add(value)
        return found

    def _values(
        self, text: str, root: str, symbols: _Symbols, *, is_spaced: bool
    ) -> Iterator[Constant]:
        """Each reading of the whole text. A state has a place, the tasks left, the values made."""
        if STRAY_BYTE.search(text):
            raise UnsupportedError("records with bytes that are not UTF-8 are not supported")
        states: list[tuple[int, _Stack, _Stack]] = [(0, (("value", root, 0), None), None)]
        for _ in range(_MAX_STEPS):
            if not states:
                return
            at, tasks, made = states.pop()
            if tasks is None:
                if at == len(text) and made:
                    yield made[0]
                continue
            (task, name, number), tasks = tasks
            if is_spaced and task != "make":
                at = _BLANKS.match(text, at).end()  # type: ignore[union-attr]
            if task == "mark":
                mark = name.strip() if is_spaced else name
                states += [(at + len(mark), tasks, made)] * text.startswith(mark, at)
            elif task == "make":
                states.append((at, tasks, _constructed(name, number, made)))
            elif name == "symbol" and tasks:
                states += ((end, tasks, (s, made)) for s, end in symbols(text, at, _next(tasks)))
            elif name == "float":
                raise UnsupportedError("floats in records and algebraic types are not supported")
            elif name in BASE_TYPES:
                if digits := _NUMBER.match(text, at):
                    value = self._cells.number(digits[0], BASE_TYPES[name])
                    states.append((digits.end(), tasks, (value, made)))
            elif (opening := _OPENING.match(text, at)) and (
                steps := self._steps(name, opening[0], number + 1)
            ):
                for step in reversed(steps):
                    tasks = step, tasks
                states.append((opening.end(), tasks, made))
        raise UnsupportedError("a record has too many readings; add rfc4180=true to its .output")

    def _steps(self, root: str, opening: str, depth: int) -> list[tuple[str, str, int]]:
        """What follows the start of a value. Nothing, if the type has no such value."""
        shape = self._shapes.get(root, {})
        constructor = opening if opening[0] == "$" else RECORD
        if constructor not in shape:
            return []
        if depth > MAX_VALUE_DEPTH:
            raise UnsupportedError(f"a record is deeper than the limit of {MAX_VALUE_DEPTH} levels")
        if opening == "nil":
            return [("make", NIL.constructor, 0)]
        fields = shape[constructor]
        steps = [step for field in fields for step in (("mark", ", ", 0), ("value", field, depth))]
        if constructor == RECORD:
            steps = [*steps[1:], ("mark", "]", 0)]
        elif fields:
            steps = [("mark", "(", 0), *steps[1:], ("mark", ")", 0)]
        return [*steps, ("make", constructor, len(fields))]


def _constructed(constructor: str, count: int, made: _Stack) -> _Stack:
    arguments = []
    for _ in range(count):
        assert made is not None
        value, made = made
        arguments.append(value)
    return Constructed(constructor, tuple(reversed(arguments))), made


def _next(tasks: _Stack) -> str:
    """The mark after a field, and then the one that closes its record or branch."""
    marks = []
    while tasks and tasks[0][0] != "make":
        (task, name, _), tasks = tasks
        marks += [name] * (task == "mark")
    return str(marks[0] + marks[-1])


def _read_symbols(text: str, start: int, marks: str) -> Iterator[tuple[str, int]]:
    if text.startswith('"', start):
        if match := _QUOTED.match(text, start):
            yield re.sub(r"(?s)\\(.)", r"\1", match[1]), match.end()
    elif ends := [end for stop in ("," + marks[-1]) if (end := text.find(stop, start)) >= 0]:
        yield text[start : min(ends)], min(ends)


def _written_symbols(test: Callable[[str], bool], quote: str, *, is_plain: bool) -> _Symbols:
    def symbols(text: str, start: int, marks: str) -> Iterator[tuple[str, int]]:
        closing, first = quote + marks[:-1], start + len(quote)
        end = text.find(closing, first) if text.startswith(quote, start) else -1
        while end >= 0:
            symbol = text[first:end]
            if not (quote and quote in symbol) and test(symbol):
                yield symbol, end + len(quote)
            end = -1 if is_plain else text.find(closing, end + 1)

    return symbols
