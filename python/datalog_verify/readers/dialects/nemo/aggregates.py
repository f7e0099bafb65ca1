"""Nemo's aggregates. They stand in a head, whose other arguments make the group.

`p(?X, #sum(?N, ?I)) :- body` becomes three rules: one gathers the distinct rows `(?X, ?N, ?I)`, one
lists the groups, and one sums each group's rows.
"""

from collections.abc import Iterable

from datalog_verify.model.programs import Aggregate, Atom, Element, Required, Term, Variable
from datalog_verify.model.rules import ANONYMOUS, is_constant, subterms, with_operands
from datalog_verify.readers.dialects.nemo.functions import signed_64, variable
from datalog_verify.readers.syntax.goals import Goal
from datalog_verify.readers.syntax.reader import make_atom


def written_aggregate(function: str, terms: Iterable[Term]) -> Aggregate:
    """As it is read: the value and the variables that keep rows apart, with no body yet."""
    element = Element.model_construct(terms=tuple(terms))
    return Aggregate.model_construct(function=function, elements=(element,))


def aggregates_in(*terms: Term) -> list[Aggregate]:
    return [part for term in terms for part in subterms(term) if isinstance(part, Aggregate)]


def aggregating(
    head: Atom, goals: tuple[Goal, ...], number: int
) -> list[tuple[Atom, tuple[Goal, ...]]]:
    """The heads and bodies that stand for a rule with one aggregate."""
    (written,) = aggregates_in(*head.terms)
    keys: dict[Term, Variable] = {}

    def key(term: Term) -> Term:
        if is_constant(term):
            return term
        name = term if isinstance(term, Variable) else variable(f"_group{len(keys) + 1}")
        return keys.setdefault(term, name)

    def around(term: Term) -> Term:
        """Beside the aggregate, each variable is a key of its own."""
        if term is written:
            return term
        return key(term) if isinstance(term, Variable) else with_operands(term, around)

    terms = [around(term) if aggregates_in(term) else key(term) for term in head.terms]
    row, group = written.elements[0].terms, tuple(keys.values())
    # No IRI holds a space, so these names are free.
    rows, groups = f"{head.symbol}#rows {number}", f"{head.symbol}#groups {number}"
    own = tuple(variable(f"_value{at}") for at in range(1, len(row) + 1))
    value = _value(written.function, own, make_atom(rows, (*group, *own)))

    def filled(term: Term) -> Term:
        return value if term is written else with_operands(term, filled)

    any_row = make_atom(rows, (*group, *(variable(ANONYMOUS) for _ in row)))
    return [
        (make_atom(rows, (*keys, *row)), goals),
        (make_atom(groups, group), (any_row,)),
        (make_atom(head.symbol, tuple(map(filled, terms))), (make_atom(groups, group),)),
    ]


def _value(function: str, row: tuple[Term, ...], atom: Atom) -> Term:
    """Of other values than integers, Nemo adds some and orders them as it happens to store them."""
    if function != "count":
        message = f"#{function} of other values than 64-bit integers is not supported"
        row = (Required.model_construct(operand=signed_64(row[0]), message=message), *row[1:])
    element = Element.model_construct(terms=row, body=(atom,))
    value = Aggregate.model_construct(function=function, elements=(element,))
    if function != "sum":
        return value
    return Required.model_construct(operand=signed_64(value), message="a #sum leaves 64 bits")
