"""Proofs as pydantic models: trees, graphs and ordered graphs."""

from collections.abc import Iterator, Sequence
from typing import Any, Self

from pydantic import StrictInt

from datalog_verify.model.programs import Atom, Model

_SHOWN_NODES = 30


class ProofTree(Model):
    """An atom, and proofs of its premises in the order of the rule's body.

    Comparing, hashing, printing, copying and pickling work at any depth.
    """

    atom: Atom
    children: tuple["ProofTree", ...] = ()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, ProofTree):
            return NotImplemented
        pairs = [(self, other)]
        compared = set()
        while pairs:
            left, right = pairs.pop()
            if left is right or (id(left), id(right)) in compared:
                continue
            compared.add((id(left), id(right)))
            if len(left.children) != len(right.children) or left.atom != right.atom:
                return False
            pairs += zip(left.children, right.children, strict=True)
        return True

    def __hash__(self) -> int:
        return hash((self.atom, *(child.atom for child in self.children)))

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        yield "atom", self.atom
        yield "children", _Verbatim(_sketch(self.children, iter(range(_SHOWN_NODES))))

    def __deepcopy__(self, memo: dict[int, Any] | None = None) -> Self:
        return self.__copy__()

    def __reduce__(self) -> tuple[Any, ...]:
        nodes = list(leaves_first([self]))
        index = {id(node): position for position, node in enumerate(nodes)}
        return _rebuild, ([(n.atom, [index[id(child)] for child in n.children]) for n in nodes],)


class Inference(Model):
    """An atom and the atoms that it follows from."""

    atom: Atom
    premises: tuple[Atom, ...] = ()


class ProofGraph(Model):
    """Inferences in any order. An atom that no inference gives premises for is a leaf."""

    inferences: tuple[Inference, ...]


class Step(Model):
    """An atom and the indices of the earlier steps that it follows from."""

    atom: Atom
    premises: tuple[StrictInt, ...] = ()


class OrderedProofGraph(Model):
    """Steps that each come after their premises."""

    steps: tuple[Step, ...]


def leaves_first(trees: Sequence[ProofTree]) -> Iterator[ProofTree]:
    """Each node once, after its children, however often the same object is used."""
    entered = set()
    stack = [(tree, False) for tree in reversed(trees)]
    while stack:
        node, leaving = stack.pop()
        if leaving:
            yield node
        elif id(node) not in entered:
            entered.add(id(node))
            stack.append((node, True))
            stack += [(child, False) for child in reversed(node.children)]


def _rebuild(steps: list[tuple[Atom, list[int]]]) -> ProofTree:
    nodes: list[ProofTree] = []
    for atom, premises in steps:
        nodes.append(ProofTree(atom=atom, children=tuple(nodes[index] for index in premises)))
    return nodes[-1]


class _Verbatim(str):
    def __repr__(self) -> str:
        return str(self)


def _sketch(trees: Sequence[ProofTree], allowance: Iterator[int]) -> str:
    shown = []
    for tree in trees:
        if next(allowance, None) is None:
            shown.append("...")
            break
        shown.append(f"ProofTree(atom={tree.atom!r}, children={_sketch(tree.children, allowance)})")
    return f"({', '.join(shown)}{',' * (len(shown) == 1)})"
