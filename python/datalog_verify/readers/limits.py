"""Limits on a program's shape. They are far above real use, and past them reading stops."""

from datalog_verify.model.constants import MAX_VALUE_DEPTH, Constructed, Literal, String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import (
    UNARY_FUNCTIONS,
    Aggregate,
    Call,
    Element,
    Field,
    Rule,
    Term,
    Variable,
)
from datalog_verify.model.rules import operands, terms_of
from datalog_verify.model.wire import too_deep

MAX_NESTING = 64
"""Levels of operators and argument lists in one statement."""

MAX_DEPTH = 200
"""Levels of an expression as data. Reading text can add range checks at each of its levels."""

MAX_ARITY = 1_000
"""Arguments of one atom."""

MAX_LITERALS = 1_000
"""Atoms and comparisons in one rule as it is written."""

MAX_EXPANSION = 1_024
"""Rules that one rule with several heads or alternatives stands for."""

MAX_DIGITS = 4_000
"""Digits of one integer."""

MAX_ENUMERATED = 2_000_000
"""Names and constants in all that a clingo program's pools and intervals stand for."""


def check_arity(arity: int, file: str | None = None) -> None:
    if arity > MAX_ARITY:
        raise InputError(f"an atom or a row is wider than the limit of {MAX_ARITY:,} values", file)


def check_length(literals: int) -> None:
    if literals > MAX_LITERALS:
        raise InputError(f"the rule is longer than the limit of {MAX_LITERALS:,} literals")


def check_shape(rule: Rule) -> None:
    """The same limits, for a rule that comes as data and not through a grammar."""
    _check_goals(rule)
    check_arity(len(rule.head.terms))
    level = list(terms_of(rule))
    for _ in range(MAX_DEPTH + 1):
        level = [term for term in level if type(term) not in (int, str, Variable)]
        for term in level:
            _check_term(term)
        level = [operand for term in level for operand in operands(term)]
        if not level:
            return
    raise InputError(f"an expression is nested deeper than the limit of {MAX_DEPTH} levels")


def check_value(value: Constructed) -> None:
    """For a value that was built in Python, where nothing has checked its parts."""
    level: list[object] = [value]
    for _ in range(MAX_VALUE_DEPTH + 1):
        for part in level:
            if not _is_well_made(part):
                raise InputError(
                    "a Constructed takes a name and a tuple of integers, texts, Strings, Literals "
                    f"and Constructed values; it cannot hold {part!r:.100}"
                )
        level = [each for part in level if type(part) is Constructed for each in part.arguments]
        if not level:
            return
    raise too_deep()


def _is_well_made(part: object) -> bool:
    if type(part) is Constructed:
        return type(part.constructor) is str and type(part.arguments) is tuple
    return type(part) in (int, str, String, Literal)


def _check_goals(clause: Rule | Element) -> None:
    # Counted apart, since reading a rule's text can add conditions to it.
    check_length(max(len(clause.body) + len(clause.negated), len(clause.conditions)))
    for atom in (*clause.body, *clause.negated):
        check_arity(len(atom.terms))


def _check_term(term: Term) -> None:
    match term:
        case Constructed():
            check_value(term)
        case Call() if len(term.operands) != (wanted := 2 - (term.function in UNARY_FUNCTIONS)):
            raise InputError(f"{term.function} takes {wanted}, not {len(term.operands)} operands")
        case Field() if not 0 <= term.index < term.arity <= MAX_ARITY:
            raise InputError(f"a constructor of {term.arity} has no argument {term.index}")
        case Aggregate():
            for element in term.elements:
                _check_goals(element)
