"""What a check found. Facts and rules are text, spelled as the program's dialect writes them."""

import typing
from collections.abc import Iterator, Sequence

from datalog_verify.model.programs import Location, Model
from datalog_verify.readers.quoting import visible
from datalog_verify.reports.graph import Caption, Graph, place_of
from datalog_verify.reports.records import Hashes
from datalog_verify.reports.report import FINITE_DOMAIN, Detail, Report, count
from datalog_verify.reports.verdicts import Reported

_MOST_LISTED = 10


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


class Verdict(Reported):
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
    notes: tuple[str, ...] = ()
    """Where a file was not read as its engine reads it, or the engine loses data."""
    hashes: Hashes | None = None

    def __bool__(self) -> bool:
        return self.verdict in ("valid", "exact")

    def report(self) -> Report:
        """A verdict holds no proof, so its graph is only the step at fault."""
        graph = Graph()
        if self.failure is not None and self.failure.premises:
            add_failure(graph, self.failure)
        return Report(
            self.verdict,
            bool(self),
            _headline(self),
            [detail for detail in _details(self) if detail.lines],
            graph=graph,
            graph_title="The step at fault",
        )


def caption_of(failure: Failure) -> Caption:
    if failure.kind == "missing":
        by = f" by {place_of(failure.location)}".removesuffix(" by ")
        return Caption("fault", f"missing: it follows{by}, and has no proof", failure.rule or "")
    reason = "it depends on itself" if failure.kind == "cycle" else failure.reason
    return Caption("fault", f"faulty step: {reason or failure.message}", failure.rule or "")


def add_failure(graph: Graph, failure: Failure) -> None:
    wanted = set(failure.premises)
    found = {node.label: index for index, node in enumerate(graph.nodes) if node.label in wanted}
    premises = [
        found[label] if label in found else graph.add(label, Caption("unchecked"))
        for label in failure.premises
    ]
    graph.focus = graph.add(failure.atom, caption_of(failure), premises)
    graph.roots = [graph.focus, *(root for root in graph.roots if root not in premises)]


def _headline(verdict: Verdict) -> str:
    headline = f"{count(verdict.steps, 'step')} checked"
    if verdict.failure is not None:
        headline = verdict.failure.message
    elif verdict.verdict == "exact":
        headline = f"{headline if verdict.steps else 'there are no proofs'}, and no fact is missing"
    if verdict.from_certificate:
        headline += f" (for the certificate's own {' and '.join(verdict.from_certificate)})"
    return headline


def _details(verdict: Verdict) -> Iterator[Detail]:
    if verdict.failure is not None:
        yield from _failure_details(verdict.failure)
    more = [f"and {verdict.more_conclusions:,} more"] if verdict.more_conclusions else []
    yield Detail("proves", [*verdict.conclusions, *more])
    if verdict.assumed:
        heading = f"{count(len(verdict.assumed), 'fact')}, taken on trust"
        yield Detail("assumed", [heading, *_shortened(verdict.assumed)])
    if verdict.closed and verdict:
        yield Detail("complete", [", ".join(verdict.closed)])
    if verdict.finite_domain:
        yield Detail("note", [FINITE_DOMAIN])
    yield from (Detail("note", [note]) for note in verdict.notes)


def _failure_details(failure: Failure) -> Iterator[Detail]:
    if failure.step is not None:
        yield Detail("step", [f"{failure.step} (counting from 0)"])
    yield Detail("premises", _shortened(failure.premises))
    if failure.rule is not None:
        yield Detail("rule" if failure.kind == "missing" else "closest rule", [failure.rule])
    if failure.location is not None and failure.location.line is not None:
        file = f"{visible(failure.location.file)}:" if failure.location.file else "line "
        yield Detail("written at", [f"{file}{failure.location.line}"])
    if failure.reason is not None:
        yield Detail("reason", [failure.reason])


def _shortened(lines: Sequence[str]) -> Sequence[str]:
    if len(lines) <= _MOST_LISTED:
        return lines
    return [*lines[:_MOST_LISTED], f"and {len(lines) - _MOST_LISTED:,} more (--json lists all)"]
