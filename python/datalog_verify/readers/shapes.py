"""The limits on a rule's shape, for rules that come as data and not through a grammar."""

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Operation, Rule, Term, Within
from datalog_verify.readers.dialects.limits import MAX_DEPTH, check_arity, check_length


def check_shape(rule: Rule) -> None:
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
