"""How the variables of a rule get their values, as Soufflé works it out before it has types."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from datalog_verify.model.programs import Call, Comparison, Compound, Element, Rule, Term, Variable
from datalog_verify.model.rules import ANONYMOUS, aggregates_of, subterms


def grounded(clause: Rule | Element, given: set[str], without: Term | None = None) -> set[str]:
    """The variables that get values, if all aggregates but one have theirs."""
    known = given.union(*(_bound_by(term) for atom in clause.body for term in atom.terms))

    def has_value(term: Term) -> bool:
        parts = list(subterms(term, in_aggregates=False))
        names = (part.variable for part in parts if isinstance(part, Variable))
        return known.issuperset(names) and not any(part is without for part in parts)

    sides = [pair for each in clause.conditions for pair in _equated(each)]
    size = -1
    while size < len(known):
        size = len(known)
        known.update(*(_bound_by(left) for left, right in sides if has_value(right)))
    return known


def _equated(condition: Comparison) -> Iterator[tuple[Term, Term]]:
    """Both ways round. Two records are equated field by field."""
    pending = [(condition.left, condition.right)] if condition.operator == "=" else []
    for left, right in pending:
        if isinstance(left, Compound) and isinstance(right, Compound):
            pending += zip(left.terms, right.terms, strict=False)
        else:
            yield from ((left, right), (right, left))


def equations_in(clause: Rule | Element) -> Iterator[tuple[Term, Term]]:
    for condition in clause.conditions:
        yield from _equated(condition)
    for aggregate in aggregates_of(clause):
        yield from equations_in(aggregate.elements[0])


def may_change_repeats(names: Sequence[str], equations: Iterable[tuple[Term, Term]]) -> bool:
    """Whether putting equals for equals can decide if one of the variables occurs twice."""
    stands_for: dict[str, list[Term]] = defaultdict(list)
    for left, right in equations:
        for name in _bound_by(left):
            stands_for[name].append(right)
    if len(set(names)) < len(names):
        return not stands_for.keys().isdisjoint(names)
    places: dict[str, object] = {}
    pending: list[tuple[str, object]] = [(name, name) for name in names]
    for name, place in pending:
        if name in places:
            if places[name] != place:
                return True
            continue
        places[name] = place
        for term in stands_for[name]:
            for at, part in enumerate(subterms(term, in_aggregates=False)):
                if isinstance(part, Variable):
                    pending.append((part.variable, (name, at) if at else place))
    return False


def _bound_by(pattern: Term) -> set[str]:
    if isinstance(pattern, Compound):
        return set().union(*map(_bound_by, pattern.terms))
    if isinstance(pattern, Call) and str(pattern.function) == "as":
        return _bound_by(pattern.operands[0])
    return {pattern.variable} - {ANONYMOUS} if isinstance(pattern, Variable) else set()


def names_outside(terms: Iterable[Term]) -> set[str]:
    """The named variables outside of any aggregate."""
    parts = (part for term in terms for part in subterms(term, in_aggregates=False))
    return {part.variable for part in parts if isinstance(part, Variable)} - {ANONYMOUS}
