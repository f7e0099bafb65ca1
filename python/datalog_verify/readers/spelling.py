"""Constants, atoms and rules as a dialect writes them.

What a dialect's reader produced reads back to the same value. No control character is left raw.
"""

from collections.abc import Iterable, Sequence

from datalog_verify.model.constants import Constant
from datalog_verify.model.programs import (
    Atom,
    Comparison,
    Dialect,
    Operation,
    Rule,
    Term,
    Variable,
    Within,
)
from datalog_verify.readers.dialects.lexicon import lexicon_of, visible

_SUM, _PRODUCT, _OPERAND = range(3)
_PROLOG_ARITHMETIC = {"=": "=:=", "!=": "=\\=", "<": "<", "<=": "=<", ">": ">", ">=": ">="}


def spell_constant(constant: Constant, dialect: Dialect) -> str:
    return lexicon_of(dialect).spell_constant(constant)


def spell_fact(name: str, row: Sequence[Constant], dialect: Dialect) -> str:
    """A ground atom, with no final `.`."""
    return _apply(name, map(lexicon_of(dialect).spell_constant, row), dialect)


def spell_atom(atom: Atom, dialect: Dialect) -> str:
    return _apply(atom.symbol, (spell_term(term, dialect) for term in atom.terms), dialect)


def spell_negated(atom: Atom, dialect: Dialect) -> str:
    return lexicon_of(dialect).negation + spell_atom(atom, dialect)


def spell_comparison(comparison: Comparison, dialect: Dialect) -> str:
    left, right = comparison.left, comparison.right
    operator = lexicon_of(dialect).operators.get(comparison.operator, comparison.operator)
    if dialect == "prolog" and (isinstance(left, Operation) or isinstance(right, Operation)):
        assigns = comparison.operator == "=" and isinstance(left, Variable)
        operator = "is" if assigns else _PROLOG_ARITHMETIC[comparison.operator]
        left, right = _without_plus_zero(left), _without_plus_zero(right)
    return f"{spell_term(left, dialect)} {operator} {spell_term(right, dialect)}"


def spell_rule(rule: Rule, dialect: Dialect) -> str:
    """A rule with its final `.`: atoms, then conditions, then negated atoms."""
    goals = [
        *(spell_atom(atom, dialect) for atom in rule.body),
        *(spell_comparison(condition, dialect) for condition in rule.conditions),
        *(spell_negated(atom, dialect) for atom in rule.negated),
    ]
    head = spell_atom(rule.head, dialect)
    return f"{head} :- {', '.join(goals)}." if goals else f"{head}."


def spell_term(term: Term, dialect: Dialect, context: int = _SUM) -> str:
    """A term, in parentheses if it binds less tightly than its context."""
    lexicon = lexicon_of(dialect)
    match term:
        case Variable(variable=name):
            return name if name == "_" else visible(lexicon.spell_variable(name))
        case Within() if dialect in ("nemo", "souffle"):  # their types imply the range
            return spell_term(term.operand, dialect, context)
        case Within():
            return f"within({term.low}, {term.high}, {spell_term(term.operand, dialect)})"
        case Operation(operator="%") if dialect == "nemo":
            return f"REM({spell_term(term.left, dialect)}, {spell_term(term.right, dialect)})"
        case Operation():
            level = _SUM if term.operator in ("+", "-") else _PRODUCT
            left = spell_term(term.left, dialect, level)
            right = spell_term(term.right, dialect, level + 1)
            text = f"{left} {lexicon.operators.get(term.operator, term.operator)} {right}"
            return f"({text})" if level < context else text
    return lexicon.spell_constant(term)


def _without_plus_zero(term: Term) -> Term:
    """The Prolog reader adds 0 to a lone variable that has to be a number."""
    match term:
        case Operation(operator="+", left=Variable() as variable, right=0):
            return variable
    return term


def _apply(name: str, arguments: Iterable[str], dialect: Dialect) -> str:
    lexicon = lexicon_of(dialect)
    listed = ", ".join(arguments)
    head = visible(lexicon.spell_relation(name))
    return f"{head}({listed})" if listed else head + lexicon.empty_arguments
