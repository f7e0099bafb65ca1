"""clingo's constants: 32-bit integers, symbols, and strings, which are another kind."""

import re

from datalog_verify.model.constants import Constant, Literal, Scalar, String
from datalog_verify.readers.dialects.clingo.comments import blank_block_comments
from datalog_verify.readers.syntax.lexicon import (
    BASED_INTEGER,
    DOUBLE_QUOTED,
    SIGNED_32,
    Lexicon,
    quote,
    read_number,
    unescape,
)

NAME = r"(?!not(?![\w']))[_']*[a-z][A-Za-z0-9_']*"
NUMBER = rf"{BASED_INTEGER}|0|[1-9][0-9]*"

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
        case str() if re.fullmatch(NAME, constant):
            return constant
        case str(text) | Literal(text):  # no clingo program can hold these
            return quote(text, _ESCAPES, "'")


LEXICON = Lexicon(
    relation=NAME,
    constant=rf"-?(?:{NUMBER})|{NAME}|{DOUBLE_QUOTED}",
    comment=r"%(?!\*)[^\n]*|%\*[^%]*\*%|#![^\n]*",
    read_constant=read_constant,
    spell_constant=spell_constant,
    operators={"%": "\\"},
    directive=rf'#(?:const|show|defined|program)\b(?:{DOUBLE_QUOTED}|%.*|\.\.|[^."#])*+\.',
    blank_comments=blank_block_comments,
)
