"""The verdict on a claimed result, as text."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TypeVar

from datalog_verify.model.result_verdicts import (
    MissingRow,
    ProofStep,
    RelationCounts,
    ResultVerdict,
    UnsupportedRow,
)
from datalog_verify.readers.quoting import visible
from datalog_verify.reports.checks import count
from datalog_verify.reports.graph import GIVEN, Caption, Node, place_of
from datalog_verify.reports.terminal import BOXES, Strokes, top_lines

Row = TypeVar("Row", MissingRow, UnsupportedRow)

SAMPLES = 3
"""Rows shown for each relation and each kind of fault."""

_MOST_NAMED = 10


def describe_result(
    verdict: ResultVerdict, samples: int = SAMPLES, strokes: Strokes = BOXES
) -> str:
    relations = verdict.relations
    unsupported = sum(relation.unsupported for relation in relations)
    missing = sum(relation.missing for relation in relations)
    if verdict:
        rows = count(sum(relation.claimed for relation in relations), "row")
        headline = f"exact: {rows} in {count(len(relations), 'relation')}, none wrong or missing"
    else:
        headline = f"inexact: {count(unsupported, 'row')} unsupported, {missing:,} missing"
    parts = [[headline], _table(relations), list(_notes(verdict))]
    if shown := _sample(verdict.unsupported, relations, samples):
        lines = [f"  {row.atom}" for row in shown] + _rest(unsupported - len(shown))
        parts.append(["unsupported: in the result, but the program does not derive them", *lines])
    if absent := _sample(verdict.missing, relations, samples):
        steps = verdict.proof_steps
        trees = (top_lines(lambda i: _node(steps[i]), row.proof, strokes) for row in absent)
        lines = [f"  {line}" for tree in trees for line in tree]
        lines += _rest(missing - len(absent))
        parts.append(["missing: not in the result, but proved", *lines])
    return "\n\n".join("\n".join(part) for part in parts if part)


def _table(relations: Sequence[RelationCounts]) -> list[str]:
    rows = [["relation", "claimed", "expected", "unsupported", "missing"]]
    for each in relations:
        counts = (each.claimed, each.expected, each.unsupported, each.missing)
        rows.append([visible(f"{each.name}/{each.arity}"), *(f"{n:,}" for n in counts)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(["", name.ljust(widths[0]), *map(str.rjust, counts, widths[1:])])
        for name, *counts in rows
    ]


def _notes(verdict: ResultVerdict) -> Iterator[str]:
    if verdict.unclaimed:
        yield f"not in the result, so not covered: {_names(verdict.unclaimed)}"
    if verdict.without_facts:
        yield f"no facts were given for {_names(verdict.without_facts)}"
    if verdict.finite_domain:
        yield "unsafe variables range over the constants of the input"


def _names(relations: Sequence[str]) -> str:
    more = len(relations) - _MOST_NAMED
    return visible(", ".join(relations[:_MOST_NAMED])) + f" and {more:,} more" * (more > 0)


def _sample(rows: Sequence[Row], relations: Sequence[RelationCounts], samples: int) -> list[Row]:
    by_relation: dict[tuple[str, int], list[Row]] = {(r.name, r.arity): [] for r in relations}
    for row in rows:
        by_relation[row.relation, len(row.row)].append(row)
    return [row for group in by_relation.values() for row in islice(group, samples)]


def _rest(number: int) -> list[str]:
    return [f"  and {number:,} more (--json lists all)"] if number else []


def _node(step: ProofStep) -> Node:
    if step.rule is None:
        return Node(step.atom, GIVEN)
    caption = Caption("derived", f"by {place_of(step.location) or step.rule}")
    return Node(step.atom, caption, step.premises)
