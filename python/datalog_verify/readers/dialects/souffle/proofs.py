"""Soufflé's proof trees, as `souffle -t explain` prints them after `format json`.

Leaves for negated atoms and for constraints are left out, since the kernel checks those from the
rule. A file may hold several proofs, one after another.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from datalog_verify.model.columns import Fact, Steps, Vocabulary
from datalog_verify.model.constants import Constant, Literal
from datalog_verify.model.programs import Program
from datalog_verify.readers import literals
from datalog_verify.readers.proofs.ordering import TreeSteps
from datalog_verify.readers.proofs.premises import PremiseOrder
from datalog_verify.readers.proofs.scanner import Scanner
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.tables.catalogue import Catalogue
from datalog_verify.readers.text import read_blocks

_INNER_KEYS = ("premises", "rule-number", "children")
_CONDITION = re.compile(r'!|(?:[=<>]=?|(?:not_)?(?:match|contains))\("|-?\d+ [!=<>]=? -?\d+\Z')
_RELATION = re.compile(r"([^\s(]+)\(")
# Soufflé does not escape the quotes in a symbol: one ends where another argument can start.
_ARGUMENT = re.compile(r'(?:"(.*?)"|(-?\d+(?:\.\d+)?))(?:, (?=["\d-])|(?=\)\Z))', re.DOTALL)


def read_proofs(source: Path, program: Program, vocabulary: Vocabulary) -> Steps:
    scanner = Scanner(_as_json(source), str(source))
    reader = _Reader(scanner, program, vocabulary)
    while True:
        for key in scanner.fields("Soufflé's output", ("proof", "rules")):
            if key == "proof":
                reader.tree()
                continue
            for _ in scanner.items("the rules"):
                for _ in scanner.fields("a rule", ("rule-number", "rule")):
                    scanner.string("the rule or its number")
        if not scanner.peek():
            return reader.built.steps


def _as_json(source: Path) -> Iterator[str]:
    """Soufflé escapes semicolons, which JSON does not allow."""
    unfinished = ""
    for block in read_blocks(source):
        chunk = unfinished + block
        unfinished = "\\" * ((len(chunk) - len(chunk.rstrip("\\"))) % 2)
        chunk = chunk.removesuffix(unfinished)
        yield re.sub(r"(\\\\)|\\(;)", r"\1\2", chunk) if "\\;" in chunk else chunk
    yield unfinished


@dataclass
class _Node:
    seen: list[str] = field(default_factory=list)
    fact: Fact | None = None
    children: Iterator[None] = field(default_factory=lambda: iter(()))
    premises: list[tuple[Fact, int]] = field(default_factory=list)


class _Reader:
    def __init__(self, scanner: Scanner, program: Program, vocabulary: Vocabulary) -> None:
        self.built = TreeSteps()
        self._scanner = scanner
        self._vocabulary = vocabulary
        self._catalogue = Catalogue(program)
        self._order = PremiseOrder(program)

    def tree(self) -> None:
        stack = [_Node()]
        while stack:
            node = stack[-1]
            for _ in node.children:
                stack.append(_Node())
                break
            else:
                if self._read_field(node, is_root=len(stack) == 1):
                    continue
                stack.pop()
                proved = self._close(node, is_root=not stack)
                if stack:
                    stack[-1].premises += proved

    def _read_field(self, node: _Node, *, is_root: bool) -> bool:
        """False at the end of the node."""
        scanner = self._scanner
        keys = ("axiom",) if node.seen == ["axiom"] else _INNER_KEYS
        if len(node.seen) == len(keys):
            scanner.close("a node", keys)
            return False
        key = scanner.key("a node", keys if node.seen else ("axiom", *keys), node.seen)
        node.seen.append(key)
        if key == "children":
            node.children = scanner.items("the children")
        elif key == "rule-number":
            scanner.string("the rule's number")
        else:
            text = scanner.string("an atom")
            if is_root or key != "axiom" or not self._is_condition(text):
                try:
                    node.fact = self._fact(text)
                except ValueError as error:
                    raise scanner.error(f"{excerpt(text)} {error}", len(text) + 2) from None
        return True

    def _close(self, node: _Node, *, is_root: bool) -> list[tuple[Fact, int]]:
        """What the node adds to its parent's premises."""
        if node.fact is None:
            return []
        if node.fact[0].startswith("+disconnected") and not is_root:
            return node.premises  # a part of the parent's body that Soufflé split off
        order = self._order.of(node.fact, [fact for fact, _ in node.premises])
        children = [node.premises[index][1] for index in order]
        return [(node.fact, self.built.add(self._vocabulary.encode(*node.fact), children))]

    def _is_condition(self, text: str) -> bool:
        name = text.partition("(")[0]
        return _CONDITION.match(text) is not None and name not in self._catalogue.arities

    def _fact(self, text: str) -> Fact:
        if text.startswith("subproof "):
            raise ValueError(
                "stands for a part that Soufflé cut off; "
                "give it `setdepth 1000000` before `explain`"
            )
        if text.endswith(" not found"):
            raise ValueError("is no proof: Soufflé did not derive the fact")
        start = _RELATION.match(text)
        position, row = start.end() if start else 0, []
        while argument := _ARGUMENT.match(text, position):
            symbol, number = argument.groups()
            row.append(symbol if number is None else self._number(number))
            position = argument.end()
        if start is None or text[position:] != ")":
            raise ValueError("is not an atom as Soufflé prints one")
        return start[1], tuple(row)

    def _number(self, text: str) -> Constant:
        if "." not in text:
            return literals.integer(text)
        known = self._floats.get(text, ())
        if len(known) > 1:
            raise ValueError(f"holds {text}, which is how Soufflé prints several known floats")
        return known[0] if known else literals.single_float(text)

    @cached_property
    def _floats(self) -> dict[str, list[Constant]]:
        """The known floats, by the six decimals to which Soufflé rounds them in a proof."""
        floats: dict[str, list[Constant]] = {}
        for constant in {*self._vocabulary.constants, *self._catalogue.constants}:
            if isinstance(constant, Literal) and not constant.literal.startswith('"'):
                rounded = f"{literals.nearest_single(float(constant.literal)):f}"
                floats.setdefault(rounded, []).append(constant)
        return floats
