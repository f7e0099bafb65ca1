"""Functors as they are read, before types give them a meaning.

A small power is written out as a product, and `min` and `max` of plain terms as alternatives.
"""

from collections.abc import Collection, Sequence
from functools import cached_property
from itertools import count
from typing import Any

from datalog_verify.model.programs import Aggregate, Call, Operation, Rule, Term, Variable, Within
from datalog_verify.model.rules import names_in, subterms, variable_names
from datalog_verify.readers.dialects.souffle.words import EXACT_POWER
from datalog_verify.readers.limits import MAX_NESTING
from datalog_verify.readers.syntax.goals import Alternatives, compare, conjoin

SIGNATURES: dict[str, tuple[str | None, ...]] = {
    "cat": ("symbol", "symbol"),
    "strlen": ("symbol", "number"),
    "substr": ("symbol", "number", "number", "symbol"),
    "contains": ("symbol", "symbol", "number"),
    "to_number": (None, "number"),
    "to_unsigned": (None, "unsigned"),
    "to_float": (None, "float"),
    "to_string": (None, "symbol"),
    "ord": (None, "number"),
}
"""The operands' types, then the result's. Any other functor takes and gives one type."""

ARITIES = {name: range(len(types) - 1, len(types)) for name, types in SIGNATURES.items()} | {
    "cat": range(1, MAX_NESTING),
    "min": range(2, MAX_NESTING),
    "max": range(2, MAX_NESTING),
    "range": range(2, 4),
}


def functor(name: Any, *terms: Term) -> Call:
    """It bears Soufflé's name until `Operators` replaces it."""
    return Call.model_construct(function=name, operands=terms)


def is_plain(*terms: Term) -> bool:
    """Whether they can be written several times at no cost, and with no change of meaning."""
    parts = (part for term in terms for part in subterms(term))
    return not any(isinstance(p, Call | Aggregate) and str(p.function) != "as" for p in parts)


def power(base: Term, exponent: Term) -> Term:
    size = sum(1 for _ in subterms(base))
    is_small = isinstance(exponent, int) and exponent >= 1 and size * exponent <= MAX_NESTING
    if not (isinstance(exponent, int) and is_small and is_plain(base)):
        return functor("^", base, exponent)
    if isinstance(base, int) and 0 <= base**exponent <= MAX_NESTING:  # it may be an exponent
        return int(base**exponent)
    if exponent == 1:
        return base
    product = base
    for _ in range(exponent - 1):
        product = Operation.model_construct(operator="*", left=product, right=base)
    return Within.model_construct(low=-EXACT_POWER, high=EXACT_POWER, operand=product)


class Names:
    """New variables for one rule."""

    def __init__(self, rule: Rule) -> None:
        self._rule = rule

    @cached_property
    def _taken(self) -> set[str]:
        return variable_names(self._rule)

    def fresh(self, stem: str) -> Variable:
        name = next(f"{stem}{n}" for n in count(1) if f"{stem}{n}" not in self._taken)
        self._taken.add(name)
        return Variable.model_construct(variable=name)


class Extrema:
    """Each `min` or `max` of one rule is a new variable, with an alternative for each argument."""

    def __init__(self, taken: Collection[str] = ()) -> None:
        self._numbers = (n for n in count(1) if f"min{n}" not in taken and f"max{n}" not in taken)
        self.choices: dict[str, tuple[list[str], Alternatives]] = {}

    def define(self, function: str, left: Term, right: Term) -> Variable:
        result = Variable.model_construct(variable=f"{function}{next(self._numbers)}")
        wins = "<=" if function == "min" else ">="
        choices: Alternatives = [
            (compare(left, wins, right), compare(result, "=", left)),
            (compare(left, wins, right, negated=True), compare(result, "=", right)),
        ]
        self.choices[result.variable] = (names_in(left) + names_in(right), choices)
        return result

    def needed_by(self, terms: Sequence[Term]) -> Alternatives:
        """The conditions that give a value to each new variable in the terms."""
        used = {name for term in terms for name in names_in(term)}
        for name, (inner, _) in reversed(self.choices.items()):
            if name in used:
                used.update(inner)
        return conjoin([choices for name, (_, choices) in self.choices.items() if name in used])
