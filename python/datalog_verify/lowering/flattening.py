"""Take the expressions out of a rule's atoms, and the generators out of its expressions.

This is trusted code.
"""

from collections.abc import Iterator
from functools import cached_property
from operator import is_
from typing import Any

from datalog_verify.lowering.binding import compare, variable
from datalog_verify.model.programs import (
    Aggregate,
    Atom,
    Comparison,
    Compound,
    Element,
    Interval,
    Rule,
    Tally,
    Term,
    Variable,
)
from datalog_verify.model.rules import (
    ANONYMOUS,
    is_constant,
    subterms,
    terms_of,
    variables,
    with_operands,
)


def flattened(rule: Rule, fresh: Iterator[Variable]) -> Rule:
    """Intervals and aggregates then stand alone on the right of an equation with a variable.

    The conditions are in no order yet, and the aggregates have no rules.
    """
    flattener = _Flattener(rule, fresh)
    for condition in rule.conditions:
        flattener.add(condition.operator, condition.left, condition.right)
    body = tuple(map(flattener.atom, rule.body))
    negated = tuple(filter(None, map(flattener.negated, rule.negated)))
    parts = {"head": flattener.atom(rule.head), "body": body, "negated": negated}
    return rule.model_copy(update={**parts, "conditions": tuple(flattener.conditions)})


class _Flattener:
    def __init__(self, rule: Rule, fresh: Iterator[Variable]) -> None:
        self.conditions: list[Comparison] = []
        self._rule = rule
        self._fresh = fresh

    def add(self, operator: Any, left: Term, right: Term) -> None:
        if operator == "=" and isinstance(left, Interval | Aggregate):
            left, right = right, left
        left = self._named(left)
        stands_alone = operator == "=" and isinstance(left, Variable)
        right = self._generator(right) if stands_alone else self._named(right)
        self.conditions.append(compare(operator, left, right))

    def atom(self, atom: Atom) -> Atom:
        terms = (self._named(t) if _is_anonymous(t) else self._simple(t) for t in atom.terms)
        return _with(atom, tuple(terms))

    def negated(self, atom: Atom) -> Atom | None:
        """The kernel's `_` stands for a whole column. With one in a pattern, count the matches."""
        if not any(isinstance(t, Compound) and ANONYMOUS in variables(t) for t in atom.terms):
            return _with(atom, tuple(map(self._simple, atom.terms)))
        atom = _with(atom, tuple(map(self._pattern, atom.terms)))
        names = dict.fromkeys(name for name in variables(*atom.terms) if name != ANONYMOUS)
        matches = Tally.model_construct(
            function="count",
            elements=(Element.model_construct(body=(atom,)),),
            group=tuple(map(variable, names)),
        )
        found = next(self._fresh)
        self.conditions += compare("=", found, matches), compare("=", found, 0)
        return None

    def _pattern(self, term: Term) -> Term:
        is_pattern = isinstance(term, Compound)
        return with_operands(term, self._pattern) if is_pattern else self._simple(term)

    def _simple(self, term: Term) -> Term:
        """A constant or a variable that stands for the term."""
        if isinstance(term, Variable) or is_constant(term):
            return term
        self.add("=", name := next(self._fresh), term)
        return name

    def _named(self, term: Term) -> Term:
        """The term with a variable of its own for each `_`, interval and aggregate."""
        if isinstance(term, Interval | Aggregate):
            return self._simple(term)
        return next(self._fresh) if _is_anonymous(term) else with_operands(term, self._named)

    def _generator(self, term: Term) -> Term:
        if isinstance(term, Aggregate):
            shared = (name for name in dict.fromkeys(variables(term)) if name in self._outer)
            return Tally.model_construct(
                function=term.function, elements=term.elements, group=tuple(map(variable, shared))
            )
        return with_operands(term, self._named) if isinstance(term, Interval) else self._named(term)

    @cached_property
    def _outer(self) -> set[str]:
        parts = (p for term in terms_of(self._rule) for p in subterms(term, in_aggregates=False))
        return {part.variable for part in parts if isinstance(part, Variable)} - {ANONYMOUS}


def _is_anonymous(term: Term) -> bool:
    return isinstance(term, Variable) and term.variable == ANONYMOUS


def _with(atom: Atom, terms: tuple[Term, ...]) -> Atom:
    return atom if all(map(is_, terms, atom.terms)) else atom.model_copy(update={"terms": terms})
