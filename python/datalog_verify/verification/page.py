"""What a page shows of `check` beyond the verdict: the certificate, and counts."""

from collections import Counter

from datalog_verify.kernel.checks import BadStep, Check, Fault
from datalog_verify.lowering.domain import DOMAIN
from datalog_verify.model.constants import Relation
from datalog_verify.reports.excerpts import PAGE_STEPS
from datalog_verify.reports.report import Counts, Report
from datalog_verify.reports.steps import graph_of_steps
from datalog_verify.verification.negations import Known
from datalog_verify.verification.preparation import proved
from datalog_verify.verification.verdict import Verdict, add_failure, caption_of


def report_with_steps(verdict: Verdict, check: Check, fault: Fault | None, known: Known) -> Report:
    failure, assumed = verdict.failure, set(verdict.assumed)
    if failure is not None and isinstance(fault, BadStep):
        marked = (fault.step, caption_of(failure))
        graph = graph_of_steps(check.steps, check.problem, known, fault=marked, assumed=assumed)
    else:
        room = PAGE_STEPS - (1 + len(failure.premises) if failure else 0)
        graph = graph_of_steps(check.steps, check.problem, known, assumed=assumed, most=room)
        if failure is not None:
            add_failure(graph, failure)
    columns = ("given or assumed" if assumed else "given facts", "proof steps")
    counts = Counts(columns, _counts(check))
    return verdict.report()._replace(counts=counts, graph=graph, graph_title="Proof")


def _counts(check: Check) -> dict[str, tuple[int, int]]:
    problem = check.problem
    given: dict[Relation, set[tuple[int, ...]]] = {}
    for table in problem.database:
        given.setdefault(table.relation, set()).update(table)
    steps = Counter({t.relation: t.rows for t in proved(check.steps, problem.vocabulary)})
    return {
        str(relation): (len(given.get(relation, ())), steps[relation])
        for relation in sorted({*given, *steps, *problem.derived} - {DOMAIN})
    }
