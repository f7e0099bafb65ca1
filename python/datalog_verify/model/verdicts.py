"""What a check found. Facts and rules are text, spelled as the program's dialect writes them."""

import typing

from datalog_verify.model.programs import Location, Model
from datalog_verify.reports.drawn import Drawn


class Hashes(Model):
    """SHA-256 digests, in hexadecimal, of what a verdict is about."""

    program: str
    facts: str
    claim: str


class Failure(Model):
    """Why the kernel said no."""

    kind: typing.Literal["leaf", "step", "order", "cycle", "missing"]
    message: str
    """One line that names the fact at fault."""
    atom: str
    reason: str | None = None
    step: int | None = None
    """The index of the step, if the proof numbers its steps."""
    premises: tuple[str, ...] = ()
    rule: str | None = None
    """The rule that comes closest to the step, or that yields the missing fact."""
    location: Location | None = None
    cycle: tuple[str, ...] = ()


class Verdict(Model, Drawn):
    """True only if the kernel accepted."""

    verdict: typing.Literal["valid", "invalid", "exact", "inexact"]
    format: str
    steps: int
    """After equal subtrees were merged."""
    conclusions: tuple[str, ...] = ()
    """The first ten proved facts that no step uses. A very large proof is not searched for them."""
    more_conclusions: int = 0
    """How many such facts are not listed."""
    failure: Failure | None = None
    assumed: tuple[str, ...] = ()
    """The leaves that were taken on trust."""
    from_certificate: tuple[typing.Literal["program", "facts"], ...] = ()
    """What came from the certificate itself, and not from the caller."""
    closed: tuple[str, ...] = ()
    """The relations that had to be proved complete because a rule negates them."""
    finite_domain: bool = False
    hashes: Hashes | None = None

    def __bool__(self) -> bool:
        return self.verdict in ("valid", "exact")

    def __str__(self) -> str:
        from datalog_verify.reports.checks import describe

        return describe(self)
