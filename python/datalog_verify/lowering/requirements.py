"""Rules that notice where a `Required` term has no value. This is trusted code."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from datalog_verify.lowering.binding import assigned, atom_variables, comparison, readable, variable
from datalog_verify.lowering.overflow import calculates
from datalog_verify.model.programs import Atom, Comparison, Required, Rule
from datalog_verify.model.rules import ANONYMOUS, requirements, variables


class Watch(NamedTuple):
    message: str
    rules: Sequence[Rule]
    """The last one derives the alarm."""


def watches(rule: Rule, name: str, *, may_overflow: bool) -> Iterator[Watch]:
    """For a safe, normal rule. The hidden relations' names start with `name`.

    A match counts unless another goal rejects it. A later condition that may itself be the cause of
    a refusal rejects nothing, or the two would hide each other.
    """

    def is_sure(condition: Comparison) -> bool:
        overflows = may_overflow and calculates(condition)
        return not overflows and not requirements(condition.left, condition.right)

    for place, condition in enumerate(rule.conditions):
        for number, required in enumerate(requirements(condition.left, condition.right)):
            others = [*rule.conditions[:place], *filter(is_sure, rule.conditions[place + 1 :])]
            bound = {ANONYMOUS, *atom_variables(*rule.body)}
            # What the condition assigns has no value to test, and a later range must not give one.
            target = assigned(condition, {*bound, *variables(*(c.left for c in others[:place]))})
            others = [each for each in others if target not in {*variables(each.left)}]
            conditions = readable(others, bound)
            negated = [atom for atom in rule.negated if bound.issuperset(atom_variables(atom))]
            rest = rule.model_copy(update={"conditions": conditions, "negated": negated})
            yield Watch(required.message, _rules(rest, required, f"{name}.{place}.{number}"))


def _rules(rest: Rule, required: Required, name: str) -> list[Rule]:
    terms = tuple(map(variable, dict.fromkeys(variables(required))))
    reached, met = (Atom.model_construct(symbol=f"{name}.{end}", terms=terms) for end in "rm")
    has_value = comparison("=", variable("#value"), required)
    return [
        rest.model_copy(update={"head": reached}),
        Rule.model_construct(head=met, body=(reached,), conditions=(has_value,)),
        Rule.model_construct(
            head=Atom.model_construct(symbol=name), body=(reached,), negated=(met,)
        ),
    ]
