"""Parses Prolog text into terms, in linear time and without recursion.

The grammar finds tokens and brackets. Whether a name is an operator depends on its place, so
what stands between brackets is a flat sequence, which is then resolved by priority.
"""

import re
from collections.abc import Iterator
from contextvars import ContextVar
from decimal import Decimal
from functools import cache
from itertools import count
from typing import NamedTuple, cast

from lark import Lark, Token, Transformer, UnexpectedCharacters, UnexpectedToken

from datalog_verify.model.errors import InputError, UnsupportedError
from datalog_verify.model.terms import NIL, App, Term, Var, make_list
from datalog_verify.readers.first_order.operators import INFIX, PREFIX, Operator

_GRAMMAR = r"""
start: (sequence END)* sequence?
sequence: (NAME | NUMBER | SEPARATOR | call | group | brackets | braces)+
call: FUNCTOR sequence ")"
group: OPEN sequence ")"
brackets: OPEN_BRACKET sequence? "]"
braces: OPEN_BRACE sequence? "}"

END.3: /\.(?=\s|%|\Z)/
FUNCTOR.2: (NAME | "[]" | "{}") "("
NAME: /[^\W\d]\w*+/ | SYMBOLS | /[!;]/ | QUOTED
// SWI-Prolog never quotes the signs of Latin-1.
SYMBOLS: /(?!\/\*)(?>(?:[-+*\/\\^<>=~:.?@#&$]|(?!\w)[\xa1-\xff])+)/
QUOTED: /'(?>(?:[^'\\\n]|''|\\x[0-9a-fA-F]++\\|\\[0-7]++\\|\\\r?\n|\\.)*)'/
NUMBER: /0'(?:''|\\x[0-9a-fA-F]++\\|\\[0-7]++\\|\\.|[^'\\\n])/ | /[0-9]\w*+(?:\.[0-9]\w*+)?/
SEPARATOR: /[,|]/
OPEN: "("
OPEN_BRACKET: "["
OPEN_BRACE: "{"
LAYOUT.4: /(?>(?:\s|%[^\n]*+|\/\*[\s\S]*?\*\/)+)/
%ignore LAYOUT
"""

_ESCAPE = re.compile(r"''|\\(?:x[0-9a-fA-F]+\\?|[0-7]+\\?|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|\r?\n|.)")
_ESCAPED = dict(zip("abfnrtves\\'\"`", "\a\b\f\n\r\t\v\x1b \\'\"`", strict=True))
_INTEGER = re.compile(r"[0-9]+(_[0-9]+)*|(0x[0-9a-fA-F]+|0o[0-7]+|0b[01]+)")


class Sentence(NamedTuple):
    """A term, the line on which it starts, and whether a full stop ends it."""

    term: Term
    line: int
    ended: bool


class _Operand(NamedTuple):
    token: Token
    term: Term


class _Call(NamedTuple):
    """`name(...)`: a compound term, or an infix operator and a group, as in `X=(a,b)`."""

    token: Token
    items: list[Token | _Operand]


_Item = Token | _Operand


class Source:
    """A text that is parsed whole or in parts. Each `_` in it gets a name that it does not use."""

    def __init__(self, text: str, file: str | None) -> None:
        self.file = file
        self.lines_before = 0
        taken = set(re.findall(r"_G[0-9]+", text))
        self.unused_names = (name for n in count(1) if (name := f"_G{n}") not in taken)

    def sentences(self, part: str, first_line: int = 1) -> list[Sentence]:
        self.lines_before = first_line - 1
        previous = _SOURCE.set(self)
        try:
            return cast(list[Sentence], _parser().parse(part))
        except UnexpectedCharacters as fault:
            cause = _stray_character(part[fault.pos_in_stream :][:2])
            line = fault.line + self.lines_before
            raise InputError(cause, self.file, line, fault.column) from None
        except UnexpectedToken as fault:
            if fault.token.type in ("$END", "END") and "$END" not in fault.expected:
                raise _error("a bracket is still open where the term ends", fault.token) from None
            raise _error(f"unexpected {str(fault.token)!r}", fault.token) from None
        finally:
            _SOURCE.reset(previous)


# Building the parser is slow, so all readings share one, and keep their state here.
_SOURCE: ContextVar[Source] = ContextVar("source")


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_Builder())


class _Builder(Transformer[Token, list[Sentence]]):
    def start(self, parts: list[list[_Item] | Token]) -> list[Sentence]:
        return [
            Sentence(_resolve(items), _line(_token(items[0])), index + 1 < len(parts))
            for index, items in enumerate(parts)
            if isinstance(items, list)
        ]

    def sequence(self, parts: list[_Item | _Call]) -> list[_Item]:
        items: list[_Item] = []
        for part in parts:
            if not isinstance(part, _Call):
                items.append(part)
                continue
            name = part.token.update("NAME", part.token[:-1])
            if name in INFIX and items and not _is_operator(items[-1]):
                items += (name, _Operand(name, _resolve(part.items)))
            elif _is_variable(name):
                raise _error(f"the variable {name} cannot take arguments", name)
            else:
                arguments = tuple([_resolve(argument) for argument in _split(part.items, ",")])
                items.append(_Operand(name, App(_atom(name), arguments, _line(name))))
        return items

    def call(self, parts: tuple[Token, list[_Item]]) -> _Call:
        return _Call(*parts)

    def group(self, parts: tuple[Token, list[_Item]]) -> _Operand:
        return _Operand(parts[0], _resolve(parts[1]))

    def brackets(self, parts: tuple[Token] | tuple[Token, list[_Item]]) -> _Operand:
        if len(parts) == 1:
            return _Operand(parts[0], NIL)
        front, *tails = _split(parts[1], "|")
        if len(tails) > 1 or (tails and len(_split(tails[0], ",")) > 1):
            raise _error("a list has one term after '|'", parts[0])
        elements = [_resolve(element) for element in _split(front, ",")]
        return _Operand(parts[0], make_list(elements, _resolve(tails[0]) if tails else NIL))

    def braces(self, parts: tuple[Token] | tuple[Token, list[_Item]]) -> _Operand:
        arguments = () if len(parts) == 1 else (_resolve(parts[1]),)
        return _Operand(parts[0], App("{}", arguments, _line(parts[0])))


def _split(items: list[_Item], separator: str) -> list[list[_Item]]:
    parts: list[list[_Item]] = [[]]
    for item in items:
        if isinstance(item, Token) and item.value == separator:
            if not parts[-1] or item is items[-1]:
                raise _error(f"a term is missing next to {separator!r}", item)
            parts.append([])
        else:
            parts[-1].append(item)
    return parts


def _resolve(items: list[_Item]) -> Term:
    """The term that operands and operators make, by the shunting-yard method."""
    if len(items) == 1:
        return _primary(items[0])
    operands: list[Term] = []
    waiting: list[tuple[Token, Operator, int]] = []
    for item, operator, arity in _roles(items):
        if operator is None:
            operands.append(_primary(item))
            continue
        token = _token(item)
        while arity == 2 and waiting and waiting[-1][1].priority <= operator.left:
            if operator.priority <= waiting[-1][1].right:
                break
            _apply(waiting.pop(), operands)
        if waiting and operator.priority > waiting[-1][1].right:
            raise _error(f"{token.value!r} after {waiting[-1][0].value!r} needs parentheses", token)
        waiting.append((token, operator, arity))
    while waiting:
        _apply(waiting.pop(), operands)
    return operands[0]


def _apply(application: tuple[Token, Operator, int], operands: list[Term]) -> None:
    token, _, arity = application
    operands[-arity:] = [App(token.value, tuple(operands[-arity:]), _line(token))]


def _roles(items: list[_Item]) -> Iterator[tuple[_Item, Operator | None, int]]:
    """Each item, with the operator that it is in its place, if any, and that operator's arity."""
    after_operand = False
    index = 0
    while index < len(items):
        item = items[index]
        index += 1
        following = items[index] if index < len(items) else None
        name = item.value if isinstance(item, Token) else None
        if after_operand:
            if name is None or name not in INFIX:
                cause = "an operator, a comma or a full stop is missing before"
                raise _error(f"{cause} {_token(item).value[:40]!r}", _token(item))
            if following is None:
                raise _error(f"a term is missing after {name!r}", _token(item))
            yield item, INFIX[name], 2
            after_operand = False
        elif name == "-" and isinstance(following, Token) and _is_signed(_token(item), following):
            index += 1
            yield _Operand(following, App(-_integer(following), (), _line(following))), None, 0
            after_operand = True
        elif name is not None and name in PREFIX and _starts_operand(following):
            yield item, PREFIX[name], 1
        else:
            yield item, None, 0
            after_operand = True


def _is_signed(sign: Token, digits: Token) -> bool:
    return digits.type == "NUMBER" and digits.start_pos == sign.end_pos


def _starts_operand(item: _Item | None) -> bool:
    if isinstance(item, Token):
        return item.value in PREFIX or item.value not in INFIX
    return item is not None


def _is_operator(item: _Item) -> bool:
    return isinstance(item, Token) and (item.value in INFIX or item.value in PREFIX)


def _is_variable(name: Token) -> bool:
    return name[0] == "_" or name[0].isupper()


def _primary(item: _Item) -> Term:
    if isinstance(item, _Operand):
        return item.term
    if item.type == "NUMBER":
        return App(_integer(item), (), _line(item))
    if item.type == "SEPARATOR":
        raise _error(f"a term is missing before {item.value!r}", item)
    if _is_variable(item):
        return Var(next(_SOURCE.get().unused_names) if item.value == "_" else item.value)
    return App(_atom(item), (), _line(item))


def _atom(token: Token) -> str:
    if token[0] != "'":
        return str(token.value)
    name = _unescape(token[1:-1], token)
    if name == NIL.symbol:
        raise _error("Prolog systems disagree on whether '[]' is the empty list; write []", token)
    return name


def _integer(token: Token) -> int:
    if token.startswith("0'") and len(character := _unescape(token[2:], token)) == 1:
        return ord(character)
    written = _INTEGER.fullmatch(token)
    if written is None:
        cause = f"only integers are supported as numbers, not {token.value[:40]!r}"
        raise _error(cause, token, UnsupportedError)
    # `int` refuses more than 4,300 decimal digits.
    return int(token.value, 0) if written[2] else int(Decimal(token.value))


def _unescape(text: str, token: Token) -> str:
    def character(match: re.Match[str]) -> str:
        escape = match[0][1:]
        if escape in _ESCAPED:
            return _ESCAPED[escape]
        if escape.endswith("\n"):
            return ""
        digits, code = escape.rstrip("\\"), -1
        if digits[0] in "01234567":
            code = int(digits, 8)
        elif digits[0] in "xuU" and digits[1:]:
            code = int(digits[1:], 16)
        if not 0 <= code <= 0x10FFFF:
            raise _error(f"the escape {match[0][:40]!r} stands for no character", token)
        return chr(code)

    return _ESCAPE.sub(character, text)


def _stray_character(text: str) -> str:
    if text[0] in '"`':
        return f"strings in {text[0]} are not supported; write an atom in single quotes"
    if text[0] == "'":
        return "the quoted atom is not closed on its line"
    return "the comment is not closed" if text == "/*" else f"unexpected character {text[0]!r}"


def _token(item: _Item) -> Token:
    return item.token if isinstance(item, _Operand) else item


def _line(token: Token) -> int:
    return (token.line or 1) + _SOURCE.get().lines_before


def _error(cause: str, token: Token, kind: type[InputError] = InputError) -> InputError:
    return kind(cause, _SOURCE.get().file, _line(token), token.column)
