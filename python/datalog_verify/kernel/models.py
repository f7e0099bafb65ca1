"""The kernel's `evaluate` command: it computes the model, and then answers questions about it."""

from array import array
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any, Literal, NamedTuple

from datalog_verify.kernel.answers import decoding, failure_of, natural, parse_answer
from datalog_verify.kernel.checker import Checker, as_line
from datalog_verify.kernel.processes import Process, finish
from datalog_verify.kernel.proofs import Proofs, Stretch, blocks_of
from datalog_verify.kernel.requests import decode_sizes, limit_fields, naming_rules, program_fields
from datalog_verify.lowering.problem import Problem
from datalog_verify.lowering.ruleset import RuleSet
from datalog_verify.model.columns import Fact, Table
from datalog_verify.model.constants import MAX_VALUE_DEPTH, Relation
from datalog_verify.model.limits import Limits
from datalog_verify.model.rules import aggregated_atoms
from datalog_verify.model.wire import too_deep


class Difference(NamedTuple):
    unsupported: int = 0
    """Claimed rows outside the model."""
    missing: int = 0
    """Rows of the model outside the claim."""


class ProvedModel:
    """The model, which stays in the checker's process. Its new values join the vocabulary."""

    def __init__(self, process: Process, ruleset: RuleSet, *, claimed: bool) -> None:
        self.problem = ruleset.problem
        self._process = process
        self._ruleset = ruleset
        answer = self._answer()
        with decoding(answer):
            self.differences = {
                Relation(name, arity): Difference(natural(unsupported), natural(missing))
                for name, arity, unsupported, missing in answer.get("differences", ())
            }
            fitting = ("inexact" if self.differences else "exact") if claimed else "evaluated"
            if answer["verdict"] != fitting:
                raise ValueError("the verdict does not fit the differences")
            self.sizes = decode_sizes(answer["sizes"])
            ruleset.refuse_on_alarm(self.sizes)
            hidden = sum(self.sizes.pop(relation, 0) for relation in ruleset.hidden)
            self.derived = natural(answer["derived"]) - hidden
            """How many facts were not given."""
            codes = self.problem.vocabulary.constants
            for code, value in enumerate(answer["constants"], len(codes)):
                if codes[self.problem.scale.decode_constant(value)] != code:
                    raise ValueError("a new value is not new")

    def holds(self, fact: Fact) -> bool:
        """The answer is under the kernel's guarantee."""
        answer = self.ask({"ask": "holds", "atoms": self._encode([fact])})
        with decoding(answer):
            match answer["holds"]:
                case [bool(holds)]:
                    return holds
            raise ValueError("not one truth value")

    def rows(
        self,
        relation: Relation,
        of: Literal["model", "unsupported", "missing"] = "model",
        most: int | None = None,
    ) -> Table:
        limit = {} if most is None else {"most": most}
        answer = self.ask({"ask": "rows", "relation": relation, "of": of, **limit})
        with decoding(answer):
            return self._table(relation, natural(answer["rows"]))

    def proofs(self, facts: Iterable[Fact] | None = None) -> Proofs:
        """Of facts of the model; by default, of all that are derived."""
        answer = self.ask(
            {"ask": "proofs", **({} if facts is None else {"atoms": self._encode(facts)})}
        )
        origins = dict(enumerate(self._ruleset.origins)) | {None: None}
        with decoding(answer):
            stretches = [
                Stretch(Relation(name, arity), natural(steps), origins[rule], natural(premises))
                for name, arity, steps, rule, premises in answer["steps"]
                if steps
            ]
            atoms = [self._table(*block) for block in blocks_of(stretches)]
            premises = self._words(sum(each.steps * each.premises for each in stretches))
            roots = list(map(natural, answer.get("roots", ())))
        return Proofs(stretches, atoms, premises, roots).without(self._ruleset.hidden)

    def ask(self, question: Mapping[str, Any]) -> dict[str, Any]:
        self._process.send(as_line(question))
        return self._answer()

    def _encode(self, facts: Iterable[Fact]) -> list[list[Any]]:
        return [[name, *self.problem.scale.encode_constants(list(row))] for name, row in facts]

    def _answer(self) -> dict[str, Any]:
        line = self._process.peek_line()
        answer = parse_answer(line)
        if answer is None and line.endswith(b"\n") and line.count(b'{"apply"') > MAX_VALUE_DEPTH:
            raise too_deep()  # Python's parser gave up.
        if answer is None or "error" in answer:
            raise failure_of(*finish([self._process]))
        self._process.skip(len(line))
        return answer

    def _table(self, relation: Relation, rows: int) -> Table:
        return Table(relation, rows, self._words(rows * relation.arity))

    def _words(self, count: int) -> "array[int]":
        if len(section := self._process.read_words(count)) < count:
            raise failure_of(*finish([self._process]))
        return section


@contextmanager
def model_of(
    problem: Problem, checker: Checker, limits: Limits, claim: Sequence[Table] | None = None
) -> Iterator[ProvedModel]:
    """Nothing that the block has learnt counts until it has ended without an exception."""
    asked = {atom.relation for rule in problem.asked.values() for atom in aggregated_atoms(rule)}
    ruleset = RuleSet(problem, problem.derived | asked)
    request = {"command": "evaluate", **program_fields(ruleset), "limits": limit_fields(limits)}
    request["facts"] = _blocks(problem.facts)
    if claim is not None:
        request["claimed"] = sorted({table.relation for table in claim})
        request["claim"] = _blocks(claim)
    if checker.is_watched:
        request["progress"] = True
    cells = [table.cells for table in (*problem.facts, *(claim or ()))]
    with ExitStack() as cleanup, naming_rules(ruleset, limits):
        process = checker.start(request, cells, cleanup)
        model = ProvedModel(process, ruleset, claimed=claim is not None)
        yield model
        (outcome,) = finish([process])
        if outcome.output or outcome.status != (1 if model.differences else 0):
            raise failure_of(outcome)


def _blocks(tables: Iterable[Table]) -> list[list[Any]]:
    return [[*table.relation, table.rows] for table in tables]
