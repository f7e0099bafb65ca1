"""An explanation as a graph, as text and as a page."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

from datalog_verify.explanation.records import Attempt, ExplainedStep, Explanation
from datalog_verify.reports.checks import count
from datalog_verify.reports.graph import GIVEN, TEST, Caption, Graph, by_rule, place_of
from datalog_verify.reports.terminal import BOXES, Strokes, tree_lines

if TYPE_CHECKING:
    from datalog_verify.reports.page import Page

_HOLDS = Caption("derived", "holds")
_MOST_NAMED = 10


def describe_explanation(explanation: Explanation, strokes: Strokes = BOXES) -> str:
    lines = [f"{_in_words(explanation)}: {explanation.atom}"]
    for label, texts in _details(explanation):
        lines += (f"  {label + ':':<14}{text}" for text in texts)
    graph = _graph(explanation, with_proofs=bool(explanation))
    return "\n".join([*lines, "", *tree_lines(graph, strokes)])


def page_of_explanation(explanation: Explanation) -> "Page":
    from datalog_verify.reports.page import Page

    page = Page(_in_words(explanation), bool(explanation), explanation.atom, _details(explanation))
    steps, complete = Counter(step.relation for step in explanation.steps), explanation.complete
    page.columns = ("proof steps", "facts, if complete") if complete else ("proof steps",)
    page.counts = {name: (steps[name], complete.get(name)) for name in sorted({*steps, *complete})}
    page.graph = _graph(explanation, with_proofs=True)
    page.graph_title = "Proof" if explanation else "Why not"
    return page


def add_steps(graph: Graph, steps: Sequence[ExplainedStep]) -> list[int]:
    """Add the steps, and return the node of each."""
    nodes: list[int] = []
    for step in steps:
        premises = [nodes[premise] for premise in step.premises]
        premises += (graph.add(test, TEST) for test in step.tests)
        nodes.append(graph.add(step.atom, by_rule(step.rule, step.location), premises))
    return nodes


def add_attempts(graph: Graph, attempts: Sequence[Attempt], proofs: Sequence[int]) -> list[int]:
    """Add a node for each rule that was tried. `proofs` has the node of each step."""
    nodes = []
    for attempt in attempts:
        premises = [proofs[premise] for premise in attempt.premises]
        premises += (graph.add(test, TEST) for test in attempt.tests)
        below = add_attempts(graph, attempt.deeper, proofs)
        below += () if attempt.blocker is None else (proofs[attempt.blocker],)
        failure = Caption("fault", f"FAILS: {attempt.reason}")
        premises.append(graph.add(attempt.fails_at, failure, below))
        place = place_of(attempt.location)
        nodes.append(graph.add(attempt.rule, Caption("rule", place and f"({place})"), premises))
    return nodes


def _graph(explanation: Explanation, *, with_proofs: bool) -> Graph:
    graph = Graph()
    if with_proofs:
        proofs = add_steps(graph, explanation.steps)
    else:
        steps = explanation.steps
        proofs = [graph.add(step.atom, _HOLDS if step.rule else GIVEN) for step in steps]
    if explanation:
        graph.focus = proofs[-1]
    else:
        attempts = add_attempts(graph, explanation.attempts, proofs)
        note = "is not given, and no rule " + ("yields it" if attempts else "derives its relation")
        graph.focus = graph.add(explanation.atom, Caption("fault", note), attempts)
    graph.roots = [graph.focus]
    return graph


def _in_words(explanation: Explanation) -> str:
    return explanation.verdict.replace("-", " ")


def _details(explanation: Explanation) -> list[tuple[str, list[str]]]:
    details = []
    if explanation:
        details.append(("proof", [f"{count(len(explanation.steps), 'step')}, checked"]))
    if names := list(explanation.complete):
        more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
        details.append(("complete", [", ".join(names[:_MOST_NAMED]) + more]))
    if explanation.notes:
        details.append(("note", list(explanation.notes)))
    return details
