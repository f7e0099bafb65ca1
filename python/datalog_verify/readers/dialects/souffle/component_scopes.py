"""Components as they are written, and which one a name stands for."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Location
from datalog_verify.readers.dialects.souffle.statements import Names, Statement, names_under
from datalog_verify.readers.syntax.grammar import Node, children, kind

MAX_DEPTH = 100
"""Instances within instances, which is Soufflé's own limit, and bases of bases."""


class Use(NamedTuple):
    """A component's name with its arguments, as a base or in an `.init`."""

    name: str
    arguments: list[str]
    location: Location


@dataclass(eq=False)
class Component:
    """The program itself is the outermost one."""

    outer: "Component | None" = None
    parameters: list[str] = field(default_factory=list)
    bases: list[Use] = field(default_factory=list)
    inner: dict[str, "Component"] = field(default_factory=dict)
    instances: dict[str, Use] = field(default_factory=dict)
    overrides: dict[str, Location] = field(default_factory=dict)
    statements: list[Statement] = field(default_factory=list)

    def take(self, statements: Iterable[Statement]) -> None:
        for statement in statements:
            location, node, body = statement
            match kind(node), children(node):
                case "component", parts:
                    own, *bases = (_use(p, location) for p in parts if kind(p) == "component_type")
                    if own.name in self.inner:
                        raise error_at(location, f"the component {own.name} is defined twice")
                    self.inner[own.name] = Component(self, own.arguments, bases)
                    self.inner[own.name].take(body)
                case "instance", [name, component]:
                    if name in self.instances:
                        raise error_at(location, f"the instance {name} is defined twice")
                    self.instances[str(name)] = _use(component, location)
                case "override", [name]:
                    if self.outer is None:
                        raise error_at(location, ".override stands outside of any component")
                    self.overrides[str(name)] = location
                case _:
                    self.statements.append(statement)


def resolve(use: Use, scope: Component | None, binding: Names) -> tuple[Component, Names]:
    """The component, and what its parameters stand for. Those of `binding` end there."""
    found = _Search(binding, use.location).find(use.name, scope)
    if found is None:
        name = binding.get(use.name, use.name)
        raise error_at(use.location, f"the component {name} is not defined")
    if len(found.parameters) != len(use.arguments):
        counts = f"{len(found.parameters)} parameters, not {len(use.arguments)}"
        raise error_at(use.location, f"the component {use.name} has {counts}")
    arguments = (binding.get(each, each) for each in use.arguments)
    return found, dict(zip(found.parameters, arguments, strict=True))


@dataclass
class _Search:
    """Looks in a scope, then in all that its bases see, and only then in the scope around it."""

    binding: Names
    location: Location
    known: dict[tuple[str, Component], Component | None] = field(default_factory=dict)

    def find(self, name: str, scope: Component | None, depth: int = 0) -> Component | None:
        if scope is None:
            return None
        if depth > MAX_DEPTH:
            raise too_deep(self.location)
        if (name, scope) not in self.known:
            self.known[name, scope] = self._look(name, scope, depth + 1)
        return self.known[name, scope]

    def _look(self, name: str, scope: Component, depth: int) -> Component | None:
        if found := scope.inner.get(self.binding.get(name, name)):
            return found
        for base in scope.bases:
            if found := self.find(name, self.find(base.name, scope.outer, depth), depth):
                return found
        return self.find(name, scope.outer, depth)


def _use(node: Node, location: Location) -> Use:
    name, *arguments = names_under(node)
    return Use(name, arguments, location)


def error_at(location: Location, cause: str) -> InputError:
    return InputError(cause, location.file, location.line)


def too_deep(location: Location) -> InputError:
    cause = f"components hold or inherit from each other past the limit of {MAX_DEPTH} levels"
    return error_at(location, cause + "; is there a cycle?")
