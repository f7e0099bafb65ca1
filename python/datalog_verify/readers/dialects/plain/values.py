"""Constants of plain Datalog. One that is not quoted means what it would in a table's cell."""

import re

from datalog_verify.model.constants import Constant, Constructed, Literal, String
from datalog_verify.readers.syntax.lexicon import (
    BLOCK_COMMENT,
    DOUBLE_QUOTED,
    SINGLE_QUOTED,
    Lexicon,
    quote,
    read_integer,
    unescape,
)

NUMBER = r"[0-9]+(?:\.[0-9]+(?:[eE][-+]?[0-9]+)?)?"
QUOTED = f"{DOUBLE_QUOTED}|{SINGLE_QUOTED}"
NAME = r"[^\W\d]\w*"
KEYWORDS = frozenset({"not", "is", "mod", "rem", "div"})

_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "\\": "\\", '"': '"', "'": "'"}
_INTEGER = re.compile(r"0|-?[1-9][0-9]*")
_BARE_SYMBOL = re.compile(r"[a-z][A-Za-z0-9_]*")
_BARE_RELATION = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")


def is_variable(name: str) -> bool:
    return name[:1] == "_" or name[:1].isupper()


def read_constant(text: str) -> Constant:
    return read_integer(text) if _INTEGER.fullmatch(text) else read_name(text)


def read_name(text: str) -> str:
    return unescape(text[1:-1], _ESCAPES) if text[0] in "\"'" else text


def spell_constant(constant: Constant) -> str:
    match constant:
        case int():
            return str(constant)
        case str() if _BARE_SYMBOL.fullmatch(constant) and constant not in KEYWORDS:
            return constant
        case str(text) | String(text) | Literal(text):
            return quote(text, _ESCAPES)
        case Constructed(name, arguments):
            return f"{spell_relation(name)}({', '.join(map(spell_constant, arguments))})"


def spell_relation(name: str) -> str:
    bare = _BARE_RELATION.fullmatch(name) and name not in KEYWORDS
    return name if bare else quote(name, _ESCAPES)


LEXICON = Lexicon(
    relation=rf"(?!not\b){NAME}|{QUOTED}",
    constant=rf"-?{NUMBER}|[a-z]\w*|{QUOTED}",
    comment=rf"(?:%|//|#(?!\w))[^\n]*|{BLOCK_COMMENT}",
    read_constant=read_constant,
    spell_constant=spell_constant,
    read_relation=read_name,
    spell_relation=spell_relation,
    spell_variable=lambda name: name if name[:1] == "?" or is_variable(name) else "?" + name,
    sets_quoted_text_apart=False,
    operators={"%": "rem"},
)
