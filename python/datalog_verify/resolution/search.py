"""The untrusted search: leftmost SLD resolution, deepened round by round.

Each round tries every derivation up to some length. There are finitely many, so each answer is
reached in the end, whatever the order of the clauses and of their atoms.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from datalog_verify.model.terms import Term
from datalog_verify.resolution.answers import Bound
from datalog_verify.resolution.claims import Claim, is_shown
from datalog_verify.resolution.machine import (
    Cell,
    Machine,
    Node,
    Patterns,
    short_names,
)
from datalog_verify.resolution.programs import ONLY_CLAUSE

# A step is one clause tried, or this many nodes handled, which takes about as long.
_VISITS_IN_A_STEP = 16
_FIRST_STRIDE = 16
_CHEAP_ROUND = 2000

# None, or a pair of an item and a chain. Alternatives share their tails.
_Chain: TypeAlias = Any
_Values: TypeAlias = tuple[Term, ...]


class Findings(NamedTuple):
    claims: list[Claim]
    bound: Bound | None


def search(
    clauses: Sequence[Patterns], goal: Patterns, max_answers: int, max_steps: int
) -> Findings:
    """Distinct answers: in the order of the clauses if that is all, else the shortest first."""
    state = _Search(clauses, goal)
    bound = state.deepen(max_answers, max_steps)
    found = sorted(state.found.items(), key=lambda item: item[1][0])[:max_answers]
    claims = [
        Claim(dict(zip(state.shown, values, strict=True)), _choices(path))
        for values, (_, path) in found
    ]
    if bound is None:
        claims.sort(key=lambda claim: list(claim.choices))
    return Findings(claims, bound)


def _choices(path: _Chain) -> list[int]:
    numbers = []
    while path is not None:
        number, path = path
        numbers.append(number)
    implied = set(ONLY_CLAUSE.values())
    return [number for number in reversed(numbers) if number not in implied]


class _Index:
    """The clauses of one predicate, by the symbol that each argument of the head must have."""

    def __init__(self, heads: dict[int, Node], arity: int) -> None:
        self.all = list(heads)
        self.open: list[list[int]] = [[] for _ in range(arity)]
        self.keyed: list[dict[object, list[int]]] = [{} for _ in range(arity)]
        for number, head in heads.items():
            for place, argument in enumerate(head[1:]):
                if type(argument) is int:
                    self.open[place].append(number)
                else:
                    self.keyed[place].setdefault((argument[0], len(argument)), []).append(number)

    def candidates(self, atom: Node, machine: Machine) -> list[int]:
        best = self.all
        for place, keyed in enumerate(self.keyed):
            if (
                len(best) > 1
                and keyed
                and type(node := machine.follow(atom[place + 1])) is not Cell
            ):
                fitting, unconstrained = keyed.get((node[0], len(node)), []), self.open[place]
                if len(fitting) + len(unconstrained) < len(best):
                    best = sorted(fitting + unconstrained) if unconstrained else fitting
        return best


class _Search:
    def __init__(self, clauses: Sequence[Patterns], goal: Patterns) -> None:
        self.machine = Machine()
        self.clauses = [(c.atoms[0], c.atoms[:0:-1], len(c.variables)) for c in clauses]
        heads: dict[tuple[object, int], dict[int, Node]] = defaultdict(dict)
        for number, (head, _, _) in enumerate(self.clauses):
            heads[head[0], len(head)][number] = head
        self.indexes = {key: _Index(group, key[1] - 1) for key, group in heads.items()}
        cells = [Cell() for _ in goal.variables]
        self.shown = {n: c for n, c in zip(goal.variables, cells, strict=True) if is_shown(n)}
        self.goal = [self.machine.build(atom, cells) for atom in goal.atoms]
        self.found: dict[_Values, tuple[int, _Chain]] = {}
        self.tried = 0
        self.shortest_cut: int | None = None

    @property
    def steps(self) -> int:
        return self.tried + self.machine.visits // _VISITS_IN_A_STEP

    def deepen(self, max_answers: int, max_steps: int) -> Bound | None:
        """The stride grows while rounds are cheap. A round that overshoots is given up for a
        shorter one, so that deep derivations cannot use up the steps that shallow answers need."""
        settled: set[_Values] = set()
        least, stride, last_cost = len(self.goal), _FIRST_STRIDE, 0
        while True:
            started = self.steps
            allowance = 4 * last_cost + _CHEAP_ROUND if stride > 1 else max_steps
            stop = min(max_steps, started + allowance)
            fresh: set[_Values] = set()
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

    def _record(self, length: int, path: _Chain) -> _Values:
        values = tuple(self.machine.export(list(self.shown.values()), short_names()))
        known = self.found.get(values)
        if known is None:
            self.tried += length  # Its derivation will be replayed.
        if known is None or length < known[0]:
            self.found[values] = length, path
        return values

    def _refutations(self, longest: int, stop: int) -> Iterator[tuple[int, _Chain]]:
        """Depth first. A length counts the atoms that wait too, as each needs a step."""
        machine = self.machine
        machine.undo(0)
        self.shortest_cut = None
        goal: _Chain = None
        for atom in reversed(self.goal):
            goal = (atom, goal)
        alternatives: list[tuple[_Chain, list[int], int, int, int, _Chain]]
        alternatives = [(goal, self._candidates(goal[0]), 0, 0, len(self.goal), None)]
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
                numbers = self._candidates(goal[0])
                alternatives.append((goal, numbers, 0, len(machine.trail), length, path))

    def _candidates(self, atom: Node) -> list[int]:
        index = self.indexes.get((atom[0], len(atom)))
        return [] if index is None else index.candidates(atom, self.machine)
