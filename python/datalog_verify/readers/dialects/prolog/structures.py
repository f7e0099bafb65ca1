"""Prolog's compound terms and lists. A list is made of `'[|]'` and `[]`, as in SWI-Prolog."""

from collections.abc import Sequence

from datalog_verify.model.constants import MAX_VALUE_DEPTH, Constructed, Literal
from datalog_verify.model.programs import Compound, Term
from datalog_verify.model.rules import compound
from datalog_verify.model.wire import too_deep
from datalog_verify.readers.limits import check_value
from datalog_verify.readers.syntax.lexicon import unsupported

CELL = "[|]"
EMPTY = Literal("[]")


def structure(name: str, arguments: Sequence[Term]) -> Term:
    if not arguments or name in (".", "dict"):
        raise unsupported("dicts and compound terms with no arguments")
    return compound(name, arguments)


def listed(items: Sequence[Term], tail: Term = EMPTY) -> Term:
    if len(items) > MAX_VALUE_DEPTH:
        raise too_deep()
    for item in reversed(items):
        tail = compound(CELL, (item, tail))
    if isinstance(tail, Constructed):
        check_value(tail)
    return tail


def items_of(term: Term) -> tuple[list[Term], Term]:
    """The items with which a list starts, and what follows them."""
    items: list[Term] = []
    while True:
        match term:
            case Constructed("[|]", [item, rest]) | Compound(constructor="[|]", terms=[item, rest]):
                items.append(item)
                term = rest
            case _:
                return items, term
