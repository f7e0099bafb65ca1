"""A program's types. Subtypes and unions mean no more here than the type that they come from."""

from collections.abc import Iterator
from typing import TypeAlias

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import ColumnType
from datalog_verify.readers.syntax.lexicon import unsupported

BASE_TYPES: dict[str, ColumnType] = {
    "number": "integer",
    "unsigned": "unsigned",
    "float": "float",
    "symbol": "string",
}

Shape: TypeAlias = dict[str, tuple[str, ...]]
"""The constructors of a record type or an algebraic type, with the types of their fields."""


def column_type(root: str) -> ColumnType:
    return BASE_TYPES.get(root, "any")


class Types:
    """Each type has a root: a base type, a record type or an algebraic type."""

    def __init__(self) -> None:
        self.shapes: dict[str, Shape] = {}
        self.relations: dict[str, tuple[str, ...]] = {}
        """The roots of each relation's columns."""
        self._parents: dict[str, list[str]] = {}
        self._roots = {name: name for name in BASE_TYPES}
        self._owners: dict[str, str] = {}

    def derive(self, name: str, parents: list[str]) -> None:
        self._check_new(name)
        self._parents[name] = parents

    def construct(self, name: str, shape: Shape) -> None:
        self._check_new(name)
        self.shapes[name], self._roots[name] = shape, name
        for branch in (each for each in shape if each.startswith("$")):
            if self._owners.setdefault(branch, name) != name:
                raise InputError(f"the branch {branch} is defined twice")

    def root(self, name: str) -> str:
        if (root := self._first_root(name)) is None:
            raise InputError(f"the type {name} is not defined in terms of a base type")
        if any(self._first_root(parent) != root for parent in self._parents.get(name, ())):
            raise InputError(f"the members of the union {name} do not have one base type")
        return root

    def owner(self, branch: str) -> str:
        if branch not in self._owners:
            raise InputError(f"the branch {branch} is not defined")
        return self._owners[branch]

    def fields(self, root: str, constructor: str) -> tuple[str, ...]:
        roots = tuple(map(self.root, self.shapes[root][constructor]))
        if "float" in roots:
            raise unsupported("floats in records and algebraic types")
        return roots

    def within(self, roots: set[str]) -> Iterator[tuple[str, Shape]]:
        """The constructed types that a value of one of these can hold, in terms of roots."""
        pending = sorted(seen := roots & self.shapes.keys())
        for root in pending:
            shape = {name: tuple(map(self.root, each)) for name, each in self.shapes[root].items()}
            yield root, shape
            found = {field for each in shape.values() for field in each if field in self.shapes}
            pending += sorted(found - seen)
            seen |= found

    def _check_new(self, name: str) -> None:
        if name in self._parents or name in self._roots:
            raise InputError(f"the type {name} is defined twice")

    def _first_root(self, name: str) -> str | None:
        path: dict[str, None] = {}
        while name not in self._roots:
            if name in path or name not in self._parents:
                return None
            path[name], name = None, self._parents[name][0]
        self._roots.update(dict.fromkeys(path, self._roots[name]))
        return self._roots[name]
