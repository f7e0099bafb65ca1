"""Reads and prints terms, equations, clauses and goals in Prolog's syntax.

Each `_` becomes a variable of its own, named `_G1`, `_G2`, ..., skipping names that the text uses.
"""

from typing import NamedTuple

from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import InputError, UnsupportedError
from datalog_verify.model.terms import App, Clause, Equation, Term
from datalog_verify.readers.first_order.parser import Source
from datalog_verify.readers.first_order.printing import (
    spell_clause,
    spell_equation,
    spell_symbol,
    spell_term,
)

__all__ = [
    "ProgramText",
    "read_clauses",
    "read_equations",
    "read_goal",
    "read_term",
    "spell_clause",
    "spell_equation",
    "spell_symbol",
    "spell_term",
]

# Directives that leave the meaning of a pure program as it is.
_DECLARATIONS = {("discontiguous", 1), ("dynamic", 1), ("table", 1), ("module", 2)}
_SHOWN = 60


class ProgramText(NamedTuple):
    """The facts and rules of a file, and the predicates that it declares, as with `:- dynamic`."""

    clauses: list[Clause]
    declared: set[Relation]


def read_term(text: str, file: str | None = None) -> Term:
    """One term, with or without a full stop."""
    sentences = Source(text, file).sentences(text)
    if not sentences:
        raise InputError("a term is expected, but the text is empty", file)
    if len(sentences) > 1:
        raise InputError("there is more text after the full stop", file, sentences[1].line)
    return sentences[0].term


def read_equations(text: str, file: str | None = None) -> list[Equation]:
    """An equation on each line, or several with commas between them. Full stops are optional."""
    source = Source(text, file)
    equations = []
    for line, part in enumerate(text.split("\n"), 1):
        for sentence in source.sentences(part, line):
            for term in _conjuncts(sentence.term):
                sides = _arguments(term, "=", 2)
                if sides is None:
                    shown = spell_term(term, limit=_SHOWN)
                    raise InputError(f"{shown} is not an equation LEFT = RIGHT", file, line)
                equations.append(Equation(sides[0], sides[1], line))
    return equations


def read_goal(text: str, file: str | None = None) -> tuple[App, ...]:
    """Atoms with commas between them, with or without `?-` and a full stop."""
    term = read_term(text, file)
    (term,) = _arguments(term, "?-", 1) or (term,)
    return tuple(_as_atom(atom, file, None) for atom in _conjuncts(term))


def read_clauses(text: str, file: str | None = None) -> ProgramText:
    clauses = []
    declared = set()
    for term, line, ended in Source(text, file).sentences(text):
        if not ended:
            raise InputError("the last clause has no full stop", file, line)
        if directive := _arguments(term, ":-", 1) or _arguments(term, "?-", 1):
            declared.update(_declarations(_as_atom(directive[0], file, line), file, line))
        elif rule := _arguments(term, ":-", 2):
            body = tuple(_as_atom(atom, file, line) for atom in _conjuncts(rule[1]))
            clauses.append(Clause(_as_atom(rule[0], file, line), body, line))
        else:
            clauses.append(Clause(_as_atom(term, file, line), (), line))
    return ProgramText(clauses, declared)


def _declarations(directive: App, file: str | None, line: int) -> list[Relation]:
    arity = len(directive.arguments)
    if (directive.symbol, arity) not in _DECLARATIONS:
        name = f"{spell_symbol(directive.symbol)}/{arity}"
        raise UnsupportedError(f"the directive {name} is not supported", file, line)
    declared = []
    pending = list(directive.arguments) if directive.symbol != "module" else []
    while pending:
        match pending.pop():
            case App("/", (App(str(name), ()), App(int(arity), ()))):
                declared.append(Relation(name, arity))
            case App("," | "[|]" | "[]", parts):
                pending.extend(parts)
            case _:
                # A mode, as in `table path(_, _, min)`, would change the answers.
                cause = f"only `{directive.symbol} NAME/ARITY` is supported"
                raise UnsupportedError(cause, file, line)
    return declared


def _arguments(term: Term, symbol: str, arity: int) -> tuple[Term, ...] | None:
    if isinstance(term, App) and term.symbol == symbol and len(term.arguments) == arity:
        return term.arguments
    return None


def _conjuncts(term: Term) -> list[Term]:
    conjuncts, pending = [], [term]
    while pending:
        term = pending.pop()
        if sides := _arguments(term, ",", 2):
            pending.extend(reversed(sides))
        else:
            conjuncts.append(term)
    return conjuncts


def _as_atom(term: Term, file: str | None, line: int | None) -> App:
    if not isinstance(term, App):
        raise UnsupportedError(f"the variable {term.name} as a goal is not supported", file, line)
    if isinstance(term.symbol, int):
        raise InputError(f"the number {spell_term(term, limit=_SHOWN)} is not a goal", file, line)
    return term
