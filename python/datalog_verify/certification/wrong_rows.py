"""Ask for the rows that the kernel faulted, and for the proofs of the missing ones."""

from typing import Literal

from datalog_verify.certification.verdict import MissingRow, UnsupportedRow
from datalog_verify.kernel.models import ProvedModel
from datalog_verify.lowering.domain import DOMAIN
from datalog_verify.model.columns import Fact
from datalog_verify.readers.spelling import spell_fact
from datalog_verify.reports.records import ProofStep, step_wording


def unsupported_rows(model: ProvedModel, most: int | None) -> tuple[UnsupportedRow, ...]:
    dialect = model.problem.program.dialect
    return tuple(
        UnsupportedRow.model_construct(relation=name, row=row, atom=spell_fact(name, row, dialect))
        for name, row in _rows(model, "unsupported", most)
    )


def missing_rows(
    model: ProvedModel, most: int | None
) -> tuple[tuple[MissingRow, ...], tuple[ProofStep, ...]]:
    """The rows, and the steps of their proofs."""
    problem, facts = model.problem, _rows(model, "missing", most)
    if not facts:
        return (), ()
    # The finite domain is no part of the user's rules.
    proofs = model.proofs(facts).without(() if problem.domain is None else (DOMAIN,))
    wording = step_wording(problem.program)
    steps = tuple(
        ProofStep.model_construct(premises=tuple(premises), **wording(fact, rule))
        for fact, rule, premises in proofs.derivations(problem.vocabulary)
    )
    rows = tuple(
        MissingRow.model_construct(relation=name, row=row, atom=steps[root].atom, proof=root)
        for (name, row), root in zip(facts, proofs.roots, strict=True)
    )
    return rows, steps


def _rows(
    model: ProvedModel, kind: Literal["unsupported", "missing"], most: int | None
) -> list[Fact]:
    """Up to `most` for each relation."""
    constant = model.problem.vocabulary.constants.by_code.__getitem__
    return [
        (relation.name, tuple(map(constant, row)))
        for relation, difference in sorted(model.differences.items())
        if getattr(difference, kind)
        for row in model.rows(relation, kind, most)
    ]
