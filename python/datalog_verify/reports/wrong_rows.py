"""Spell the rows that the kernel faulted, and gather the proofs of the missing ones."""

from collections.abc import Sequence

from datalog_verify.explanation.subproofs import StepWording, derivations_below
from datalog_verify.lowering.domain import DOMAIN
from datalog_verify.model.columns import Vocabulary, Words
from datalog_verify.model.programs import Program
from datalog_verify.model.result_verdicts import MissingRow, ProofStep, UnsupportedRow
from datalog_verify.readers.spelling import spell_fact
from datalog_verify.reconstruction.outcome import Reconstruction


class WrongRows:
    """`proof_steps` is filled by `missing`."""

    def __init__(self, program: Program, vocabulary: Vocabulary, model: Reconstruction) -> None:
        self.proof_steps: list[ProofStep] = []
        self._program = program
        self._vocabulary = vocabulary
        self._model = model
        self._wording = StepWording(program)

    def unsupported(self, atoms: Sequence[Words]) -> tuple[UnsupportedRow, ...]:
        dialect = self._program.dialect
        return tuple(
            UnsupportedRow.model_construct(
                relation=name, row=row, atom=spell_fact(name, row, dialect)
            )
            for name, row in map(self._vocabulary.decode, atoms)
        )

    def missing(self, atoms: Sequence[Words]) -> tuple[MissingRow, ...]:
        step_of = self._model.find(atoms)
        position_of: dict[int, int] = {}
        # The finite domain is no part of the user's rules.
        hidden = self._vocabulary.relations.get(DOMAIN)
        needed = derivations_below(self._model, step_of.values(), lambda atom: atom[0] == hidden)
        for step, (atom, premises, rule) in needed.items():
            if atom[0] != hidden:
                shown = tuple(position_of[p] for p in premises if p in position_of)
                position_of[step] = self._add(atom, shown, rule)
        rows = []
        for atom in atoms:
            # A given fact that no rule uses has no step.
            proof = position_of[step_of[atom]] if atom in step_of else self._add(atom, (), None)
            name, row = self._vocabulary.decode(atom)
            spelled = self.proof_steps[proof].atom
            rows.append(
                MissingRow.model_construct(relation=name, row=row, atom=spelled, proof=proof)
            )
        return tuple(rows)

    def _add(self, atom: Words, premises: tuple[int, ...], rule: int | None) -> int:
        fields = self._wording.fields(self._vocabulary.decode(atom), rule)
        self.proof_steps.append(ProofStep.model_construct(premises=premises, **fields))
        return len(self.proof_steps) - 1
