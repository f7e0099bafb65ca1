"""One self-contained HTML page, or a fragment of one. All text is escaped here, and only here."""

import base64
import hashlib
import html
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from itertools import islice
from pathlib import Path

from datalog_verify import __version__
from datalog_verify.model.columns import Numbering
from datalog_verify.readers.atomic import atomic_write
from datalog_verify.readers.quoting import visible
from datalog_verify.reports.destination import check_page_destination
from datalog_verify.reports.excerpts import NOTEBOOK_STEPS, PAGE_STEPS, cut
from datalog_verify.reports.graph import Caption, Graph
from datalog_verify.reports.terminal import tree_lines

_STEPS_WITHOUT_SCRIPT = 100
_LINES_WITHOUT_SCRIPT = 60


@dataclass
class Page:
    verdict: str
    holds: bool | None
    """None for a proof that nothing has checked."""
    headline: str
    details: list[tuple[str, list[str]]] = field(default_factory=list)
    """Labels, each with its lines."""
    columns: Sequence[str] = ()
    counts: dict[str, Sequence[int | None]] = field(default_factory=dict)
    """For each relation, a number for each of `columns`."""
    alarming: Sequence[str] = ()
    """The columns in which any number but 0 is a fault."""
    graph: Graph = field(default_factory=Graph)
    graph_title: str = "Proof"


def write_page(path: Path, page: Page) -> None:
    check_page_destination(path)
    with atomic_write(path) as file:
        file.write(document(page).encode())


def document(page: Page) -> str:
    """Its policy lets the browser run nothing but our script, and fetch nothing."""
    style, script = _asset("page.css"), _asset("page.js")
    policy = f"default-src 'none'; style-src '{_digest(style)}'; script-src '{_digest(script)}'"
    return (
        '<!doctype html>\n<html lang="en" class="dlv-document">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{_text(f'{page.verdict}: {page.headline}'[:200])}</title>\n"
        f"<style>{style}</style>\n</head>\n<body>\n"
        f'<main class="dlv">{_summary(page)}{_viewer(page, cut(page.graph, PAGE_STEPS))}'
        f"<footer>Written by datalog-verify {__version__}</footer></main>\n"
        f"<script>{script}</script>\n</body>\n</html>\n"
    )


def fragment(page: Page) -> str:
    """For a notebook. It has no ids and no global names, so any number can share a document."""
    viewer = _viewer(page, cut(page.graph, NOTEBOOK_STEPS))
    # Without these classes, Jupyter would typeset what stands between two dollar signs.
    return (
        f"<style>{_asset('page.css')}</style>"
        f'<div class="dlv dlv-cell tex2jax_ignore mathjax_ignore">{_summary(page)}{viewer}</div>'
        + (f"<script>{_asset('page.js')}</script>" if viewer else "")
    )


def _summary(page: Page) -> str:
    tone = {True: "yes", False: "no", None: "open"}[page.holds]
    details = "".join(
        f"<dt>{_text(label)}</dt><dd>{'<br>'.join(map(_text, lines))}</dd>"
        for label, lines in page.details
    )
    return (
        f'<header class="dlv-header dlv-{tone}" role="heading" aria-level="1">'
        f'<span class="dlv-verdict">{_text(page.verdict)}</span> '
        f'<span class="dlv-headline">{_text(page.headline)}</span></header>'
        f'<div class="dlv-summary">{f"<dl>{details}</dl>" if details else ""}{_counts(page)}</div>'
    )


def _counts(page: Page) -> str:
    def cell(column: str, number: int | None) -> str:
        alarm = ' class="dlv-alarm"' if number and column in page.alarming else ""
        return f"<td{alarm}>{'' if number is None else f'{number:,}'}</td>"

    if not page.counts:
        return ""
    head = "".join(f"<th>{_text(column)}</th>" for column in ("relation", *page.columns))
    body = "".join(
        f"<tr><td>{_text(relation)}</td>{''.join(map(cell, page.columns, numbers))}</tr>"
        for relation, numbers in page.counts.items()
    )
    return (
        '<div class="dlv-counts" tabindex="0">'
        f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"
    )


def _viewer(page: Page, graph: Graph) -> str:
    """The script puts the viewer in place of the text, which stays where scripts do not run."""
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
        f'<script type="application/json">{_data(graph, page.graph_title)}</script></section>'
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
