"""From what was read to the question for the kernel."""

from collections.abc import Sequence

from datalog_verify.kernel.checks import Check, to_close
from datalog_verify.lowering.binding import unbound_variables, unsafe_error
from datalog_verify.lowering.problem import lower
from datalog_verify.lowering.strata import stratify
from datalog_verify.model.columns import LARGE, Steps, Table, Vocabulary, Words, tables_of
from datalog_verify.model.errors import InputError
from datalog_verify.model.rules import closed_atoms, has_refusal
from datalog_verify.options import Options
from datalog_verify.ordering import ordered
from datalog_verify.readers.facts import TableOptions
from datalog_verify.readers.proofs.saved import FORMAT as SAVED
from datalog_verify.verification.inputs import Inputs


def prepare(inputs: Inputs, options: Options) -> tuple[Check, Sequence[Words], tuple[str, ...]]:
    """The question, the leaves that it takes on trust, and notes on it."""
    certificate, steps = inputs.certificate, inputs.certificate.steps
    problem = lower(inputs.program, inputs.vocabulary, inputs.facts, allow_unsafe=True)
    has_facts = any(table.rows for table in problem.database)
    if not steps and not (options.complete and (has_facts or certificate.format == SAVED)):
        raise InputError("the certificate holds no proofs", inputs.file)
    closed = set()
    rules = problem.rules.values()
    if not options.complete and any(closed_atoms(rule) or has_refusal(rule) for rule in rules):
        stratify(rules)
        closed = to_close(problem, (t.relation for t in proved(steps, problem.vocabulary)))
    assumed: Sequence[Words] = ()
    if options.assume_leaves:
        from datalog_verify.verification.leaves import unjustified_leaves

        assumed = unjustified_leaves(steps, problem, options)
        database = [*problem.database, *tables_of(assumed, problem.vocabulary)]
        problem = problem._replace(database=database)
    if options.finite_domain or (certificate.finite_domain and inputs.from_certificate):
        problem = problem.over_finite_domain()
    if inputs.from_certificate and certificate.text_order is not None:
        options = options._replace(table_options=TableOptions(text_order=certificate.text_order))
    problem, notes = ordered(problem, options)
    check = Check(problem, steps, options.complete, closed)
    if problem.domain is None:
        _refuse_unsafe(check)
    return check, assumed, notes


def proved(steps: Steps, vocabulary: Vocabulary) -> list[Table]:
    """The steps' atoms, by relation."""
    if len(steps) < LARGE:
        return tables_of(steps.each_atom(vocabulary), vocabulary)
    from datalog_verify.model.matrices import tables_of_steps

    return tables_of_steps(steps, vocabulary)


def _refuse_unsafe(check: Check) -> None:
    """A step's atom binds the variables of a rule's head. Deriving has no such help."""
    for index, rule in check.problem.rules.items():
        derives = check.complete or rule.head.relation in check.closed
        read = rule if derives else rule.model_copy(update={"body": (rule.head, *rule.body)})
        if unbound := unbound_variables(read):
            raise unsafe_error(check.problem.program.rules[index], unbound[0])
