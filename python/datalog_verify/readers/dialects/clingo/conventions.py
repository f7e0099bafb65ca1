"""clingo's facts: files of atoms, and tables whose cells are written as its terms."""

import re
from collections.abc import Container, Iterator, Sequence
from typing import cast

from datalog_verify.model.columns import Fact, Table, Vocabulary
from datalog_verify.model.constants import Constant, Constructed, String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import ColumnType, Operation, Program, Rule, Term
from datalog_verify.model.rules import is_fact
from datalog_verify.readers.dialects.clingo.values import LEXICON
from datalog_verify.readers.literals import is_enclosed, unescaped
from datalog_verify.readers.syntax.directives import split_directives
from datalog_verify.readers.syntax.ground import whole_term
from datalog_verify.readers.syntax.operands import Hazard, computed
from datalog_verify.readers.tables.conventions import Conventions, likelier

_is_name = re.compile(r"_*[a-z][A-Za-z0-9_']*").fullmatch


def _negated(rule: Rule) -> Iterator[Term]:
    for term in computed(rule):
        if isinstance(term, Operation) and term.operator == "-" and term.left == 0:
            yield term.right


class ClingoConventions(Conventions):
    overloads_names = True
    declares_files = False
    hazards = (Hazard("negated symbols", lambda c: isinstance(c, str | Constructed), _negated),)

    def ground_atoms(
        self, text: str, file: str | None = None, definitions: Sequence[tuple[str, Constant]] = ()
    ) -> Iterator[Fact]:
        text, directives = split_directives(text, LEXICON, file)
        _require_known(directives, dict(definitions), file)
        scanned = 0
        try:
            for atom in super().ground_atoms(text, file, definitions):
                yield atom
                scanned += 1
        except InputError:
            if (facts := _enumerated_facts(text, definitions)) is None:
                raise
            yield from facts[scanned:]

    def cell(self, text: str, kind: ColumnType) -> Constant:
        value = super().cell(text, kind)
        if not isinstance(value, str):
            return value
        return String(text) if kind == "string" else _symbol_or_string(text)

    def claimed_cell(
        self, text: str, kind: ColumnType, known: Container[Constant], *, in_quotes: bool
    ) -> Constant:
        value = self.cell(text, kind)
        if kind == "any" and text.endswith(")") and value not in known:
            value = whole_term(text, LEXICON, value)
        # The quotes of a printed string look like those of CSV.
        return likelier(value, String(text), known) if in_quotes else value

    def python_value(self, value: str | float | bool) -> Constant | None:
        return _symbol_or_string(value) if isinstance(value, str) else None

    def check_facts(
        self, program: Program, vocabulary: Vocabulary, tables: Sequence[Table]
    ) -> None:
        _check_replaced(program, vocabulary, tables)
        super().check_facts(program, vocabulary, tables)


def _symbol_or_string(text: str) -> Constant:
    if _is_name(text):
        return text
    return String(unescaped(text[1:-1]) if is_enclosed(text, '""') else text)


def _require_known(directives: str, definitions: Container[str], file: str | None) -> None:
    for match in re.finditer(r"#const\s+([\w']+)", directives):
        if match[1] not in definitions:
            raise InputError(
                f"#const {match[1]} counts only in the program and in files of facts "
                "that are named on their own or end in .lp",
                file,
                directives.count("\n", 0, match.start()) + 1,
            )


def _enumerated_facts(text: str, definitions: Sequence[tuple[str, Constant]]) -> list[Fact] | None:
    """Facts with pools or intervals, if the text holds nothing else."""
    from datalog_verify.readers.dialects.clingo.reader import ClingoReader

    spell = LEXICON.spell_term
    directives = "".join(f"#const {name} = {spell(value)}. " for name, value in definitions)
    try:
        program = ClingoReader().read(directives + text)
    except InputError:
        return None
    if not all(map(is_fact, program.rules)):
        return None
    heads = (rule.head for rule in program.rules)
    return [(head.symbol, cast(tuple[Constant, ...], head.terms)) for head in heads]


def _check_replaced(program: Program, vocabulary: Vocabulary, tables: Sequence[Table]) -> None:
    """clingo replaces a `#const` name in facts that it reads, but not in those from its API."""
    for name, value in program.definitions:
        code = vocabulary.constants.get(name)
        for table in tables if code is not None else ():
            if code in table.cells:
                raise InputError(
                    f"a row of {table.relation} holds {name}, which #const defines as "
                    f"{LEXICON.spell_term(value)}; write the value in its place, "
                    "or give these facts as a file of atoms",
                    table.source,
                )


CONVENTIONS = ClingoConventions(LEXICON)
