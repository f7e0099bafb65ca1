"""Replays a claim's choices to find the terms of its derivation. It is untrusted.

A replay never judges. Where it gets stuck, it hands over the derivation up to and with the faulty
step, for the kernel to reject, and keeps the words that explain why.
"""

from collections.abc import Sequence
from typing import NamedTuple

from datalog_verify.readers.first_order.printing import spell_term
from datalog_verify.resolution.claims import Claim
from datalog_verify.resolution.machine import (
    Cell,
    Machine,
    Node,
    Patterns,
    rigid,
    short_names,
)
from datalog_verify.resolution.programs import BRANCHES, BUILT_IN, ONLY_CLAUSE

_SHOWN = 200


class Step(NamedTuple):
    clause: int
    values: list[Node]
    subgoals: list[Node]


class Replay:
    """The values of the goal's variables, its atoms and the steps, as nodes of `machine`."""

    def __init__(self, clauses: Sequence[Patterns], goal: Patterns, claim: Claim) -> None:
        self.machine = Machine()
        claimed = dict(zip(claim.values, rigid(list(claim.values.values())), strict=True))
        self.values = [claimed.get(name) or Cell() for name in goal.variables]
        self.goal = [self.machine.build(atom, self.values) for atom in goal.atoms]
        self.steps: list[Step] = []
        self.obstacle = self._follow(clauses, claim.choices)

    def _follow(self, clauses: Sequence[Patterns], choices: Sequence[int]) -> str | None:
        machine = self.machine
        remaining = iter(choices)
        pending = self.goal[::-1]
        while pending:
            atom = pending.pop()
            number = ONLY_CLAUSE.get((atom[0], len(atom) - 1))
            if number is None and (number := next(remaining, None)) is None:
                return f"the derivation ends before {self._spell(atom)} is proved"
            if number >= len(clauses):
                self.steps.append(Step(number, [], []))
                return f"the program has no {_name(number)}"
            head, *body = clauses[number].atoms
            values: list[Node] = [None] * len(clauses[number].variables)
            mark = len(machine.trail)
            if not machine.match(head, atom, values):
                machine.undo(mark)
                self.steps.append(Step(number, [], []))
                return self._mismatch(atom, number)
            subgoals = [machine.build(pattern, values) for pattern in body]
            self.steps.append(Step(number, values, subgoals))
            pending.extend(reversed(subgoals))
        if (extra := next(remaining, None)) is not None:
            self.steps.append(Step(extra, [], []))
            return "the derivation goes on after the goal is proved"
        return None

    def _mismatch(self, atom: Node, number: int) -> str:
        shown = self._spell(atom)
        if number in ONLY_CLAUSE.values():
            return f"{shown} fails{' the occurs check' if self.machine.met_cycle else ''}"
        if self.machine.met_cycle:
            return f"{shown} fails the occurs check with {_name(number)}"
        return f"{shown} does not unify with {_name(number)}"

    def _spell(self, atom: Node) -> str:
        return spell_term(self.machine.export([atom], short_names())[0], limit=_SHOWN)


def _name(number: int) -> str:
    if number in BRANCHES.values():
        return "a disjunction"
    return f"clause {number - len(BUILT_IN) + 1}"
