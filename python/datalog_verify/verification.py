"""`verify`: check an engine's proofs, and if asked, that they leave out no fact."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from datalog_verify.kernel.checker import CheckerPath
from datalog_verify.kernel.questions import (
    Answer,
    BadStep,
    MissingHead,
    Question,
    WrongClaim,
    ask_kernel,
)
from datalog_verify.lowering.normal_form import normalise, unbound_variables, unsafe_error
from datalog_verify.lowering.strata import dependency_closure, stratify
from datalog_verify.model.columns import LARGE, Steps, Table, Vocabulary, Words, tables_of
from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import CheckerError, InputError
from datalog_verify.model.limits import Limits
from datalog_verify.model.programs import Dialect, Program, Rule
from datalog_verify.model.verdicts import Verdict
from datalog_verify.model.workers import Workers
from datalog_verify.readers.certificates import path_of, read_certificate
from datalog_verify.readers.dialects import language_of
from datalog_verify.readers.facts import Sources, TableOptions, read_facts
from datalog_verify.readers.programs import read_program
from datalog_verify.readers.proofs import ORDERED_GRAPH, Certificate
from datalog_verify.readers.proofs.saved import FORMAT as SAVED
from datalog_verify.readers.spelling import spell_fact

if TYPE_CHECKING:
    from datalog_verify.model.proofs import OrderedProofGraph, ProofGraph, ProofTree

Proofs: TypeAlias = (
    "ProofTree | Iterable[ProofTree] | ProofGraph | OrderedProofGraph"
    " | str | PathLike[str] | Mapping[str, Any]"
)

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
    given = None if program is None else read_program(program, dialect)
    check = Check(
        load(given, proofs, facts, table_options),
        complete=complete,
        assume_leaves=assume_leaves,
        finite_domain=finite_domain,
        limits=limits or Limits(),
        workers=Workers(jobs, scheduler),
    )
    return check.run(hashes=hashes, checker=checker, timeout=timeout)


@dataclass
class Inputs:
    """All that was read for one check."""

    program: Program
    vocabulary: Vocabulary
    facts: list[Table]
    certificate: Certificate
    file: str | None
    from_certificate: tuple[Literal["program", "facts"], ...] = ()


def load(
    program: Program | None, proofs: Proofs, facts: Sources, options: TableOptions | None
) -> Inputs:
    path = path_of(proofs)
    file = None if path is None else str(path)
    vocabulary = Vocabulary()

    def read() -> Certificate:
        return read_certificate(proofs, program, vocabulary)

    if program is not None:
        # Only the steps count, and they come last, so that they cannot sway how facts are read.
        tables = read_facts(program, facts, vocabulary, options)
        return Inputs(program, vocabulary, tables, read(), file)
    certificate = read()
    own = certificate.program
    if own is None:
        raise InputError(f"this {certificate.format} holds no program; give one (--program)", file)
    if facts is None and certificate.facts:
        language_of(own.dialect).conventions.check_facts(own, vocabulary, certificate.facts)
        return Inputs(own, vocabulary, certificate.facts, certificate, file, ("program", "facts"))
    tables = read_facts(own, facts, vocabulary, options)
    return Inputs(own, vocabulary, tables, certificate, file, ("program",))


class Check:
    """One question for the kernel, from the inputs to the verdict."""

    def __init__(
        self,
        inputs: Inputs,
        *,
        complete: bool,
        assume_leaves: bool,
        finite_domain: bool,
        limits: Limits,
        workers: Workers,
    ) -> None:
        self._inputs = inputs
        self._limits = limits
        self._workers = workers
        certificate = inputs.certificate
        rules = normalise(inputs.program, allow_unsafe=True)
        question = Question(rules, inputs.vocabulary, inputs.facts, certificate.steps)
        has_facts = any(table.rows for table in question.database)
        if not question.steps and not (complete and (has_facts or certificate.format == SAVED)):
            raise InputError("the certificate holds no proofs", inputs.file)
        question.complete = complete
        question.closed = () if complete else _negated_by_proofs(question)
        self._assumed = _unjustified_leaves(question) if assume_leaves else []
        question.facts = [*question.facts, *tables_of(self._assumed, inputs.vocabulary)]
        self._domain: Table | None = None
        if finite_domain or (certificate.finite_domain and "program" in inputs.from_certificate):
            from datalog_verify.lowering import domain

            self._domain = domain.finite_domain(rules, inputs.vocabulary, question.facts)
            question.domain = domain.DOMAIN.name
        else:
            _refuse_unsafe(question, inputs.program)
        self.question = question
        self.fault: BadStep | MissingHead | None = None
        """The kernel's own account of a "no", once the check has run."""

    def run(self, *, hashes: bool, checker: CheckerPath, timeout: float | None) -> Verdict:
        question, inputs = self.question, self._inputs
        answer = self._ask(question, checker, timeout)
        if isinstance(answer.failure, MissingHead) and not question.complete:
            question = self._with_closed_relations()
            answer = self._ask(question, checker, timeout)
        if isinstance(answer.failure, WrongClaim):
            raise CheckerError("the checker faulted a claim, but none was made")
        self.fault = answer.failure
        found: dict[str, Any] = {}
        if answer.failure is None:
            conclusions = _conclusions(self.question)
            found["conclusions"] = self._spelled(conclusions[:_MOST_CONCLUSIONS])
            found["more_conclusions"] = len(conclusions[_MOST_CONCLUSIONS:])
        else:
            from datalog_verify.reports.diagnosis import diagnose

            numbered = inputs.certificate.format == ORDERED_GRAPH
            found["failure"] = diagnose(question, answer.failure, inputs.program, numbered=numbered)
        if hashes:
            from datalog_verify.kernel.hashes import hashes_of

            found["hashes"] = hashes_of(self.question)
        return Verdict.model_construct(
            verdict=answer.verdict,
            format=inputs.certificate.format,
            steps=len(self.question.steps),
            assumed=self._spelled(self._assumed),
            from_certificate=inputs.from_certificate,
            closed=tuple(map(str, sorted(question.closed))),
            finite_domain=self._domain is not None,
            **found,
        )

    def _ask(self, question: Question, checker: CheckerPath, timeout: float | None) -> Answer:
        if self._domain is None:
            return ask_kernel(question, checker=checker, timeout=timeout, workers=self._workers)
        from datalog_verify.lowering.domain import with_domain_premises

        guarded = with_domain_premises(question, self._domain)
        answer = ask_kernel(guarded, checker=checker, timeout=timeout, workers=self._workers)
        if isinstance(answer.failure, BadStep):
            step = max(answer.failure.step - self._domain.rows, 0)
            return Answer(answer.verdict, answer.failure._replace(step=step))
        return answer

    def _with_closed_relations(self) -> Question:
        """Engines do not prove what is absent. Add proofs of all that the rules negate."""
        from datalog_verify.lowering.domain import with_domain
        from datalog_verify.reconstruction import reconstruct

        question, program = self.question, self._inputs.program
        model = reconstruct(
            question.rules if self._domain is None else with_domain(question.rules),
            question.vocabulary,
            [*question.facts, *([] if self._domain is None else [self._domain])],
            relations=question.closed,
            dialect=program.dialect,
            written=program.rules,
            limits=self._limits,
        )
        return replace(question, steps=question.steps.followed_by(model.steps))

    def _spelled(self, atoms: Iterable[Words]) -> tuple[str, ...]:
        decode, dialect = self._inputs.vocabulary.decode, self._inputs.program.dialect
        return tuple(spell_fact(*decode(atom), dialect) for atom in atoms)


def _negated_by_proofs(question: Question) -> set[Relation]:
    """All that must be complete before the rules that the steps may use can be trusted."""
    rules = list(question.sent_rules.values())
    if not any(rule.negated for rule in rules):
        return set()
    stratify(rules)
    proved = {table.relation for table in question.proved}
    used = [
        rule
        for rule in rules
        if proved.issuperset(atom.relation for atom in (rule.head, *rule.body))
    ]
    return dependency_closure(rules, (atom.relation for rule in used for atom in rule.negated))


def _refuse_unsafe(question: Question, program: Program) -> None:
    """A step's atom binds the variables of a rule's head. The closure check has no such help."""
    for index, rule in question.sent_rules.items():
        closure = question.complete or rule.head.relation in question.closed
        read = rule if closure else rule.model_copy(update={"body": (rule.head, *rule.body)})
        if unbound := unbound_variables(read):
            raise unsafe_error(program.rules[index], unbound[0])


def _leaves(steps: Steps, vocabulary: Vocabulary) -> Iterable[Words]:
    pairs = zip(steps.each_atom(vocabulary), steps.premise_counts, strict=True)
    return dict.fromkeys(atom for atom, premises in pairs if not premises)


def _unjustified_leaves(question: Question) -> list[Words]:
    """The leaves that are not given, and that no rule without a body could yield."""
    from datalog_verify.lowering.domain import DOMAIN
    from datalog_verify.lowering.instances import fits

    vocabulary = question.vocabulary
    given = {
        (vocabulary.relations[table.relation], *row) for table in question.database for row in table
    }
    bodiless: Sequence[Rule] = [rule for rule in question.sent_rules.values() if not rule.body]
    domain = vocabulary.relations.get(DOMAIN)  # A saved certificate has leaves of it.
    return [
        leaf
        for leaf in _leaves(question.steps, vocabulary)
        if leaf not in given
        and leaf[0] != domain
        and not any(fits(rule, vocabulary.decode(leaf)) for rule in bodiless)
    ]


def _conclusions(question: Question) -> list[Words]:
    steps = question.steps
    if len(steps) >= LARGE:
        return []
    used = set(steps.premises)
    atoms = enumerate(steps.each_atom(question.vocabulary))
    return list(dict.fromkeys(atom for step, atom in atoms if step not in used))
