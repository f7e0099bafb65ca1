"""The two zeros of the floats.

Soufflé's interpreter compares a constant in a positive atom of the body by value, so either zero
matches both. Joins, negations and heads go by the bits, as the kernel does.
"""

from itertools import product

from datalog_verify.model.constants import Literal
from datalog_verify.model.programs import Atom, Rule
from datalog_verify.readers.syntax.goals import check_expansion

ZEROS = (Literal("0.0"), Literal("-0.0"))


class MinusZero(int):
    """`-0`, until its type is known: a float keeps the sign."""


def with_either_zero(rule: Rule) -> list[Rule]:
    """A rule for each choice of signs. The rule as it was written comes first."""
    count = sum(term in ZEROS for atom in rule.body for term in atom.terms)
    if not count:
        return [rule]
    check_expansion(2 ** min(count, 64))
    return [rule.model_copy(update={"body": body}) for body in product(*map(_forms, rule.body))]


def _forms(atom: Atom) -> list[Atom]:
    choices = (dict.fromkeys((term, *ZEROS)) if term in ZEROS else (term,) for term in atom.terms)
    return [atom.model_copy(update={"terms": terms}) for terms in product(*choices)]
