"""Put a step's premises in the order of the rule's body. This is a hint, and is not trusted.

Engines list them in the order in which they ran the rule: Nemo puts some imported relations last,
and Soufflé reorders atoms and drops repeated ones. Premises that fit no rule stay as they are,
for the kernel to refuse.
"""

from collections.abc import Iterator, Sequence

from datalog_verify.model.columns import Fact
from datalog_verify.model.programs import Atom, Program, Rule
from datalog_verify.model.rules import is_fact
from datalog_verify.readers.proofs.bindings import Bindings, match, passes_tests

_MAX_TRIES = 10_000


class PremiseOrder:
    def __init__(self, program: Program) -> None:
        self._rules: dict[tuple[str, frozenset[str]], list[Rule]] = {}
        for rule in program.rules:
            if not is_fact(rule):
                key = rule.head.symbol, frozenset(atom.symbol for atom in rule.body)
                self._rules.setdefault(key, []).append(rule)

    def of(self, conclusion: Fact, premises: Sequence[Fact]) -> Sequence[int]:
        """For each atom of the body, the index of its premise. No premise is left out."""
        names = [name for name, _ in premises]
        distinct = frozenset(names)
        leaves_no_choice = len(distinct) == len(names) and all(
            names == [atom.symbol for atom in rule.body]
            for rule in self._rules.get((conclusion[0], distinct), ())
        )
        order = None if leaves_no_choice else self.fit(conclusion, premises)
        return range(len(premises)) if order is None else order

    def fit(
        self, conclusion: Fact, premises: Sequence[Fact], absent: Sequence[Fact] = ()
    ) -> Sequence[int] | None:
        """The best order in which the premises are the body of some rule, if there is one.

        `absent` are facts that the engine says it looked for under a negation.
        """
        best, least_doubt = None, None
        for rule in self._rules.get((conclusion[0], frozenset(name for name, _ in premises)), ()):
            for order, bindings in _orders(rule, conclusion, premises):
                facts = (conclusion, *(premises[index] for index in order))
                fails = not passes_tests(rule, facts, bindings)
                listed = sum(_is_among(atom, absent, bindings) for atom in rule.negated)
                if not fails and listed == len(rule.negated):
                    return order
                doubt = (fails, -listed, order != tuple(range(len(premises))))
                if least_doubt is None or doubt < least_doubt:
                    best, least_doubt = order, doubt
        return best


def _is_among(atom: Atom, facts: Sequence[Fact], bindings: Bindings) -> bool:
    return any(match(atom, fact, dict(bindings)) for fact in facts)


def _orders(
    rule: Rule, conclusion: Fact, premises: Sequence[Fact]
) -> Iterator[tuple[tuple[int, ...], Bindings]]:
    """The ways to match the rule's atoms that use every premise. The given order comes first."""
    start: Bindings = {}
    if len(premises) > len(rule.body) or not match(rule.head, conclusion, start):
        return
    pending: list[tuple[tuple[int, ...], Bindings]] = [((), start)]
    for _ in range(_MAX_TRIES):
        if not pending:
            return
        order, bindings = pending.pop()
        if len(premises) - len(set(order)) > len(rule.body) - len(order):
            continue
        if len(order) == len(rule.body):
            yield order, bindings
            continue
        for index in sorted(range(len(premises)), key=order.__contains__)[::-1]:
            if match(rule.body[len(order)], premises[index], extended := dict(bindings)):
                pending.append(((*order, index), extended))
