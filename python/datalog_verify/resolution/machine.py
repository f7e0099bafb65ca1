"""Unification with the occurs check and a trail, for the search and the replay. It is untrusted.

A node is a Cell, a list `[symbol, argument, ...]`, or such a tuple if it holds no Cell at all.
A pattern is a node with the numbers of a clause's variables in place of Cells.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias, TypeVar

from datalog_verify.model import terms
from datalog_verify.model.terms import App, Symbol, Term, Var

Node: TypeAlias = Any
_Value = TypeVar("_Value")

VISITS_IN_A_STEP = 16
"""A step of search is one clause tried, or this many nodes handled, which takes about as long."""


class Cell:
    """A variable, which is unbound while its value is None."""

    __slots__ = ("value",)

    def __init__(self) -> None:
        self.value: Node = None


class Patterns(NamedTuple):
    """A clause, head first, or a goal."""

    atoms: list[Node]
    variables: list[str]


def compile_atoms(atoms: Sequence[Term]) -> Patterns:
    numbers: dict[str, int] = {}

    def variable(name: str) -> Node:
        return numbers.setdefault(name, len(numbers))

    return Patterns(terms.fold(atoms, variable, _structure), list(numbers))


def rigid(values: Sequence[Term]) -> list[Node]:
    """Nodes in which the variables act as constants."""
    return terms.fold(values, lambda name: (Var(name),), _structure)


def _structure(symbol: Symbol, arguments: tuple[Node, ...]) -> Node:
    fixed = all(type(argument) is tuple for argument in arguments)
    return (symbol, *arguments) if fixed else [symbol, *arguments]


class Machine:
    """The bindings of one derivation. `visits` counts the nodes handled, to bound the work."""

    def __init__(self) -> None:
        self.trail: list[Cell] = []
        self.visits = 0
        self.met_cycle = False

    def undo(self, mark: int) -> None:
        trail = self.trail
        while len(trail) > mark:
            trail.pop().value = None

    def follow(self, node: Node) -> Node:
        while type(node) is Cell and node.value is not None:
            node = node.value
            self.visits += 1
        return node

    def build(self, pattern: Node, values: list[Node]) -> Node:
        """The pattern under `values`, which gets a new Cell wherever it lacks a value."""
        if type(pattern) is tuple:
            return pattern
        root = [None, pattern]
        pending = [root]
        for node in pending:
            index = 0
            for part in node[1:]:
                index += 1
                if type(part) is int:
                    if values[part] is None:
                        values[part] = Cell()
                    node[index] = values[part]
                elif type(part) is list:
                    node[index] = copy = part.copy()
                    pending.append(copy)
            self.visits += index + 1
        return root[1]

    def match(self, head: Node, atom: Node, values: list[Node]) -> bool:
        """Unify a head with an atom. A variable's first occurrence needs no occurs check."""
        patterns, nodes = [head], [atom]
        while patterns:
            pattern, node = patterns.pop(), nodes.pop()
            self.visits += 1
            if type(node) is Cell and node.value is not None:
                node = self.follow(node)
            if type(pattern) is int:
                if values[pattern] is None:
                    values[pattern] = node
                elif not self._unify(values[pattern], node):
                    return False
            elif type(node) is Cell:
                if not self._bind(node, self.build(pattern, values)):
                    return False
            elif pattern[0] != node[0] or len(pattern) != len(node):
                return False
            elif type(pattern) is list or pattern is head:
                patterns += pattern[:0:-1]
                nodes += node[:0:-1]
            # A ground argument may share its parts, which `_unify` does not expand.
            elif len(pattern) > 1 and not self._unify(pattern, node):
                return False
        return True

    def _unify(self, left: Node, right: Node) -> bool:
        pending = [(left, right)]
        compared = set()
        while pending:
            left, right = pending.pop()
            self.visits += 1
            left, right = self.follow(left), self.follow(right)
            if type(right) is Cell and type(left) is not Cell:
                left, right = right, left
            if left is right or (id(left), id(right)) in compared:
                continue
            if type(left) is Cell:
                if not self._bind(left, right):
                    return False
            elif left[0] != right[0] or len(left) != len(right):
                return False
            else:
                compared.add((id(left), id(right)))
                pending.extend(zip(left[1:], right[1:], strict=True))
        return True

    def _bind(self, cell: Cell, value: Node) -> bool:
        pending = [value]
        seen = set()
        while pending:
            node = pending.pop()
            self.visits += 1
            if type(node) is Cell and node.value is not None:
                node = self.follow(node)
            if node is cell:
                self.met_cycle = True
                return False
            if type(node) is list and id(node) not in seen:
                seen.add(id(node))
                pending += node[1:]
        cell.value = value
        self.trail.append(cell)
        return True

    def fold(
        self,
        roots: Sequence[Node],
        variable: Callable[[str], _Value],
        application: Callable[[Symbol, tuple[_Value, ...]], _Value],
    ) -> list[_Value]:
        """Like `terms.fold`. An unbound Cell gets a name that no variable in a text can have."""
        follow = self.follow
        values: dict[int, _Value] = {}
        pending: list[tuple[Node, list[Node] | None]] = [(follow(r), None) for r in reversed(roots)]
        while pending:
            node, arguments = pending.pop()
            self.visits += 2
            if arguments is not None:
                values[id(node)] = application(node[0], tuple([values[id(a)] for a in arguments]))
            elif id(node) in values:
                continue
            elif type(node) is Cell:
                values[id(node)] = variable(f"#{id(node)}")
            elif type(node[0]) is Var:
                values[id(node)] = variable(node[0].name)
            else:
                arguments = [follow(argument) for argument in node[1:]]
                pending.append((node, arguments))
                pending.extend([(a, None) for a in reversed(arguments) if id(a) not in values])
        return [values[id(follow(root))] for root in roots]

    def export(self, roots: Sequence[Node], variable: Callable[[str], Term] = Var) -> list[Term]:
        return self.fold(roots, variable, App)


def short_names() -> Callable[[str], Term]:
    """Renames variables to `_A`, `_B`, ... as they are met, so that variants become equal."""
    renamed: dict[str, Term] = {}

    def variable(name: str) -> Term:
        rounds, letter = divmod(len(renamed), 26)
        return renamed.setdefault(name, Var(f"_{chr(ord('A') + letter)}{rounds or ''}"))

    return variable
