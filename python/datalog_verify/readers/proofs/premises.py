"""Put a step's premises in the order of the rule's body.

Engines list them in the order in which they ran the rule: Nemo puts some imported relations last,
and Soufflé reorders atoms and drops repeated ones. Premises that fit no rule stay as they are,
for the kernel to refuse.
"""

from collections.abc import Sequence

from datalog_verify.lowering.instances import Bindings, match, match_step
from datalog_verify.lowering.normal_form import normalise
from datalog_verify.model.columns import Fact
from datalog_verify.model.programs import Program, Rule

_MAX_TRIES = 10_000


class PremiseOrder:
    def __init__(self, program: Program) -> None:
        self._rules: dict[tuple[str, frozenset[str]], list[Rule]] = {}
        for rule in normalise(program, allow_unsafe=True):
            if rule.body:
                key = rule.head.symbol, frozenset(atom.symbol for atom in rule.body)
                self._rules.setdefault(key, []).append(rule)

    def of(self, conclusion: Fact, premises: Sequence[Fact]) -> Sequence[int]:
        """For each atom of the body, the index of its premise. No premise is left out."""
        names = [name for name, _ in premises]
        rules = self._rules.get((conclusion[0], frozenset(names)), ())
        others = [rule for rule in rules if names != [atom.symbol for atom in rule.body]]
        if others and all(match_step(rule, conclusion, premises) is None for rule in rules):
            for rule in others:
                if (order := _fit(rule, conclusion, premises)) is not None:
                    return order
        return range(len(premises))


def _fit(rule: Rule, conclusion: Fact, premises: Sequence[Fact]) -> tuple[int, ...] | None:
    start: Bindings = {}
    if len(premises) > len(rule.body) or not match(rule.head, conclusion, start):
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
            if match(rule.body[len(order)], premises[index], extended := dict(bindings)):
                pending.append(((*order, index), extended))
    return None
