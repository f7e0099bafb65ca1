"""Which variables an aggregate shares with its rule, and which matches it counts as one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial

from datalog_verify.model.programs import (
    Aggregate,
    Atom,
    Call,
    Comparison,
    Compound,
    Element,
    Rule,
    Term,
    Variable,
)
from datalog_verify.model.rules import (
    ANONYMOUS,
    Clause,
    aggregates_of,
    names_in,
    subterms,
    terms_of,
    variables,
    with_operands,
    with_terms,
)
from datalog_verify.readers.dialects.souffle.functors import Names
from datalog_verify.readers.syntax.goals import compare
from datalog_verify.readers.syntax.lexicon import unsupported


def scoped(rule: Rule, names: Names) -> Rule:
    """Each aggregate then has local variables of its own, its whole tuple, and no witness."""
    return _Scopes(rule, names).clause(rule, set()) if aggregates_of(rule) else rule


class _Scopes:
    def __init__(self, rule: Rule, names: Names) -> None:
        self._names = names
        self._uses = list(variables(*terms_of(rule)))
        self._taken = _level(terms_of(rule))
        self._equations = list(_equations(rule))

    def clause(self, clause: Clause, given: set[str]) -> Clause:
        """`given` are the variables that have their values from further out."""
        unbound = _level(terms_of(clause)) - _grounded(clause, given)
        copies: list[Element] = []

        def change(term: Term) -> Term:
            if not isinstance(term, Aggregate):
                return with_operands(term, change)
            element = term.elements[0]
            in_value = set(variables(*element.terms))
            self._check_value(term, in_value)
            shared = _grounded(clause, given, without=term) - in_value
            witnesses = unbound & _grounded(element, set())
            local = _level(terms_of(element)) - shared
            own = {name: self._own(name) for name in sorted(local)}
            inner = with_terms(element, partial(_renamed, own))
            inner = self.clause(self._with_tuple(term.function, inner), shared)
            result = term.model_copy(update={"elements": (inner,)})
            if not witnesses:
                return result
            _check_witnesses(term, witnesses, local, is_nested=isinstance(clause, Element))
            copies.append(_attaining(element, best := self._names.fresh(term.function), result))
            return best

        changed = with_terms(clause, change)
        parts = {
            part: tuple(goal for each in (changed, *copies) for goal in getattr(each, part))
            for part in ("body", "negated", "conditions")
        }
        return changed.model_copy(update=parts)

    def _own(self, name: str) -> Variable:
        """A local variable keeps its name if it is the first to have it."""
        if name in self._taken:
            return self._names.fresh(name)
        self._taken.add(name)
        return Variable.model_construct(variable=name)

    def _check_value(self, aggregate: Aggregate, in_value: set[str]) -> None:
        """Soufflé's own name for the value of an expression can clash with a renamed `x`."""
        is_computed = not all(isinstance(t, Variable) for t in aggregate.elements[0].terms)
        is_elsewhere = self._uses.count("x") > names_in(aggregate).count("x")
        if is_computed and "x" in in_value and is_elsewhere:
            feature = "aggregates of an expression in a variable x that also occurs elsewhere"
            raise unsupported(feature, "Soufflé can confuse the two; rename one")

    def _with_tuple(self, function: str, element: Element) -> Element:
        """Matches differ by their variables and, in a lone atom, by what each `_` stands for."""
        if function in ("min", "max"):
            return element
        open_atoms = [atom for atom in element.body if _has_wildcard(atom.terms)]
        if any(open_atoms.count(atom) > 1 for atom in open_atoms):
            raise unsupported("counts and sums that repeat an atom with `_`")
        if self._scans_rows(element):
            body = tuple(map(self._without_wildcards, element.body))
            element = element.model_copy(update={"body": body})
        value = element.terms
        if value and not isinstance(value[0], Variable | int):
            named = self._names.fresh("value")
            conditions = (*element.conditions, compare(named, "=", value[0]))
            value, element = (named,), element.model_copy(update={"conditions": conditions})
        others = sorted(_level(terms_of(element)) - set(variables(*value)))
        row = (*value, *(Variable.model_construct(variable=name) for name in others))
        return element.model_copy(update={"terms": row})

    def _scans_rows(self, element: Element) -> bool:
        """Soufflé scans a lone atom. Any other body it first projects on its variables."""
        parts = [part for term in terms_of(element) for part in subterms(term)]
        if any(isinstance(part, Compound) and _has_wildcard(part.terms) for part in parts):
            raise unsupported("counts and sums with `_` in a record", "give it a name")
        atoms = [atom for at, atom in enumerate(element.body) if atom not in element.body[:at]]
        if len(atoms) != 1 or aggregates_of(element) or any(map(_is_range, parts)):
            return False
        names = [name for term in atoms[0].terms for name in names_in(term)]
        if len(set(names)) < len(names):
            return False
        if _has_wildcard(atoms[0].terms) and _may_merge(
            names, [*self._equations, *_equations(element)]
        ):
            feature = "counts and sums over an atom with `_` whose variables an equation ties"
            raise unsupported(feature, "give each `_` a name")
        return True

    def _without_wildcards(self, atom: Atom) -> Atom:
        terms = (self._names.fresh("_") if _is_wildcard(term) else term for term in atom.terms)
        return atom.model_copy(update={"terms": tuple(terms)})


def _check_witnesses(
    aggregate: Aggregate, witnesses: set[str], local: set[str], *, is_nested: bool
) -> None:
    """Soufflé copies the body into the rule, where its other variables come to form groups."""
    element = aggregate.elements[0]
    if aggregate.function not in ("min", "max"):
        raise unsupported("witnesses of a count or a sum", min(witnesses))
    if is_nested or aggregates_of(element):
        raise unsupported("witnesses of nested aggregates", min(witnesses))
    value = {term.variable for term in element.terms if isinstance(term, Variable)}
    if value & witnesses:
        raise unsupported("witnesses that are the aggregated variable", min(value))
    if others := local - witnesses - value:
        feature = "aggregates with a witness and a further local variable"
        raise unsupported(feature, f"Soufflé groups by {min(others)}")


def _attaining(element: Element, best: Variable, aggregate: Aggregate) -> Element:
    """The goals that hold of the matches in which the aggregate's value is reached."""
    value, conditions = element.terms[0], [compare(best, "=", aggregate)]
    if isinstance(value, Variable):
        element = with_terms(element, partial(_renamed, {value.variable: best}))
    else:
        conditions.append(compare(best, "=", value))
    return element.model_copy(update={"conditions": (*element.conditions, *conditions)})


def _grounded(clause: Rule | Element, given: set[str], without: Term | None = None) -> set[str]:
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


def _equations(clause: Rule | Element) -> Iterator[tuple[Term, Term]]:
    for condition in clause.conditions:
        yield from _equated(condition)
    for aggregate in aggregates_of(clause):
        yield from _equations(aggregate.elements[0])


def _may_merge(names: Sequence[str], equations: Iterable[tuple[Term, Term]]) -> bool:
    """Whether putting equals for equals can make one variable of two."""
    stands_for: dict[str, set[str]] = defaultdict(set)
    for left, right in equations:
        for name in _bound_by(left):
            stands_for[name] |= _level([right])
    owners: dict[str, str] = {}
    for name in names:
        pending = [name]
        for reached in pending:
            if reached not in owners:
                owners[reached] = name
                pending += stands_for[reached]
            elif owners[reached] != name:
                return True
    return False


def _bound_by(pattern: Term) -> set[str]:
    if isinstance(pattern, Compound):
        return set().union(*map(_bound_by, pattern.terms))
    if isinstance(pattern, Call) and str(pattern.function) == "as":
        return _bound_by(pattern.operands[0])
    return {pattern.variable} - {ANONYMOUS} if isinstance(pattern, Variable) else set()


def _level(terms: Iterable[Term]) -> set[str]:
    """The named variables outside of any aggregate."""
    parts = (part for term in terms for part in subterms(term, in_aggregates=False))
    return {part.variable for part in parts if isinstance(part, Variable)} - {ANONYMOUS}


def _renamed(names: Mapping[str, Variable], term: Term) -> Term:
    if isinstance(term, Variable):
        return names.get(term.variable, term)
    return with_operands(term, partial(_renamed, names))


def _has_wildcard(terms: Iterable[Term]) -> bool:
    return ANONYMOUS in variables(*terms)


def _is_wildcard(term: Term) -> bool:
    return isinstance(term, Variable) and term.variable == ANONYMOUS


def _is_range(term: Term) -> bool:
    return isinstance(term, Call) and str(term.function) == "range"
