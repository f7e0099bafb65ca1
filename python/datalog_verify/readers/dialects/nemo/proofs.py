"""Nemo's traces: the JSON of `nmo --trace-output`, and the objects of nemo-python."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from datalog_verify.model.columns import Fact, Steps, Vocabulary
from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom, Operation, Program, Term, Variable, Within
from datalog_verify.model.rules import aggregates_of
from datalog_verify.readers.dialects.nemo.conventions import CONVENTIONS
from datalog_verify.readers.dialects.nemo.literals import XSD, nemo_typed
from datalog_verify.readers.dialects.nemo.output import OUTPUT
from datalog_verify.readers.dialects.nemo.trace_text import NemoText
from datalog_verify.readers.proofs.bindings import Bindings
from datalog_verify.readers.proofs.ordering import GraphSteps, TreeSteps
from datalog_verify.readers.proofs.premises import PremiseOrder
from datalog_verify.readers.proofs.scanner import Scanner
from datalog_verify.readers.syntax.arithmetic import ARITHMETIC
from datalog_verify.readers.syntax.lexicon import unsupported
from datalog_verify.readers.syntax.operands import at_rule
from datalog_verify.readers.tables.values import constant_of
from datalog_verify.readers.text import read_blocks

_NEEDED = ("conclusion", "premises")
_INFERENCE_KEYS = (*_NEEDED, "rule", "ruleName", "ruleDisplay")


def read_proofs(source: object, program: Program, vocabulary: Vocabulary) -> Steps:
    """`source` is a path, decoded JSON, or one or more trace objects or their `dict()`."""
    for rule in (rule for rule in program.rules if rule.body and aggregates_of(rule)):
        advice = "a trace shows one row of a group; certify the result"
        raise at_rule(rule, unsupported("Nemo's traces of programs with aggregates", advice))
    if isinstance(source, Path):
        return _read_json(Scanner(read_blocks(source), str(source)), program, vocabulary)
    if isinstance(source, Mapping) and source.keys() & {"finalConclusion", "inferences"}:
        try:
            text = json.dumps(dict(source))
        except (TypeError, ValueError, RecursionError) as error:
            raise InputError(f"the trace is not JSON: {error}") from None
        return _read_json(Scanner([text], None), program, vocabulary)
    traces = [source] if isinstance(source, Mapping) or not isinstance(source, Iterable) else source
    trees = _Trees(program, vocabulary)
    try:
        for trace in traces:
            trees.add(trace)
    except ValueError as error:
        raise InputError(f"in Nemo's trace, {error}") from None
    return trees.built.steps


def _read_json(scanner: Scanner, program: Program, vocabulary: Vocabulary) -> Steps:
    """The rule that Nemo names is not needed: the kernel finds one in the program, or refuses."""
    printed, order, graph = NemoText(program), PremiseOrder(program), GraphSteps()

    def fact(what: str) -> Fact:
        text = scanner.string(what)
        try:
            return printed.fact(text)
        except ValueError as error:
            raise scanner.error(str(error), len(json.dumps(text, ensure_ascii=False))) from None

    for section in scanner.fields("Nemo's trace", ("finalConclusion", "inferences")):
        for _ in scanner.items(f'"{section}"'):
            if section == "finalConclusion":
                graph.add(vocabulary.encode(*fact("a conclusion")))
                continue
            seen: list[str] = []
            while not (all(key in seen for key in _NEEDED) and scanner.accept("}")):
                if seen and scanner.peek() == "}":
                    lacking = next(key for key in _NEEDED if key not in seen)
                    raise scanner.error(f'an inference lacks the key "{lacking}"')
                seen.append(key := scanner.key("an inference", _INFERENCE_KEYS, seen))
                if key == "conclusion":
                    conclusion = fact("the conclusion")
                elif key == "premises":
                    premises = [fact("a premise") for _ in scanner.items("the premises")]
                else:
                    scanner.string("the rule")
            ordered = [vocabulary.encode(*premises[at]) for at in order.of(conclusion, premises)]
            graph.add(vocabulary.encode(*conclusion), ordered)
    if scanner.peek():
        raise scanner.unexpected("the end of the file")
    return graph.ordered()


class _Proved(NamedTuple):
    """A node names its rule and not its conclusion, so it stands for each of the rule's heads."""

    facts: list[Fact]
    premises: list[Fact]
    steps: list[int]


@dataclass
class _Open:
    node: Mapping[str, Any]
    pending: Iterator[object]
    children: list[_Proved] = field(default_factory=list)


class _Trees:
    def __init__(self, program: Program, vocabulary: Vocabulary) -> None:
        self.built = TreeSteps()
        self._vocabulary = vocabulary
        self._printed = NemoText(program)
        self._rule = cache(self._printed.rule)
        self._order = PremiseOrder(program)

    def add(self, trace: object) -> None:
        stack = [_opened(trace)]
        while stack:
            for child in stack[-1].pending:
                stack.append(_opened(child))
                break
            else:
                proved = self._closed(stack.pop())
                if stack:
                    stack[-1].children.append(proved)
        for fact in proved.facts:
            self._step(fact, proved)

    def _step(self, fact: Fact, proved: _Proved) -> int:
        children = [proved.steps[index] for index in self._order.of(fact, proved.premises)]
        return self.built.add(self._vocabulary.encode(*fact), children)

    def _closed(self, opened: _Open) -> _Proved:
        if "fact" in opened.node:
            return _Proved([self._printed.fact(opened.node["fact"])], [], [])
        heads, body = self._rule(opened.node["rule"])
        below = {value for child in opened.children for _, row in child.facts for value in row}
        bindings = _bindings(opened.node["assignment"], below)
        proved = _Proved([], [], [])
        wanted = iter(body)
        for child in opened.children:
            fitting = (f for atom in wanted for f in child.facts if _agrees(atom, f, bindings))
            proved.premises.append(next(fitting, child.facts[0]))
            proved.steps.append(self._step(proved.premises[-1], child))
        for head in heads:
            row = [value for term in head.terms if (value := _value(term, bindings)) is not None]
            if len(row) == len(head.terms):
                proved.facts.append((head.symbol, tuple(row)))
        if not proved.facts:
            raise ValueError("an assignment gives no value to the head of its rule")
        return proved


def _opened(trace: Any) -> _Open:
    if trace is None:
        raise ValueError("a proof is None: Nemo gives that for a fact that it did not derive")
    match trace.dict() if type(trace).__name__ == "NemoTrace" else trace:
        case {"fact": str()} as node if len(node) == 1:
            return _Open(node, iter(()))
        case {"rule": str(), "assignment": {}, "subtraces": [*below]} as node if "fact" not in node:
            return _Open(node, iter(below))
    raise ValueError('a node has neither "fact" alone nor "rule", "assignment" and "subtraces"')


def _bindings(assignment: Mapping[object, object], below: set[Constant]) -> Bindings:
    bindings = {}
    for variable, value in assignment.items():
        try:
            constant = constant_of(value, "any", CONVENTIONS, [OUTPUT])
        except ValueError as error:
            raise ValueError(f"the value of {variable!r} {error}") from None
        if isinstance(value, float) and constant not in below:  # Python has one type for both
            single = nemo_typed(repr(value), XSD + "float")
            constant = single if single in below else constant
        bindings[str(variable)] = bindings[str(variable).removeprefix("?")] = constant
    return bindings


def _agrees(atom: Atom, fact: Fact, bindings: Bindings) -> bool:
    name, row = fact
    values = [_value(term, bindings) for term in atom.terms]
    return (atom.symbol, len(values)) == (name, len(row)) and all(
        value in (None, constant) for value, constant in zip(values, row, strict=True)
    )


def _value(term: Term, bindings: Bindings) -> Constant | None:
    """A node does not state what it concludes, so the terms of the head have to be worked out."""
    match term:
        case Variable():
            return bindings.get(term.variable)
        case Within():
            value = _value(term.operand, bindings)
            return value if isinstance(value, int) and term.low <= value <= term.high else None
        case Operation():
            match _value(term.left, bindings), _value(term.right, bindings):
                case int(left), int(right) if right or term.operator not in "/%":
                    return ARITHMETIC[term.operator](left, right)
            return None
    return term if isinstance(term, Constant) else None
