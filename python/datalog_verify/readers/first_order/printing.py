"""Prints terms in Prolog's syntax, so that they read back the same."""

import re
from decimal import Decimal

from datalog_verify.model.terms import CONS, NIL, App, Clause, Symbol, Term, Var
from datalog_verify.readers.first_order.operators import (
    ARGUMENT_PRIORITY,
    INFIX,
    PREFIX,
    TOP_PRIORITY,
)

_UNQUOTED = re.compile(r"[a-z][A-Za-z0-9_]*|(?!/\*|\.\Z)[-+*/\\^<>=~:.?@#&$]+|\[\]|\{\}|[!;]")
_ESCAPES = {"\\": "\\\\", "'": "\\'", "\n": "\\n", "\t": "\\t", "\r": "\\r"}

# Text to print, or a term with the highest priority that it may have without parentheses.
_Piece = str | tuple[Term, int]


def spell_symbol(symbol: Symbol) -> str:
    if isinstance(symbol, int):
        return str(Decimal(symbol))  # `str` refuses integers of more than 4,300 digits.
    if _UNQUOTED.fullmatch(symbol):
        return symbol
    escaped = (_ESCAPES.get(c, c if c.isprintable() else f"\\x{ord(c):x}\\") for c in symbol)
    return f"'{''.join(escaped)}'"


def spell_term(term: Term, priority: int = TOP_PRIORITY, *, limit: int | None = None) -> str:
    """The term as text, in parentheses if its operator's priority is above `priority`.

    Past `limit` characters, the text ends in an ellipsis.
    """
    text: list[str] = []
    length = 0
    pending: list[_Piece] = [(term, priority)]
    while pending:
        piece = pending.pop()
        if not isinstance(piece, str):
            pending.extend(reversed(_pieces(*piece)))
            continue
        text.append(piece)
        length += len(piece)
        if limit is not None and length > limit:
            return "".join(text)[:limit] + "..."
    return "".join(text)


def spell_equation(left: Term, right: Term) -> str:
    return spell_term(App("=", (left, right)))


def spell_clause(clause: Clause) -> str:
    head = spell_term(clause.head, ARGUMENT_PRIORITY)
    body = ", ".join(spell_term(atom, ARGUMENT_PRIORITY) for atom in clause.body)
    text = f"{head} :- {body}" if body else head
    # After a symbol such as `+`, the full stop would become part of it.
    return f"{text}." if text[-1].isalnum() or text[-1] in "_')]}" else f"{text} ."


def _pieces(term: Term, priority: int) -> list[_Piece]:
    if isinstance(term, Var):
        return [term.name]
    symbol, arguments = term.symbol, term.arguments
    if not arguments:
        name = spell_symbol(symbol)
        return [f"({name})" if symbol in INFIX or symbol in PREFIX else name]
    if symbol == CONS and len(arguments) == 2:
        return _list_pieces(term)
    if isinstance(symbol, str) and symbol in INFIX and len(arguments) == 2:
        operator = INFIX[symbol]
        between = ", " if symbol == "," else f" {symbol} "
        pieces: list[_Piece]
        pieces = [(arguments[0], operator.left), between, (arguments[1], operator.right)]
        return ["(", *pieces, ")"] if operator.priority > priority else pieces
    return [spell_symbol(symbol) + "(", *_separated(list(arguments)), ")"]


def _list_pieces(rest: Term) -> list[_Piece]:
    items = []
    while isinstance(rest, App) and rest.symbol == CONS and len(rest.arguments) == 2:
        item, rest = rest.arguments
        items.append(item)
    tail: list[_Piece] = [] if rest == NIL else ["|", (rest, ARGUMENT_PRIORITY)]
    return ["[", *_separated(items), *tail, "]"]


def _separated(terms: list[Term]) -> list[_Piece]:
    pieces: list[_Piece] = []
    for term in terms:
        pieces += (", ", (term, ARGUMENT_PRIORITY))
    return pieces[1:]
