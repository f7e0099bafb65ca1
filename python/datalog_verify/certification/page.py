"""What a page shows of `certify` beyond the verdict."""

from datalog_verify.certification.verdict import ResultVerdict
from datalog_verify.explanation.derivations import Derivations
from datalog_verify.explanation.verdict import add_attempts, add_steps
from datalog_verify.explanation.why_not import WhyNot
from datalog_verify.kernel.models import ProvedModel
from datalog_verify.kernel.proofs import Proofs
from datalog_verify.reports.graph import Graph
from datalog_verify.reports.report import Report
from datalog_verify.reports.steps import graph_of_steps

_MOST_EXPLAINED = 10


def report_with_proofs(verdict: ResultVerdict, model: ProvedModel, proofs: Proofs | None) -> Report:
    """An exact result is shown with the proofs of the model, an inexact one with its wrong rows."""
    report, problem = verdict.report(), model.problem
    if verdict and proofs:
        graph = graph_of_steps(proofs.as_steps(problem.vocabulary), problem, lambda: model)
        return report._replace(graph=graph, graph_title="Proof")
    if report.graph:
        _explain_unsupported(report.graph, verdict, model)
    return report


def _explain_unsupported(graph: Graph, verdict: ResultVerdict, model: ProvedModel) -> None:
    rows, derivations = verdict.unsupported[:_MOST_EXPLAINED], Derivations(model)
    search = WhyNot(model, derivations)
    reasons = [search.attempts((row.relation, row.row)) for row in rows]
    proofs = add_steps(graph, derivations.described)
    for root, attempts in zip(graph.roots, reasons, strict=False):
        premises = add_attempts(graph, attempts, proofs)
        graph.nodes[root] = graph.nodes[root]._replace(premises=premises)
    if len(rows) < len(verdict.unsupported):
        graph.remarks.append(
            f"The first {len(rows)} unsupported rows unfold to show why they do not follow. "
            "`datalog-verify explain` does the same for any other."
        )
