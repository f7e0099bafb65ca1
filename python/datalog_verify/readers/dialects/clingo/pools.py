"""Pools and intervals. A rule with `(a;b)` or `1..3` stands for one rule for each choice."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from math import prod

from lark import Token, Tree

from datalog_verify.readers.syntax.grammar import Node, children, kind

_WITH_OWN_POOLS = ("set", "conditional")
_OF_TERMS = ("comparison", "aggregate", "arguments")


@dataclass(frozen=True)
class Pools:
    bound: Callable[[Node], int | None]
    """The value of one end of an interval. With None, the interval is left to the kernel."""

    def count(self, node: Node, is_term: bool = False) -> int:
        """How many choices there are, found without making them."""
        parts = children(node)
        match kind(node):
            case name if name in _WITH_OWN_POOLS:
                return 1
            case "interval" if (numbers := self._interval(node)) is not None:
                return len(numbers)
            case "pooled_call":
                return sum(self.count(part, True) for part in parts[1:]) if parts[1:] else 1
            case "disjunction" if is_term:
                return sum(self.count(part, True) for part in parts)
        return prod(self.count(part, is_term or kind(node) in _OF_TERMS) for part in parts)

    def choices(self, node: Node, is_term: bool = False) -> Iterator[Node]:
        """The node under each choice, with a `call` in place of each `pooled_call`."""
        if isinstance(node, Token) or node.data in _WITH_OWN_POOLS:
            yield node
        elif node.data == "interval" and (numbers := self._interval(node)) is not None:
            yield from (Token("NUMBER", str(number)) for number in numbers)
        elif node.data == "pooled_call":
            name, *lists = node.children
            for arguments in list(map(children, lists)) or [[]]:
                yield from self._combine("call", [name, *arguments], True)
        elif node.data == "disjunction" and is_term:
            for part in node.children:
                yield from self.choices(part, True)
        else:
            yield from self._combine(node.data, node.children, is_term or node.data in _OF_TERMS)

    def _combine(self, name: str, parts: Sequence[Node], is_term: bool) -> Iterator[Node]:
        if all(self.count(part, is_term) for part in parts):  # else the others may be vast
            for choice in product(*(self.choices(part, is_term) for part in parts)):
                yield Tree(name, list(choice))

    def _interval(self, node: Node) -> range | None:
        low, high = map(self.bound, children(node))
        return None if low is None or high is None else range(low, high + 1)
