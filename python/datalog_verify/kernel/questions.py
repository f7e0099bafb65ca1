"""Put one question to the kernel's `check` command, in the compact form, and decode its answer."""

import sys
from array import array
from bisect import bisect_right
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple, cast

from datalog_verify.kernel.checker import CheckerPath, RefusalError, run_checker
from datalog_verify.kernel.parts import accepted_in_parts
from datalog_verify.lowering.normal_form import rule_error, unsafe_error
from datalog_verify.lowering.strata import stratify
from datalog_verify.model.columns import (
    LARGE,
    Steps,
    Table,
    Vocabulary,
    Words,
    section_of,
    tables_of,
    words,
)
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.errors import CheckerError, InputError
from datalog_verify.model.programs import Rule
from datalog_verify.model.rules import is_fact
from datalog_verify.model.wire import decode_constant, encode_constants, encode_rule
from datalog_verify.model.workers import ONE_PROCESS, Workers


@dataclass
class Question:
    """Everything that the kernel is told. It must not change once it has been asked."""

    rules: Sequence[Rule]
    """In normal form. Those that are ground facts travel with the database."""
    vocabulary: Vocabulary
    facts: Sequence[Table] = ()
    steps: Steps = field(default_factory=Steps)
    claim: Sequence[Table] | None = None
    """All the facts of these tables' relations, if a result is claimed; needs `complete`."""
    complete: bool = False
    closed: Collection[Relation] = ()
    domain: str | None = None

    @cached_property
    def sent_rules(self) -> dict[int, Rule]:
        """The rules that are not ground facts, by their index in `rules`."""
        return {index: rule for index, rule in enumerate(self.rules) if not is_fact(rule)}

    @cached_property
    def program_facts(self) -> list[Table]:
        sent, encode = self.sent_rules, self.vocabulary.encode
        heads = (rule.head for index, rule in enumerate(self.rules) if index not in sent)
        atoms = (encode(head.symbol, cast("Sequence[Constant]", head.terms)) for head in heads)
        return tables_of(atoms, self.vocabulary)

    @property
    def database(self) -> list[Table]:
        return [*self.facts, *self.program_facts]

    def unfed(self, relations: set[Relation]) -> list[Relation]:
        """Those of `relations` that no rule derives and no table was given for."""
        derived = {rule.head.relation for rule in self.rules}
        return sorted(relations - derived - {table.relation for table in self.facts})

    @cached_property
    def proved(self) -> list[Table]:
        """The steps' atoms, by relation."""
        if len(self.steps) < LARGE:
            return tables_of(self.steps.each_atom(self.vocabulary), self.vocabulary)
        from datalog_verify.model.matrices import tables_of_steps

        return tables_of_steps(self.steps, self.vocabulary)


class BadStep(NamedTuple):
    step: int
    reason: str
    """`order` or `unjustified`."""


class MissingHead(NamedTuple):
    rule: int
    """An index into `Question.rules`."""
    bindings: dict[str, Constant]


class WrongClaim(NamedTuple):
    unsupported: list[Words]
    """Claimed atoms outside the model."""
    missing: list[Words]
    """Atoms of the model outside the claim."""


class Answer(NamedTuple):
    verdict: str
    failure: BadStep | MissingHead | WrongClaim | None
    """None exactly if the kernel said yes."""


def ask_kernel(
    question: Question,
    *,
    checker: CheckerPath = None,
    timeout: float | None = None,
    workers: Workers = ONE_PROCESS,
) -> Answer:
    """The kernel's answer. Raises InputError if it refuses, and CheckerError if it fails."""
    request, sections = build_request(question)
    yes, no = ("exact", "inexact") if question.complete else ("valid", "invalid")
    try:
        # Parts give no reason for a no, so a check of the whole has the last word on that.
        if workers.in_parts and accepted_in_parts(request, sections, workers, checker, timeout):
            return Answer(yes, None)
        answer = run_checker(
            request, sections, checker=checker, timeout=timeout, verdicts={yes: 0, no: 1}
        )
    except RefusalError as refusal:
        raise _located(refusal, question) from None
    if answer["verdict"] == yes and "failure" not in answer:
        return Answer(yes, None)
    try:
        if answer["verdict"] == no:
            return Answer(no, _decode_failure(answer["failure"], question))
    except (KeyError, ValueError, TypeError):
        pass
    raise CheckerError(f"the checker's answer makes no sense: {str(answer)[:300]}")


def build_request(question: Question) -> tuple[dict[str, Any], list["array[int]"]]:
    vocabulary, steps = question.vocabulary, question.steps
    rules = list(question.sent_rules.values())
    sections = {
        "facts": section_of(question.database, vocabulary),
        "steps": steps.atoms,
        "premise_counts": steps.premise_counts,
        "premises": steps.premises,
        "claim": section_of(question.claim or (), vocabulary),
    }
    request: dict[str, Any] = {"command": "check", "rules": list(map(encode_rule, rules))}
    if question.complete:
        request["complete"] = True
    elif question.closed:
        request["closed"] = sorted(question.closed)
    if question.claim is not None:
        request["claimed"] = sorted({table.relation for table in question.claim})
    if question.domain is not None:
        request["domain"] = question.domain
    if any(rule.negated for rule in rules):
        request["strata"] = [[*relation, n] for relation, n in stratify(rules).items() if n]
    if question.complete or question.closed:
        request["plans"] = _plans(question, rules)
    request["constants"] = encode_constants(vocabulary.constants.by_code)
    request["relations"] = vocabulary.relations.by_code
    request["sections"] = {name: len(section) for name, section in sections.items()}
    return request, list(map(_little_endian, sections.values()))


def _plans(question: Question, rules: Sequence[Rule]) -> list[list[int]]:
    from datalog_verify.hints.plans import plan_rules

    if question.domain is not None:
        from datalog_verify.lowering.domain import with_domain

        rules = with_domain(rules, question.domain)
    derived = {rule.head.relation for rule in rules}
    closing = derived if question.complete else derived.intersection(question.closed)
    proved = [table for table in question.proved if table.relation in closing]
    planned = [rule for rule in rules if rule.head.relation in closing]
    plans = iter(plan_rules(planned, question.database + proved, question.vocabulary))
    return [next(plans) if rule.head.relation in closing else [] for rule in rules]


def _little_endian(section: "array[int]") -> "array[int]":
    if sys.byteorder == "big":
        section = words(section)
        section.byteswap()
    return section


def _located(refusal: RefusalError, question: Question) -> InputError:
    index, variable = refusal.details.get("rule"), refusal.details.get("variable")
    rules = list(question.sent_rules.values())
    if not isinstance(index, int) or not 0 <= index < len(rules):
        return refusal
    if isinstance(variable, str):
        return unsafe_error(rules[index], variable)
    return rule_error(rules[index], refusal.cause)


def _decode_failure(failure: object, question: Question) -> BadStep | MissingHead | WrongClaim:
    match failure:
        case {"kind": "step", "step": step, "reason": "order" | "unjustified" as reason}:
            return BadStep(_index(step, len(question.steps)), reason)
        case {"kind": "missing", "rule": rule, "bindings": dict(bindings)}:
            indices = list(question.sent_rules)
            values = {name: decode_constant(value) for name, value in bindings.items()}
            return MissingHead(indices[_index(rule, len(indices))], values)
        case {"kind": "claim"}:
            return _decode_claim(cast("Mapping[str, Any]", failure), question)
    raise ValueError("unknown failure")


def _decode_claim(failure: Mapping[str, Any], question: Question) -> WrongClaim:
    vocabulary = question.vocabulary
    missing = _rows_at(failure["missing_facts"], question.database, vocabulary)
    if wanted := {_index(step, len(question.steps)) for step in failure["missing_steps"]}:
        atoms = enumerate(question.steps.each_atom(vocabulary))
        missing += [atom for step, atom in atoms if step in wanted]
    unsupported = _rows_at(failure["unsupported"], question.claim or (), vocabulary)
    return WrongClaim(list(dict.fromkeys(unsupported)), list(dict.fromkeys(missing)))


def _rows_at(indices: list[int], tables: Sequence[Table], vocabulary: Vocabulary) -> list[Words]:
    starts = [0, *accumulate(table.rows for table in tables)]
    atoms = []
    for index in sorted(indices):
        which = bisect_right(starts, _index(index, starts[-1])) - 1
        table = tables[which]
        first = (index - starts[which]) * table.relation.arity
        row = table.cells[first : first + table.relation.arity]
        atoms.append((vocabulary.relations[table.relation], *row))
    return atoms


def _index(value: object, size: int) -> int:
    if type(value) is not int or not 0 <= value < size:
        raise ValueError("index out of range")
    return value
