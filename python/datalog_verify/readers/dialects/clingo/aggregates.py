"""What clingo's aggregates and conditional literals mean, once their parts have been read."""

from collections.abc import Sequence
from typing import NamedTuple

from datalog_verify.model.programs import (
    Aggregate,
    Call,
    Comparison,
    Element,
    Interval,
    Operation,
    Required,
    Term,
    Variable,
    Within,
)
from datalog_verify.model.rules import is_constant, refusal, subterms, with_operands, with_terms
from datalog_verify.readers.syntax.goals import Alternatives, Goal, Negated, compare, element
from datalog_verify.readers.syntax.lexicon import SIGNED_32, unsupported

MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "!=": "!="}

_OF_NOTHING = {"min": ("#sup", (">", ">=", "!=")), "max": ("#inf", ("<", "<=", "!="))}
"""The value of an empty set, and how it compares with any other."""


class Guard(NamedTuple):
    """The aggregate stands on its left."""

    operator: str
    bound: Term


def guarded(
    function: str, elements: Sequence[Element], guards: Sequence[Guard], negated: bool
) -> Alternatives:
    if not guards:
        raise unsupported("aggregates that are compared with nothing")
    if function != "count":
        elements = [_weighed(function, each) for each in elements if each.terms]
    value: Term = _aggregate(function.rstrip("+"), elements)
    if function.startswith("sum"):
        value = word(value, "a #sum leaves the 32 bits of clingo's integers")
    tests = [compare(value, guard.operator, guard.bound, negated) for guard in guards]
    # Where a bound has no value, not even the negation holds.
    computed = (g.bound for g in guards if not isinstance(g.bound, Variable))
    defined = tuple(compare(bound, "=", bound) for bound in computed if not is_constant(bound))
    choices = [[test] for test in tests] if negated else [tests]
    found: Alternatives = [(*each, *(defined if negated else ())) for each in choices]
    for each in choices if function in _OF_NOTHING else ():
        if (goals := _on_nothing(function, each)) is not None:
            found.append((none_of(elements), *defined, *goals))
    return found


def none_of(elements: Sequence[Element]) -> Comparison:
    return compare(_aggregate("count", elements), "=", 0)


def watched(goals: tuple[Goal, ...]) -> tuple[Goal, ...]:
    """The literal before a condition. Where its arithmetic has no value, the run is refused."""

    def changed(term: Term) -> Term:
        if not isinstance(term, Operation):
            return with_operands(term, changed)
        message = "arithmetic with no value before a condition is not supported"
        return Required.model_construct(operand=term, message=message)

    parts = with_terms(element((), goals), changed)
    return (*parts.body, *map(Negated, parts.negated), *parts.conditions)


def word(term: Term, message: str) -> Required:
    """The term. The run is refused where it is no 32-bit integer."""
    within = Within.model_construct(low=SIGNED_32[0], high=SIGNED_32[-1], operand=term)
    return Required.model_construct(operand=within, message=message)


def _aggregate(function: str, elements: Sequence[Element]) -> Aggregate:
    return Aggregate.model_construct(function=function, elements=tuple(elements))


def _weighed(function: str, written: Element) -> Element:
    """A sum passes over a tuple that does not start with an integer."""
    weight, tests = written.terms[0], []
    if function.startswith("sum") and not isinstance(weight, int | Operation | Interval):
        tests.append(compare(Call.model_construct(function="kind", operands=(weight,)), "=", 0))
    if function == "sum+":
        if any(isinstance(part, Interval) for part in subterms(weight)):
            raise unsupported("intervals as the weights of a #sum+")
        tests.append(compare(weight, ">", 0))
    return written.model_copy(update={"conditions": (*written.conditions, *tests)})


def _on_nothing(function: str, tests: Sequence[Comparison]) -> list[Comparison] | None:
    """What is left of the tests if the set is empty. None if one of them fails."""
    name, true = _OF_NOTHING[function]
    left = []
    for test in tests:
        if test.operator == "=" and isinstance(test.right, Variable):
            message = f"the #{function} of an empty set is {name}, which is not supported"
            left.append(compare(test.right, "=", refusal(message).right))
        elif test.operator not in true:
            return None
    return left
