"""The step between lowering and checking in which decimals get their order."""

from datalog_verify.lowering.problem import Problem
from datalog_verify.options import Options


def orders_by_value(problem: Problem, options: Options) -> bool:
    """The other dialects order as their engines do."""
    if options.table_options and options.table_options.text_order:
        return False
    return problem.program.dialect == "plain" and any(r.conditions for r in problem.rules.values())


def ordered(problem: Problem, options: Options) -> tuple[Problem, tuple[str, ...]]:
    """The problem to check, and notes for its verdict."""
    if not orders_by_value(problem, options):
        return problem, ()
    from datalog_verify.kernel.value_order import order_by_value

    problem, notes = order_by_value(problem, options.checker, options.limits)
    return problem, tuple(dict.fromkeys(notes))
