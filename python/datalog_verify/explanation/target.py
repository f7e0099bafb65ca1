"""The fact that the user asks about. A slip in typing it must not pass for "does not hold"."""

from collections.abc import Collection
from difflib import get_close_matches
from typing import cast

import numpy as np

from datalog_verify.kernel.questions import Question
from datalog_verify.model.columns import Fact, Vocabulary
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.errors import InputError
from datalog_verify.model.matrices import Matrix
from datalog_verify.model.programs import Atom, Program
from datalog_verify.readers.programs import read_atom
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.spelling import spell_term
from datalog_verify.reports.diagnosis import look


def read_target(source: Atom | str, program: Program) -> Fact:
    dialect = program.dialect
    if not isinstance(source, Atom | str):
        raise InputError(f"the fact to explain is text or an Atom, not {type(source).__name__}")
    if isinstance(source, str) and any("\ud800" <= character <= "\udfff" for character in source):
        raise InputError(f"the fact to explain, {excerpt(source)}, is not valid UTF-8")
    try:
        atom = read_atom(source, dialect, program.prefixes) if isinstance(source, str) else source
    except InputError as fault:
        cause = f"cannot read the fact to explain, {excerpt(str(source))}: {fault.cause}"
        raise type(fault)(cause) from None
    for term in atom.terms:
        if not isinstance(term, Constant):
            raise InputError(
                f"the fact to explain must hold constants only, and {spell_term(term, dialect)} is "
                "not one; if it is text, put it in quotes (and keep them from the shell)"
            )
    return atom.symbol, cast("tuple[Constant, ...]", atom.terms)


def relations_of(question: Question, program: Program) -> set[Relation]:
    rules, declared = program.rules, (*program.declarations, *program.inputs, *program.outputs)
    return {
        *(atom.relation for rule in rules for atom in (rule.head, *rule.body, *rule.negated)),
        *(table.relation for table in question.facts),
        *(Relation(each.name, each.arity) for each in declared if each.arity is not None),
    }


def require_known(relation: Relation, known: Collection[Relation]) -> None:
    if relation not in known:
        close = get_close_matches(relation.name, {other.name for other in known}, n=1)
        others = " or ".join(str(other) for other in sorted(known) if other.name in close)
        advice = f"; did you mean {others}?" if others else ""
        raise InputError(f"the program and the facts have no relation {relation}{advice}")


def lookalike(fact: Fact, rows: Matrix, vocabulary: Vocabulary) -> Fact | None:
    """One of the relation's rows that reads like the fact, as `"1"` does like `1`."""
    constants = vocabulary.constants.by_code
    codes: dict[str, list[int]] = {look(constant): [] for constant in fact[1]}
    for code, constant in enumerate(constants):
        codes.get(look(constant), []).append(code)
    for column, constant in enumerate(fact[1]):
        rows = rows[np.isin(rows[:, column], codes[look(constant)])]
    return (fact[0], tuple(constants[code] for code in rows[0])) if len(rows) else None
