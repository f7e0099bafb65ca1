"""Answers that wait to be checked, and the file in which the meta-interpreter writes them."""

from collections.abc import Sequence
from typing import NamedTuple

from datalog_verify.model.errors import InputError
from datalog_verify.model.terms import CONS, NIL, App, Term
from datalog_verify.readers.first_order.parser import Source
from datalog_verify.resolution.programs import BRANCHES, BUILT_IN


class Claim(NamedTuple):
    """Values for the goal's variables, and the clauses of a leftmost derivation.

    Clauses count from 0 and begin with the built-in ones. `choices` leaves out those for `true`,
    `=` and `,`. A variable without a value gets the one that the derivation gives it.
    """

    values: dict[str, Term]
    choices: Sequence[int]


def is_shown(variable: str) -> bool:
    return not variable.startswith("_")


def read_claims(text: str, file: str | None, variables: Sequence[str]) -> list[Claim]:
    """Terms `answer(['X' = VALUE, ...], [CHOICE, ...]).` for a goal with these variables."""
    shown = sorted(filter(is_shown, variables))
    claims = []
    for term, line, ended in Source(text, file).sentences(text):
        try:
            if not ended:
                raise ValueError("the answer has no full stop")
            claims.append(_claim(term, shown))
        except ValueError as fault:
            raise InputError(str(fault), file, line) from None
    return claims


def _claim(term: Term, shown: list[str]) -> Claim:
    match term:
        case App("answer", (App("cyclic", ()), choices)):
            values = {}
        case App("answer", (bindings, choices)):
            pairs = [pair for pair in map(_binding, _items(bindings)) if is_shown(pair[0])]
            if sorted(name for name, _ in pairs) != shown:
                names = ", ".join(shown) or "none"
                raise ValueError(f"the answer does not bind just the goal's variables ({names})")
            values = dict(pairs)
        case _:
            raise ValueError("expected answer(BINDINGS, CHOICES), as the meta-interpreter writes")
    return Claim(values, [_choice(choice) for choice in _items(choices)])


def _binding(term: Term) -> tuple[str, Term]:
    match term:
        case App("=", (App(str(name), ()), value)):
            return name, value
    raise ValueError("a binding must be 'NAME' = VALUE")


def _choice(term: Term) -> int:
    match term:
        case App(int(number), ()) if 1 <= number < 2**32:
            return len(BUILT_IN) + number - 1
        case App(str(branch), ()) if branch in BRANCHES:
            return BRANCHES[branch]
    raise ValueError("a choice must be left, right, or the number of a clause, counted from 1")


def _items(term: Term) -> list[Term]:
    items = []
    while isinstance(term, App) and term.symbol == CONS and len(term.arguments) == 2:
        item, term = term.arguments
        items.append(item)
    if term != NIL:
        raise ValueError("an answer's bindings and choices must be lists")
    return items
