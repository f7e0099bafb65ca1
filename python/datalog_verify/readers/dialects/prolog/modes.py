"""Prolog runs goals from left to right. A test means what it says only once its variables are
bound, so a clause that would reach one earlier is refused.
"""

from collections import Counter

from datalog_verify.readers.dialects.plain.values import is_variable
from datalog_verify.readers.syntax.grammar import Node, children, kind, tokens
from datalog_verify.readers.syntax.lexicon import unsupported


class Modes:
    """Checks one clause."""

    def __init__(self, head: Node, body: Node) -> None:
        self._uses = Counter(_variables(body))
        self._searched: set[int] = set()
        self._bound_after(body, set(), {*_variables(head), *_outside_negations(body)})

    def needs_helper(self, negated: Node) -> bool:
        """Whether it says more than that one atom has no match, or that some tests fail."""
        return id(negated) in self._searched

    def _bound_after(self, goal: Node, bound: set[str], outer: set[str]) -> set[str]:
        """`outer` are the variables that a negation at this place cannot have for itself."""
        match kind(goal), children(goal):
            case "conjunction", parts:
                for part in parts:
                    bound = self._bound_after(part, bound, outer)
                return bound
            case "disjunction", parts:
                return set.intersection(*(self._bound_after(p, bound, outer) for p in parts))
            case "negation", [_, operand]:
                self._negation(operand, bound, outer)
                return bound
            case "comparison", [left, "=", right]:
                if not any(bound.issuperset(_variables(side)) for side in (left, right)):
                    return bound
            case "comparison", [_, "is", right]:
                _require(right, bound)
            case "comparison", _:
                _require(goal, bound)
        return bound.union(_variables(goal)) - {"_"}

    def _negation(self, operand: Node, bound: set[str], outer: set[str]) -> None:
        here = Counter(_variables(operand))
        own = here.keys() - bound - (outer - {"_"})
        _require(operand, bound | own)
        self._bound_after(operand, bound, outer | _outside_negations(operand))
        if kind(operand) == "call":
            nested = (part for part in children(operand) if children(part))
            is_simple = all(here[name] == self._uses[name] for name in own - {"_"})
            is_simple &= all(own.isdisjoint(_variables(part)) for part in nested)
        else:
            is_simple = not own and all(token.type != "NOT" for token in tokens(operand))
        if not is_simple:
            self._searched.add(id(operand))


def _variables(node: Node) -> list[str]:
    return [str(token) for token in tokens(node) if token.type == "NAME" and is_variable(token)]


def _outside_negations(goal: Node) -> set[str]:
    if kind(goal) in ("conjunction", "disjunction"):
        return set().union(*map(_outside_negations, children(goal)))
    return set() if kind(goal) == "negation" else set(_variables(goal))


def _require(node: Node, bound: set[str]) -> None:
    for name in _variables(node):
        if name not in bound:
            advice = f"move the goal that binds {name} to the left"
            raise unsupported(
                "tests and negations that come before their variables are bound", advice
            )
