"""Walks over the terms of a rule."""

from collections import Counter
from collections.abc import Iterator

from datalog_verify.model.programs import Atom, Operation, Rule, Term, Variable, Within
from datalog_verify.readers.dialects.lexicon import unsupported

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


def with_local_negation(rule: Rule) -> Rule:
    """Read a variable that occurs in one negated atom, and nowhere else, as `_`."""
    if not rule.negated:
        return rule
    everywhere = Counter(name for term in terms_of(rule) for name in names_in(term))
    negated = []
    for atom in rule.negated:
        here = Counter(term.variable for term in atom.terms if isinstance(term, Variable))
        local = [name for name, count in here.items() if count == everywhere[name]]
        for name in local:
            if here[name] > 1:
                feature = "variables that repeat in a negated atom and occur nowhere else"
                raise unsupported(feature, f"give the atom with {name} a relation of its own")
        hidden = {Variable.model_construct(variable=name) for name in local}
        terms = tuple(ANONYMOUS if term in hidden else term for term in atom.terms)
        negated.append(Atom.model_construct(symbol=atom.symbol, terms=terms))
    return rule.model_copy(update={"negated": tuple(negated)})
