"""What a rule is made of: walks over its atoms and terms."""

import re
from collections.abc import Callable, Iterable, Iterator
from operator import is_
from typing import Any, TypeGuard, TypeVar, cast, get_args

from datalog_verify.model.constants import Constant, Constructed, Relation
from datalog_verify.model.programs import (
    Aggregate,
    Atom,
    Call,
    Comparison,
    Compound,
    Element,
    Expression,
    Field,
    Interval,
    Location,
    Operation,
    Required,
    Rule,
    Tally,
    Term,
    Variable,
    Within,
    Wrap,
)

Clause = TypeVar("Clause", Rule, Element)

ANONYMOUS = "_"
_NOT_CONSTANT = frozenset((Variable, Tally, *get_args(Expression)))


def is_constant(term: Term) -> TypeGuard[Constant]:
    return type(term) not in _NOT_CONSTANT


def compound(constructor: str, terms: Iterable[Term]) -> Constructed | Compound:
    """A constant if all the terms are."""
    if all(map(is_constant, terms := tuple(terms))):
        return Constructed(constructor, cast("tuple[Constant, ...]", terms))
    return Compound.model_construct(constructor=constructor, terms=terms)


def operands(term: Term) -> tuple[Term, ...]:
    """The terms just below it. Those of an aggregate are all that its elements hold."""
    if type(term) is Variable or is_constant(term):
        return ()
    match term:
        case Operation():
            return term.left, term.right
        case Within() | Wrap() | Field() | Required():
            return (term.operand,)
        case Call():
            return term.operands
        case Compound():
            return term.terms
        case Interval():
            return term.low, term.high
        case Tally():
            return term.group
    return tuple(each for element in cast("Aggregate", term).elements for each in terms_of(element))


def with_operands(term: Term, change: Callable[[Term], Term]) -> Term:
    """The term with each of its `operands` changed, from left to right."""
    if type(term) is Variable or is_constant(term):
        return term
    parts: dict[str, Any] = {}
    match term:
        case Operation():
            parts = {"left": change(term.left), "right": change(term.right)}
        case Within() | Wrap() | Field() | Required():
            parts = {"operand": change(term.operand)}
        case Call():
            parts = {"operands": tuple(map(change, term.operands))}
        case Compound():
            return compound(term.constructor, map(change, term.terms))
        case Interval():
            parts = {"low": change(term.low), "high": change(term.high)}
        case Tally():
            parts = {"group": tuple(map(change, term.group))}
        case Aggregate():
            parts = {"elements": tuple(with_terms(each, change) for each in term.elements)}
    return cast("Expression", term).model_copy(update=parts)


def subterms(term: Term, *, in_aggregates: bool = True) -> Iterator[Term]:
    pending = [term]
    while pending:
        yield (term := pending.pop())
        if in_aggregates or type(term) is not Aggregate:
            pending += reversed(operands(term))


def variables(*terms: Term) -> Iterator[str]:
    """The names of the variables, from left to right."""
    return (part.variable for term in terms for part in subterms(term) if type(part) is Variable)


def names_in(term: Term) -> list[str]:
    """The term's variables other than `_`, once for each occurrence."""
    return [name for name in variables(term) if name != ANONYMOUS]


def atoms_of(rule: Rule) -> tuple[Atom, ...]:
    """The head, and all that the rule reads."""
    return (rule.head, *rule.body, *closed_atoms(rule))


def closed_atoms(rule: Rule) -> tuple[Atom, ...]:
    """Those whose relations must be complete before the rule is used."""
    return (*rule.negated, *aggregated_atoms(rule))


def aggregated_atoms(clause: Rule | Element) -> Iterator[Atom]:
    """The atoms inside its aggregates, negated or not, at any depth."""
    for aggregate in aggregates_of(clause):
        is_normal = isinstance(aggregate, Tally)
        for part in cast("Tally", aggregate).rules if is_normal else aggregate.elements:
            yield from (*part.body, *part.negated, *aggregated_atoms(part))


def aggregates_of(clause: Rule | Element) -> list[Aggregate]:
    """Those that stand in no other."""
    expressions = (t for t in terms_of(clause) if type(t) is not Variable and not is_constant(t))
    parts = (part for term in expressions for part in subterms(term, in_aggregates=False))
    return [part for part in parts if isinstance(part, Aggregate)]


def terms_of(clause: Rule | Element) -> Iterator[Term]:
    """The arguments of all atoms and the sides of all comparisons, outside of aggregates."""
    yield from clause.head.terms if isinstance(clause, Rule) else clause.terms
    for atom in (*clause.body, *clause.negated):
        yield from atom.terms
    for condition in clause.conditions:
        yield from (condition.left, condition.right)


def with_terms(clause: Clause, change: Callable[[Term], Term]) -> Clause:
    """The rule or the element with each of `terms_of` changed, once and in that order."""
    old = list(terms_of(clause))
    new = list(map(change, old))
    if all(map(is_, old, new)):
        return clause
    take = iter(new).__next__

    def changed(atom: Atom) -> Atom:
        return atom.model_copy(update={"terms": tuple(take() for _ in atom.terms)})

    parts: dict[str, Any]
    if isinstance(clause, Rule):
        parts = {"head": changed(clause.head)}
    else:
        parts = {"terms": tuple(take() for _ in clause.terms)}
    parts["body"] = tuple(map(changed, clause.body))
    parts["negated"] = tuple(map(changed, clause.negated))
    parts["conditions"] = tuple(
        each.model_copy(update={"left": take(), "right": take()}) for each in clause.conditions
    )
    return clause.model_copy(update=parts)


def variable_names(rule: Rule) -> set[str]:
    return set(variables(*terms_of(rule)))


def rule_constants(*rules: Rule) -> Iterator[Constant]:
    parts = (part for rule in rules for term in terms_of(rule) for part in subterms(term))
    return (cast("Constant", part) for part in parts if type(part) not in _NOT_CONSTANT)


def requirements(*terms: Term) -> list[Required]:
    """Each after those inside it."""
    return [part for term in terms for part in subterms(term) if type(part) is Required][::-1]


def unwatched(rule: Rule) -> Rule:
    """The normal rule, with its operand in the place of each `Required`."""

    def bare(term: Term) -> Term:
        return bare(term.operand) if isinstance(term, Required) else with_operands(term, bare)

    is_watched = any(requirements(each.left, each.right) for each in rule.conditions)
    return with_terms(rule, bare) if is_watched else rule


def refusal(message: str) -> Comparison:
    """A condition that refuses the run if the rest of its rule ever holds."""
    nothing = Within.model_construct(low=1, high=0, operand=0)
    required = Required.model_construct(operand=nothing, message=message)
    return Comparison.model_construct(operator="=", left=0, right=required)


def has_refusal(rule: Rule) -> bool:
    return any(
        isinstance(each.right, Required) and each == refusal(each.right.message)
        for each in rule.conditions
    )


def unsupported_rule(relation: Relation, message: str, location: Location | None) -> Rule:
    """Stands for a rule that is not covered. The run is refused only if it needs the relation."""
    head = Atom.model_construct(symbol=relation.name, terms=(0,) * relation.arity)
    return Rule.model_construct(head=head, conditions=(refusal(message),), location=location)


def is_unsupported(rule: Rule) -> bool:
    """Whether `unsupported_rule` could have made it."""
    return not (rule.body or rule.negated) and len(rule.conditions) == 1 and has_refusal(rule)


def is_auxiliary(name: str) -> bool:
    """Whether a reader added this relation for its own ends. No engine prints it."""
    return (
        "#" in name
        and re.search(r"#(?:(?:not|rows |groups |shown )\d+|\d+(?:=\d+)+)#*\Z", name) is not None
    )


def is_fact(rule: Rule) -> bool:
    """Whether the rule is a ground atom with nothing on its right side."""
    return not (rule.body or rule.negated or rule.conditions) and is_ground(rule.head)


def is_ground(atom: Atom) -> bool:
    """Whether every term is a constant."""
    return _NOT_CONSTANT.isdisjoint(map(type, atom.terms))
