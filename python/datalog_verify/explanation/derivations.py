"""The proofs of chosen facts, taken out of the reconstructed model."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np

from datalog_verify.explanation.goals import Speller, tests_of
from datalog_verify.explanation.records import ExplainedStep
from datalog_verify.explanation.subproofs import StepWording, derivations_below
from datalog_verify.kernel.questions import Question
from datalog_verify.lowering.domain import DOMAIN, with_domain
from datalog_verify.lowering.instances import holds, match_step
from datalog_verify.model.columns import Fact, Steps, Table, Words
from datalog_verify.model.constants import Relation
from datalog_verify.model.matrices import Matrix, matrix_of
from datalog_verify.model.programs import Program
from datalog_verify.reconstruction.outcome import Reconstruction


class Derivations:
    """Each step is recorded twice in one go: in `steps` for the kernel, in `described` for people.

    Only `steps` has those of the finite domain, which is no part of the user's rules.
    """

    def __init__(self, question: Question, program: Program, model: Reconstruction) -> None:
        self.steps = Steps()
        self.described: list[ExplainedStep] = []
        self.rules = with_domain(question.rules) if question.domain else question.rules
        self._wording = StepWording(program)
        self.used_rules = self._wording.used_rules
        self._question = question
        self._program = program
        self._model = model
        self._facts: list[Fact] = []
        self._step_of: dict[Words, int] = {}
        self._description_of: dict[int, int] = {}
        self._matrices: dict[Relation, Matrix] = {}

    @cached_property
    def _tables(self) -> dict[Relation, list[Table]]:
        tables: dict[Relation, list[Table]] = {}
        for table in (*self._question.database, *self._model.tables_in_order()):
            tables.setdefault(table.relation, []).append(table)
        return tables

    def rows(self, relation: Relation) -> Matrix:
        """All the relation's rows in the model. They may repeat."""
        if relation not in self._matrices:
            self._matrices[relation] = matrix_of(self._tables.get(relation, [Table(relation)]))
        return self._matrices[relation]

    def has(self, fact: Fact) -> bool:
        _, *codes = self._question.vocabulary.encode(*fact)
        rows = self.rows(Relation(fact[0], len(codes)))
        return bool((rows == np.array(codes, np.uint32)).all(axis=1).any())

    def prove(self, facts: Iterable[Fact]) -> tuple[int, ...]:
        """Add the proofs of facts of the model, and return their indices in `described`."""
        atoms = [self._question.vocabulary.encode(*fact) for fact in facts]
        roots = self._model.find({atom for atom in atoms if atom not in self._step_of})
        needed = derivations_below(self._model, roots.values(), lambda atom: atom in self._step_of)
        for atom, premises, rule in needed.values():
            if atom not in self._step_of:
                self._add(atom, [self._step_of[needed[p].atom] for p in premises], rule)
        for atom in atoms:
            if atom not in self._step_of:  # A given fact that no rule uses has no step yet.
                self._add(atom, (), None)
        return self._descriptions(self._step_of[atom] for atom in atoms)

    def _descriptions(self, steps: Iterable[int]) -> tuple[int, ...]:
        return tuple(self._description_of[step] for step in steps if step in self._description_of)

    def _add(self, atom: Words, premises: Sequence[int], rule: int | None) -> None:
        vocabulary = self._question.vocabulary
        step = self._step_of[atom] = self.steps.append(atom, premises)
        fact, relation = vocabulary.decode(atom), vocabulary.relations.by_code[atom[0]]
        self._facts.append(fact)
        if self._question.domain and relation == DOMAIN:
            return
        self._description_of[step] = len(self.described)
        self.described.append(
            ExplainedStep.model_construct(
                **self._wording.fields(fact, rule),
                premises=self._descriptions(premises),
                relation=str(relation),
                tests=() if rule is None else self._tests(rule, fact, premises),
            )
        )

    def _tests(self, index: int, fact: Fact, premises: Sequence[int]) -> tuple[str, ...]:
        rule = self.rules[index]
        if not (rule.conditions or rule.negated):
            return ()
        bindings = match_step(rule, fact, [self._facts[premise] for premise in premises]) or {}
        for condition in rule.conditions:
            holds(condition, bindings)
        speller = Speller(self._program.rules[index], self._program.dialect)
        return tuple(speller.goal(test, bindings) for test in tests_of(rule))
