"""Verdicts and proofs as the output of a notebook's cell."""

from datalog_verify.explanation.records import Explanation
from datalog_verify.model.proofs import OrderedProofGraph, ProofGraph, ProofTree
from datalog_verify.model.result_verdicts import ResultVerdict
from datalog_verify.model.verdicts import Verdict
from datalog_verify.reports.check_pages import page_of_verdict
from datalog_verify.reports.explanations import page_of_explanation
from datalog_verify.reports.page import Page, fragment
from datalog_verify.reports.proof_pages import page_of_proof
from datalog_verify.reports.result_pages import page_of_result

_MOST_LINES = 100


def notebook_html(value: object) -> str:
    match value:
        case Explanation():
            page = page_of_explanation(value)
        case Verdict():
            page = page_of_verdict(value)
        case ResultVerdict():
            page = page_of_result(value)
        case ProofTree() | ProofGraph() | OrderedProofGraph():
            page = page_of_proof(value)
        case _:
            page = _page_of_text(value)
    return fragment(page)


def _page_of_text(verdict: object) -> Page:
    """Any other verdict: its word, and the lines that it prints."""
    word = vars(verdict)["verdict"].replace("-", " ")
    first, *lines = str(verdict).split("\n")
    if first.partition(":")[0] != word:
        first, lines = "", [first, *lines]
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [f"and {len(lines) - _MOST_LINES:,} more lines (print shows all)"]
    return Page(word, bool(verdict), first.partition(": ")[2], [("", lines)] if lines else [])
