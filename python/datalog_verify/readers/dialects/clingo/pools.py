"""Pools and intervals. A rule with `(a;b)` or `1..3` stands for one rule for each choice."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod

from lark import Token, Tree

from datalog_verify.readers.syntax.grammar import Node, children, kind


@dataclass(frozen=True)
class Pools:
    bound: Callable[[Node], int]
    """The value of one end of an interval."""

    def count(self, node: Node, is_term: bool = False) -> int:
        """How many choices there are, found without making them."""
        parts = children(node)
        match kind(node):
            case "interval":
                return len(self._interval(node))
            case "pooled_call":
                return sum(self.count(part, True) for part in parts[1:]) if parts[1:] else 1
            case "disjunction" if is_term:
                return sum(self.count(part, True) for part in parts)
        return prod(self.count(part, is_term or kind(node) == "comparison") for part in parts)

    def choices(self, node: Node, is_term: bool = False) -> Iterator[Node]:
        """The node under each choice, with a `call` in place of each `pooled_call`."""
        if isinstance(node, Token):
            yield node
        elif node.data == "interval":
            yield from (Token("NUMBER", str(number)) for number in self._interval(node))
        elif node.data == "pooled_call":
            name, *lists = node.children
            for arguments in list(map(children, lists)) or [[]]:
                yield from self._combine("call", [name, *arguments], True)
        elif node.data == "disjunction" and is_term:
            for part in node.children:
                yield from self.choices(part, True)
        else:
            yield from self._combine(node.data, node.children, is_term or node.data == "comparison")

    def _combine(self, name: str, parts: Sequence[Node], is_term: bool) -> Iterator[Node]:
        if all(self.count(part, is_term) for part in parts):  # else the others may be vast
            for choice in product(*(self.choices(part, is_term) for part in parts)):
                yield Tree(name, list(choice))

    def _interval(self, node: Node) -> range:
        low, high = map(self.bound, children(node))
        return range(low, high + 1)
