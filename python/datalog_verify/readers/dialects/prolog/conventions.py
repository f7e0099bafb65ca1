"""Prolog's facts: files of atoms, and tables whose cells are written as its terms."""

import re
from collections.abc import Container, Iterator, Sequence

from datalog_verify.model.columns import Fact, Table, Vocabulary
from datalog_verify.model.constants import Constant, Literal, String
from datalog_verify.model.programs import ColumnType, Program, Required, Rule, Term
from datalog_verify.readers.dialects.prolog.values import LEXICON
from datalog_verify.readers.literals import double, is_enclosed, unescaped
from datalog_verify.readers.syntax.directives import split_directives
from datalog_verify.readers.syntax.ground import whole_term
from datalog_verify.readers.syntax.lexicon import unsupported
from datalog_verify.readers.syntax.operands import Hazard, at_rule, computed
from datalog_verify.readers.syntax.structures import parts_of
from datalog_verify.readers.tables.conventions import Conventions, likelier

_FLOAT = r"-?(?:0|[1-9][0-9]*)\.[0-9]+(?:[eE][-+]?[0-9]+)?"


def _ordered(rule: Rule) -> Iterator[Term]:
    for condition in rule.conditions:
        if condition.operator not in ("=", "!="):
            yield from (condition.left, condition.right)


def _unwatched(rule: Rule) -> Iterator[Term]:
    """The reader has the kernel watch either all of a program's arithmetic, or none."""
    if not any(isinstance(term, Required) for term in computed(rule)):
        yield from computed(rule)


class PrologConventions(Conventions):
    overloads_names = True
    hazards = (
        Hazard(
            "floats, atoms and strings in arithmetic", lambda c: not isinstance(c, int), _unwatched
        ),
        Hazard(
            "floats and strings in the order of terms",
            lambda c: any(isinstance(part, String | Literal) for part in parts_of(c)),
            _ordered,
        ),
    )

    def ground_atoms(
        self, text: str, file: str | None = None, definitions: Sequence[tuple[str, Constant]] = ()
    ) -> Iterator[Fact]:
        return super().ground_atoms(split_directives(text, LEXICON, file).facts, file)

    def cell(self, text: str, kind: ColumnType) -> Constant:
        if kind == "any" and re.fullmatch(_FLOAT, text):
            return Literal(repr(double(text)))
        if kind == "any" and is_enclosed(text, '""'):
            return String(unescaped(text[1:-1]))
        return super().cell(text, kind)

    def claimed_cell(
        self, text: str, kind: ColumnType, known: Container[Constant], *, in_quotes: bool
    ) -> Constant:
        value = self.cell(text, kind)
        if kind == "any" and text.endswith((")", "]")) and value not in known:
            value = whole_term(text, LEXICON, value)
        # The quotes of a printed string look like those of CSV.
        return likelier(value, String(text), known) if in_quotes else value

    def python_value(self, value: str | float | bool) -> Constant | None:
        if isinstance(value, float):
            return Literal(repr(double(repr(value))))
        return super().python_value(value)

    def check_facts(
        self, program: Program, vocabulary: Vocabulary, tables: Sequence[Table]
    ) -> None:
        _check_defined(program, tables)
        super().check_facts(program, vocabulary, tables)


def _check_defined(program: Program, tables: Sequence[Table]) -> None:
    """To Prolog, an undefined predicate is a built-in or an error, and never an empty one."""
    defined = {rule.head.relation for rule in program.rules}
    defined.update(table.relation for table in tables)
    declared = {(table.name, table.arity) for table in program.declarations}
    for rule in program.rules:
        for atom in (*rule.body, *rule.negated):
            if atom.relation not in defined and atom.relation not in declared:
                name = f"{LEXICON.spell_constant(atom.symbol)}/{len(atom.terms)}"
                advice = f"{name} has no clauses and no table; if it is empty, declare it dynamic"
                raise at_rule(rule, unsupported("built-in and undefined predicates", advice))


CONVENTIONS = PrologConventions(LEXICON)
