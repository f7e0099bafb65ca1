"""`certify`: prove that an engine's plain output is exactly the program's model."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from datalog_verify.kernel.checker import CheckerPath, find_checker
from datalog_verify.kernel.hashes import hashes_of
from datalog_verify.kernel.questions import BadStep, MissingHead, Question, WrongClaim, ask_kernel
from datalog_verify.lowering import domain
from datalog_verify.lowering.normal_form import normalise
from datalog_verify.lowering.strata import stratify
from datalog_verify.model.columns import Table, Vocabulary, Words
from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import CheckerError, InputError
from datalog_verify.model.limits import Limits
from datalog_verify.model.programs import Dialect, Program
from datalog_verify.model.result_verdicts import RelationCounts, ResultVerdict
from datalog_verify.model.workers import Workers
from datalog_verify.readers.atomic import check_destination
from datalog_verify.readers.facts import Sources, TableOptions, paths_in, read_facts, read_result
from datalog_verify.readers.programs import read_program
from datalog_verify.readers.proofs.saved import write_saved
from datalog_verify.readers.spelling import spell_fact, spell_rule

if TYPE_CHECKING:
    from datalog_verify.reconstruction.outcome import Reconstruction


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
    hashes: bool = False,
    checker: CheckerPath = None,
    timeout: float | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> ResultVerdict:
    """Check that each relation in `result` holds exactly what the program derives from `facts`.

    `program` is a model, rule text or a Path. The verdict lists every wrong row, or with `samples`
    that many of each kind for each relation. `save` names a file for a certificate of the model.
    Raises InputError if the input cannot be used, and CheckerError if the check cannot finish.
    """
    workers = Workers(jobs, scheduler)
    certification = Certification(
        read_program(program, dialect), result, facts, table_options, finite_domain=finite_domain
    )
    return certification.run(
        limits=limits,
        samples=samples,
        save=save,
        hashes=hashes,
        checker=checker,
        timeout=timeout,
        workers=workers,
    )


class Certification:
    """One claimed result, from the inputs to the verdict. `run` sets `asked` and `model`."""

    asked: Question
    model: "Reconstruction"

    def __init__(
        self,
        program: Program,
        result: Sources,
        facts: Sources,
        options: TableOptions | None,
        *,
        finite_domain: bool,
    ) -> None:
        rules = normalise(program, allow_unsafe=finite_domain)
        stratify(rules)
        # Each is read twice.
        result, facts = (list(s) if isinstance(s, Iterator) else s for s in (result, facts))
        vocabulary = Vocabulary()
        tables = read_facts(program, facts, vocabulary, options, results=result)
        claim = read_result(program, result, vocabulary, options, facts=facts)
        self.question = Question(rules, vocabulary, tables, claim=claim, complete=True)
        self._program = program
        self._claim = claim
        self._named_paths = paths_in(facts) | paths_in(result)
        self._domain: list[Table] = []
        if finite_domain:
            self._domain = [domain.finite_domain(rules, vocabulary, tables)]
            self.question.domain = domain.DOMAIN.name

    def run(
        self,
        *,
        limits: Limits | None,
        samples: int | None,
        save: str | os.PathLike[str] | None,
        hashes: bool,
        checker: CheckerPath,
        timeout: float | None,
        workers: Workers,
        progress: Callable[[str], None] = lambda _: None,
    ) -> ResultVerdict:
        if samples is not None and (type(samples) is not int or samples < 0):
            raise InputError(f"the number of samples must be 0 or more, not {samples!r}")
        if save is not None:
            self._check_destination(Path(save))
        binary = find_checker(checker)
        question = replace(self.question, facts=[*self.question.facts, *self._domain])
        model = self._reconstruct(question, limits, progress)
        question.steps = model.steps
        self.asked, self.model = question, model
        progress(f"checking {len(model.steps):,} proof steps, and that none is missing")
        answer = ask_kernel(question, checker=binary, timeout=timeout, workers=workers)
        if isinstance(answer.failure, BadStep | MissingHead):
            raise _rejection(answer.failure, model, question.vocabulary, self._program)
        wrong = answer.failure or WrongClaim([], [])
        if answer.failure is not None and not (wrong.unsupported or wrong.missing):
            raise CheckerError("the checker called the result inexact, and named no row")
        progress("writing the verdict")
        found = self._wrong_rows(wrong, model, samples)
        verdict = ResultVerdict.model_construct(
            verdict=answer.verdict,
            relations=self._counts(wrong, model),
            unclaimed=self._unclaimed(),
            without_facts=self._without_facts(),
            steps=len(model.steps),
            finite_domain=bool(self._domain),
            hashes=hashes_of(self.question) if hashes else None,
            **found,
        )
        if save is not None:
            progress("saving the certificate")
            write_saved(
                Path(save),
                self._program,
                question.vocabulary,
                facts=self.question.facts,
                atoms=model.tables_in_order(),
                steps=model.steps,
                finite_domain=bool(self._domain),
            )
        return verdict

    def _check_destination(self, path: Path) -> None:
        target = check_destination(path)
        inputs: set[Path | str | None] = {self._program.file, *self._named_paths}
        inputs.update(table.source for table in (*self.question.facts, *self._claim))
        inputs.update(rule.location.file for rule in self._program.rules if rule.location)
        if any(Path(os.path.realpath(file)) == target for file in inputs if file is not None):
            raise InputError("is an input, and the certificate would replace it", str(path))

    def _reconstruct(
        self, question: Question, limits: Limits | None, progress: Callable[[str], None]
    ) -> "Reconstruction":
        from datalog_verify.reconstruction import reconstruct

        return reconstruct(
            domain.with_domain(question.rules) if self._domain else question.rules,
            question.vocabulary,
            question.facts,
            dialect=self._program.dialect,
            written=self._program.rules,
            limits=limits,
            progress=lambda derived: progress(f"finding proofs: {derived:,} facts"),
        )

    def _counts(self, wrong: WrongClaim, model: "Reconstruction") -> tuple[RelationCounts, ...]:
        relations = self.question.vocabulary.relations.by_code
        unsupported = Counter(relations[atom[0]] for atom in wrong.unsupported)
        missing = Counter(relations[atom[0]] for atom in wrong.missing)
        return tuple(
            RelationCounts.model_construct(
                name=relation.name,
                arity=relation.arity,
                claimed=model.sizes.get(relation, 0) + unsupported[relation] - missing[relation],
                expected=model.sizes.get(relation, 0),
                unsupported=unsupported[relation],
                missing=missing[relation],
            )
            for relation in sorted({table.relation for table in self._claim})
        )

    def _unclaimed(self) -> tuple[str, ...]:
        derived: set[Relation] = {rule.head.relation for rule in self.question.sent_rules.values()}
        return tuple(map(str, sorted(derived - {table.relation for table in self._claim})))

    def _without_facts(self) -> tuple[str, ...]:
        rules = self.question.sent_rules.values()
        read = {atom.relation for rule in rules for atom in (*rule.body, *rule.negated)}
        return tuple(map(str, self.question.unfed(read)))

    def _wrong_rows(
        self, wrong: WrongClaim, model: "Reconstruction", samples: int | None
    ) -> dict[str, Any]:
        from datalog_verify.reports.wrong_rows import WrongRows

        rows = WrongRows(self._program, self.question.vocabulary, model)
        return {
            "unsupported": rows.unsupported(_first_of_each(wrong.unsupported, samples)),
            "missing": rows.missing(_first_of_each(wrong.missing, samples)),
            "proof_steps": tuple(rows.proof_steps),
        }


def _rejection(
    failure: BadStep | MissingHead,
    model: "Reconstruction",
    vocabulary: Vocabulary,
    program: Program,
) -> CheckerError:
    """The error for the kernel's "no" to proofs that are ours, not the user's."""
    if isinstance(failure, BadStep):
        fact = vocabulary.decode(model.derivation(failure.step).atom)
        fault = f"the proof of {spell_fact(*fact, program.dialect)} is invalid"
    else:
        fault = f"it lacks a fact of `{spell_rule(program.rules[failure.rule], program.dialect)}`"
    return CheckerError(
        f"the checker rejected the reconstruction: {fault}. This is a fault of datalog-verify, "
        "and says nothing about the input"
    )


def _first_of_each(atoms: Iterable[Words], most: int | None) -> Sequence[Words]:
    """Up to `most` atoms of each relation."""
    kept: dict[int, list[Words]] = {}
    for atom in atoms:
        kept.setdefault(atom[0], []).append(atom)
    return [atom for group in kept.values() for atom in group[:most]]
