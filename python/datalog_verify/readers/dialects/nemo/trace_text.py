"""Facts and rules as Nemo prints them, which is not how it reads them.

A relation's IRI has no brackets, a name may hold `-`, and strings have escapes.
"""

import re
from functools import lru_cache

from datalog_verify.model.columns import Fact
from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom, Program, Term, Variable
from datalog_verify.readers import literals
from datalog_verify.readers.dialects.nemo.literals import nemo_text
from datalog_verify.readers.quoting import excerpt

_ENCLOSED = r'"(?>(?:[^"\\]++|\\.)*)"(?:@[-\w]+|\^\^<[^>]*>)?|<[^>]*>'
_CONSTANT = re.compile(rf"{_ENCLOSED}|-?[0-9]+|[A-Za-z][-\w]*", re.DOTALL)
_ARGUMENTS = re.compile(rf"(?>(?:(?:{_CONSTANT.pattern})(?:, ?(?!\))|(?=\))))*)\)", re.DOTALL)
_TOKEN = re.compile(rf"<(?==? )|{_ENCLOSED}|.", re.DOTALL)


@lru_cache(1 << 16)
def _constant(text: str) -> Constant:
    if text[0] in "-0123456789":
        return literals.integer(text)
    return nemo_text(text, escaped=True)


class NemoText:
    """Each method raises ValueError for text that Nemo would not print."""

    def __init__(self, program: Program) -> None:
        names = {atom.symbol for rule in program.rules for atom in (rule.head, *rule.body)}
        awkward = sorted((name for name in names if "(" in name), key=len, reverse=True)
        self._relation = re.compile(rf"({'|'.join([*map(re.escape, awkward), '[^ (]+'])})\(")

    def _name(self, start: re.Match[str]) -> str:
        return start[1].removeprefix("<").removesuffix(">")

    def fact(self, text: str) -> Fact:
        start = self._relation.match(text)
        if start is None or not _ARGUMENTS.fullmatch(text, start.end()):
            raise ValueError(f"{excerpt(text)} is not a fact as Nemo prints one")
        return self._name(start), tuple(map(_constant, _CONSTANT.findall(text, start.end())))

    def rule(self, text: str) -> tuple[list[Atom], list[Atom]]:
        """The heads, and the positive atoms of the body."""
        sides = _split(text.removesuffix(".").rstrip(), " :- ")
        if len(sides) == 2:
            heads, body = ([*filter(None, map(self._atom, _split(side, ", ")))] for side in sides)
            if heads:
                return heads, body
        raise ValueError(f"{excerpt(text)} is not a rule as Nemo prints one")

    def _atom(self, text: str) -> Atom | None:
        start = self._relation.match(text)
        if start is None or text[0] == "~" or len(_split(text, " ")) > 1 or text[-1] != ")":
            return None
        terms = tuple(map(_term, _split(text[start.end() : -1], ", ")))
        return Atom.model_construct(symbol=self._name(start), terms=terms)


def _term(text: str) -> Term:
    if _CONSTANT.fullmatch(text):
        return _constant(text)
    if re.fullmatch(r"\?\w+|_", text):
        return Variable.model_construct(variable=text)
    from datalog_verify.readers.dialects.nemo.reader import NemoReader

    try:
        return NemoReader().read_atom(f"p({text})").terms[0]
    except (InputError, IndexError):
        raise ValueError(f"the term {excerpt(text)} is not supported") from None


def _split(text: str, separator: str) -> list[str]:
    """Split where no bracket and no quote is open."""
    parts, start, depth = [], 0, 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] == "(") - (token[0] == ")")
        if not depth and token.start() >= start and text.startswith(separator, token.start()):
            parts.append(text[start : token.start()])
            start = token.start() + len(separator)
    return [*parts, text[start:]]
