"""Put the kernel's "no" into words: which fact is at fault, and why."""

from collections.abc import Iterable, Sequence
from itertools import islice, permutations
from typing import Any, NamedTuple

from datalog_verify.kernel.questions import BadStep, MissingHead, Question
from datalog_verify.lowering.instances import (
    Bindings,
    KnownFacts,
    holds,
    is_bound,
    match,
    match_step,
    substitute,
    value_of,
)
from datalog_verify.lowering.normal_form import assigned
from datalog_verify.lowering.strata import shortest_path
from datalog_verify.model.columns import NO_STEP, Fact, Words
from datalog_verify.model.constants import Constant, Relation, constant_order
from datalog_verify.model.programs import Atom, Comparison, Program, Rule, Term, Variable, Within
from datalog_verify.model.rules import variable_names, variables
from datalog_verify.model.verdicts import Failure
from datalog_verify.readers.spelling import (
    spell_atom,
    spell_comparison,
    spell_constant,
    spell_fact,
    spell_negated,
    spell_rule,
    spell_term,
)
from datalog_verify.reports.checks import count

_MOST_PERMUTED = 6
_MOST_OF_CYCLE = 12


def diagnose(
    question: Question, failure: BadStep | MissingHead, program: Program, *, numbered: bool = False
) -> Failure:
    """`program` is as written; `numbered` says that the steps' indices are the user's own."""
    diagnosis = _Diagnosis(question, program)
    if isinstance(failure, MissingHead):
        return diagnosis.missing(failure)
    found = diagnosis.bad_step(failure)
    return found.model_copy(update={"step": failure.step}) if numbered else found


class _Misfit(NamedTuple):
    closeness: int
    reason: str


class _Diagnosis:
    def __init__(self, question: Question, program: Program) -> None:
        self._question = question
        self._vocabulary = question.vocabulary
        self._program = program
        self._dialect = program.dialect
        self._known = KnownFacts(lambda: question.database + question.proved, question.vocabulary)

    def missing(self, failure: MissingHead) -> Failure:
        rule = self._question.rules[failure.rule]
        head, *body = (self._instance(atom, failure.bindings) for atom in (rule.head, *rule.body))
        message = f"{head} is missing: it follows from the program, and has no proof"
        return self._failure("missing", message, head, failure.rule, premises=tuple(body))

    def bad_step(self, failure: BadStep) -> Failure:
        steps = self._question.steps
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
        steps = self._question.steps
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
        misfits = {
            index: self._misfit(index, fact, premises)
            for index, rule in self._question.sent_rules.items()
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
        tables = [t for t in self._question.database if t.relation == relation and t.rows]
        if tables:
            constants, looks = self._vocabulary.constants.by_code, list(map(look, fact[1]))
            alike = {code for code, constant in enumerate(constants) if look(constant) in looks}
            for row in (row for table in tables for row in table if alike.issuperset(row)):
                given = tuple(constants[code] for code in row)
                if list(map(look, given)) == looks:
                    return f"{self._fact((fact[0], given))} is given, but its constants differ"
            return f"it is not among the facts of {relation}"
        if any(rule.head.relation == relation for rule in self._question.sent_rules.values()):
            return f"{relation} is derived by rules, so the step needs premises"
        return self._other_arity(relation) or (
            f"no facts of {relation} were given; supply them, or assume the leaves"
        )

    def _other_arity(self, relation: Relation) -> str | None:
        question = self._question
        rules = question.sent_rules.values()
        used = {atom.relation for rule in rules for atom in (rule.head, *rule.body, *rule.negated)}
        used.update(table.relation for table in question.database)
        others = sorted(other for other in used if other.name == relation.name)
        if not others or relation in others:
            return None
        return f"the program and the facts have {others[0]}, and no {relation}"

    def _misfit(self, index: int, fact: Fact, premises: list[Fact]) -> _Misfit:
        """Where the rule first departs from the step. More agreement makes it closer."""
        rule = self._question.rules[index]
        bindings: Bindings = {}
        if not match(rule.head, fact, bindings):
            return _Misfit(-1, f"its head {self._instance(rule.head, {})} does not match")
        relations = [Relation(name, len(row)) for name, row in premises]
        expected = [atom.relation for atom in rule.body]
        closeness = 2 * len(set(expected) & set(relations))
        if len(expected) != len(relations):
            reason = f"the rule has {count(len(expected), 'premise')}; the step has {len(premises)}"
            return _Misfit(max(closeness - abs(len(expected) - len(relations)), 0), reason)
        for position, (atom, premise) in enumerate(zip(rule.body, premises, strict=True), 1):
            if not match(atom, premise, bindings):
                orders = permutations(premises) if len(premises) <= _MOST_PERMUTED else ()
                if any(match_step(rule, fact, order) is not None for order in orders):
                    reason = "the premises are not in the order of the rule's body"
                    return _Misfit(closeness + 2 * len(premises), reason)
                needed = self._instance(atom, bindings)
                reason = f"premise {position} is {self._fact(premise)}; the rule needs {needed}"
                return _Misfit(closeness + position, reason)
        reason = self._failed_test(rule, self._program.rules[index], bindings)
        return _Misfit(closeness + 3 * len(premises) + 1, reason)

    def _failed_test(self, rule: Rule, written: Rule, bindings: Bindings) -> str:
        for condition in rule.conditions:
            assigns = assigned(condition, bindings) is not None
            read = (condition.right,) if assigns else (condition.left, condition.right)
            if is_bound(bindings, *read) and not holds(condition, bindings):
                return self._failed_condition(condition, read, written, bindings)
        for atom in rule.negated:
            if is_bound(bindings, *atom.terms) and (found := self._known.find(atom, bindings)):
                needed = spell_negated(substitute(atom, bindings), self._dialect)
                return f"the rule needs {needed}, but {self._fact(found)} holds"
        if self._question.domain is not None:
            return "no values from the finite domain fit the rule's unsafe variables"
        return "the checker does not accept this use of the rule"

    def _failed_condition(
        self, condition: Comparison, read: Sequence[Term], written: Rule, bindings: Bindings
    ) -> str:
        dialect = self._dialect
        for side in read:
            if value_of(side, bindings) is None:
                bare = side.operand if isinstance(side, Within) else side
                fault = "has no value" if value_of(bare, bindings) is None else "is out of range"
                return f"{spell_term(bare, dialect)} {fault}{self._where([side], bindings)}"
        left, right = condition.left, condition.right
        if isinstance(left, Variable) and left.variable not in variable_names(written):
            value, found = (self._value(side, bindings) for side in (right, left))
            bare = right.operand if isinstance(right, Within) else right
            where = self._where([right], bindings)
            return f"{spell_term(bare, dialect)} is {value}{where}; the step has {found}"
        return f"{spell_comparison(condition, dialect)} is false{self._where(read, bindings)}"

    def _where(self, terms: Iterable[Term], bindings: Bindings) -> str:
        named = (Variable.model_construct(variable=v) for v in dict.fromkeys(variables(*terms)))
        values = [f"{spell_term(v, self._dialect)} = {self._value(v, bindings)}" for v in named]
        return f" for {', '.join(values)}" if values else ""

    def _value(self, term: Term, bindings: Bindings) -> str:
        value = value_of(term, bindings)
        return "undefined" if value is None else spell_constant(value, self._dialect)

    def _failure(
        self, kind: Any, message: str, atom: str, rule: int | None = None, **details: Any
    ) -> Failure:
        if rule is not None:
            written = self._program.rules[rule]
            details |= {"rule": spell_rule(written, self._dialect), "location": written.location}
        return Failure.model_construct(kind=kind, message=message, atom=atom, **details)

    def _instance(self, atom: Atom, bindings: Bindings) -> str:
        return spell_atom(substitute(atom, bindings), self._dialect)

    def _fact(self, fact: Fact) -> str:
        return spell_fact(*fact, self._dialect)

    def _words(self, atom: Words) -> str:
        return self._fact(self._vocabulary.decode(atom))


def look(constant: Constant) -> str:
    """What is left of a constant without its kind, quotes, brackets and padding."""
    return str(constant_order(constant)[1]).strip("\"'<> ")
