"""The fact that the user asks about. A slip in typing it must not pass for "does not hold"."""

from difflib import get_close_matches
from typing import cast

from datalog_verify.lowering.problem import Problem
from datalog_verify.model.columns import Fact
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom, Program, Rule
from datalog_verify.model.rules import atoms_of
from datalog_verify.readers.limits import check_shape
from datalog_verify.readers.programs import read_atom
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.spelling import spell_term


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
    check_shape(Rule.model_construct(head=atom))
    for term in atom.terms:
        if not isinstance(term, Constant):
            raise InputError(
                f"the fact to explain must hold constants only, and {spell_term(term, dialect)} is "
                "not one; if it is text, put it in quotes (and keep them from the shell)"
            )
    return atom.symbol, cast("tuple[Constant, ...]", atom.terms)


def require_known(relation: Relation, problem: Problem) -> None:
    program = problem.program
    declared = (*program.declarations, *program.inputs, *program.outputs)
    known = {
        *(atom.relation for rule in problem.rules.values() for atom in atoms_of(rule)),
        *(table.relation for table in problem.database),
        *(Relation(each.name, each.arity) for each in declared if each.arity is not None),
    }
    if relation not in known:
        close = get_close_matches(relation.name, {other.name for other in known}, n=1)
        others = " or ".join(str(other) for other in sorted(known) if other.name in close)
        advice = f"; did you mean {others}?" if others else ""
        raise InputError(f"the program and the facts have no relation {relation}{advice}")
