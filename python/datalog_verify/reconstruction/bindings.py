"""Partial matches of a rule, in columns, and the value of a term under each."""

from collections.abc import Set
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from datalog_verify.model.programs import Operation, Term, Variable, Within
from datalog_verify.reconstruction.arrays import Codes, Mask, Positions
from datalog_verify.reconstruction.goals import Argument
from datalog_verify.reconstruction.values import Codebook, Integers, Values, calculate


@dataclass(slots=True)
class Bindings:
    count: int = 1
    codes: dict[str, Codes] = field(default_factory=dict)
    integers: dict[str, Integers] = field(default_factory=dict)
    """Computed variables. They get codes only when they reach a fact."""
    premises: dict[int, Codes] = field(default_factory=dict)
    """For each body atom matched so far, by position, the numbers of the facts."""

    @property
    def bound(self) -> Set[str]:
        return self.codes.keys() | self.integers.keys()

    def take(self, positions: Positions, keep: Set[str]) -> "Bindings":
        """The matches at `positions`, with only the variables in `keep`."""
        return Bindings(
            len(positions),
            {name: column[positions] for name, column in self.codes.items() if name in keep},
            {name: column[positions] for name, column in self.integers.items() if name in keep},
            {position: column[positions] for position, column in self.premises.items()},
        )

    def column(self, argument: Argument, codebook: Codebook, *, create: bool = False) -> Codes:
        if isinstance(argument, int):
            return np.full(self.count, argument, np.uint32)
        if argument in self.codes:
            return self.codes[argument]
        return codebook.encode(self.integers[argument], create=create)


class Evaluated(NamedTuple):
    values: Values
    defined: Mask
    overflowed: Mask
    """Where an operation left the allowed range; there is no value there."""


@dataclass(frozen=True)
class Arithmetic:
    """Evaluates terms exactly, and notes each result outside `low` to `high`."""

    codebook: Codebook
    low: int
    high: int
    wraps: bool
    """Whether the range is an engine's. A `Within` around an operation then names its own."""

    def evaluate(self, term: Term, bindings: Bindings) -> Evaluated:
        if isinstance(term, Operation):
            return self._operate(term, bindings, self.low, self.high)
        if isinstance(term, Within):
            if self.wraps and isinstance(term.operand, Operation):
                return self._operate(term.operand, bindings, term.low, term.high)
            values, defined, overflowed = self.evaluate(term.operand, bindings)
            inside = (values.integers >= term.low) & (values.integers <= term.high)
            return Evaluated(values, defined & inside & (values.ranks == 0), overflowed)
        nowhere = np.zeros(bindings.count, np.bool_)
        return Evaluated(self._look_up(term, bindings), ~nowhere, nowhere)

    def _look_up(self, term: Term, bindings: Bindings) -> Values:
        if isinstance(term, Variable):
            if term.variable in bindings.codes:
                return self.codebook.decode(bindings.codes[term.variable])
            return Values(np.zeros(bindings.count, np.uint32), bindings.integers[term.variable])
        assert not isinstance(term, Operation | Within)
        return self.codebook.decode(bindings.column(self.codebook.code(term), self.codebook))

    def _operate(self, term: Operation, bindings: Bindings, low: int, high: int) -> Evaluated:
        left, right = self.evaluate(term.left, bindings), self.evaluate(term.right, bindings)
        results, defined = calculate(term.operator, left.values.integers, right.values.integers)
        ranks = left.values.ranks | right.values.ranks
        defined = left.defined & right.defined & (ranks == 0) & defined
        overflowed = left.overflowed | right.overflowed
        if self.wraps or results.dtype == object:
            outside = (results < low) | (results > high)
            overflowed |= outside & defined
            defined &= ~outside
            results = np.where(outside, 0, results)
        return Evaluated(Values(ranks, results), defined, overflowed)
