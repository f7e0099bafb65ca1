"""clingo's constants: 32-bit integers, symbols, strings, function terms and tuples.

A tuple is a function term with no name, and `()` a symbol with none. So the order is clingo's.
"""

import re

from datalog_verify.model.constants import Constant, Constructed, Literal, Scalar, String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Compound, Required, Term, Within
from datalog_verify.readers.dialects.clingo.comments import blank_block_comments
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.lexicon import (
    BASED_INTEGER,
    DOUBLE_QUOTED,
    SIGNED_32,
    Lexicon,
    quote,
    read_number,
    unescape,
    unsupported,
)
from datalog_verify.readers.syntax.structures import StructureScanner

NAME = r"(?!not(?![\w']))[_']*[a-z][A-Za-z0-9_']*"
NUMBER = rf"{BASED_INTEGER}|0|[1-9][0-9]*"

_NEGATED = re.compile(r"-[a-z_'(]")
_ESCAPES = {"n": "\n", "\\": "\\", '"': '"'}


def read_constant(text: str) -> Constant:
    if text[0] == '"':
        return String(unescape(text[1:-1], _ESCAPES))
    return read_number(text, SIGNED_32) if text[0] in "-0123456789" else text


def spell_constant(constant: Scalar) -> str:
    match constant:
        case int():
            return str(constant)
        case String(text):
            return quote(text, _ESCAPES)
        case "":
            return "()"
        case str() if re.fullmatch(NAME, constant):
            return constant
        case str(text) | Literal(text):  # no clingo program can hold these
            return quote(text, _ESCAPES, "'")


def _spell_own(lexicon: Lexicon, term: Term) -> str | None:
    match term:
        case Constructed("", [only]) | Compound(constructor="", terms=[only]):
            return f"({lexicon.spell_term(only)},)"
        case Required(operand=Within(operand=operand, low=low, high=high)):
            return lexicon.spell_term(operand) if low <= high else "(#inf; #sup)"
    return None


class _Structures(StructureScanner):
    def term(self, depth: int) -> Constant:
        if _NEGATED.match(self.text, self.position):
            raise unsupported("negated symbols")
        if not self.take("("):
            return super().term(depth)
        if self.take(")"):
            return ""
        terms = self.terms(depth + 1)
        is_tuple = self.take(",") or len(terms) > 1
        self.expect(")")
        return Constructed("", terms) if is_tuple else terms[0]

    def take(self, sign: str, *, spaced: bool = False) -> bool:
        """The comma of `(a,)` separates nothing."""
        is_last = spaced and self.text.startswith(",)", self.position)
        return not is_last and super().take(sign, spaced=spaced)

    def applied(self, spelling: str, arguments: tuple[Constant, ...]) -> Constant:
        if not re.fullmatch(NAME, spelling):
            raise InputError(f"{excerpt(spelling)} cannot take arguments")
        return Constructed(spelling, arguments)


LEXICON = Lexicon(
    relation=NAME,
    constant=rf"-?(?:{NUMBER})|{NAME}|{DOUBLE_QUOTED}",
    comment=r"%(?!\*)[^\n]*|%\*[^%]*\*%|#![^\n]*",
    read_constant=read_constant,
    spell_constant=spell_constant,
    operators={"%": "\\"},
    directive=rf'#(?:const|show|defined|program)\b(?:{DOUBLE_QUOTED}|%.*|\.\.|[^."#])*+\.',
    blank_comments=blank_block_comments,
    spell_own=_spell_own,
    structures=_Structures,
)
