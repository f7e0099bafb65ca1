"""How a dialect writes names, constants and operators. Using one needs no grammar."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import get_args

from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError, UnsupportedError
from datalog_verify.model.programs import Dialect
from datalog_verify.readers.dialects.limits import MAX_DIGITS

DOUBLE_QUOTED = r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"'
SINGLE_QUOTED = r"'[^'\\\n]*(?:\\.[^'\\\n]*)*'"
BLOCK_COMMENT = r"/\*[\s\S]*?\*/"

BASED_INTEGER = r"0x[0-9a-fA-F]+|0o[0-7]+|0b[01]+"
SIGNED_32 = range(-(2**31), 2**31)

_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[\s\S])")


@dataclass(frozen=True, eq=False)
class Lexicon:
    """The patterns are regular expressions with no capturing group."""

    relation: str
    constant: str
    """Constants whose value does not depend on the rest of the program."""
    comment: str
    read_constant: Callable[[str], Constant]
    spell_constant: Callable[[Constant], str]
    read_relation: Callable[[str], str] = str
    spell_relation: Callable[[str], str] = str
    spell_variable: Callable[[str], str] = str
    negation: str = "not "
    operators: Mapping[str, str] = field(default_factory=dict)
    """The models' operators that this dialect spells in another way."""
    empty_arguments: str = ""


@cache
def lexicon_of(dialect: Dialect) -> Lexicon:
    if dialect not in get_args(Dialect):
        raise InputError(f"unknown dialect {dialect!r}; use one of {', '.join(get_args(Dialect))}")
    lexicon: Lexicon = import_module(f"{__package__}.{dialect}.values").LEXICON
    return lexicon


def unsupported(feature: str, advice: str = "") -> UnsupportedError:
    """A refusal that names a feature, in the plural. The reader adds the place."""
    return UnsupportedError(f"{feature} are not supported" + (f": {advice}" if advice else ""))


def placed(error: InputError, file: str | None, line: int | None) -> InputError:
    """The error with this place, unless it has one."""
    return error if error.line is not None else type(error)(error.cause, file, line)


def read_integer(text: str, base: int = 10, within: range | None = None) -> int:
    if len(text) > MAX_DIGITS * (1 if base <= 10 else 0.8):
        raise InputError(f"an integer is longer than the limit of {MAX_DIGITS:,} decimal digits")
    value = int(text, base)
    if within is not None and value not in within:
        raise InputError(
            f"the integer {excerpt(text)} is outside the range {within[0]} to {within[-1]}"
        )
    return value


def read_number(text: str, within: range | None = None) -> int:
    """An integer in decimal, or with the prefix 0b, 0o or 0x."""
    base = {"0b": 2, "0o": 8, "0x": 16}.get(text.lstrip("+-")[:2], 10)
    return read_integer(text, base, within)


def character(code: int) -> str:
    if 0xD800 <= code <= 0xDFFF or code > 0x10FFFF:
        raise InputError(f"the escape for U+{code:04X} names no character")
    return chr(code)


def unescape(text: str, escapes: Mapping[str, str]) -> str:
    """Replace backslash escapes: those listed, and the `\\u` and `\\U` that `visible` writes."""

    def replace(match: re.Match[str]) -> str:
        escape = match[1]
        if escape in escapes:
            return escapes[escape]
        if len(escape) > 1:
            return character(int(escape[1:], 16))
        raise InputError(f"unknown escape \\{visible(escape)} in quoted text")

    return _ESCAPE.sub(replace, text) if "\\" in text else text


def quote(text: str, escapes: Mapping[str, str], mark: str = '"') -> str:
    """The text between quotation marks, with nothing in it that a terminal would act on."""
    text = text.replace("\\", "\\\\").replace(mark, "\\" + mark)
    if not text.isprintable():
        for letter, meaning in escapes.items():
            if not meaning.isprintable():
                text = text.replace(meaning, "\\" + letter)
    return mark + visible(text) + mark


def visible(text: str) -> str:
    """The text with `\\u` or `\\U` in place of each character that does not print."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else _unicode_escape(ord(c)) for c in text)


def _unicode_escape(code: int) -> str:
    return f"\\u{code:04x}" if code <= 0xFFFF else f"\\U{code:08x}"


def excerpt(text: str) -> str:
    """The start of some input, fit for a message."""
    line = text[:200].partition("\n")[0].rstrip()
    return f"`{visible(line[:40])}{'...' if len(line) > 40 else ''}`"
