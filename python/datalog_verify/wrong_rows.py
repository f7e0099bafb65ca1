"""Spell the rows that the kernel faulted, and gather the proofs of the missing ones."""

from collections.abc import Collection, Sequence

from datalog_verify.columns import Vocabulary, Words
from datalog_verify.domain import DOMAIN
from datalog_verify.models import Program
from datalog_verify.readers.spelling import spell_fact, spell_rule
from datalog_verify.reconstruction import Derivation, Reconstruction
from datalog_verify.result_verdicts import MissingRow, ProofStep, UnsupportedRow


class WrongRows:
    """`proof_steps` is filled by `missing`."""

    def __init__(self, program: Program, vocabulary: Vocabulary, model: Reconstruction) -> None:
        self.proof_steps: list[ProofStep] = []
        self._program = program
        self._vocabulary = vocabulary
        self._model = model
        self._spelled_rules: dict[int, str] = {}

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
        for step, derivation in sorted(self._derivations(step_of.values()).items()):
            premises = tuple(position_of[p] for p in derivation.premises if p in position_of)
            position_of[step] = self._add(derivation.atom, premises, derivation.rule)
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

    def _derivations(self, roots: Collection[int]) -> dict[int, Derivation]:
        """The steps that the roots rest on. The finite domain is no part of the user's rules."""
        hidden = self._vocabulary.relations.get(DOMAIN)
        found: dict[int, Derivation] = {}
        waiting = list(roots)
        while waiting:
            step = waiting.pop()
            if step not in found and (derivation := self._model.derivation(step)).atom[0] != hidden:
                found[step] = derivation
                waiting += derivation.premises
        return found

    def _add(self, atom: Words, premises: tuple[int, ...], rule: int | None) -> int:
        dialect = self._program.dialect
        spelled_rule = location = None
        if rule is not None:
            written = self._program.rules[rule]
            if rule not in self._spelled_rules:
                self._spelled_rules[rule] = spell_rule(written, dialect)
            spelled_rule, location = self._spelled_rules[rule], written.location
        spelled = spell_fact(*self._vocabulary.decode(atom), dialect)
        self.proof_steps.append(
            ProofStep.model_construct(
                atom=spelled, premises=premises, rule=spelled_rule, location=location
            )
        )
        return len(self.proof_steps) - 1
