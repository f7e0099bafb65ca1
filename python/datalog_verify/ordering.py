"""The step between lowering and checking in which decimals get their order."""

from datalog_verify.lowering.problem import Problem
from datalog_verify.model.constants import Constant
from datalog_verify.model.decimals import is_decimal
from datalog_verify.model.errors import UnsupportedError
from datalog_verify.model.programs import Operation, Variable, Within
from datalog_verify.model.rules import rule_constants, subterms, terms_of
from datalog_verify.options import Options


def orders_by_value(problem: Problem, options: Options) -> bool:
    """The other dialects order as their engines do."""
    if options.table_options and options.table_options.text_order:
        return False
    rules = problem.rules.values()
    if problem.program.dialect != "plain" or not any(rule.conditions for rule in rules):
        return False
    parts = (part for rule in rules for term in terms_of(rule) for part in subterms(term))
    if all(isinstance(part, Constant | Variable | Operation | Within) for part in parts):
        return True
    if any(
        map(is_decimal, [*problem.vocabulary.constants, *rule_constants(*problem.program.rules)])
    ):
        raise UnsupportedError(
            "decimals are not supported in plain Datalog beside aggregates, constructors, "
            "intervals or functions; --text-order takes them for text"
        )
    return False


def ordered(problem: Problem, options: Options) -> tuple[Problem, tuple[str, ...]]:
    """The problem to check, and notes for its verdict."""
    if not orders_by_value(problem, options):
        return problem, ()
    from datalog_verify.kernel.value_order import order_by_value

    problem, notes = order_by_value(problem, options.checker, options.limits)
    return problem, tuple(dict.fromkeys(notes))
