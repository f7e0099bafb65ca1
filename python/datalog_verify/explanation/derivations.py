"""The proofs of chosen facts of the model."""

from collections.abc import Iterable, Mapping, Sequence

from datalog_verify.explanation.goals import Speller, tests_of, variables_of
from datalog_verify.explanation.verdict import ExplainedStep
from datalog_verify.kernel.checks import Check, confirm, to_close
from datalog_verify.kernel.matching import Query, matches, step_cells, step_terms
from datalog_verify.kernel.models import ProvedModel
from datalog_verify.kernel.proofs import Derivation
from datalog_verify.lowering.domain import DOMAIN
from datalog_verify.model.columns import Fact, Steps
from datalog_verify.model.constants import Relation
from datalog_verify.model.rules import closed_atoms
from datalog_verify.options import Options
from datalog_verify.reports.records import step_wording


class Derivations:
    """Each step is recorded twice in one go: for the kernel, and in `described` for people.

    Only the kernel gets those of the finite domain, which is no part of the user's rules.
    """

    def __init__(self, model: ProvedModel) -> None:
        self.described: list[ExplainedStep] = []
        self.negate = False
        """Whether a step uses a rule with a negated or an aggregated atom."""
        self._model = model
        self._problem = model.problem
        self._wording = step_wording(model.problem.program)
        self._steps = Steps()
        self._step_of: dict[Fact, int] = {}
        self._description_of: dict[Fact, int] = {}

    def prove(self, facts: Iterable[Fact]) -> tuple[int, ...]:
        """Add the proofs of facts of the model, and return their indices in `described`."""
        wanted = list(facts)
        if new := [fact for fact in wanted if fact not in self._step_of]:
            found = list(self._model.proofs(new).derivations(self._problem.vocabulary))
            tests = self._tests(found)
            for step, (fact, rule, premises) in enumerate(found):
                if fact not in self._step_of:
                    self._add(fact, rule, [found[p].fact for p in premises], tests.get(step, ()))
        return self._descriptions(wanted)

    def confirm(self, options: Options) -> None:
        """Unproved code found the steps, so the kernel checks them before they are shown."""
        if self._steps:
            options.checker.progress(f"checking {len(self._steps):,} proof steps")
            proved = {Relation(name, len(row)) for name, row in self._step_of}
            closed = to_close(self._problem, proved) if self.negate else ()
            check = Check(self._problem, self._steps, closed=closed)
            confirm(check, options.checker, options.limits)

    def _descriptions(self, facts: Iterable[Fact]) -> tuple[int, ...]:
        return tuple(self._description_of[fact] for fact in facts if not self._is_hidden(fact))

    def _is_hidden(self, fact: Fact) -> bool:
        return self._problem.domain is not None and (fact[0], len(fact[1])) == DOMAIN

    def _add(
        self, fact: Fact, rule: int | None, premises: Sequence[Fact], tests: tuple[str, ...]
    ) -> None:
        atom, below = self._problem.vocabulary.encode(*fact), [self._step_of[p] for p in premises]
        self._step_of[fact] = self._steps.append(atom, below)
        self.negate |= rule is not None and bool(closed_atoms(self._problem.rules[rule]))
        if not self._is_hidden(fact):
            self._description_of[fact] = len(self.described)
            self.described.append(
                ExplainedStep.model_construct(
                    **self._wording(fact, rule),
                    premises=self._descriptions(premises),
                    relation=str(Relation(fact[0], len(fact[1]))),
                    tests=tests,
                )
            )

    def _tests(self, found: Sequence[Derivation]) -> Mapping[int, tuple[str, ...]]:
        """For each step, its rule's conditions and negated atoms, with their values."""
        program, spelled = self._problem.program, {}
        steps_by: dict[int, list[int]] = {}
        for step, (_, index, _) in enumerate(found):
            if index is not None and tests_of(self._problem.rules[index]):
                steps_by.setdefault(index, []).append(step)
        for index, steps in steps_by.items():
            rule = self._problem.guarded(index)
            speller, tests = Speller(program.rules[index], program.dialect), tests_of(rule)
            rows = [
                step_cells(found[s].fact for s in (step, *found[step].premises)) for step in steps
            ]
            query = Query(step_terms(rule), conditions=rule.conditions)
            for row, bindings in matches(self._model, query, rows, variables_of(*tests)):
                spelled[steps[row]] = tuple(speller.goal(test, bindings) for test in tests)
        return spelled
