"""Parsing with Lark. A grammar holds only what is covered, so all else stops the parser."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

from lark import Lark, Token, Tree, UnexpectedInput, UnexpectedToken

from datalog_verify.model.errors import InputError, UnsupportedError
from datalog_verify.readers.limits import MAX_NESTING
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.lexicon import Lexicon, unsupported

Node: TypeAlias = Tree[Token] | Token


@dataclass(frozen=True)
class Grammar:
    """rules.lark together with one dialect's grammar.lark."""

    folder: Path
    """The dialect's, which bears its name."""
    lexicon: Lexicon
    terminals: Mapping[str, str]
    """Patterns that are shared with the dialect's values."""
    features: Mapping[str, str]
    """For a pattern, the feature to name if it covers the place at which parsing stops."""

    @cached_property
    def _parser(self) -> Lark:
        lexicon = self.lexicon
        constant = f"(?:{lexicon.constant})"
        # A run of simple facts is one token, which makes long lists of them quick to read.
        fact = rf"(?:{lexicon.relation})\( *{constant}(?: *, *{constant})* *\) *\.(?:\s+|$)"
        terminals = {
            "FACTS.9": f"(?:{fact}){{1,500}}",
            "COMMENT.5": lexicon.comment,
            **self.terminals,
        }
        parts = [Path(__file__).with_name("rules.lark"), self.folder / "grammar.lark"]
        lines = [part.read_text(encoding="utf-8") for part in parts]
        lines += [f"{name}: /{_escape_slashes(pattern)}/" for name, pattern in terminals.items()]
        return Lark("\n".join(lines), parser="lalr", maybe_placeholders=False)

    def parse(self, text: str, file: str | None) -> list[Node]:
        """The statements of a program."""
        try:
            return self._parser.parse(text).children
        except UnexpectedInput as error:
            raise self._explain(error, text, file) from None

    def _explain(self, error: UnexpectedInput, text: str, file: str | None) -> InputError:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            cause = "the text ends in the middle of a statement; is a `.` or a `)` missing?"
            return InputError(cause, file, error.line)
        position = error.pos_in_stream or 0
        start, end = max(0, position - 200), position + 200
        for pattern, feature in self.features.items():
            for match in re.compile(pattern, re.MULTILINE).finditer(text, start, end):
                if match.start() <= position < match.end():
                    found = excerpt(text[match.start() : end].lstrip())
                    cause = unsupported(feature, found).cause
                    return UnsupportedError(cause, file, error.line, error.column)
        cause = f"syntax error at {excerpt(text[position:end])} (read as {self.folder.name} rules)"
        if text.startswith(("\u201c", "\u201d", "\u2018", "\u2019"), position):
            cause += "; use straight quotation marks"
        return InputError(cause, file, error.line, error.column)


def _escape_slashes(pattern: str) -> str:
    """Lark ends a pattern at `/`, and reads `\\"` as a bare quotation mark."""
    return pattern.replace("/", r"\/").replace('\\\\"', '\\\\["]')


def kind(node: Node) -> str:
    """The name of a node's rule or terminal."""
    return node.type if isinstance(node, Token) else node.data


def children(node: Node) -> list[Node]:
    return [] if isinstance(node, Token) else node.children


def tokens(node: Node) -> Iterator[Token]:
    """The tokens under a node, from left to right."""
    pending = [node]
    while pending:
        node = pending.pop()
        if isinstance(node, Token):
            yield node
        else:
            pending.extend(reversed(node.children))


def line_of(node: Node) -> int | None:
    return next((token.line for token in tokens(node)), None)


def check_nesting(node: Node) -> None:
    """After this check, a recursive walk of the node cannot run out of stack."""
    level = [node]
    for _ in range(MAX_NESTING + 1):
        level = [child for parent in level for child in children(parent)]
        if not level:
            return
    raise InputError(f"the statement is nested deeper than the limit of {MAX_NESTING} levels")
