"""What `certify` found. Facts and rules are text, spelled as the program's dialect writes them."""

import typing
from collections import Counter
from collections.abc import Iterator, Sequence

from datalog_verify.model.constants import Constant
from datalog_verify.model.programs import Model
from datalog_verify.readers.quoting import visible
from datalog_verify.reports.graph import Caption, Graph, Node, by_rule
from datalog_verify.reports.records import Hashes, ProofStep
from datalog_verify.reports.report import (
    FINITE_DOMAIN,
    Counts,
    Outline,
    Report,
    count,
    first_names,
)
from datalog_verify.reports.verdicts import Reported

SAMPLES = 3
"""Rows that text shows for each relation and each kind of fault."""

_COLUMNS = ("claimed", "expected", "unsupported", "missing")
_UNSUPPORTED = Caption("fault", "unsupported: in the result, but the program does not derive it")

_Row = typing.TypeVar("_Row", "MissingRow", "UnsupportedRow")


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


class WrongSize(Model):
    """A number of rows that the result gives without the rows, and that is not the model's."""

    relation: str
    claimed: int
    expected: int


class ResultVerdict(Reported):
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
    sized: tuple[str, ...] = ()
    """The relations for which the result gives a number of rows, as `.printsize` does."""
    wrong_sizes: tuple[WrongSize, ...] = ()
    proof_steps: tuple[ProofStep, ...] = ()
    """The proofs of all the rows in `missing`. They share their common parts."""
    steps: int
    """How many facts the kernel derived."""
    finite_domain: bool = False
    notes: tuple[str, ...] = ()
    """Where a file was not read as its engine reads it, or the engine loses data."""
    hashes: Hashes | None = None

    def __bool__(self) -> bool:
        return self.verdict == "exact"

    def report(self, samples: int = SAMPLES) -> Report:
        """The graph has all of the verdict's rows, and the outlines `samples` of each kind."""
        claimed, _, unsupported, missing = (
            sum(getattr(relation, column) for relation in self.relations) for column in _COLUMNS
        )
        headline = f"{count(unsupported, 'row')} unsupported, {missing:,} missing"
        if self:
            rows, relations = count(claimed, "row"), count(len(self.relations), "relation")
            headline = f"{rows} in {relations}, none wrong or missing"
        if self.sized:
            sizes = f"{count(len(self.sized), 'size')} checked, {len(self.wrong_sizes)} wrong"
            headline = f"{headline}; {sizes}" if self.relations else sizes
        counts = {f"{r.name}/{r.arity}": [getattr(r, c) for c in _COLUMNS] for r in self.relations}
        proofs = [Node(s.atom, by_rule(s.rule, s.location), s.premises) for s in self.proof_steps]
        extra, absent = Graph(), Graph(proofs, [r.proof for r in _sample(self.missing, samples)])
        for row in _sample(self.unsupported, samples):
            extra.roots.append(extra.add(row.atom, Caption("fault")))
        return Report(
            self.verdict,
            bool(self),
            headline,
            counts=Counts(_COLUMNS, counts, alarming=_COLUMNS[2:]),
            notes=list(_notes(self)),
            outlines=[
                Outline(
                    extra,
                    "unsupported: in the result, but the program does not derive them",
                    unsupported - len(extra.roots),
                ),
                Outline(
                    absent, "missing: not in the result, but proved", missing - len(absent.roots)
                ),
            ],
            graph=_wrong_rows(self, proofs, unsupported + missing),
            graph_title="Wrong rows",
        )


def _notes(verdict: ResultVerdict) -> Iterator[str]:
    for size in verdict.wrong_sizes:
        rows = count(size.expected, "row")
        yield f"{visible(size.relation)} has {rows}, and the result says {size.claimed:,}"
    yield from verdict.notes
    if verdict.unclaimed:
        yield f"not in the result, so not covered: {first_names(verdict.unclaimed)}"
    if verdict.without_facts:
        yield f"no facts were given for {first_names(verdict.without_facts)}"
    if verdict.finite_domain:
        yield FINITE_DOMAIN


def _sample(rows: Sequence[_Row], samples: int) -> Iterator[_Row]:
    seen: Counter[tuple[str, int]] = Counter()
    for row in rows:
        seen[row.relation, len(row.row)] += 1
        if seen[row.relation, len(row.row)] <= samples:
            yield row


def _wrong_rows(verdict: ResultVerdict, proofs: Sequence[Node], wrong: int) -> Graph:
    """Its roots are the unsupported rows, and then the missing ones."""
    graph = Graph(list(proofs))
    graph.roots = [graph.add(row.atom, _UNSUPPORTED) for row in verdict.unsupported]
    for row in verdict.missing:
        label, (_, note, rule), premises = proofs[row.proof]
        how = f"derived {note}".removesuffix(" by") if rule else "given"
        caption = Caption("fault", f"missing: not in the result, but {how}", rule)
        graph.nodes[row.proof] = Node(label, caption, premises)
        graph.roots.append(row.proof)
    graph.focus = next(iter(graph.roots), None)
    if (shown := len(graph.roots)) < wrong:
        graph.remarks.append(
            f"{shown:,} of the {wrong:,} wrong rows are shown; --samples sets how many."
        )
    return graph
