"""The facts by which a check judges negated atoms, for questions about the steps."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TYPE_CHECKING, TypeAlias

from datalog_verify.kernel.checks import Check
from datalog_verify.lowering.problem import Problem
from datalog_verify.model.rules import aggregated_atoms
from datalog_verify.options import Options
from datalog_verify.verification.preparation import proved

if TYPE_CHECKING:  # A check with no such question starts sooner without it.
    from datalog_verify.kernel.models import ProvedModel

Known: TypeAlias = "Callable[[], ProvedModel]"
"""Gives a model with the finite domain, and the facts of what the rules negate or aggregate."""


@contextmanager
def negations_on_demand(check: Check, options: Options) -> Iterator[Known]:
    """The checker's process is started for the first question, if there is one."""
    with ExitStack() as cleanup:

        @cache
        def known() -> "ProvedModel":
            from datalog_verify.kernel.models import model_of

            problem = _negated(check, options)
            return cleanup.enter_context(model_of(problem, options.checker, options.limits))

        yield known


def _negated(check: Check, options: Options) -> Problem:
    problem = check.problem
    if not check.complete:
        closed = set(check.closed)
        asked = {
            index: rule
            for index, rule in problem.aggregating.items()
            if closed.issuperset(atom.relation for atom in aggregated_atoms(rule))
        }
        return problem.restricted(closed)._replace(asked=asked)
    if problem.aggregating:
        from datalog_verify.kernel.tallies import with_tallies

        problem = with_tallies(problem, options.checker, options.limits)
    negated = {atom.relation for rule in problem.rules.values() for atom in rule.negated}
    tables = [*problem.database, *proved(check.steps, problem.vocabulary)] if negated else []
    return problem._replace(rules={}, database=tables).restricted(negated)
