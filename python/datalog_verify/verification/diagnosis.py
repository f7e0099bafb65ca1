"""Put the kernel's "no" into words: which fact is at fault, and why."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

from datalog_verify.kernel.checks import BadStep, Check, Fault, MissingHead
from datalog_verify.kernel.matching import substitute
from datalog_verify.lowering.ruleset import refusal_error
from datalog_verify.lowering.strata import shortest_path
from datalog_verify.model.columns import NO_STEP, Fact, Words
from datalog_verify.model.constants import Relation
from datalog_verify.model.rules import atoms_of, is_unsupported, requirements, terms_of
from datalog_verify.readers.spelling import spell_atom, spell_fact, spell_rule
from datalog_verify.reports.lookalikes import lookalike
from datalog_verify.verification.misfits import Misfits
from datalog_verify.verification.negations import Known
from datalog_verify.verification.verdict import Failure

_MOST_OF_CYCLE = 12


def diagnose(check: Check, fault: Fault, known: Known, *, numbered: bool) -> Failure:
    """`numbered` says that the steps' indices are the user's own."""
    diagnosis = _Diagnosis(check, known)
    if isinstance(fault, MissingHead):
        return diagnosis.missing(fault)
    found = diagnosis.bad_step(fault)
    return found.model_copy(update={"step": fault.step}) if numbered else found


class _Diagnosis:
    def __init__(self, check: Check, known: Known) -> None:
        self._steps = check.steps
        self._problem = check.problem
        self._vocabulary = check.problem.vocabulary
        self._dialect = check.problem.program.dialect
        self._known = known

    def missing(self, failure: MissingHead) -> Failure:
        rule = self._problem.rules[failure.rule]
        atoms = (substitute(atom, failure.bindings) for atom in (rule.head, *rule.body))
        head, *body = (spell_atom(atom, self._dialect) for atom in atoms)
        message = f"{head} is missing: it follows from the program, and has no proof"
        return self._failure("missing", message, head, failure.rule, premises=tuple(body))

    def bad_step(self, failure: BadStep) -> Failure:
        steps = self._steps
        start = sum(steps.premise_counts[: failure.step])
        indices = steps.premises[start : start + steps.premise_counts[failure.step]]
        if failure.reason == "order":
            return self._out_of_order(failure.step, indices)
        wanted = {failure.step, *indices}
        atoms = enumerate(islice(steps.each_atom(self._vocabulary), failure.step + 1))
        facts = {step: self._vocabulary.decode(atom) for step, atom in atoms if step in wanted}
        premises = [facts[index] for index in indices if index in facts]
        return self._unjustified(facts[failure.step], premises)

    def _out_of_order(self, step: int, indices: Sequence[int]) -> Failure:
        steps = self._steps
        atoms = list(steps.each_atom(self._vocabulary))
        uses: dict[Words, list[Words]] = {}
        for atom, premises in zip(atoms, steps.each_premises(), strict=True):
            uses.setdefault(atom, []).extend(atoms[p] for p in premises if p < len(atoms))
        head = self._words(atoms[step])
        late = next((index for index in indices if index >= step), NO_STEP)
        if late >= len(atoms):
            index = "negative or huge" if late == NO_STEP else str(late)
            reason = f"its index is {index}, and the steps run from 0 to {len(atoms) - 1}"
            message = f"a premise of {head} is not a step of the proof"
            return self._failure("order", message, head, reason=reason)
        path = shortest_path(atoms[late], atoms[step], uses.__getitem__)
        if path is None:
            reason = f"its premise {self._words(atoms[late])} is step {late}, which comes later"
            return self._failure("order", f"{head} comes before its premise", head, reason=reason)
        cycle = (head, *map(self._words, path))
        shown = cycle if len(cycle) <= _MOST_OF_CYCLE else (*cycle[:_MOST_OF_CYCLE], "...", head)
        message = f"the proof has a cycle: {head} depends on itself"
        return self._failure("cycle", message, head, reason=" <- ".join(shown), cycle=cycle)

    def _unjustified(self, fact: Fact, premises: list[Fact]) -> Failure:
        head, relation = self._fact(fact), Relation(fact[0], len(fact[1]))
        for rule in self._problem.program.rules:
            if rule.head.relation == relation and is_unsupported(rule):
                (required,) = requirements(*terms_of(rule))
                raise refusal_error(rule, required.message, self._dialect)
        misfits = {
            index: Misfits(self._known(), self._problem).of(index, fact, premises)
            for index, rule in self._problem.rules.items()
            if rule.head.relation == relation and (premises or not rule.body)
        }
        closest = max(misfits, key=lambda index: misfits[index].closeness, default=None)
        if closest is not None:
            reason = misfits[closest].reason
        elif premises:
            reason = self._other_arity(relation) or f"no rule with a body derives {relation}"
        else:
            reason = self._why_not_given(fact, relation)
        if not premises:
            message = f"{head} has no premises, and is not a given fact"
            return self._failure("leaf", message, head, closest, reason=reason)
        message = f"{head} does not follow from its premises"
        spelled = tuple(map(self._fact, premises))
        return self._failure("step", message, head, closest, reason=reason, premises=spelled)

    def _why_not_given(self, fact: Fact, relation: Relation) -> str:
        if tables := [t for t in self._problem.database if t.relation == relation and t.rows]:
            if given := lookalike(fact, tables, self._vocabulary):
                return f"{self._fact(given)} is given, but its constants differ"
            return f"it is not among the facts of {relation}"
        if relation in self._problem.derived:
            return f"{relation} is derived by rules, so the step needs premises"
        return self._other_arity(relation) or (
            f"no facts of {relation} were given; supply them, or assume the leaves"
        )

    def _other_arity(self, relation: Relation) -> str | None:
        used = {atom.relation for rule in self._problem.rules.values() for atom in atoms_of(rule)}
        used.update(table.relation for table in self._problem.database)
        others = sorted(other for other in used if other.name == relation.name)
        if not others or relation in others:
            return None
        return f"the program and the facts have {others[0]}, and no {relation}"

    def _failure(
        self, kind: Any, message: str, atom: str, rule: int | None = None, **details: Any
    ) -> Failure:
        if rule is not None:
            written = self._problem.program.rules[rule]
            details |= {"rule": spell_rule(written, self._dialect), "location": written.location}
        return Failure.model_construct(kind=kind, message=message, atom=atom, **details)

    def _fact(self, fact: Fact) -> str:
        return spell_fact(*fact, self._dialect)

    def _words(self, atom: Words) -> str:
        return self._fact(self._vocabulary.decode(atom))
