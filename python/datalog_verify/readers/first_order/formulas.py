"""Read first-order formulas. Constants are spelled as in plain Datalog."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TypeAlias

from lark import Lark, Token, UnexpectedInput, UnexpectedToken

from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import InputError
from datalog_verify.readers.dialects.plain import values
from datalog_verify.readers.limits import MAX_ARITY, MAX_LITERALS
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.grammar import Node, children, kind, tokens

MAX_DEPTH = 100
"""Levels of connectives, quantified variables and argument lists."""

Place: TypeAlias = tuple[str | None, int | None, int | None]
"""File, line and column."""


@dataclass(frozen=True)
class Phrase:
    """A term or an atom as written. Only its scope and the model say what the head means."""

    head: str | int
    bare: bool
    """Whether the head is a name without quotation marks."""
    arguments: tuple["Phrase", ...] = ()
    place: Place = (None, None, None)


@dataclass(frozen=True)
class Comparison:
    operator: str
    """`=` or `<`; the others are written with these."""
    left: Phrase
    right: Phrase


@dataclass(frozen=True)
class Connective:
    operator: str
    operands: tuple["Formula", ...]


@dataclass(frozen=True)
class Quantifier:
    operator: str
    variable: str
    body: "Formula"


Formula: TypeAlias = Phrase | Comparison | Connective | Quantifier


def relations_of(formula: Formula) -> Iterator[Relation]:
    """Those of its atoms."""
    match formula:
        case Phrase(head=str(name), arguments=arguments):
            yield Relation(name, len(arguments))
        case Connective(operands=operands):
            for operand in operands:
                yield from relations_of(operand)
        case Quantifier(body=body):
            yield from relations_of(body)


_CONNECTIVES = {
    "negation": "not",
    "conjunction": "and",
    "disjunction": "or",
    "implies": "->",
    "iff": "<->",
}
_ASCII = {"≠": "!=", "≤": "<=", "≥": ">="}
# For each comparison: the one it is written with, whether the sides swap, whether it is negated.
_COMPARISONS = {
    "=": ("=", False, False),
    "!=": ("=", False, True),
    "<": ("<", False, False),
    ">": ("<", True, False),
    "<=": ("<", True, True),
    ">=": ("<", False, True),
}


def read_formula(text: str, file: str | None = None) -> Formula:
    return _Reader(file or "formula").formula(_parse(text, file or "formula"), 0)


def read_phrase(text: str, source: str) -> Phrase:
    """One term, such as the value of a free variable."""
    phrase = read_formula(text, source)
    if not isinstance(phrase, Phrase):
        raise InputError(f"{excerpt(text)} is not a term", source)
    return phrase


@cache
def _parser() -> Lark:
    patterns = {"NAME": values.NAME, "NUMBER": f"-?{values.NUMBER}", "QUOTED": values.QUOTED}
    # Lark reads a backslash before a quotation mark as an escape of its own.
    lines = [f"{name}: /{p}/".replace('\\\\"', '\\\\["]') for name, p in patterns.items()]
    grammar = Path(__file__).with_suffix(".lark").read_text(encoding="utf-8")
    return Lark("\n".join([grammar, *lines]), parser="lalr", maybe_placeholders=False)


def _parse(text: str, file: str) -> Node:
    try:
        return _parser().parse(text)
    except UnexpectedInput as error:
        if isinstance(error, UnexpectedToken) and error.token.type == "$END":
            raise InputError("the text ends before the formula does", file) from None
        cause = f"syntax error at {excerpt(text[error.pos_in_stream :])}"
        if isinstance(error, UnexpectedToken) and {"COLON", "NAME"} <= error.expected:
            cause += "; a `.` ends the variables of a quantifier"
        raise InputError(cause, file, error.line, error.column) from None


@dataclass(frozen=True)
class _Reader:
    file: str

    def formula(self, node: Node, depth: int) -> Formula:
        self._check_size(node, depth, MAX_LITERALS)
        rule, parts = kind(node), children(node)
        if rule == "atom":
            return self._phrase(parts[0], depth)
        if rule == "comparison":
            operator, swapped, negated = _COMPARISONS[_ASCII.get(str(parts[1]), str(parts[1]))]
            left, right = (self._phrase(side, depth) for side in parts[:: -2 if swapped else 2])
            comparison = Comparison(operator, left, right)
            return Connective("not", (comparison,)) if negated else comparison
        if rule in _CONNECTIVES:
            return Connective(_CONNECTIVES[rule], tuple(self.formula(p, depth + 1) for p in parts))
        variables = children(parts[0])
        body = self.formula(parts[1], depth + len(variables))
        for variable in reversed(variables):
            body = Quantifier(rule, str(variable), body)
        return body

    def _phrase(self, node: Node, depth: int) -> Phrase:
        self._check_size(node, depth, MAX_ARITY + 1)
        head, *rest = children(node)
        assert isinstance(head, Token)
        place = (self.file, head.line, head.column)
        try:
            value = values.read_constant(str(head))
        except InputError as error:
            raise InputError(error.cause, *place) from None
        assert isinstance(value, str | int)
        arguments = tuple(self._phrase(argument, depth + 1) for argument in rest)
        return Phrase(value, head.type == "NAME", arguments, place)

    def _check_size(self, node: Node, depth: int, width: int) -> None:
        if depth > MAX_DEPTH:
            cause = f"the formula is nested deeper than the limit of {MAX_DEPTH} levels"
        elif len(children(node)) > width:
            cause = f"a list of operands or arguments is longer than the limit of {MAX_ARITY:,}"
        else:
            return
        first = next(tokens(node))
        raise InputError(cause, self.file, first.line, first.column)
