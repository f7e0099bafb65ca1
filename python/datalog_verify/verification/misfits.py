"""Where a rule first departs from a step that the kernel did not accept."""

from collections.abc import Iterable, Sequence
from itertools import permutations
from typing import NamedTuple

from datalog_verify.kernel.instances import shape_of
from datalog_verify.kernel.matching import (
    Bindings,
    Query,
    find_fact,
    first_match,
    matches,
    step_cells,
    step_terms,
    substitute,
    value_of,
)
from datalog_verify.kernel.models import ProvedModel
from datalog_verify.lowering.binding import assigned, variable
from datalog_verify.lowering.problem import Problem
from datalog_verify.lowering.ruleset import refusal_error
from datalog_verify.model.columns import Fact
from datalog_verify.model.programs import (
    Aggregate,
    Atom,
    Comparison,
    Field,
    Interval,
    Rule,
    Term,
    Variable,
    Within,
)
from datalog_verify.model.rules import ANONYMOUS, requirements, variable_names, variables
from datalog_verify.readers.spelling import (
    spell_atom,
    spell_comparison,
    spell_constant,
    spell_fact,
    spell_negated,
    spell_term,
)
from datalog_verify.reports.report import count

_MOST_PERMUTED = 6


class Misfit(NamedTuple):
    closeness: int
    """More agreement makes the rule closer."""
    reason: str


class Misfits:
    """`known` has the facts of what the rules negate."""

    def __init__(self, known: ProvedModel, problem: Problem) -> None:
        self._known = known
        self._problem = problem
        self._dialect = problem.program.dialect

    def of(self, index: int, fact: Fact, premises: Sequence[Fact]) -> Misfit:
        rule, dialect = self._problem.rules[index], self._dialect
        if (bindings := self._fit(rule.head, fact, {})) is None:
            return Misfit(-1, f"its head {spell_atom(rule.head, dialect)} does not match")
        expected, size = [atom.relation for atom in rule.body], len(premises)
        closeness = 2 * len(set(shape_of(premises)).intersection(expected))
        if len(expected) != size:
            reason = f"the rule has {count(len(expected), 'premise')}; the step has {size}"
            return Misfit(max(closeness - abs(len(expected) - size), 0), reason)
        for position, (atom, premise) in enumerate(zip(rule.body, premises, strict=True), 1):
            if (extended := self._fit(atom, premise, bindings)) is None:
                if self._fits_in_another_order(rule, fact, premises):
                    reason = "the premises are not in the order of the rule's body"
                    return Misfit(closeness + 2 * size, reason)
                found = f"premise {position} is {spell_fact(*premise, dialect)}"
                needed = spell_atom(substitute(atom, bindings), dialect)
                return Misfit(closeness + position, f"{found}; the rule needs {needed}")
            bindings = extended
        reason = self._failed_test(rule, self._problem.program.rules[index], bindings)
        return Misfit(closeness + 3 * size + 1, reason)

    def _fit(self, atom: Atom, fact: Fact, bindings: Bindings) -> Bindings | None:
        if (atom.relation,) != shape_of([fact]):
            return None
        terms = substitute(atom, bindings).terms
        found = matches(self._known, Query(terms), [fact[1]], variables(*terms))
        return bindings | found[0].bindings if found else None

    def _fits_in_another_order(self, rule: Rule, fact: Fact, premises: Sequence[Fact]) -> bool:
        expected = tuple(atom.relation for atom in rule.body)
        orders = permutations(premises) if len(premises) <= _MOST_PERMUTED else ()
        rows = [step_cells([fact, *order]) for order in orders if shape_of(order) == expected]
        return bool(rows and matches(self._known, Query(step_terms(rule)), rows))

    def _failed_test(self, rule: Rule, written: Rule, bindings: Bindings) -> str:
        for condition in rule.conditions:
            target = assigned(condition, bindings)
            read = (condition.left, condition.right) if target is None else (condition.right,)
            if _is_bound(bindings, *read):
                query = Query(conditions=[condition])
                extended = first_match(self._known, query, bindings, variables(condition.left))
                if extended is None:
                    return self._failed_condition(condition, read, written, bindings)
                bindings = extended
        for atom in rule.negated:
            if _is_bound(bindings, *atom.terms) and (
                found := find_fact(self._known, atom, bindings)
            ):
                needed = spell_negated(substitute(atom, bindings), self._dialect)
                return f"the rule needs {needed}, but {spell_fact(*found, self._dialect)} holds"
        if self._problem.domain is not None:
            return "no values from the finite domain fit the rule's unsafe variables"
        return "the checker does not accept this use of the rule"

    def _failed_condition(
        self, condition: Comparison, read: Sequence[Term], written: Rule, bindings: Bindings
    ) -> str:
        dialect = self._dialect
        for required in requirements(*read):
            if value_of(self._known, required, bindings) is None:
                raise refusal_error(written, required.message, dialect)
        if isinstance(condition.right, Field):
            value = self._value(condition.right.operand, bindings)
            return f"{value} does not match the rule's pattern{self._where(read[:-1], bindings)}"
        for side in read:
            if value_of(self._known, side, bindings) is None:
                undefined = value_of(self._known, _bare(side), bindings) is None
                fault = "has no value" if undefined else "is out of range"
                return f"{spell_term(_bare(side), dialect)} {fault}{self._where([side], bindings)}"
        left, right = condition.left, condition.right
        is_added = isinstance(left, Variable) and left.variable not in variable_names(written)
        if isinstance(right, Interval) and is_added:
            where = self._where([right], bindings)
            return f"{self._value(left, bindings)} is not in {spell_term(right, dialect)}{where}"
        if is_added or isinstance(right, Aggregate):
            value, found = (self._value(side, bindings) for side in (right, left))
            where = self._where([right], bindings)
            return f"{spell_term(_bare(right), dialect)} is {value}{where}; the step has {found}"
        return f"{spell_comparison(condition, dialect)} is false{self._where(read, bindings)}"

    def _where(self, terms: Iterable[Term], bindings: Bindings) -> str:
        named = map(variable, dict.fromkeys(variables(*terms)))
        values = [f"{spell_term(v, self._dialect)} = {self._value(v, bindings)}" for v in named]
        return f" for {', '.join(values)}" if values else ""

    def _value(self, term: Term, bindings: Bindings) -> str:
        value = value_of(self._known, term, bindings)
        return "undefined" if value is None else spell_constant(value, self._dialect)


def _is_bound(bindings: Bindings, *terms: Term) -> bool:
    return all(name in bindings or name == ANONYMOUS for name in variables(*terms))


def _bare(term: Term) -> Term:
    return term.operand if isinstance(term, Within) else term
