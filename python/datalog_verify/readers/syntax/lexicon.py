"""How a dialect writes names, constants and operators. Using one needs no grammar."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from datalog_verify.model.constants import Constant, Constructed, Scalar
from datalog_verify.model.errors import InputError, UnsupportedError
from datalog_verify.model.programs import (
    Aggregate,
    Atom,
    Call,
    Comparison,
    Compound,
    Element,
    Field,
    Interval,
    Operation,
    Required,
    Rule,
    Term,
    Variable,
    Within,
    Wrap,
)
from datalog_verify.model.rules import ANONYMOUS, compound
from datalog_verify.readers.limits import MAX_DIGITS
from datalog_verify.readers.quoting import excerpt, visible
from datalog_verify.readers.syntax.structures import StructureScanner

DOUBLE_QUOTED = r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"'
SINGLE_QUOTED = r"'[^'\\\n]*(?:\\.[^'\\\n]*)*'"
BLOCK_COMMENT = r"/\*[\s\S]*?\*/"

BASED_INTEGER = r"0x[0-9a-fA-F]+|0o[0-7]+|0b[01]+"
SIGNED_32 = range(-(2**31), 2**31)

SUM, PRODUCT = range(2)
"""How tightly an operator binds."""

_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[\s\S])")


@dataclass(frozen=True, eq=False)
class Lexicon:
    """The patterns are regular expressions with no capturing group."""

    relation: str
    constant: str
    """Constants whose value does not depend on the rest of the program."""
    comment: str
    read_constant: Callable[[str], Constant]
    spell_constant: Callable[[Scalar], str]
    read_relation: Callable[[str], str] = str
    spell_relation: Callable[[str], str] = str
    spell_variable: Callable[[str], str] = str
    negation: str = "not "
    operators: Mapping[str, str] = field(default_factory=dict)
    """The models' operators that this dialect spells in another way."""
    empty_arguments: str = ""
    sets_quoted_text_apart: bool = True
    """Whether quoted text can be another constant than the same text without quotes."""
    implies_ranges: bool = False
    """Whether a term's type sets its range, which then goes unwritten."""
    directive: str | None = None
    """The directives that a file of facts may hold."""
    quoted: str = DOUBLE_QUOTED
    blank_comments: Callable[[str, str | None], str] = lambda text, _: text
    """Takes out of a file's text the comments that `comment` cannot match."""
    spell_own: Callable[["Lexicon", Term], str | None] = lambda *_: None
    """Spells the constructed values and the expressions that this dialect has its own way for."""
    structures: type[StructureScanner] | None = None
    """Reads constructed values, if atoms in files can hold them."""

    def spell_fact(self, name: str, row: Sequence[Constant]) -> str:
        return self._apply(name, map(self.spell_term, row))

    def spell_atom(self, atom: Atom) -> str:
        return self._apply(atom.symbol, map(self.spell_term, atom.terms))

    def spell_comparison(self, comparison: Comparison) -> str:
        if comparison.operator == "=" and isinstance(field := comparison.right, Field):
            terms: list[Term] = [Variable.model_construct(variable=ANONYMOUS)] * field.arity
            terms[field.index] = comparison.left
            pattern = compound(field.constructor, terms)
            return f"{self.spell_term(field.operand)} = {self.spell_term(pattern)}"
        operator = self.operators.get(comparison.operator, comparison.operator)
        return f"{self.spell_term(comparison.left)} {operator} {self.spell_term(comparison.right)}"

    def spell_goals(self, clause: Rule | Element) -> str:
        """Atoms, then conditions, then negated atoms."""
        negated = (self.negation + self.spell_atom(atom) for atom in clause.negated)
        conditions = map(self.spell_comparison, clause.conditions)
        return ", ".join([*map(self.spell_atom, clause.body), *conditions, *negated])

    def spell_terms(self, terms: Iterable[Term]) -> str:
        return ", ".join(map(self.spell_term, terms))

    def spell_term(self, term: Term, context: int = SUM) -> str:
        """A term, in parentheses if it binds less tightly than its context."""
        if isinstance(term, Scalar):
            return self.spell_constant(term)
        if (own := self.spell_own(self, term)) is not None:
            return own
        match term:
            case Variable(variable=name):
                return name if name == ANONYMOUS else visible(self.spell_variable(name))
            case Required():
                return self.spell_term(term.operand, context)
            case Within() | Wrap() if self.implies_ranges:
                return self.spell_term(term.operand, context)
            case Within():
                return f"within({term.low}, {term.high}, {self.spell_term(term.operand)})"
            case Operation():
                level = SUM if term.operator in ("+", "-") else PRODUCT
                left = self.spell_term(term.left, level)
                right = self.spell_term(term.right, level + 1)
                text = f"{left} {self.operators.get(term.operator, term.operator)} {right}"
                return f"({text})" if level < context else text
            case Wrap():
                word = f"{'signed' if term.signed else 'unsigned'}{term.bits}"
                return f"{word}({self.spell_term(term.operand)})"
            case Call():
                return f"{term.function}({self.spell_terms(term.operands)})"
            case Constructed(name, terms) | Compound(constructor=name, terms=terms):
                return f"{visible(name)}({self.spell_terms(terms)})"
            case Field():
                return f"argument({term.index + 1}, {self.spell_term(term.operand)})"
            case Interval():
                text = f"{self.spell_term(term.low)}..{self.spell_term(term.high)}"
                return text if context == SUM else f"({text})"
            case Aggregate():
                each = (
                    f"{self.spell_terms(e.terms)} : {self.spell_goals(e)}" for e in term.elements
                )
                return f"#{term.function} {{ {'; '.join(map(str.strip, each))} }}"

    def _apply(self, name: str, arguments: Iterable[str]) -> str:
        head, listed = visible(self.spell_relation(name)), ", ".join(arguments)
        return f"{head}({listed})" if listed else head + self.empty_arguments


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
