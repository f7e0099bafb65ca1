"""The checker's request `solve` (docs/first-order.md).

The kernel's yes is about the clauses, the goal and the values as `_add_terms` writes them. All else
in the request is a hint.
"""

from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any

from datalog_verify.model.errors import LimitError
from datalog_verify.model.terms import Symbol, Term, fold
from datalog_verify.readers.first_order.printing import spell_symbol
from datalog_verify.resolution.replay import Replay

LARGEST_ANSWER = 2_000_000
"""In symbols. A short derivation can have an answer that is too large ever to write out."""


class Request:
    """A table that holds each distinct term once, and the question in terms of it."""

    def __init__(self, clauses: Sequence[Sequence[Term]], goal: Sequence[Term]) -> None:
        self._items: list[object] = []
        self._sizes: list[int] = []
        self._places: dict[object, int] = {}
        self._clauses = [self._add_terms(clause, self._scope()) for clause in clauses]
        self._goal = self._add_terms(goal, self._scope())
        self._answers: list[dict[str, object]] = []

    def add_answer(self, values: Sequence[Term], replay: Replay) -> None:
        """`values` follow the order in which the goal's variables first occur."""
        variable = self._scope()
        value_places = self._add_terms(values, variable)
        if sum(self._sizes[place] for place in value_places) > LARGEST_ANSWER:
            raise LimitError(f"an answer has more than {LARGEST_ANSWER:,} symbols")
        roots = replay.goal + [n for step in replay.steps for n in (*step.values, *step.subgoals)]
        places = iter(replay.machine.fold(roots, variable, self._application))
        goal = list(islice(places, len(replay.goal)))
        steps = [
            (clause, list(islice(places, len(bound))), list(islice(places, len(subgoals))))
            for clause, bound, subgoals in replay.steps
        ]
        self._answers.append({"values": value_places, "goal": goal, "steps": steps})

    def as_json(self) -> dict[str, Any]:
        return {
            "command": "solve",
            "terms": self._items,
            "clauses": self._clauses,
            "goal": self._goal,
            "answers": self._answers,
        }

    def _add_terms(self, terms: Sequence[Term], variable: Callable[[str], int]) -> list[int]:
        return fold(terms, variable, self._application)

    def _scope(self) -> Callable[[str], int]:
        """Numbers variables from 0 as they first occur."""
        numbers: dict[str, int] = {}

        def variable(name: str) -> int:
            number = numbers.setdefault(name, len(numbers))
            if number not in self._places:
                self._append(number, {"variable": number}, 1)
            return self._places[number]

        return variable

    def _application(self, symbol: Symbol, arguments: tuple[int, ...]) -> int:
        key = (symbol, arguments)
        if key not in self._places:
            size = 1 + sum([self._sizes[argument] for argument in arguments])
            # Spellings keep 1 and '1' apart, and are valid text whatever the atom holds.
            self._append(key, (spell_symbol(symbol), *arguments), size)
        return self._places[key]

    def _append(self, key: object, item: object, size: int) -> None:
        self._places[key] = len(self._items)
        self._items.append(item)
        self._sizes.append(min(size, LARGEST_ANSWER + 1))
