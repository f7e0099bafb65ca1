"""Put a step's premises in the order of the rule's body.

Engines list them in the order in which they ran the rule: Nemo puts some imported relations last,
and Soufflé reorders atoms and drops repeated ones. Premises that fit no rule stay as they are,
for the kernel to refuse.
"""

from collections.abc import Sequence
from typing import TypeAlias

from datalog_verify.model.columns import Fact
from datalog_verify.model.constants import Constant
from datalog_verify.model.programs import Atom, Operation, Program, Rule, Variable, Within
from datalog_verify.model.rules import ANONYMOUS

Bindings: TypeAlias = dict[str, Constant]

_MAX_TRIES = 10_000


class PremiseOrder:
    def __init__(self, program: Program) -> None:
        self._rules: dict[tuple[str, frozenset[str]], list[Rule]] = {}
        for rule in program.rules:
            if rule.body:
                key = rule.head.symbol, frozenset(atom.symbol for atom in rule.body)
                self._rules.setdefault(key, []).append(rule)

    def of(self, conclusion: Fact, premises: Sequence[Fact]) -> Sequence[int]:
        """For each atom of the body, the index of its premise. No premise is left out."""
        names = [name for name, _ in premises]
        rules = self._rules.get((conclusion[0], frozenset(names)), ())
        others = [rule for rule in rules if names != [atom.symbol for atom in rule.body]]
        if others and not any(_fits_in_order(rule, conclusion, premises) for rule in rules):
            for rule in others:
                if (order := _fit(rule, conclusion, premises)) is not None:
                    return order
        return range(len(premises))


def _fit(rule: Rule, conclusion: Fact, premises: Sequence[Fact]) -> tuple[int, ...] | None:
    start: Bindings = {}
    if len(premises) > len(rule.body) or not _match(rule.head, conclusion, start):
        return None
    pending: list[tuple[tuple[int, ...], Bindings]] = [((), start)]
    for _ in range(_MAX_TRIES):
        if not pending:
            break
        order, bindings = pending.pop()
        if len(order) == len(rule.body):
            if len(set(order)) == len(premises):
                return order
            continue
        # The earliest premise that is not yet used is tried first.
        for index in sorted(range(len(premises)), key=order.__contains__)[::-1]:
            if _match(rule.body[len(order)], premises[index], extended := dict(bindings)):
                pending.append(((*order, index), extended))
    return None


def _fits_in_order(rule: Rule, conclusion: Fact, premises: Sequence[Fact]) -> bool:
    bindings: Bindings = {}
    pairs = zip((rule.head, *rule.body), (conclusion, *premises), strict=True)
    return len(rule.body) == len(premises) and all(_match(*pair, bindings) for pair in pairs)


def _match(atom: Atom, fact: Fact, bindings: Bindings) -> bool:
    """Extend the bindings so that the atom is the fact. A computed term fits any value."""
    name, row = fact
    if atom.symbol != name or len(atom.terms) != len(row):
        return False
    for term, constant in zip(atom.terms, row, strict=True):
        if isinstance(term, Variable):
            if (
                term.variable != ANONYMOUS
                and bindings.setdefault(term.variable, constant) != constant
            ):
                return False
        elif not isinstance(term, Operation | Within) and term != constant:
            return False
    return True
