"""Refusals that depend on the facts as well as on the rules.

The kernel computes with integers alone. Some engines compute with other values too. If such a
value can reach an operator, we would check another program than the one that ran, so we refuse.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from datalog_verify.model.columns import Table, Vocabulary
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import (
    Aggregate,
    Compound,
    Expression,
    Location,
    Operation,
    Program,
    Rule,
    Term,
    Variable,
    Within,
)
from datalog_verify.model.rules import subterms, terms_of, with_operands, with_terms
from datalog_verify.readers.syntax.lexicon import Lexicon, placed, unsupported

_Column = tuple[Relation, int]


class Hazard(NamedTuple):
    """A feature that is in use if an uncovered value can reach one of some operands."""

    feature: str
    is_uncovered: Callable[[Constant], bool]
    operands: Callable[[Rule], Iterator[Term]]

    def check(
        self, program: Program, vocabulary: Vocabulary, tables: Sequence[Table], lexicon: Lexicon
    ) -> None:
        exposed = [rule for rule in program.rules if next(self.operands(rule), None) is not None]
        if not exposed:
            return
        flow = _Flow(self.is_uncovered)
        flow.start(vocabulary, tables)
        flow.spread(program.rules)
        for rule in exposed:
            variables = flow.variables(rule)
            for term in self.operands(rule):
                if (value := flow.value(term, variables)) is not None:
                    example = f"{lexicon.spell_term(value)} can reach this rule"
                    raise at_rule(rule, unsupported(self.feature, example))


def at_rule(rule: Rule, error: InputError) -> InputError:
    location = rule.location or Location.model_construct()
    return placed(error, location.file, location.line)


class _Flow:
    """For each column that may hold an uncovered value, an example of one."""

    def __init__(self, is_uncovered: Callable[[Constant], bool]) -> None:
        self.is_uncovered = is_uncovered
        self.columns: dict[_Column, Constant] = {}

    def start(self, vocabulary: Vocabulary, tables: Sequence[Table]) -> None:
        constants = vocabulary.constants.by_code
        codes = {code for code, constant in enumerate(constants) if self.is_uncovered(constant)}
        for table in tables if codes else ():
            arity = table.relation.arity
            for index in range(arity):
                if found := codes.intersection(table.cells[index::arity]):
                    self.columns[table.relation, index] = constants[min(found)]

    def spread(self, rules: Sequence[Rule]) -> None:
        readers = defaultdict(list)
        for rule in rules:
            for atom in rule.body:
                readers[atom.relation].append(rule)
        pending = list(rules)
        while pending:
            rule = pending.pop()
            relation, variables = rule.head.relation, self.variables(rule)
            for index, term in enumerate(rule.head.terms):
                value = self.value(term, variables)
                if value is not None and (relation, index) not in self.columns:
                    self.columns[relation, index] = value
                    pending += readers[relation]

    def variables(self, rule: Rule) -> dict[str, Constant]:
        """Those that may take an uncovered value: from all of their columns, or through `=`."""
        variables: dict[str, Constant] = {}
        covered = set()
        for atom in rule.body:
            for index, term in enumerate(atom.terms):
                if isinstance(term, Variable):
                    if (value := self.columns.get((atom.relation, index))) is None:
                        covered.add(term.variable)
                    else:
                        variables[term.variable] = value
                elif (value := self.columns.get((atom.relation, index))) is not None:
                    variables.update(dict.fromkeys(_matched(term), value))
        variables = {name: value for name, value in variables.items() if name not in covered}
        equations = [(c.left, c.right) for c in rule.conditions if c.operator == "="]
        equations += [(right, left) for left, right in equations]
        known = -1
        while known < len(variables):
            known = len(variables)
            for target, source in equations:
                if (value := self.value(source, variables)) is not None:
                    for name in set(_matched(target)) - covered:
                        variables.setdefault(name, value)
        return variables

    def value(self, term: Term, variables: dict[str, Constant]) -> Constant | None:
        if isinstance(term, Variable):
            return variables.get(term.variable)
        if isinstance(term, Compound):
            values = (self.value(part, variables) for part in term.terms)
            return next((value for value in values if value is not None), None)
        if isinstance(term, Expression):
            return None
        return term if self.is_uncovered(term) else None


def _matched(term: Term) -> list[str]:
    """The variables that take the value, or a part of it, when the term matches one."""
    if isinstance(term, Compound):
        return [name for part in term.terms for name in _matched(part)]
    return [term.variable] if isinstance(term, Variable) else []


def hides_values(rules: Sequence[Rule]) -> bool:
    """Whether values pass through patterns or aggregates, where a `Hazard` loses track."""
    parts = (part for rule in rules for term in terms_of(rule) for part in subterms(term))
    return any(isinstance(part, Compound | Aggregate) for part in parts)


def rewritten(rules: Sequence[Rule], change: Callable[[Term], Term]) -> list[Rule]:
    """The rules with each term changed, from the inside out."""

    def changed(term: Term) -> Term:
        return change(with_operands(term, changed))

    return [with_terms(rule, changed) for rule in rules]


def computed(rule: Rule) -> Iterator[Term]:
    for term in terms_of(rule):
        if isinstance(term, Operation | Within):
            yield from subterms(term)
