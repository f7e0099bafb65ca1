"""Limits on a program's shape. They are far above real use, and past them reading stops."""

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Operation, Rule, Term, Within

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
    # Counted apart, since reading a rule's text can add conditions to it.
    check_length(max(len(rule.body) + len(rule.negated), len(rule.conditions)))
    level: list[Term] = [side for test in rule.conditions for side in (test.left, test.right)]
    for atom in (rule.head, *rule.body, *rule.negated):
        check_arity(len(atom.terms))
        level += atom.terms
    for _ in range(MAX_DEPTH + 1):
        level = [operand for term in level for operand in _operands(term)]
        if not level:
            return
    raise InputError(f"an expression is nested deeper than the limit of {MAX_DEPTH} levels")


def _operands(term: Term) -> tuple[Term, ...]:
    if type(term) is Operation:
        return term.left, term.right
    return (term.operand,) if type(term) is Within else ()
