"""Nemo's constants: a name or an IRI is a symbol, and a string is a constant of another kind.

Nemo has no escapes. What it cannot write, or only with control characters, we write as
`iri'...'`, `string'...'` or `literal'...'`, which Nemo itself refuses.
"""

import re
from contextlib import suppress

from datalog_verify.model.constants import Constant, Literal, String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Call, Operation, Term, Within
from datalog_verify.readers.dialects.nemo.literals import XSD, nemo_tagged, nemo_typed
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.lexicon import (
    BASED_INTEGER,
    BLOCK_COMMENT,
    SINGLE_QUOTED,
    SUM,
    Lexicon,
    quote,
    read_number,
    unescape,
)

SIGNED_64 = range(-(2**63), 2**63)

NAME = r"[A-Za-z][A-Za-z0-9_%]*"
IRI = r"<[^> \n]+>"
NUMBER = rf"{BASED_INTEGER}|[0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?[fd]?"
STRING = rf'(?:"""(?:"{{0,2}}[^"])*"""|"[^"]*")(?:@{NAME})?'
ESCAPED = rf"(?:iri|string|literal){SINGLE_QUOTED}"

_CONSTANT = rf'{ESCAPED}|{NAME}|{IRI}|[-+]?(?:{NUMBER})|"[^"]*"\^\^{IRI}|{STRING}'
_ESCAPES = {"n": "\n", "r": "\r", "t": "\t", "\\": "\\", "'": "'"}
_BOOLEANS = ("true", "false")


def read_constant(text: str) -> Constant:
    if text[0] in "+-0123456789":
        return _read_number(text)
    if text[0] == '"':
        return _read_quoted(text)
    if text in _BOOLEANS:
        return typed(text, XSD + "boolean")
    if text[-1] == "'":
        kind, _, quoted = text[:-1].partition("'")
        value = unescape(quoted, _ESCAPES)
        return value if kind == "iri" else String(value) if kind == "string" else Literal(value)
    return read_relation(text)


def read_relation(text: str) -> str:
    return text[1:-1] if text[0] == "<" else text


def typed(text: str, datatype: str) -> Constant:
    try:
        return nemo_typed(text, datatype)
    except ValueError as error:
        raise InputError(f"{excerpt(text)} {error}") from None


def _read_number(text: str) -> Constant:
    if "x" in text:
        return read_number(text, SIGNED_64)
    digits = text.rstrip("fd")
    if "." not in digits and "e" not in digits.lower():  # even with a mark: `1d` is 1
        return read_number(digits, SIGNED_64)
    return typed(digits, XSD + ("float" if text[-1] == "f" else "double"))


def _read_quoted(text: str) -> Constant:
    if text[-1] == ">":
        content, _, datatype = text[1:-1].partition('"^^<')
        return typed(content, datatype)
    mark = '"""' if text.startswith('"""') else '"'
    content, _, tag = text.removeprefix(mark).rpartition(mark)
    return nemo_tagged(content, tag[1:]) if tag else String(content)


def spell_constant(constant: Constant) -> str:
    """The first of Nemo's spellings that reads back as the constant."""
    match constant:
        case int():
            return str(constant) if constant in SIGNED_64 else f'"{constant}"^^<{XSD}integer>'
        case str(text):
            kind, spellings = "iri", [f"<{text}>"]
            if not text.startswith(_BOOLEANS):  # Nemo would stop reading after the keyword
                spellings.insert(0, text)
        case String(text):
            kind, spellings = "string", [f'"{text}"', f'"""{text}"""']
        case Literal(text):
            short = text[1:].partition('"')[0]
            kind, spellings = "literal", [short, short + "f", text]
    for spelling in spellings:
        if spelling.isprintable() and re.fullmatch(_CONSTANT, spelling):
            with suppress(InputError):
                if read_constant(spelling) == constant:
                    return spelling
    return kind + quote(text, _ESCAPES, "'")


class _NemoLexicon(Lexicon):
    def spell_term(self, term: Term, context: int = SUM) -> str:
        if isinstance(term, Operation) and term.operator == "%":
            return f"REM({self.spell_term(term.left)}, {self.spell_term(term.right)})"
        match term:
            case Call(function="drop", operands=[text, Within(low=0, high=0)]):  # only a check
                return self.spell_term(text, context)
        return super().spell_term(term, context)


LEXICON = _NemoLexicon(
    relation=f"{NAME}|{IRI}",
    constant=_CONSTANT,
    comment=rf"%[^\n]*|{BLOCK_COMMENT}",
    read_constant=read_constant,
    spell_constant=spell_constant,
    read_relation=read_relation,
    spell_relation=lambda name: name if re.fullmatch(NAME, name) else f"<{name}>",
    spell_variable=lambda name: name if name.startswith("?") else "?" + name,
    implies_ranges=True,
    negation="~",
    empty_arguments="()",
)
