"""`verify`: check an engine's proofs, and if asked, that they leave out no fact."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from datalog_verify.agreement import agreed
from datalog_verify.destinations import check_destinations
from datalog_verify.kernel.checker import Checker, CheckerPath
from datalog_verify.kernel.checks import BadStep, Check, Fault, find_fault
from datalog_verify.model.columns import LARGE, Words
from datalog_verify.model.limits import Limits
from datalog_verify.model.programs import Dialect, Program
from datalog_verify.model.workers import Workers
from datalog_verify.options import Options
from datalog_verify.readers.facts import Sources, TableOptions
from datalog_verify.readers.proofs import ORDERED_GRAPH
from datalog_verify.readers.spelling import spell_fact
from datalog_verify.reports.records import hashes_of
from datalog_verify.verification.inputs import Inputs, Proofs, read_inputs
from datalog_verify.verification.negations import Known, negations_on_demand
from datalog_verify.verification.preparation import prepare, proved
from datalog_verify.verification.verdict import Verdict

_MOST_CONCLUSIONS = 10


def verify(
    program: Program | str | Path | None,
    proofs: Proofs,
    facts: Sources = None,
    *,
    complete: bool = False,
    assume_leaves: bool = False,
    finite_domain: bool = False,
    dialect: Dialect | None = None,
    table_options: TableOptions | None = None,
    limits: Limits | None = None,
    hashes: bool = False,
    checker: CheckerPath = None,
    timeout: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Verdict:
    """Check that the proofs follow from the program and the facts.

    `program` is a model, rule text or a Path; None stands for the certificate's own. With
    `complete`, the facts and the proved atoms must together be exactly the program's model.
    Raises InputError if the input cannot be used, and CheckerError if the check cannot finish.
    """
    options = Options(
        Checker(checker, timeout),
        limits or Limits(),
        dialect=dialect,
        table_options=table_options,
        finite_domain=finite_domain,
        hashes=hashes,
        workers=Workers(jobs, scheduler),
        complete=complete,
        assume_leaves=assume_leaves,
    )
    return verify_with(program, proofs, facts, options)


def verify_with(
    program: Program | str | Path | None, proofs: Proofs, facts: Sources, options: Options
) -> Verdict:
    inputs = read_inputs(program, proofs, facts, options)
    check_destinations(options, inputs.program, inputs.facts, [inputs.file])
    return agreed(inputs.variants(), lambda each, how: _verify(inputs.under(each), how), options)


def _verify(inputs: Inputs, options: Options) -> Verdict:
    check, assumed, notes = prepare(inputs, options)
    inputs = inputs._replace(notes=inputs.notes + notes)
    if options.show_program:
        options.show_program(check.problem.listing())

    with negations_on_demand(check, options) as known:
        fault = _ask(check, known, options)

        verdict = _verdict(inputs, check, assumed, fault, known, options)
        if options.html:
            from datalog_verify.verification.page import report_with_steps

            report = report_with_steps(verdict, check, fault, known)
    if options.html:
        from datalog_verify.reports.page import write_page

        write_page(options.html, report)
    return verdict


def _ask(check: Check, known: Known, options: Options) -> Fault | None:
    if (domain := check.problem.domain) is None:
        return find_fault(check, options.checker, options.limits, options.workers)
    from datalog_verify.verification.domain_premises import with_domain_premises

    guarded = with_domain_premises(check, domain, known())
    fault = find_fault(guarded, options.checker, options.limits, options.workers)
    if isinstance(fault, BadStep):
        return fault._replace(step=max(fault.step - domain.rows, 0))
    return fault


def _verdict(
    inputs: Inputs,
    check: Check,
    assumed: Sequence[Words],
    fault: Fault | None,
    known: Known,
    options: Options,
) -> Verdict:
    def spelled(atoms: Iterable[Words]) -> tuple[str, ...]:
        facts = map(inputs.vocabulary.decode, atoms)
        return tuple(spell_fact(*fact, inputs.program.dialect) for fact in facts)

    yes, no = ("exact", "inexact") if check.complete else ("valid", "invalid")
    found: dict[str, Any] = {"verdict": yes if fault is None else no}
    if fault is None:
        conclusions = _conclusions(check)
        found["conclusions"] = spelled(conclusions[:_MOST_CONCLUSIONS])
        found["more_conclusions"] = len(conclusions[_MOST_CONCLUSIONS:])
    else:
        from datalog_verify.verification.diagnosis import diagnose

        numbered = inputs.certificate.format == ORDERED_GRAPH
        found["failure"] = diagnose(check, fault, known, numbered=numbered)
    if options.hashes:
        found["hashes"] = hashes_of(check.problem, proved(check.steps, inputs.vocabulary))
    return Verdict.model_construct(
        format=inputs.certificate.format,
        steps=len(check.steps),
        assumed=spelled(assumed),
        from_certificate=inputs.from_certificate,
        closed=tuple(map(str, sorted(check.closed))),
        finite_domain=check.problem.domain is not None,
        notes=inputs.notes,
        **found,
    )


def _conclusions(check: Check) -> list[Words]:
    if len(check.steps) >= LARGE:
        return []
    used = set(check.steps.premises)
    atoms = enumerate(check.steps.each_atom(check.problem.vocabulary))
    return list(dict.fromkeys(atom for step, atom in atoms if step not in used))
