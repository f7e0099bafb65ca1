"""What `certify` found. Facts and rules are text, spelled as the program's dialect writes them."""

import typing

from datalog_verify.model.constants import Constant
from datalog_verify.model.programs import Location, Model
from datalog_verify.model.verdicts import Hashes
from datalog_verify.reports.drawn import Drawn


class RelationCounts(Model):
    """Distinct rows of one claimed relation."""

    name: str
    arity: int
    claimed: int
    expected: int
    """In the program's model."""
    unsupported: int
    missing: int


class UnsupportedRow(Model):
    """A claimed row that does not follow from the program."""

    relation: str
    row: tuple[Constant, ...]
    atom: str


class MissingRow(Model):
    """A row that follows from the program, and is not claimed."""

    relation: str
    row: tuple[Constant, ...]
    atom: str
    proof: int
    """The index of its step in `ResultVerdict.proof_steps`."""


class ProofStep(Model):
    """A given fact, or the use of a rule on earlier steps."""

    atom: str
    premises: tuple[int, ...] = ()
    rule: str | None = None
    location: Location | None = None


class ResultVerdict(Model, Drawn):
    """True only if the kernel proved each claimed relation equal to the model's."""

    verdict: typing.Literal["exact", "inexact"]
    relations: tuple[RelationCounts, ...]
    """The relations that the verdict covers."""
    unclaimed: tuple[str, ...] = ()
    """Derived relations that the result leaves out, and that the verdict does not cover."""
    without_facts: tuple[str, ...] = ()
    """Relations that rules read, and that no rule derives and no fact was given for."""
    unsupported: tuple[UnsupportedRow, ...] = ()
    missing: tuple[MissingRow, ...] = ()
    proof_steps: tuple[ProofStep, ...] = ()
    """The proofs of all the rows in `missing`. They share their common parts."""
    steps: int
    """How many proof steps the kernel checked."""
    finite_domain: bool = False
    hashes: Hashes | None = None

    def __bool__(self) -> bool:
        return self.verdict == "exact"

    def __str__(self) -> str:
        from datalog_verify.reports.results import describe_result

        return describe_result(self)
