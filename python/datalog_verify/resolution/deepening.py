"""Leftmost SLD resolution, deepened round by round.

Each round tries every derivation up to some length. There are finitely many, so each answer is
reached in the end, whatever the order of the clauses and of their atoms.
"""

from collections.abc import Iterator, Sequence
from typing import Any, TypeAlias

from datalog_verify.resolution.answers import Bound
from datalog_verify.resolution.claims import is_shown
from datalog_verify.resolution.findings import Derivation, Findings, Values
from datalog_verify.resolution.index import ClauseIndex
from datalog_verify.resolution.machine import (
    VISITS_IN_A_STEP,
    Cell,
    Machine,
    Node,
    Patterns,
    short_names,
)

_FIRST_STRIDE = 16
_CHEAP_ROUND = 2000

# None, or a pair of an item and a chain. Alternatives share their tails.
_Chain: TypeAlias = Any


def deepen(
    clauses: Sequence[Patterns],
    index: ClauseIndex,
    goal: Patterns,
    max_answers: int,
    max_steps: int,
) -> Findings:
    state = _Search(clauses, index, goal)
    bound = state.deepen(max_answers, max_steps)
    return Findings({values: _derivation(path) for values, (_, path) in state.found.items()}, bound)


def _derivation(path: _Chain) -> Derivation:
    numbers = []
    while path is not None:
        number, path = path
        numbers.append(number)
    return numbers[::-1]


class _Search:
    def __init__(self, clauses: Sequence[Patterns], index: ClauseIndex, goal: Patterns) -> None:
        self.machine = Machine()
        self.clauses = [(c.atoms[0], c.atoms[:0:-1], len(c.variables)) for c in clauses]
        self.index = index
        cells = [Cell() for _ in goal.variables]
        self.shown = [c for name, c in zip(goal.variables, cells, strict=True) if is_shown(name)]
        self.goal = [self.machine.build(atom, cells) for atom in goal.atoms]
        self.found: dict[Values, tuple[int, _Chain]] = {}
        self.tried = 0
        self.shortest_cut: int | None = None

    @property
    def steps(self) -> int:
        return self.tried + self.machine.visits // VISITS_IN_A_STEP

    def deepen(self, max_answers: int, max_steps: int) -> Bound | None:
        """The stride grows while rounds are cheap. A round that overshoots is given up for a
        shorter one, so that deep derivations cannot use up the steps that shallow answers need."""
        settled: set[Values] = set()
        least, stride, last_cost = len(self.goal), _FIRST_STRIDE, 0
        while True:
            started = self.steps
            allowance = 4 * last_cost + _CHEAP_ROUND if stride > 1 else max_steps
            stop = min(max_steps, started + allowance)
            fresh: set[Values] = set()
            for length, path in self._refutations(least + stride - 1, stop):
                if length >= least and (values := self._record(length, path)) not in settled:
                    if not self.shown:
                        return None  # A goal that shows no variable has one answer at most.
                    fresh.add(values)
                    if len(settled) + len(fresh) > max_answers:
                        break
            too_many = len(settled) + len(fresh) > max_answers
            if too_many or self.steps > stop:
                if self.steps > max_steps or stride == 1:
                    return "answers" if too_many else "steps"
                stride = max(1, stride // 4)
                continue
            settled |= fresh
            if self.shortest_cut is None:
                return None
            if len(settled) == max_answers:
                return "answers"
            cost = self.steps - started
            stride = 2 * stride if cost < 2 * last_cost + _CHEAP_ROUND // 4 else stride
            least, last_cost = self.shortest_cut, cost

    def _record(self, length: int, path: _Chain) -> Values:
        values = tuple(self.machine.export(self.shown, short_names()))
        known = self.found.get(values)
        if known is None:
            self.tried += length  # Its derivation will be replayed.
        if known is None or length < known[0]:
            self.found[values] = length, path
        return values

    def _refutations(self, longest: int, stop: int) -> Iterator[tuple[int, _Chain]]:
        """Depth first. A length counts the atoms that wait too, as each needs a step."""
        machine, candidates = self.machine, self.index.candidates
        machine.undo(0)
        self.shortest_cut = None
        goal: _Chain = None
        for atom in reversed(self.goal):
            goal = (atom, goal)
        alternatives: list[tuple[_Chain, list[int], int, int, int, _Chain]]
        alternatives = [(goal, candidates(goal[0], machine), 0, 0, len(self.goal), None)]
        while alternatives and self.steps <= stop:
            goal, numbers, index, mark, length, path = alternatives.pop()
            if index + 1 < len(numbers):
                alternatives.append((goal, numbers, index + 1, mark, length, path))
            if not numbers:
                continue
            self.tried += 1
            machine.undo(mark)
            head, reversed_body, variable_count = self.clauses[numbers[index]]
            atom, goal = goal
            values: list[Node] = [None] * variable_count
            if not machine.match(head, atom, values):
                continue
            length += len(reversed_body)
            if length > longest:
                self.shortest_cut = min(length, self.shortest_cut or length)
                continue
            for pattern in reversed_body:
                goal = (machine.build(pattern, values), goal)
            path = (numbers[index], path)
            if goal is None:
                yield length, path
            else:
                numbers = candidates(goal[0], machine)
                alternatives.append((goal, numbers, 0, len(machine.trail), length, path))
