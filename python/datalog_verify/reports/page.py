"""A report as a self-contained page, or a notebook's cell. All text is escaped here, only here."""

import base64
import hashlib
import html
import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.resources import files
from itertools import islice
from pathlib import Path

from datalog_verify.model.columns import Numbering
from datalog_verify.readers.atomic import atomic_write
from datalog_verify.readers.quoting import visible
from datalog_verify.reports.excerpts import NOTEBOOK_STEPS, PAGE_STEPS, cut
from datalog_verify.reports.graph import Caption, Graph
from datalog_verify.reports.report import Counts, Detail, Report
from datalog_verify.reports.trees import tree_lines
from datalog_verify.version import __version__

_START = '<!doctype html>\n<html lang="en" class="dlv-document">'
_STEPS_WITHOUT_SCRIPT = 100
_LINES_WITHOUT_SCRIPT = 60
_MOST_LINES = 100


def is_page(path: Path) -> bool:
    """Whether this or an earlier release wrote the file."""
    with suppress(OSError), path.open("rb") as file:
        return file.read(len(_START)) == _START.encode()
    return False


def write_page(path: Path, report: Report) -> None:
    with atomic_write(path) as file:
        file.write(document(report).encode())


def document(report: Report) -> str:
    """Its policy lets the browser run nothing but our script, and fetch nothing."""
    style, script = _asset("page.css"), _asset("page.js")
    policy = f"default-src 'none'; style-src '{_digest(style)}'; script-src '{_digest(script)}'"
    return (
        f'{_START}\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{_text(f'{report.verdict}: {report.headline}'[:200])}</title>\n"
        f"<style>{style}</style>\n</head>\n<body>\n"
        f'<main class="dlv">{_summary(report)}{_viewer(report, PAGE_STEPS)}'
        f"<footer>Written by datalog-verify {__version__}</footer></main>\n"
        f"<script>{script}</script>\n</body>\n</html>\n"
    )


def fragment(report: Report) -> str:
    """For a notebook. It has no ids and no global names, so any number can share a document."""
    viewer = _viewer(report, NOTEBOOK_STEPS)
    # Without these classes, Jupyter would typeset what stands between two dollar signs.
    return (
        f"<style>{_asset('page.css')}</style>"
        f'<div class="dlv dlv-cell tex2jax_ignore mathjax_ignore">{_summary(report)}{viewer}</div>'
        + (f"<script>{_asset('page.js')}</script>" if viewer else "")
    )


def _summary(report: Report) -> str:
    tone = {True: "yes", False: "no", None: "open"}[report.holds]
    details = "".join(
        f"<dt>{_text(label)}</dt><dd>{'<br>'.join(map(_text, lines))}</dd>"
        for label, lines in _details(report)
    )
    return (
        f'<header class="dlv-header dlv-{tone}" role="heading" aria-level="1">'
        f'<span class="dlv-verdict">{_text(report.verdict)}</span> '
        f'<span class="dlv-headline">{_text(report.headline)}</span></header>'
        f'<div class="dlv-summary">{f"<dl>{details}</dl>" if details else ""}'
        f"{_counts(report.counts)}</div>"
    )


def _details(report: Report) -> Iterator[Detail]:
    yield from report.details
    if (more := len(report.lines) - _MOST_LINES) > 0:
        rest = f"and {more:,} more lines (print shows all)"
        yield Detail("", [*report.lines[:_MOST_LINES], rest])
    elif report.lines:
        yield Detail("", report.lines)
    if report.notes:
        yield Detail("note", report.notes)


def _counts(counts: Counts) -> str:
    def is_calm(row: tuple[str, Sequence[int | None]]) -> bool:
        return not any(
            n for column, n in zip(counts.columns, row[1], strict=True) if column in counts.alarming
        )

    def cell(column: str, number: int | None) -> str:
        alarm = ' class="dlv-alarm"' if number and column in counts.alarming else ""
        return f"<td{alarm}>{'' if number is None else f'{number:,}'}</td>"

    if not counts.rows:
        return ""
    head = "".join(f"<th>{_text(column)}</th>" for column in ("relation", *counts.columns))
    body = "".join(
        f"<tr><td>{_text(relation)}</td>{''.join(map(cell, counts.columns, numbers))}</tr>"
        for relation, numbers in sorted(counts.rows.items(), key=is_calm)
    )
    return (
        '<div class="dlv-counts" tabindex="0">'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )


def _viewer(report: Report, most_steps: int) -> str:
    """The script puts the viewer in place of the text, which stays where scripts do not run."""
    graph = cut(report.graph or Graph(), most_steps)
    if not graph.nodes:
        return ""
    top = cut(graph, _STEPS_WITHOUT_SCRIPT)
    lines = list(islice(tree_lines(top), _LINES_WITHOUT_SCRIPT + 1))
    if top is not graph or len(lines) > _LINES_WITHOUT_SCRIPT:
        lines[_LINES_WITHOUT_SCRIPT:] = ["... (the rest is shown where scripts may run)"]
    text = "\n".join(map(_text, lines))
    remarks = "".join(f'<p class="dlv-remark">{_text(remark)}</p>' for remark in graph.remarks)
    return (
        f'<section class="dlv-proof">{remarks}<pre class="dlv-text">{text}</pre>'
        f'<script type="application/json">{_data(graph, report.graph_title)}</script></section>'
    )


def _data(graph: Graph, title: str) -> str:
    captions: Numbering[Caption] = Numbering()
    data = {
        "title": title,
        "labels": [node.label for node in graph.nodes],
        "captionOf": [captions[node.caption] for node in graph.nodes],
        "captions": captions.by_code,
        "premiseCounts": [len(node.premises) for node in graph.nodes],
        "premises": [premise for node in graph.nodes for premise in node.premises],
        "roots": graph.roots,
        "focus": graph.focus,
    }
    return json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")


def _text(text: str) -> str:
    return html.escape(visible(text))


def _asset(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _digest(text: str) -> str:
    return f"sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}"
