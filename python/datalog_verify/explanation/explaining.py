"""`explain`: a checked proof that a fact holds, or that it does not."""

from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path

from datalog_verify.explanation.derivations import Derivations
from datalog_verify.explanation.records import Attempt, Explanation
from datalog_verify.explanation.target import lookalike, read_target, relations_of, require_known
from datalog_verify.explanation.why_not import WhyNot
from datalog_verify.kernel.checker import CheckerPath, find_checker
from datalog_verify.kernel.hashes import hashes_of
from datalog_verify.kernel.questions import BadStep, MissingHead, Question, ask_kernel
from datalog_verify.lowering import domain
from datalog_verify.lowering.normal_form import normalise
from datalog_verify.lowering.strata import dependency_closure, stratify
from datalog_verify.model.columns import Fact, Steps, Vocabulary, tables_of
from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import CheckerError
from datalog_verify.model.limits import Limits
from datalog_verify.model.programs import Atom, Dialect, Program, Rule
from datalog_verify.readers.facts import Sources, TableOptions, read_facts
from datalog_verify.readers.programs import read_program
from datalog_verify.readers.spelling import spell_fact
from datalog_verify.reconstruction import reconstruct
from datalog_verify.reports.diagnosis import diagnose


def explain(
    program: Program | str | Path,
    atom: Atom | str,
    facts: Sources = None,
    *,
    dialect: Dialect | None = None,
    table_options: TableOptions | None = None,
    finite_domain: bool = False,
    limits: Limits | None = None,
    hashes: bool = False,
    checker: CheckerPath = None,
    timeout: float | None = None,
) -> Explanation:
    """Show why the ground `atom` follows from the program and the facts, or why it does not.

    `program` is a model, rule text or a Path; `atom` is a model, or text in the program's dialect.
    Raises InputError if the input cannot be used, and CheckerError if the check cannot finish.
    """
    inquiry = Inquiry(
        read_program(program, dialect), atom, facts, table_options, finite_domain=finite_domain
    )
    return inquiry.run(limits=limits, hashes=hashes, checker=checker, timeout=timeout)


class Inquiry:
    """One fact, from the inputs to its explanation."""

    def __init__(
        self,
        program: Program,
        atom: Atom | str,
        facts: Sources,
        options: TableOptions | None,
        *,
        finite_domain: bool,
    ) -> None:
        self._program = program
        self._fact = read_target(atom, program)
        self._relation = Relation(self._fact[0], len(self._fact[1]))
        rules = normalise(program, allow_unsafe=finite_domain)
        stratify(rules)
        vocabulary = Vocabulary()
        tables = read_facts(program, facts, vocabulary, options)
        self._given = self._question = Question(rules, vocabulary, tables)
        self._known = relations_of(self._given, program)
        require_known(self._relation, self._known)
        if finite_domain:
            tables = [*tables, domain.finite_domain(rules, vocabulary, tables)]
            self._question = replace(self._given, facts=tables, domain=domain.DOMAIN.name)
        self._rules = domain.with_domain(rules) if finite_domain else rules

    def run(
        self,
        *,
        limits: Limits | None,
        hashes: bool,
        checker: CheckerPath,
        timeout: float | None,
        progress: Callable[[str], None] = lambda _: None,
    ) -> Explanation:
        question, program, fact = self._question, self._program, self._fact
        binary = find_checker(checker)
        model = reconstruct(
            self._rules,
            question.vocabulary,
            question.facts,
            relations=[self._relation],
            dialect=program.dialect,
            written=program.rules,
            limits=limits,
            progress=lambda derived: progress(f"finding proofs: {derived:,} facts"),
        )
        derivations = Derivations(question, program, model)
        attempts: tuple[Attempt, ...] = ()
        if holds := derivations.has(fact):
            derivations.prove([fact])
            negates = any(self._rules[index].negated for index in derivations.used_rules)
            closed = self._negated() if negates else set()
            asked = replace(question, steps=derivations.steps)
        else:
            attempts = WhyNot(question, program, derivations).attempts(fact)
            closed = self._closure([self._relation])
            asked = self._with_denial(derivations.steps)
        if closed:
            asked = replace(asked, steps=model.steps.followed_by(asked.steps), closed=closed)
        progress(f"checking {len(asked.steps):,} proof steps")
        if (failure := ask_kernel(asked, checker=binary, timeout=timeout).failure) is not None:
            raise self._rejection(asked, failure)
        claim = tables_of([question.vocabulary.encode(*fact)], question.vocabulary)
        return Explanation.model_construct(
            verdict="holds" if holds else "does-not-hold",
            atom=self._spell(fact),
            steps=tuple(derivations.described),
            attempts=attempts,
            complete={str(r): model.sizes.get(r, 0) for r in sorted(closed & self._known)},
            notes=self._notes(derivations, holds, closed),
            hashes=hashes_of(replace(self._given, claim=claim)) if hashes else None,
        )

    def _closure(self, relations: Collection[Relation]) -> set[Relation]:
        return dependency_closure(self._rules, relations)

    def _negated(self) -> set[Relation]:
        """All that must be complete before the kernel accepts the steps of the whole model."""
        evaluated = self._closure([self._relation])
        rules = (rule for rule in self._rules if rule.head.relation in evaluated)
        return self._closure([atom.relation for rule in rules for atom in rule.negated])

    def _with_denial(self, steps: Steps) -> Question:
        """Let the kernel, and not our own look-up, find the fact absent.

        It accepts a step of the new rule `absent :- not FACT.` only if that is so in the model.
        """
        question, name = self._question, "#absent"
        while Relation(name, 0) in self._known:
            name += "'"
        denied = Atom.model_construct(symbol=self._fact[0], terms=self._fact[1])
        rule = Rule.model_construct(head=Atom.model_construct(symbol=name), negated=(denied,))
        denial = Steps()
        denial.append(question.vocabulary.encode(name, ()), ())
        return replace(question, rules=[*question.rules, rule], steps=steps.followed_by(denial))

    def _rejection(self, asked: Question, failure: object) -> CheckerError:
        if not isinstance(failure, BadStep | MissingHead):
            return CheckerError("the checker faulted a claim, but none was made")
        rules = (*self._program.rules, *asked.rules[len(self._program.rules) :])
        found = diagnose(asked, failure, self._program.model_copy(update={"rules": rules}))
        return CheckerError(
            f"the checker rejected the reconstruction: {found.message}. "
            "This is a fault of datalog-verify, and says nothing about the input"
        )

    def _notes(
        self, derivations: Derivations, holds: bool, closed: set[Relation]
    ) -> tuple[str, ...]:
        question, notes = self._question, []
        rows = derivations.rows(self._relation)
        if not holds and (alike := lookalike(self._fact, rows, question.vocabulary)):
            notes.append(f"{self._spell(alike)} looks alike, but its constants differ")
        if unfed := question.unfed(closed):
            notes.append(f"no facts were given for {', '.join(map(str, unfed))}")
        if question.domain is not None:
            notes.append("unsafe variables range over the constants of the input")
        return tuple(notes)

    def _spell(self, fact: Fact) -> str:
        return spell_fact(*fact, self._program.dialect)
