"""The facts by which a check judges negated atoms, for questions about the steps."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TYPE_CHECKING, TypeAlias

from datalog_verify.kernel.checks import Check
from datalog_verify.lowering.problem import Problem
from datalog_verify.options import Options
from datalog_verify.verification.preparation import proved

if TYPE_CHECKING:  # A check with no such question starts sooner without it.
    from datalog_verify.kernel.models import ProvedModel

Known: TypeAlias = "Callable[[], ProvedModel]"
"""Gives a model with the finite domain, and the facts of what the rules negate."""


@contextmanager
def negations_on_demand(check: Check, options: Options) -> Iterator[Known]:
    """The checker's process is started for the first question, if there is one."""
    with ExitStack() as cleanup:

        @cache
        def known() -> "ProvedModel":
            from datalog_verify.kernel.models import model_of

            return cleanup.enter_context(model_of(_negated(check), options.checker, options.limits))

        yield known


def _negated(check: Check) -> Problem:
    problem = check.problem
    if not check.complete:
        return problem.restricted(check.closed)
    negated = {atom.relation for rule in problem.rules.values() for atom in rule.negated}
    tables = [*problem.database, *proved(check.steps, problem.vocabulary)] if negated else []
    return problem._replace(rules={}, database=tables).restricted(negated)
