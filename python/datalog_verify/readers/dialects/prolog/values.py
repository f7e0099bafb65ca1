"""Prolog's constants: unbounded integers, floats, atoms (quoted or not) and strings."""

import math
import re
import unicodedata
from typing import cast

from datalog_verify.model.constants import Constant, Constructed, Literal, Scalar, String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Comparison, Compound, Operation, Required, Term, Variable
from datalog_verify.readers.dialects.prolog.structures import EMPTY, items_of, listed, structure
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.lexicon import (
    BASED_INTEGER,
    BLOCK_COMMENT,
    Lexicon,
    character,
    quote,
    read_number,
    unescape,
)
from datalog_verify.readers.syntax.structures import StructureScanner

_CODE = r"x[0-9a-fA-F]{1,8}\\|[0-7]{1,8}\\"
_ESCAPE = rf"\\(?:{_CODE}|u[0-9a-fA-F]{{4}}|U[0-9a-fA-F]{{8}}|[^xuU0-7\n])"

_WIDE = r"[^\x00-\x7f\s]"
_SIGNS = "-+*/\\^<>=~:.?@#&$"
_KANA_MARKS = "\u309b\u309c"  # signs with which Unicode lets a name start
_SOLO = ("!", ";", "{}", "\xad", *"²³¹¼½¾")
_ATOM = rf"(?:[a-z]|{_WIDE})(?:\w++|{_WIDE})*+"

# Unicode's classes of letters and signs have no pattern. `read_name` tells them apart.
NAME = rf"(?:[^\W\d]|[{_KANA_MARKS}])(?:\w|[^\x00-\xbf\s\u2000-\u2bff])*"
SYMBOL = rf"(?!/\*)(?:[{re.escape(_SIGNS)}]|{_WIDE})++(?!\w)|[!;]|\{{\}}|\[\]"
NUMBER = rf"{BASED_INTEGER}|[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?"
QUOTED = rf"'[^'\\\n]*(?:(?:''|{_ESCAPE})[^'\\\n]*)*'"
STRING = QUOTED.replace("'", '"')

ON_NUMBERS = {"=": "=:=", "!=": "=\\=", "<": "<", "<=": "=<", ">": ">", ">=": ">="}

_ESCAPES = dict(zip("abfnrtves\\\"'`", "\a\b\f\n\r\t\v\x1b \\\"'`", strict=True))


def read_constant(text: str) -> Constant:
    if text == "[]":  # to SWI-Prolog this is not the atom '[]'
        return Literal(text)
    if not re.match("-?[0-9]", text):
        return String(_unquote(text)) if text[0] == '"' else read_name(text)
    if "x" in text or not re.search("[.eE]", text):
        return read_number(text)
    if not math.isfinite(float(text)):
        raise InputError(f"{excerpt(text)} is too large for a float")
    return Literal(repr(float(text)))


def read_name(text: str) -> str:
    if text[0] == "'":
        return _unquote(text)
    if text.isascii() or text in _SOLO:
        return text
    if text[0].isupper() and text[0].isidentifier():
        raise InputError(f"{excerpt(text)} is a variable; an atom that starts so needs quotes")
    is_word = (_is_letter(text[0]) or text[0].isidentifier()) and all(
        _is_letter(each) or f"a{each}".isidentifier() for each in text
    )
    if not is_word and not all(unicodedata.category(each)[0] in "PS" for each in text):
        raise InputError(f"{excerpt(text)} is an atom only if it is in quotes")
    return text


def _is_letter(character: str) -> bool:
    return character.isalpha() or character in _KANA_MARKS


def _unquote(text: str) -> str:
    def replace(match: re.Match[str]) -> str:
        escape = match[0]
        if escape[0] != "\\":
            return escape[0]
        if re.fullmatch(_CODE, escape[1:]):
            return character(int(escape[2:-1], 16) if escape[1] == "x" else int(escape[1:-1], 8))
        return unescape(escape, _ESCAPES)

    return re.sub(f"{text[0] * 2}|{_ESCAPE}", replace, text[1:-1])


def spell_constant(constant: Scalar) -> str:
    match constant:
        case int():
            return str(constant)
        case String(text):
            return quote(text, _ESCAPES)
        case Literal(text) if re.fullmatch(f"-?(?:{NUMBER})", text):
            return text if "." in text else text.replace("e", ".0e")
        case Literal("[]"):
            return "[]"
        case str(text) | Literal(text):
            return spell_name(text)


def spell_name(name: str) -> str:
    return name if re.fullmatch(r"[a-z][A-Za-z0-9_]*", name) else quote(name, _ESCAPES, "'")


def _without_plus_zero(term: Term) -> Term:
    """The reader adds 0 to a lone variable that has to be a number."""
    match term:
        case Operation(operator="+", left=Variable() | Required() as variable, right=0):
            return variable
    return term


def _spell_own(lexicon: Lexicon, term: Term) -> str | None:
    items, tail = items_of(term)
    if items:
        rest = "" if tail == EMPTY else "|" + lexicon.spell_term(tail)
        return f"[{lexicon.spell_terms(items)}{rest}]"
    match term:
        case Constructed(name, terms) | Compound(constructor=name, terms=terms):
            return f"{spell_name(name)}({lexicon.spell_terms(terms)})"
        case Required():
            return lexicon.spell_term(_without_plus_zero(term.operand))
    return None


class _Structures(StructureScanner):
    def term(self, depth: int) -> Constant:
        if self.text.startswith("[]", self.position) or not self.take("["):
            return super().term(depth)
        items = self.terms(depth + 1)
        tail = self.term(depth + 1) if self.take("|", spaced=True) else EMPTY
        self.expect("]")
        return cast("Constant", listed(items, tail))

    def applied(self, spelling: str, arguments: tuple[Constant, ...]) -> Constant:
        if not isinstance(name := read_constant(spelling), str):
            raise InputError(f"{excerpt(spelling)} cannot take arguments")
        return cast("Constant", structure(name, arguments))


class _PrologLexicon(Lexicon):
    def spell_comparison(self, comparison: Comparison) -> str:
        sides = comparison.left, comparison.right
        if not any(isinstance(side, Operation) for side in sides):
            return super().spell_comparison(comparison)
        assigns = comparison.operator == "=" and isinstance(comparison.left, Variable)
        operator = "is" if assigns else ON_NUMBERS[comparison.operator]
        return f" {operator} ".join(self.spell_term(_without_plus_zero(side)) for side in sides)


LEXICON = _PrologLexicon(
    relation=f"{_ATOM}|{QUOTED}",
    constant=f"-?(?:{NUMBER})|{SYMBOL}|{_ATOM}|{QUOTED}|{STRING}",
    comment=rf"%[^\n]*|{BLOCK_COMMENT}",
    read_constant=read_constant,
    spell_constant=spell_constant,
    read_relation=read_name,
    spell_relation=spell_name,
    negation="\\+ ",
    operators={"/": "//", "%": "rem", "!=": "\\=", "<": "@<", "<=": "@=<", ">": "@>", ">=": "@>="},
    directive=rf":-\s*(?:dynamic|discontiguous|table|encoding)\b(?:{QUOTED}|%.*|[^.':])*+\.",
    spell_own=_spell_own,
    structures=_Structures,
    quoted=f"{QUOTED}|{STRING}",
)
