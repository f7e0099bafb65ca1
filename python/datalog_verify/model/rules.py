"""What a rule is made of: walks over its atoms and terms."""

import re
from collections.abc import Callable, Iterator
from typing import cast

from datalog_verify.model.constants import Constant
from datalog_verify.model.programs import Atom, Operation, Rule, Term, Variable, Within

ANONYMOUS = "_"
_NOT_CONSTANT = frozenset((Variable, Operation, Within))


def subterms(term: Term) -> Iterator[Term]:
    pending = [term]
    while pending:
        yield (term := pending.pop())
        if isinstance(term, Operation):
            pending += term.right, term.left
        elif isinstance(term, Within):
            pending.append(term.operand)


def variables(*terms: Term) -> Iterator[str]:
    """The names of the variables, from left to right."""
    return (part.variable for term in terms for part in subterms(term) if type(part) is Variable)


def names_in(term: Term) -> list[str]:
    """The term's variables other than `_`, once for each occurrence."""
    return [name for name in variables(term) if name != ANONYMOUS]


def atoms_of(rule: Rule) -> tuple[Atom, ...]:
    return (rule.head, *rule.body, *rule.negated)


def terms_of(rule: Rule) -> Iterator[Term]:
    """The arguments of all atoms and the sides of all comparisons."""
    for atom in atoms_of(rule):
        yield from atom.terms
    for condition in rule.conditions:
        yield from (condition.left, condition.right)


def with_terms(rule: Rule, change: Callable[[Term], Term]) -> Rule:
    """The rule with each of `terms_of` changed."""
    if all(change(term) is term for term in terms_of(rule)):
        return rule

    def changed(atom: Atom) -> Atom:
        return atom.model_copy(update={"terms": tuple(map(change, atom.terms))})

    conditions = tuple(
        each.model_copy(update={"left": change(each.left), "right": change(each.right)})
        for each in rule.conditions
    )
    body, negated = tuple(map(changed, rule.body)), tuple(map(changed, rule.negated))
    parts = {"head": changed(rule.head), "body": body, "negated": negated}
    return rule.model_copy(update={**parts, "conditions": conditions})


def variable_names(rule: Rule) -> set[str]:
    return set(variables(*terms_of(rule)))


def rule_constants(*rules: Rule) -> Iterator[Constant]:
    parts = (part for rule in rules for term in terms_of(rule) for part in subterms(term))
    return (cast("Constant", part) for part in parts if type(part) not in _NOT_CONSTANT)


def is_auxiliary(name: str) -> bool:
    """Whether a reader added this relation to express a negation. No engine prints it."""
    return "#" in name and re.search(r"#(?:not\d+|\d+(?:=\d+)+)#*\Z", name) is not None


def is_fact(rule: Rule) -> bool:
    """Whether the rule is a ground atom with nothing on its right side."""
    return not (rule.body or rule.negated or rule.conditions) and is_ground(rule.head)


def is_ground(atom: Atom) -> bool:
    """Whether every term is a constant."""
    return _NOT_CONSTANT.isdisjoint(map(type, atom.terms))
