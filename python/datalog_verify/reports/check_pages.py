"""The page of `check`."""

from collections import Counter
from pathlib import Path

from datalog_verify.kernel.questions import BadStep, MissingHead, Question
from datalog_verify.lowering.domain import DOMAIN
from datalog_verify.model.constants import Relation
from datalog_verify.model.programs import Program
from datalog_verify.model.verdicts import Failure, Verdict
from datalog_verify.reports.excerpts import PAGE_STEPS
from datalog_verify.reports.graph import Caption, Graph, place_of
from datalog_verify.reports.page import Page, write_page
from datalog_verify.reports.steps import graph_of_steps


def write_check_page(
    path: Path,
    verdict: Verdict,
    question: Question,
    program: Program,
    fault: BadStep | MissingHead | None,
) -> None:
    page = _summary(verdict)
    failure, assumed = verdict.failure, set(verdict.assumed)
    page.columns = ("given or assumed" if assumed else "given facts", "proof steps")
    page.counts = dict(_counts(question))
    if failure is not None and isinstance(fault, BadStep):
        marked = (fault.step, _caption(failure))
        page.graph = graph_of_steps(question, program, fault=marked, assumed=assumed)
    else:
        room = PAGE_STEPS - (1 + len(failure.premises) if failure else 0)
        page.graph = graph_of_steps(question, program, assumed=assumed, most=room)
        if failure is not None:
            _add_failure(page.graph, failure)
    write_page(path, page)


def page_of_verdict(verdict: Verdict) -> Page:
    """A verdict alone holds no proof, but for the step at fault."""
    page = _summary(verdict)
    if verdict.failure is not None and verdict.failure.premises:
        _add_failure(page.graph, verdict.failure)
        page.graph_title = "The step at fault"
    return page


def _summary(verdict: Verdict) -> Page:
    """The very words of the terminal, so that the page leaves out none of their caveats."""
    first, *lines = str(verdict).split("\n  ")
    page = Page(verdict.verdict, bool(verdict), first.partition(": ")[2])
    for line in lines:
        if line.startswith(" "):
            page.details[-1][1].append(line.strip())
        else:
            label, _, text = line.partition(":")
            page.details.append((label, [text.strip()]))
    return page


def _caption(failure: Failure) -> Caption:
    if failure.kind == "missing":
        by = f" by {place_of(failure.location)}".removesuffix(" by ")
        return Caption("fault", f"missing: it follows{by}, and has no proof", failure.rule or "")
    reason = "it depends on itself" if failure.kind == "cycle" else failure.reason
    return Caption("fault", f"faulty step: {reason or failure.message}", failure.rule or "")


def _add_failure(graph: Graph, failure: Failure) -> None:
    wanted = set(failure.premises)
    found = {node.label: index for index, node in enumerate(graph.nodes) if node.label in wanted}
    premises = [
        found[label] if label in found else graph.add(label, Caption("unchecked"))
        for label in failure.premises
    ]
    graph.focus = graph.add(failure.atom, _caption(failure), premises)
    graph.roots = [graph.focus, *(root for root in graph.roots if root not in premises)]


def _counts(question: Question) -> list[tuple[str, tuple[int, int]]]:
    given: dict[Relation, set[tuple[int, ...]]] = {}
    for table in question.database:
        given.setdefault(table.relation, set()).update(table)
    steps = Counter({table.relation: table.rows for table in question.proved})
    heads = (rule.head.relation for rule in question.sent_rules.values())
    return [
        (str(relation), (len(given.get(relation, ())), steps[relation]))
        for relation in sorted({*given, *steps, *heads} - {DOMAIN})
    ]
