"""Which variables an aggregate shares with its rule, and which matches it counts as one."""

from collections.abc import Iterable, Mapping
from functools import partial

from datalog_verify.model.programs import (
    Aggregate,
    Atom,
    Call,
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
from datalog_verify.readers.dialects.souffle.grounding import (
    equations_in,
    grounded,
    may_change_repeats,
    names_outside,
)
from datalog_verify.readers.syntax.goals import compare
from datalog_verify.readers.syntax.lexicon import unsupported


def scoped(rule: Rule, names: Names) -> Rule:
    """Each aggregate then has local variables of its own, its whole tuple, and no witness."""
    return _Scopes(rule, names).clause(rule, set()) if aggregates_of(rule) else rule


class _Scopes:
    def __init__(self, rule: Rule, names: Names) -> None:
        self._names = names
        self._uses = list(variables(*terms_of(rule)))
        self._taken = names_outside(terms_of(rule))
        self._equations = list(equations_in(rule))

    def clause(self, clause: Clause, given: set[str]) -> Clause:
        """`given` are the variables that have their values from further out."""
        unbound = names_outside(terms_of(clause)) - grounded(clause, given)
        copies: list[Element] = []

        def change(term: Term) -> Term:
            if not isinstance(term, Aggregate):
                return with_operands(term, change)
            element = term.elements[0]
            in_value = set(variables(*element.terms))
            shared = grounded(clause, given, without=term) - in_value
            witnesses = unbound & grounded(element, set())
            self._check_value(term, in_value - witnesses)
            local = names_outside(terms_of(element)) - shared
            if deeper := unbound.intersection(variables(term)) - local:
                raise unsupported("witnesses of nested aggregates", min(deeper))
            own = {name: self._own(name) for name in sorted(local)}
            inner = with_terms(element, partial(_renamed, own))
            self._equations += equations_in(inner)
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
        others = sorted(names_outside(terms_of(element)) - set(variables(*value)))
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
        if _has_wildcard(atoms[0].terms) and may_change_repeats(names, self._equations):
            feature = "counts and sums over an atom with `_` whose variables an equation ties"
            raise unsupported(feature, "give each `_` a name")
        return len(set(names)) == len(names)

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
