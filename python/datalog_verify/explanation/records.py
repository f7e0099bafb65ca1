"""What `explain` found. Facts and rules are text, spelled as the program's dialect writes them."""

import typing

from datalog_verify.model.programs import Location, Model
from datalog_verify.model.result_verdicts import ProofStep
from datalog_verify.model.verdicts import Hashes
from datalog_verify.reports.drawn import Drawn


class ExplainedStep(ProofStep):
    """A step that the kernel accepted."""

    relation: str
    """Its name and arity, as in `path/2`."""
    tests: tuple[str, ...] = ()
    """The rule's conditions and negated atoms, with the values of this step."""


class Attempt(Model):
    """How far one rule gets toward a fact that does not hold."""

    rule: str
    location: Location | None = None
    premises: tuple[int, ...] = ()
    """The premises that hold, as indices into `Explanation.steps`."""
    tests: tuple[str, ...] = ()
    """The conditions and negated atoms that hold."""
    kind: typing.Literal["head", "premise", "condition", "negation"]
    fails_at: str
    """The part of the rule that fails, with the values found up to there."""
    reason: str
    blocker: int | None = None
    """The step that proves what a failed negated atom denies."""
    deeper: tuple["Attempt", ...] = ()
    """The attempts at the failed premise, where they are followed."""


class Explanation(Model, Drawn):
    """True only if the kernel accepted a proof of the fact.

    If it is false, the kernel proved the relations in `complete` complete, and the fact absent.
    """

    verdict: typing.Literal["holds", "does-not-hold"]
    atom: str
    steps: tuple[ExplainedStep, ...] = ()
    """The proof, which ends in the fact; or the proofs of all that holds in `attempts`."""
    attempts: tuple[Attempt, ...] = ()
    """If the fact does not hold, one for each rule that derives its relation."""
    complete: dict[str, int]
    """The relations that the kernel proved complete, each with its number of facts."""
    notes: tuple[str, ...] = ()
    hashes: Hashes | None = None

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def __str__(self) -> str:
        from datalog_verify.reports.explanations import describe_explanation

        return describe_explanation(self)
