"""A report as text, for a terminal."""

from collections.abc import Iterator

from datalog_verify.readers.quoting import visible
from datalog_verify.reports.report import Counts, Outline, Report
from datalog_verify.reports.trees import BOXES, Strokes, top_lines, tree_lines


def as_text(report: Report, strokes: Strokes = BOXES) -> str:
    paragraphs = (
        _opening(report),
        _table(report.counts),
        map(visible, report.notes),
        *(_outline(outline, strokes) for outline in report.outlines),
    )
    return "\n\n".join(filter(None, map("\n".join, paragraphs)))


def _opening(report: Report) -> Iterator[str]:
    if not report.lines_suffice:
        yield f"{report.verdict}: {report.headline}" if report.headline else report.verdict
    for label, lines in report.details:
        yield from (f"  {'' if row else label + ':':<14}{line}" for row, line in enumerate(lines))
    yield from report.lines


def _table(counts: Counts) -> Iterator[str]:
    if counts.alarming:
        rows = [["relation", *counts.columns]]
        rows += ([visible(name), *(f"{n:,}" for n in row)] for name, row in counts.rows.items())
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for name, *numbers in rows:
            yield "  ".join(["", name.ljust(widths[0]), *map(str.rjust, numbers, widths[1:])])


def _outline(outline: Outline, strokes: Strokes) -> Iterator[str]:
    graph = outline.graph
    if not outline.title:
        yield from tree_lines(graph, strokes)
    elif graph.roots:
        yield outline.title
        for root in graph.roots:
            yield from (f"  {line}" for line in top_lines(graph, root, strokes))
        if outline.more:
            yield f"  and {outline.more:,} more (--json lists all)"
