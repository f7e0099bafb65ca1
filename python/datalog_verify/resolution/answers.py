"""What `solve` found. Terms are text in Prolog's syntax."""

import typing

from datalog_verify.model.programs import Model
from datalog_verify.reports.report import Report, count
from datalog_verify.reports.verdicts import Reported

Bound: typing.TypeAlias = typing.Literal["answers", "steps"]


class Rejection(Model):
    """An answer that the kernel did not accept."""

    number: int
    """Its place among the answers that were checked, counted from 1."""
    reason: str


class SolveVerdict(Reported):
    """True only if there are answers, and the kernel accepted each of them."""

    verdict: typing.Literal["valid", "invalid", "none"]
    answers: tuple[dict[str, str], ...] = ()
    """The accepted answers: a value for each variable whose name does not start with `_`."""
    rejected: tuple[Rejection, ...] = ()
    bound: Bound | None = None
    """The bound at which the search stopped. There may then be more answers."""
    exhausted: bool = False
    """There are no more answers. This is the search's word; the kernel does not check it."""
    advice: str | None = None
    """The commands to use instead, if the program is Datalog and looped or met a bound."""

    def __bool__(self) -> bool:
        return self.verdict == "valid"

    def report(self) -> Report:
        lines = [
            ", ".join(f"{name} = {value}" for name, value in answer.items()) or "true"
            for answer in self.answers
        ]
        lines += [f"% answer {r.number} is rejected: {r.reason}" for r in self.rejected]
        lines += [f"% {remark}" for remark in (self._summary(), self.advice) if remark]
        return Report(self.verdict, bool(self), lines=lines, lines_suffice=True)

    def _summary(self) -> str:
        if self.verdict == "none":
            return "no answer; the search tried every derivation" if self.exhausted else "no answer"
        summary = f"{count(len(self.answers), 'answer')} accepted"
        if self.rejected:
            summary += f", {len(self.rejected):,} rejected"
        if self.bound is not None:
            summary += f"; the bound --max-{self.bound} was hit, so there may be more"
        return summary + ("; the search found no more" if self.exhausted else "")
