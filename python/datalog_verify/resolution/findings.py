"""What each way of searching returns."""

from typing import NamedTuple, TypeAlias

from datalog_verify.model.terms import Term
from datalog_verify.resolution.answers import Bound

Values: TypeAlias = tuple[Term, ...]
"""Those of the goal's shown variables. Answers that differ only by a renaming are equal."""

Derivation: TypeAlias = list[int]
"""The numbers of the clauses, in the order in which leftmost resolution uses them."""


class Findings(NamedTuple):
    """Distinct answers, each with its shortest derivation, and the bound that ended the search."""

    answers: dict[Values, Derivation]
    bound: Bound | None
