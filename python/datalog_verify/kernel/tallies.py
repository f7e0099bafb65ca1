"""What a check of completeness needs beyond the steps, since it derives nothing itself."""

from datalog_verify.kernel.checker import Checker
from datalog_verify.kernel.models import model_of
from datalog_verify.lowering.aggregates import hidden_rules
from datalog_verify.lowering.problem import Problem
from datalog_verify.model.errors import CheckerError
from datalog_verify.model.limits import Limits
from datalog_verify.model.rules import aggregated_atoms, requirements, terms_of


def with_tallies(problem: Problem, checker: Checker, limits: Limits) -> Problem:
    """The problem with the facts of its hidden relations. A `Required` may refuse it here."""
    aggregating = problem.aggregating
    needed = {
        rule.head.relation for rule in problem.rules.values() if requirements(*terms_of(rule))
    }
    if not aggregating and not needed:
        return problem
    needed.update(atom.relation for r in aggregating.values() for atom in aggregated_atoms(r))
    lower = problem.restricted(problem.closure(needed))._replace(asked=aggregating)
    hidden = {each.head.relation for rule in aggregating.values() for each in hidden_rules(rule)}
    with model_of(lower, checker, limits) as model:
        tables = list(map(model.rows, sorted(hidden)))
    if tables:  # Listing rows is under no guarantee, and comparing them is.
        with model_of(lower, checker, limits, tables) as model:
            if model.differences:
                raise CheckerError("the checker rejected the rows that it had listed")
    return problem._replace(tallied=tables)
