"""Soufflé's proof trees, as `souffle -t explain` prints them after `format json`.

Leaves for negated atoms and for constraints are left out, since the kernel checks those from the
rule. A file may hold several proofs, one after another.
"""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from datalog_verify.model.columns import Fact, Steps, Vocabulary
from datalog_verify.model.errors import UnsupportedError
from datalog_verify.model.programs import Program
from datalog_verify.model.rules import aggregates_of, is_fact
from datalog_verify.readers.dialects.souffle.optimised import sign_of_optimising
from datalog_verify.readers.dialects.souffle.proof_atoms import PrintedAtoms
from datalog_verify.readers.proofs.ordering import TreeSteps
from datalog_verify.readers.proofs.premises import PremiseOrder
from datalog_verify.readers.proofs.scanner import Scanner
from datalog_verify.readers.quoting import excerpt, visible
from datalog_verify.readers.tables.catalogue import Catalogue
from datalog_verify.readers.text import BLOCK_SIZE, read_blocks
from datalog_verify.readers.unpacking import unpacked

_INNER_KEYS = ("premises", "rule-number", "children")
_CONDITION = re.compile(r'!|(?:[=<>]=?|(?:not_)?(?:match|contains))\("|-?\d+ [!=<>]=? -?\d+\Z')
_BODY_ATOM = re.compile(r"\n +!?([^\s(]+)\(")
_NOT_JSON = re.compile(r"(\\\\)|\\(;)|[\0-\10\13\14\16-\37]|\r(?!\n)")


def read_proofs(source: Path, program: Program, vocabulary: Vocabulary) -> Steps:
    if program.definitions or any(map(aggregates_of, program.rules)):
        feature = "Soufflé's proofs for programs with aggregates, records or algebraic types"
        raise UnsupportedError(f"{feature} are not supported: use certify", str(source))
    scanner = Scanner(_as_json(source), str(source))
    reader = _Reader(scanner, program, vocabulary)
    kept = set()
    while True:
        for key in scanner.fields("Soufflé's output", ("proof", "rules")):
            if key == "proof":
                reader.tree()
                continue
            for _ in scanner.items("the rules"):
                for part in scanner.fields("a rule", ("rule-number", "rule")):
                    text = scanner.string("the rule or its number")
                    if part == "rule":
                        kept.update(_BODY_ATOM.findall(text))
        if not scanner.peek():
            break
    for head, premises in reader.misfits:
        if sign := sign_of_optimising(program, head, premises, kept):
            cause = f"this is a proof of the program as Soufflé optimised it: {visible(sign)}"
            raise UnsupportedError(cause, str(source))
    return reader.built.steps


def _as_json(source: Path) -> Iterator[str]:
    """Soufflé escapes semicolons and leaves control characters bare. JSON allows neither."""

    def mended(fault: re.Match[str]) -> str:
        return fault[1] or fault[2] or f"\\u{ord(fault[0]):04x}"

    unfinished = ""
    for block in _blocks(source):
        chunk = unfinished + block
        unfinished = "\\" * ((len(chunk) - len(chunk.rstrip("\\"))) % 2)
        unfinished += "\r" * chunk.endswith("\r")
        yield _NOT_JSON.sub(mended, chunk.removesuffix(unfinished))
    yield unfinished


def _blocks(source: Path) -> Iterator[str]:
    """Symbols are bytes, in any encoding. A shell may have saved the whole as UTF-16."""
    with unpacked(source) as stream:
        if (block := stream.read(BLOCK_SIZE)).startswith(b"{") and block[1:2] != b"\0":
            decoder = codecs.getincrementaldecoder("utf-8")("surrogateescape")
            while block:
                yield decoder.decode(block)
                block = stream.read(BLOCK_SIZE)
            yield decoder.decode(b"", final=True)
            return
    yield from read_blocks(source)


@dataclass
class _Node:
    seen: list[str] = field(default_factory=list)
    fact: Fact | None = None
    children: Iterator[None] = field(default_factory=lambda: iter(()))
    premises: list[tuple[Fact, int]] = field(default_factory=list)
    absent: list[Fact] = field(default_factory=list)


class _Reader:
    def __init__(self, scanner: Scanner, program: Program, vocabulary: Vocabulary) -> None:
        self.built = TreeSteps()
        self.misfits: dict[tuple[str, frozenset[str]], None] = {}
        """The relations in each step that fits no rule."""
        self._scanner = scanner
        self._vocabulary = vocabulary
        self._catalogue = Catalogue(program)
        self._order = PremiseOrder(program)
        self._inputs = {declared.name for declared in program.inputs}
        self._facts = {(r.head.symbol, r.head.terms) for r in program.rules if is_fact(r)}
        self._atoms = PrintedAtoms(self._catalogue, vocabulary)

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
                self._close(node, stack[-1] if stack else None)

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
                    node.fact = self._atoms.fact(text)
                except ValueError as error:
                    raise scanner.error(f"{excerpt(text)} {error}", len(text) + 2) from None
            elif text.startswith("!"):
                with suppress(ValueError):
                    node.absent.append(self._atoms.fact(text[1:]))
        return True

    def _close(self, node: _Node, parent: _Node | None) -> None:
        if parent and (node.fact is None or node.fact[0].startswith("+disconnected")):
            parent.premises += node.premises  # a part of the parent's body that Soufflé split off
            parent.absent += node.absent
            return
        assert node.fact is not None
        if self._is_reflexive(node):
            node.premises.append(self._mirrored(*node.premises[0]))
        facts = [fact for fact, _ in node.premises]
        if (order := self._order.fit(node.fact, facts, node.absent)) is None:
            order = range(len(facts))
            if facts or not self._may_be_given(node.fact):
                self.misfits[node.fact[0], frozenset(name for name, _ in facts)] = None
        children = [node.premises[index][1] for index in order]
        step = self.built.add(self._vocabulary.encode(*node.fact), children)
        if parent:
            parent.premises.append((node.fact, step))

    def _is_reflexive(self, node: _Node) -> bool:
        """An `eqrel` gives e(x, x) from e(x, y) alone, where our rules go there and back."""
        if node.fact is None or len(node.premises) != 1 or len(node.fact[1]) != 2:
            return False
        (name, (x, same)), (premise, _) = node.fact, node.premises[0]
        return (
            x == same
            and premise[0] == name
            and self._order.fit(node.fact, [premise]) is None
            and self._order.fit((name, premise[1][::-1]), [premise]) is not None
        )

    def _mirrored(self, fact: Fact, step: int) -> tuple[Fact, int]:
        mirror = fact[0], fact[1][::-1]
        return mirror, self.built.add(self._vocabulary.encode(*mirror), [step])

    def _may_be_given(self, fact: Fact) -> bool:
        return fact[0] in self._inputs or fact in self._facts

    def _is_condition(self, text: str) -> bool:
        name = text.partition("(")[0]
        return _CONDITION.match(text) is not None and name not in self._catalogue.arities
