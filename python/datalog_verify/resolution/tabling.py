"""Resolution with tables, which ends on loops that a plain search would follow for ever.

Each distinct call is solved once. Its table hands every answer to every caller, so a call that
repeats itself waits for answers and does not descend. Work is done in the order of the length of
the derivations it leads to: the search is fair, and finds each answer by its shortest derivation.
"""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple, TypeAlias

from datalog_verify.resolution.claims import is_shown
from datalog_verify.resolution.findings import Derivation, Findings, Values
from datalog_verify.resolution.index import ClauseIndex, Predicate
from datalog_verify.resolution.machine import (
    VISITS_IN_A_STEP,
    Cell,
    Machine,
    Node,
    Patterns,
    short_names,
)
from datalog_verify.resolution.programs import BUILT_IN
from datalog_verify.resolution.snapshots import Snapshot, Snapshots

# The steps that it takes to queue a resolution, and to replay one step of an answer's derivation.
_STEPS_TO_QUEUE = 4
_STEPS_TO_REPLAY = 8
# A call is compared with so many earlier ones, as its arguments may change places as they grow.
_CALLS_COMPARED = 4

# None, the number of a clause, or a pair of proofs. Proofs share their parts.
_Proof: TypeAlias = Any
_LeftCalls: TypeAlias = dict[Predicate, list[list[int]]]


class _Rule(NamedTuple):
    """A clause of the program, or an answer in a table."""

    clause: Snapshot
    proof: _Proof
    length: int


@dataclass(eq=False, slots=True)
class _Table:
    call: Node
    distance: int
    """The steps that a derivation of the goal needs besides those for this call."""
    left_calls: _LeftCalls
    """The depths of the arguments in the calls that led here, each the first in its clause."""
    answers: list[_Rule] = field(default_factory=list)
    callers: list["_Resolvent"] = field(default_factory=list)
    seen: set[tuple[int, ...]] = field(default_factory=set)


class _Resolvent(NamedTuple):
    """An instance of a table's call, and the atoms on which it still depends."""

    table: _Table
    clause: Snapshot
    proof: _Proof
    length: int
    """It counts the atoms that wait too, as each needs a step."""
    is_left: bool
    """No atom of the clause has been solved yet, other than by built-ins."""


class Tabling:
    """A search that can be continued with more steps."""

    def __init__(self, clauses: Sequence[Patterns], index: ClauseIndex, goal: Patterns) -> None:
        self._machine = Machine()
        self._snapshots = Snapshots(self._machine)
        self._clauses, self._index = clauses, index
        heads = [clause.atoms[0] for clause in clauses[len(BUILT_IN) :] if len(clause.atoms) > 1]
        self._tabled = {(head[0], len(head)) for head in heads}
        self._tables: dict[int, _Table] = {}
        self._agenda: list[tuple[int, int, _Resolvent, _Rule]] = []
        self._queued = 0
        self._replayed = 0
        self._found: dict[Values, Derivation] = {}

        shown = [number for number, name in enumerate(goal.variables) if is_shown(name)]
        self._goal = _Table([None, *shown], 0, {})
        start = Snapshot([self._goal.call, *goal.atoms], len(goal.variables))
        self._select(_Resolvent(self._goal, start, None, len(goal.atoms), is_left=False))

    @property
    def steps(self) -> int:
        handled = self._machine.visits // VISITS_IN_A_STEP
        return handled + _STEPS_TO_QUEUE * self._queued + _STEPS_TO_REPLAY * self._replayed

    def run(self, max_answers: int, max_steps: int) -> Findings:
        """`max_steps` counts those of earlier runs too."""
        found, answers = self._found, self._goal.answers
        while True:
            if len(found) < len(answers):
                answer = answers[len(found)]
                if self.steps + _STEPS_TO_REPLAY * answer.length > max_steps:
                    return Findings(found, "steps")
                self._replayed += answer.length
                found[self._values(answer.clause)] = _derivation(answer.proof)
            # A goal that shows no variable has one answer at most.
            if not self._agenda or (found and len(self._goal.call) == 1):
                return Findings(found, None)
            if len(found) == max_answers:
                return Findings(found, "answers")
            if self.steps > max_steps:
                return Findings(found, "steps")
            _, _, resolvent, rule = heapq.heappop(self._agenda)
            self._resolve(resolvent, rule)

    def met_a_loop(self) -> bool:
        """Whether some call has led back to itself, other than to generate ever larger terms."""
        callers = {
            table: [caller.table for caller in table.callers if not self._generates(caller)]
            for table in self._tables.values()
        }
        try:
            TopologicalSorter(callers).prepare()
        except CycleError:
            return True
        return False

    def _generates(self, caller: _Resolvent) -> bool:
        """As in `nat(0). nat(s(X)) :- nat(X).`: the clause follows another, binds a variable of
        the call, and has no other atom. Prolog runs such a loop well, and so does deepening."""
        (head, *body), call = caller.clause.atoms, caller.table.call
        if not caller.is_left or len(body) > 1 or head is call:
            return False
        return _derivation(caller.proof)[0] != self._index.first((call[0], len(call)))

    def _resolve(self, old: _Resolvent, rule: _Rule) -> None:
        machine, table = self._machine, old.table
        machine.undo(0)
        head, selected, *waiting = old.clause.atoms
        conclusion, *body = rule.clause.atoms
        ours: list[Node] = [None] * old.clause.variable_count
        theirs: list[Node] = [None] * rule.clause.variable_count
        if not machine.match(conclusion, machine.build(selected, ours), theirs):
            return
        clause = self._snapshots.take(
            [machine.build(head, ours)]
            + [machine.build(atom, theirs) for atom in body]
            + [machine.build(atom, ours) for atom in waiting]
        )
        if (key := clause.key) in table.seen:
            return
        table.seen.add(key)
        proof, length = (old.proof, rule.proof), old.length - 1 + rule.length
        if body or waiting:
            is_built_in = type(rule.proof) is int and rule.proof < len(BUILT_IN)
            is_left = old.is_left and (is_built_in or old.proof is None)
            self._select(_Resolvent(table, clause, proof, length, is_left))
        else:
            table.answers.append(answer := _Rule(clause, proof, length))
            for caller in table.callers:
                self._queue(caller, answer)

    def _select(self, resolvent: _Resolvent) -> None:
        """Facts and built-ins cannot loop, so they need no table."""
        atom = self._build(resolvent.clause, 1)
        if (atom[0], len(atom)) not in self._tabled:
            self._try_clauses(resolvent, atom)
            return
        table = self._table(resolvent, atom)
        table.callers.append(resolvent)
        for answer in table.answers:
            self._queue(resolvent, answer)

    def _table(self, caller: _Resolvent, atom: Node) -> _Table:
        """Left recursion could grow its arguments for ever. Such a call is solved for any value
        of them, and the caller takes the answers that fit."""
        predicate = (atom[0], len(atom))
        left_calls = caller.table.left_calls if caller.is_left else {}
        earlier = left_calls.get(predicate, [])
        if earlier and (grown := _grown(self._snapshots.depths(caller.clause.atoms[1]), earlier)):
            atom = [Cell() if place in grown else part for place, part in enumerate(atom)]
        (call,), count = self._snapshots.take([atom])
        if id(call) not in self._tables:
            recent = [self._snapshots.depths(call), *earlier[: _CALLS_COMPARED - 1]]
            self._machine.visits += len(left_calls)
            distance = caller.table.distance + caller.length - 1
            table = self._tables[id(call)] = _Table(
                call, distance, left_calls | {predicate: recent}
            )
            start = _Resolvent(table, Snapshot([call, call], count), None, 1, is_left=True)
            self._try_clauses(start, atom)
        return self._tables[id(call)]

    def _try_clauses(self, resolvent: _Resolvent, atom: Node) -> None:
        for number in self._index.candidates(atom, self._machine):
            atoms, variables = self._clauses[number]
            self._queue(resolvent, _Rule(Snapshot(atoms, len(variables)), number, len(atoms)))

    def _queue(self, resolvent: _Resolvent, rule: _Rule) -> None:
        self._queued += 1
        length = resolvent.table.distance + resolvent.length - 1 + rule.length
        heapq.heappush(self._agenda, (length, self._queued, resolvent, rule))

    def _build(self, clause: Snapshot, place: int) -> Node:
        return self._machine.build(clause.atoms[place], [None] * clause.variable_count)

    def _values(self, answer: Snapshot) -> Values:
        return tuple(self._machine.export(self._build(answer, 0)[1:], short_names()))


def _grown(depths: list[int], earlier: list[list[int]]) -> set[int]:
    """The places, from 1, of the arguments that grew since a call from which none has shrunk."""
    for before in earlier:
        growth = [now - then for now, then in zip(depths, before, strict=True)]
        if any(growth) and min(growth) >= 0:
            return {place for place, more in enumerate(growth, 1) if more}
    return set()


def _derivation(proof: _Proof) -> Derivation:
    numbers, pending = [], [proof]
    while pending:
        proof = pending.pop()
        if type(proof) is int:
            numbers.append(proof)
        elif proof is not None:
            pending += reversed(proof)
    return numbers
