"""`certify`: prove that an engine's plain output is exactly the program's model."""

import os
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from datalog_verify.agreement import agreed
from datalog_verify.certification.exports import compared
from datalog_verify.certification.inputs import read_inputs
from datalog_verify.certification.verdict import RelationCounts, ResultVerdict, WrongSize
from datalog_verify.certification.wrong_rows import missing_rows, unsupported_rows
from datalog_verify.kernel.checker import Checker, CheckerPath
from datalog_verify.kernel.checks import Check, confirm
from datalog_verify.kernel.models import Difference, ProvedModel
from datalog_verify.kernel.proofs import Proofs
from datalog_verify.lowering.problem import Problem, lower
from datalog_verify.model.columns import Steps, Table
from datalog_verify.model.errors import InputError
from datalog_verify.model.limits import Limits
from datalog_verify.model.programs import Dialect, Program
from datalog_verify.model.rules import atoms_of, is_auxiliary
from datalog_verify.model.workers import Workers
from datalog_verify.options import Options
from datalog_verify.ordering import ordered, orders_by_value
from datalog_verify.readers.dialects import language_of
from datalog_verify.readers.facts import Data, Sources, TableOptions
from datalog_verify.readers.proofs.saved import write_saved
from datalog_verify.readers.variants import Variant
from datalog_verify.reports.records import hashes_of


def certify(
    program: Program | str | Path,
    result: Sources,
    facts: Sources = None,
    *,
    dialect: Dialect | None = None,
    table_options: TableOptions | None = None,
    finite_domain: bool = False,
    limits: Limits | None = None,
    samples: int | None = None,
    save: str | os.PathLike[str] | None = None,
    force: bool = False,
    hashes: bool = False,
    checker: CheckerPath = None,
    timeout: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> ResultVerdict:
    """Check that each relation in `result` holds exactly what the program derives from `facts`.

    `program` is a model, rule text or a Path. The verdict lists every wrong row, or with `samples`
    that many of each kind for each relation. `save` names a file for a certificate of the model;
    a file of another kind is replaced only with `force`.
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
        samples=samples,
        save=None if save is None else Path(save),
        force=force,
    )
    return certify_with(program, result, facts, options)


def certify_with(
    program: Program | str | Path, result: Sources, facts: Sources, options: Options
) -> ResultVerdict:
    if options.samples is not None and (type(options.samples) is not int or options.samples < 0):
        raise InputError(f"the number of samples must be 0 or more, not {options.samples!r}")
    options.checker.progress("reading the program and the tables")
    data = read_inputs(program, result, facts, options)
    variants = language_of(data.program.dialect).variants(data.program, data.vocabulary)
    return agreed(variants, partial(_certify, data), options)


def _certify(data: Data, variant: Variant, options: Options) -> ResultVerdict:
    checker, on_cluster = options.checker, options.workers.scheduler is not None
    program, vocabulary = variant.program, variant.vocabulary
    given, claim = variant.tables(data.facts), variant.tables(data.claim)

    problem = lower(program, vocabulary, given, allow_unsafe=options.finite_domain)
    problem = problem.over_finite_domain() if options.finite_domain else problem
    needs_all = options.save or options.html or on_cluster
    asked = [*(table.relation for table in claim), *(relation for relation, _ in data.sizes)]
    scoped = problem if needs_all else problem.restricted(problem.closure(asked))
    scoped, notes = ordered(scoped, options)
    problem = problem._replace(rules={**problem.rules, **scoped.rules}, scale=scoped.scale)
    data = data._replace(notes=data.notes + notes)
    if options.show_program:
        options.show_program(problem.listing())

    checker.progress("finding proofs")
    with compared(scoped, claim, options) as (model, claim, export_notes):
        checker.progress("writing the verdict")
        data = data._replace(notes=data.notes + export_notes)
        verdict = _verdict(problem, model, claim, data, options)
        needs_proofs = options.save or on_cluster or (options.html and verdict)
        proofs = model.proofs() if needs_proofs else None
        if options.html:
            from datalog_verify.certification.page import report_with_proofs

            report = report_with_proofs(verdict, model, proofs)
    if proofs and on_cluster:
        checker.progress("checking the proofs on the cluster")
        steps = proofs.as_steps(vocabulary)
        check = Check(problem, steps, complete=True, claim=claim if verdict else None)
        confirm(check, checker, options.limits, options.workers)

    if proofs and options.save:
        checker.progress("saving the certificate")
        _save(options.save, problem, given, proofs, orders_by_value(problem, options))
    if options.html:
        from datalog_verify.reports.page import write_page

        checker.progress("writing the page")
        write_page(options.html, report)
    return verdict


def _verdict(
    problem: Problem, model: ProvedModel, claim: Sequence[Table], data: Data, options: Options
) -> ResultVerdict:
    """`model` may be of only the part of `problem` that the claim depends on."""
    claimed = {table.relation for table in claim}
    counts = []
    for relation in sorted(claimed):
        expected = model.sizes.get(relation, 0)
        unsupported, missing = model.differences.get(relation, Difference())
        counts.append(
            RelationCounts.model_construct(
                name=relation.name,
                arity=relation.arity,
                claimed=expected + unsupported - missing,
                expected=expected,
                unsupported=unsupported,
                missing=missing,
            )
        )
    read = (atom.relation for r in problem.rules.values() for atom in atoms_of(r)[1:])
    unclaimed = (each for each in problem.derived - claimed if not is_auxiliary(each.name))
    absent, proof_steps = missing_rows(model, options.samples)
    wrong_sizes = tuple(
        WrongSize.model_construct(relation=str(relation), claimed=size, expected=rows)
        for relation, size in sorted(data.sizes)
        if (rows := model.sizes.get(relation, 0)) != size
    )
    return ResultVerdict.model_construct(
        verdict="inexact" if model.differences or wrong_sizes else "exact",
        relations=tuple(counts),
        unclaimed=tuple(map(str, sorted(unclaimed))),
        without_facts=tuple(map(str, problem.unfed(read))),
        unsupported=unsupported_rows(model, options.samples),
        missing=absent,
        sized=tuple(sorted({str(relation) for relation, _ in data.sizes})),
        wrong_sizes=wrong_sizes,
        proof_steps=proof_steps,
        steps=model.derived,
        finite_domain=options.finite_domain,
        notes=data.notes,
        hashes=hashes_of(problem, claim) if options.hashes else None,
    )


def _save(
    path: Path, problem: Problem, given: Sequence[Table], proofs: Proofs, by_value: bool
) -> None:
    write_saved(
        path,
        problem.program,
        problem.vocabulary,
        facts=given,
        atoms=proofs.atoms,
        steps=Steps(premise_counts=proofs.premise_counts(), premises=proofs.premises),
        finite_domain=problem.domain is not None,
        by_value=by_value,
    )
