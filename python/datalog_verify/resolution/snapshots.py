"""Copies of nodes that outlive their bindings. Copies that differ by a renaming are one object."""

from collections.abc import Sequence
from typing import NamedTuple

from datalog_verify.resolution.machine import Cell, Machine, Node

# Copying a node and keeping a new one take about as long as so many visits in unification.
_VISITS_IN_A_COPY = 16
_VISITS_TO_KEEP = 48


class Snapshot(NamedTuple):
    """Patterns, with their variables numbered as they first occur."""

    atoms: list[Node]
    variable_count: int

    @property
    def key(self) -> tuple[int, ...]:
        return tuple(map(id, self.atoms))


class _Copy(NamedTuple):
    pattern: Node
    depth: int
    size: int
    """The nodes to make when the pattern is built. A ground part needs none."""


class Snapshots:
    """Holds each distinct pattern once. One that is ground is never walked again."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._by_parts: dict[tuple[object, ...], _Copy] = {}
        self._by_id: dict[int, _Copy] = {}
        self._variables: list[_Copy] = []

    def take(self, atoms: Sequence[Node]) -> Snapshot:
        """The machine is charged in advance for building the result, however much it shares."""
        follow, lasting = self._machine.follow, self._by_id
        copies: dict[int, _Copy] = {}
        count = 0
        roots = [follow(atom) for atom in atoms]
        pending: list[tuple[Node, list[Node] | None]] = [(root, None) for root in reversed(roots)]
        while pending:
            node, arguments = pending.pop()
            if arguments is not None:
                copies[id(node)] = copy = self._copy(node[0], [copies[id(a)] for a in arguments])
                if type(node) is tuple:  # It belongs to the program, so its id is not used again.
                    lasting[id(node)] = copy
            elif id(node) in copies:
                continue
            elif type(node) is Cell:
                copies[id(node)] = self._variable(count)
                count += 1
            elif id(node) in lasting:
                copies[id(node)] = lasting[id(node)]
            else:
                arguments = [follow(argument) for argument in node[1:]]
                pending.append((node, arguments))
                pending.extend([(argument, None) for argument in reversed(arguments)])
        taken = [copies[id(root)] for root in roots]
        self._machine.visits += _VISITS_IN_A_COPY * len(copies) + sum([c.size for c in taken])
        return Snapshot([copy.pattern for copy in taken], count)

    def depths(self, atom: Node) -> list[int]:
        """Of the arguments of an atom in a snapshot. A variable or a constant has depth 0."""
        return [0 if type(part) is int else self._by_id[id(part)].depth for part in atom[1:]]

    def _variable(self, number: int) -> _Copy:
        if number == len(self._variables):
            self._variables.append(_Copy(number, 0, 1))
        return self._variables[number]

    def _copy(self, symbol: object, parts: list[_Copy]) -> _Copy:
        key = (symbol, *map(id, parts))
        copy = self._by_parts.get(key)
        if copy is None:
            self._machine.visits += _VISITS_TO_KEEP
            pattern = [symbol, *[part.pattern for part in parts]]
            depth = 1 + max([part.depth for part in parts], default=-1)
            size = sum([part.size for part in parts])
            copy = _Copy(pattern, depth, size + 1) if size else _Copy(tuple(pattern), depth, 0)
            self._by_parts[key] = self._by_id[id(copy.pattern)] = copy
        return copy
