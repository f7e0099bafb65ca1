"""Finds the clauses whose heads may unify with an atom."""

from collections import defaultdict
from collections.abc import Sequence
from typing import TypeAlias

from datalog_verify.resolution.machine import Cell, Machine, Node, Patterns

Predicate: TypeAlias = tuple[object, int]
"""The symbol of an atom's node, and the length of that node."""


class ClauseIndex:
    def __init__(self, clauses: Sequence[Patterns]) -> None:
        heads: dict[Predicate, dict[int, Node]] = defaultdict(dict)
        for number, clause in enumerate(clauses):
            head = clause.atoms[0]
            heads[head[0], len(head)][number] = head
        self._predicates = {key: _Clauses(group, key[1] - 1) for key, group in heads.items()}

    def first(self, predicate: Predicate) -> int:
        return self._predicates[predicate].all[0]

    def candidates(self, atom: Node, machine: Machine) -> list[int]:
        """Their numbers, in the order of the program."""
        predicate = self._predicates.get((atom[0], len(atom)))
        if predicate is None:
            return []
        best = predicate.all
        for place, keyed in enumerate(predicate.keyed):
            if (
                len(best) > 1
                and keyed
                and type(node := machine.follow(atom[place + 1])) is not Cell
            ):
                fitting, unconstrained = keyed.get((node[0], len(node)), []), predicate.open[place]
                if len(fitting) + len(unconstrained) < len(best):
                    best = sorted(fitting + unconstrained) if unconstrained else fitting
        return best


class _Clauses:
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
