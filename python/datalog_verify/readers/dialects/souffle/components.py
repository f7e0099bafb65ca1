"""Replaces each `.init` by its component's statements, under qualified names.

Names are settled from the inside out: an instance puts its own name before all that it declares,
and leaves the other names to the instances around it.
"""

from collections.abc import Iterable
from dataclasses import dataclass, field

from datalog_verify.model.programs import Location
from datalog_verify.readers.dialects.souffle.component_scopes import (
    MAX_DEPTH,
    Component,
    Use,
    error_at,
    resolve,
    too_deep,
)
from datalog_verify.readers.dialects.souffle.statements import (
    Names,
    Statement,
    defined_types,
    head_of,
    names_under,
    renamed,
    single_heads,
)
from datalog_verify.readers.syntax.grammar import Node, children, kind
from datalog_verify.readers.syntax.lexicon import placed, unsupported

MAX_COPIES = 250_000
"""Statements that instances copy, counted at each level of nesting."""

_COST_OF_COMPONENT = 20


def instantiate(statements: Iterable[Statement]) -> list[tuple[Location, Node]]:
    """The program without components."""
    program, copier = Component(), _Copier()
    program.take(statements)
    flat = program.statements
    for name, use in program.instances.items():
        flat += copier.instance(name, use, program, {}, 0).statements
        flat += copier.strays
        copier.strays = []
    return [(each.location, each.node) for each in flat]


@dataclass
class _Instance:
    statements: list[Statement] = field(default_factory=list)
    relations: set[str] = field(default_factory=set)
    types: set[str] = field(default_factory=set)

    def absorb(self, other: "_Instance") -> None:
        self.statements += other.statements
        self.relations |= other.relations
        self.types |= other.types


@dataclass
class _Copier:
    copies: int = 0
    strays: list[Statement] = field(default_factory=list)
    """Clauses whose head no instance has declared yet. As in Soufflé, each instance that is made
    later renames them, even one that does not enclose them."""

    def instance(
        self, name: str, use: Use, scope: Component, binding: Names, depth: int
    ) -> _Instance:
        own = _Instance()
        self._fill(own, use, scope, binding, {}, depth)
        self._count(len(own.statements) + len(self.strays), use)
        relations = {each: f"{name}.{each}" for each in own.relations}
        types = {each: f"{name}.{each}" for each in own.types}

        def qualified(statements: list[Statement]) -> list[Statement]:
            return [each._replace(node=renamed(each.node, relations, types)) for each in statements]

        self.strays = qualified(self.strays)
        return _Instance(qualified(own.statements), {*relations.values()}, {*types.values()})

    def _fill(
        self,
        own: _Instance,
        use: Use,
        scope: Component | None,
        binding: Names,
        overrides: dict[str, Location],
        depth: int,
    ) -> None:
        """Add a component's instances, its bases, and then its own statements."""
        if depth >= MAX_DEPTH:
            raise too_deep(use.location)
        component, binding = resolve(use, scope, binding)
        self._count(_COST_OF_COMPONENT + len(component.statements) + len(self.strays), use)
        for name, inner in component.instances.items():
            own.absorb(self.instance(name, inner, component, binding, depth + 1))
        for base in component.bases:
            inherited = overrides | component.overrides
            self._fill(own, base, component.outer, binding, inherited, depth + 1)
        clauses: list[Statement] = []
        for location, node, _ in component.statements:
            if kind(node) in ("rule", "FACTS"):
                clauses += (Statement(location, each) for each in single_heads(node))
                continue
            if kind(node) in ("type", "declaration"):
                node = renamed(node, {}, binding)
            if kind(node) == "type":
                own.types.update(defined_types(node))
            elif kind(node) == "declaration":
                _check_declaration(node, location, component, overrides)
                own.relations.update(names_under(children(node)[0]))
            own.statements.append(Statement(location, node))
        kept = (each for each in clauses if head_of(each.node).split(".")[0] not in overrides)
        waiting, self.strays = [*self.strays, *kept], []
        for each in waiting:
            (own.statements if head_of(each.node) in own.relations else self.strays).append(each)

    def _count(self, copies: int, use: Use) -> None:
        self.copies += copies
        if self.copies > MAX_COPIES:
            cause = f"the instances copy more than the limit of {MAX_COPIES:,} statements"
            raise error_at(use.location, cause)


def _check_declaration(
    node: Node, location: Location, component: Component, overrides: dict[str, Location]
) -> None:
    qualifiers = {str(part) for part in children(node) if kind(part) == "QUALIFIER"}
    if qualifiers & {"input", "output", "printsize"}:  # Soufflé applies them to a global namesake
        error = unsupported("input and output qualifiers in components", "use a directive")
        raise placed(error, location.file, location.line)
    for name in names_under(children(node)[0]):
        if name in component.overrides:
            raise error_at(component.overrides[name], f"{name} is overridden but not inherited")
        if name in overrides and "overridable" not in qualifiers:
            raise error_at(overrides[name], f"{name} is not declared overridable")
