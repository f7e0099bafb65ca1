"""Prolog runs goals from left to right. A test means what it says only once its variables are
bound, so a clause that would reach one earlier is refused.
"""

from collections import Counter

from datalog_verify.readers.dialects.plain.values import is_variable
from datalog_verify.readers.syntax.grammar import Node, children, kind, tokens
from datalog_verify.readers.syntax.lexicon import unsupported


def check_order(head: Node, body: Node) -> None:
    uses = Counter(_variables(head) + _variables(body))
    _bound_after(body, set(), uses)


def _variables(node: Node) -> list[str]:
    return [str(token) for token in tokens(node) if token.type == "NAME" and is_variable(token)]


def _bound_after(goal: Node, bound: set[str], uses: Counter[str]) -> set[str]:
    match kind(goal), children(goal):
        case "conjunction", parts:
            for part in parts:
                bound = _bound_after(part, bound, uses)
            return bound
        case "disjunction", parts:
            return set.intersection(*(_bound_after(part, bound, uses) for part in parts))
        case "negation", [_, operand]:
            here = Counter(_variables(operand))
            local = {name for name, count in here.items() if count == uses[name]} | {"_"}
            _require(operand, bound | local if kind(operand) == "call" else bound)
            return bound
        case "comparison", [left, "=", right]:
            if not any(bound.issuperset(_variables(side)) for side in (left, right)):
                return bound
        case "comparison", [_, "is", right]:
            _require(right, bound)
        case "comparison", _:
            _require(goal, bound)
    return bound.union(_variables(goal)) - {"_"}


def _require(node: Node, bound: set[str]) -> None:
    for name in _variables(node):
        if name not in bound:
            advice = f"move the goal that binds {name} to the left"
            raise unsupported(
                "tests and negations that come before their variables are bound", advice
            )
