"""The page of `certify`."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from datalog_verify.kernel.questions import Question
from datalog_verify.model.programs import Program
from datalog_verify.model.result_verdicts import ResultVerdict
from datalog_verify.reports.explanations import add_attempts, add_steps
from datalog_verify.reports.graph import Caption, by_rule
from datalog_verify.reports.page import Page, write_page
from datalog_verify.reports.steps import graph_of_steps

if TYPE_CHECKING:
    from datalog_verify.reconstruction.outcome import Reconstruction

_MOST_EXPLAINED = 10
_UNSUPPORTED = Caption("fault", "unsupported: in the result, but the program does not derive it")


def write_result_page(
    path: Path,
    verdict: ResultVerdict,
    question: Question,
    program: Program,
    model: "Reconstruction",
) -> None:
    """An exact result is shown with the proofs of the model, an inexact one with its wrong rows."""
    page = page_of_result(verdict)
    if verdict:
        page.graph = graph_of_steps(question, program)
    elif verdict.unsupported:
        _explain_unsupported(page, verdict, question, program, model)
    write_page(path, page)


def page_of_result(verdict: ResultVerdict) -> Page:
    headline = str(verdict).partition("\n")[0].partition(": ")[2]
    page = Page(verdict.verdict, bool(verdict), headline)
    if verdict.without_facts:
        page.details.append(("no facts given", [", ".join(verdict.without_facts)]))
    if verdict.unclaimed:
        page.details.append(("not covered", [f"{', '.join(verdict.unclaimed)}: not in the result"]))
    if verdict.finite_domain:
        page.details.append(("note", ["unsafe variables range over the constants of the input"]))
    page.columns = ("claimed", "expected", "unsupported", "missing")
    page.alarming = page.columns[2:]
    for each in sorted(verdict.relations, key=lambda each: not (each.unsupported or each.missing)):
        numbers = (each.claimed, each.expected, each.unsupported, each.missing)
        page.counts[f"{each.name}/{each.arity}"] = numbers
    if not verdict:
        _draw_wrong_rows(page, verdict)
    return page


def _draw_wrong_rows(page: Page, verdict: ResultVerdict) -> None:
    graph, page.graph_title = page.graph, "Wrong rows"
    for step in verdict.proof_steps:
        graph.add(step.atom, by_rule(step.rule, step.location), step.premises)
    graph.roots = [graph.add(row.atom, _UNSUPPORTED) for row in verdict.unsupported]
    for row in verdict.missing:
        node = graph.nodes[row.proof]
        how = f"derived {node.caption.note}".removesuffix(" by") if node.caption.rule else "given"
        caption = Caption("fault", f"missing: not in the result, but {how}", node.caption.rule)
        graph.nodes[row.proof] = node._replace(caption=caption)
        graph.roots.append(row.proof)
    graph.focus = next(iter(graph.roots), None)
    wrong = sum(each.unsupported + each.missing for each in verdict.relations)
    if len(graph.roots) < wrong:
        shown = (
            f"{len(graph.roots):,} of the {wrong:,} wrong rows are shown; --samples sets how many"
        )
        page.details.append(("cut", [shown]))


def _explain_unsupported(
    page: Page,
    verdict: ResultVerdict,
    question: Question,
    program: Program,
    model: "Reconstruction",
) -> None:
    from datalog_verify.explanation.derivations import Derivations
    from datalog_verify.explanation.why_not import WhyNot

    graph, rows = page.graph, verdict.unsupported[:_MOST_EXPLAINED]
    derivations = Derivations(question, program, model)
    search = WhyNot(question, program, derivations)
    reasons = [search.attempts((row.relation, row.row)) for row in rows]
    proofs: Sequence[int] = add_steps(graph, derivations.described)
    for root, attempts in zip(graph.roots, reasons, strict=False):
        graph.nodes[root] = graph.nodes[root]._replace(
            premises=add_attempts(graph, attempts, proofs)
        )
    if len(rows) < len(verdict.unsupported):
        graph.remarks.append(
            f"The first {len(rows)} unsupported rows unfold to show why they do not follow. "
            "`datalog-verify explain` does the same for any other."
        )
