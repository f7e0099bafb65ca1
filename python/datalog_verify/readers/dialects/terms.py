"""Walks over the terms of a rule."""

from collections.abc import Iterator

from datalog_verify.model.programs import Atom, Operation, Rule, Term, Variable, Within

ANONYMOUS = Variable.model_construct(variable="_")


def subterms(term: Term) -> Iterator[Term]:
    pending = [term]
    while pending:
        yield (term := pending.pop())
        if isinstance(term, Operation):
            pending += term.right, term.left
        elif isinstance(term, Within):
            pending.append(term.operand)


def names_in(term: Term) -> list[str]:
    """The term's variables other than `_`, once for each occurrence."""
    return [t.variable for t in subterms(term) if isinstance(t, Variable) and t.variable != "_"]


def atoms_of(rule: Rule) -> tuple[Atom, ...]:
    return (rule.head, *rule.body, *rule.negated)


def terms_of(rule: Rule) -> Iterator[Term]:
    """The arguments of all atoms and the sides of all comparisons."""
    for atom in atoms_of(rule):
        yield from atom.terms
    for condition in rule.conditions:
        yield from (condition.left, condition.right)
