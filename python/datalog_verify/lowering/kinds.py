"""Which kinds of constant can reach each term of a rule. It may name too many, never too few."""

from collections import defaultdict
from enum import IntFlag
from functools import cached_property, reduce
from operator import or_

from datalog_verify.lowering.binding import assigned
from datalog_verify.lowering.problem import Problem
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.decimals import is_decimal
from datalog_verify.model.programs import Rule, Term, Variable
from datalog_verify.model.rules import rule_constants


class Kind(IntFlag):
    NONE = 0
    INTEGER = 1
    DECIMAL = 2
    NUMBER = 3
    TEXT = 4


def kind_of(constant: Constant) -> Kind:
    if isinstance(constant, int):
        return Kind.INTEGER
    return Kind.DECIMAL if is_decimal(constant) else Kind.TEXT


class Kinds:
    """For the rules that have conditions."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._columns: dict[tuple[Relation, int], Kind] = defaultdict(lambda: Kind.NONE)
        rules, constants = problem.rules.values(), problem.vocabulary.constants.by_code
        needed = problem.closure(a.relation for r in rules if r.conditions for a in r.body)
        for table in (each for each in problem.facts if each.relation in needed):
            for index in range(arity := table.relation.arity):
                values = map(constants.__getitem__, set(table.cells[index::arity]))
                self._columns[table.relation, index] |= _union(set(map(kind_of, values)))
        self._spread([rule for rule in rules if rule.head.relation in needed])

    def variables(self, rule: Rule) -> dict[str, Kind]:
        """Of those that the normal rule binds."""
        found: dict[str, Kind] = {}
        for atom in rule.body:
            for index, term in enumerate(atom.terms):
                if isinstance(term, Variable):
                    kind = self._columns[atom.relation, index]
                    found[term.variable] = kind & found.get(term.variable, kind)
        for condition in rule.conditions:
            if (target := assigned(condition, found)) is not None:
                found[target] = self.of(condition.right, found)
        return found

    def of(self, term: Term, variables: dict[str, Kind]) -> Kind:
        if isinstance(term, Variable):
            kind = variables.get(term.variable)
            return self._any if kind is None else kind
        return kind_of(term) if isinstance(term, Constant) else Kind.INTEGER

    @cached_property
    def _any(self) -> Kind:
        problem = self._problem
        constants = [*problem.vocabulary.constants, *rule_constants(*problem.rules.values())]
        return _union({Kind.INTEGER, *map(kind_of, constants)})

    def _spread(self, pending: list[Rule]) -> None:
        readers = defaultdict(list)
        for rule in pending:
            for atom in rule.body:
                readers[atom.relation].append(rule)
        while pending:
            rule = pending.pop()
            relation, variables = rule.head.relation, self.variables(rule)
            for index, term in enumerate(rule.head.terms):
                if (kind := self.of(term, variables)) not in self._columns[relation, index]:
                    self._columns[relation, index] |= kind
                    pending += readers[relation]


def _union(kinds: set[Kind]) -> Kind:
    return reduce(or_, kinds, Kind.NONE)
