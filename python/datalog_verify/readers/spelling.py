"""Constants, atoms and rules as a dialect writes them.

What a dialect's reader produced reads back to the same value. No control character is left raw.
"""

from collections.abc import Sequence

from datalog_verify.model.constants import Constant
from datalog_verify.model.programs import Atom, Comparison, Dialect, Rule, Term
from datalog_verify.readers.dialects import language_of


def spell_constant(constant: Constant, dialect: Dialect) -> str:
    return language_of(dialect).lexicon.spell_term(constant)


def spell_term(term: Term, dialect: Dialect) -> str:
    return language_of(dialect).lexicon.spell_term(term)


def spell_fact(name: str, row: Sequence[Constant], dialect: Dialect) -> str:
    """A ground atom, with no final `.`."""
    return language_of(dialect).lexicon.spell_fact(name, row)


def spell_atom(atom: Atom, dialect: Dialect) -> str:
    return language_of(dialect).lexicon.spell_atom(atom)


def spell_negated(atom: Atom, dialect: Dialect) -> str:
    return language_of(dialect).lexicon.negation + spell_atom(atom, dialect)


def spell_comparison(comparison: Comparison, dialect: Dialect) -> str:
    return language_of(dialect).lexicon.spell_comparison(comparison)


def spell_rule(rule: Rule, dialect: Dialect) -> str:
    """A rule with its final `.`: atoms, then conditions, then negated atoms."""
    head, goals = spell_atom(rule.head, dialect), language_of(dialect).lexicon.spell_goals(rule)
    return f"{head} :- {goals}." if goals else f"{head}."
