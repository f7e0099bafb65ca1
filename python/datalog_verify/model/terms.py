"""First-order terms. Nothing here recurses, so a term may be as deep as memory allows."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, TypeVar

Symbol: TypeAlias = str | int
_Value = TypeVar("_Value")


@dataclass(frozen=True, slots=True)
class Var:
    """A variable."""

    name: str


class App:
    """A symbol applied to arguments; a constant has none. The symbols `1` and `"1"` differ.

    It must not be changed once built. `line` says where it was read, and is not compared.
    """

    __slots__ = ("_hash", "arguments", "line", "symbol")
    __match_args__ = ("symbol", "arguments")

    def __init__(
        self, symbol: Symbol, arguments: tuple["Term", ...] = (), line: int | None = None
    ) -> None:
        self.symbol = symbol
        self.arguments = arguments
        self.line = line
        self._hash: int = hash((symbol, arguments))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        pending: list[tuple[Term, object]] = [(self, other)]
        compared: set[tuple[int, int]] = set()
        while pending:
            left, right = pending.pop()
            if left is right or (id(left), id(right)) in compared:
                continue
            if isinstance(left, App) and isinstance(right, App):
                if left.symbol != right.symbol or len(left.arguments) != len(right.arguments):
                    return False
                compared.add((id(left), id(right)))
                pending.extend(zip(left.arguments, right.arguments, strict=True))
            elif isinstance(left, App) or isinstance(right, App) or left != right:
                return False
        return True

    def __repr__(self) -> str:
        return f"<App {self.symbol!r}/{len(self.arguments)}>"


Term: TypeAlias = Var | App

# The list constructors, named as in SWI-Prolog.
CONS = "[|]"
NIL = App("[]")


class Equation(NamedTuple):
    """Two terms to be made equal."""

    left: Term
    right: Term
    line: int | None = None


class Clause(NamedTuple):
    """The head holds if all of the body does."""

    head: App
    body: tuple[App, ...] = ()
    line: int | None = None


def make_list(items: Sequence[Term], tail: Term = NIL) -> Term:
    for item in reversed(items):
        tail = App(CONS, (item, tail))
    return tail


def subterms(terms: Iterable[Term]) -> Iterator[Term]:
    """Left to right, each after its arguments. An object that is shared comes only once."""
    roots = list(terms)  # Keeps the objects alive, so that none of their ids is used again.
    pending = [(term, False) for term in reversed(roots)]
    seen: set[int] = set()
    while pending:
        term, expanded = pending.pop()
        if expanded:
            yield term
        elif id(term) not in seen:
            seen.add(id(term))
            if isinstance(term, App) and term.arguments:
                pending.append((term, True))
                pending.extend([(argument, False) for argument in reversed(term.arguments)])
            else:
                yield term


def variables(terms: Iterable[Term]) -> list[str]:
    """The names of the variables, in order of first occurrence."""
    return list(dict.fromkeys(term.name for term in subterms(terms) if isinstance(term, Var)))


def fold(
    terms: Sequence[Term],
    variable: Callable[[str], _Value],
    application: Callable[[Symbol, tuple[_Value, ...]], _Value],
) -> list[_Value]:
    """A value for each term, computed from the leaves up, and once for a shared object."""
    values: dict[int, _Value] = {}
    for term in subterms(terms):
        if isinstance(term, Var):
            values[id(term)] = variable(term.name)
        else:
            arguments = tuple([values[id(argument)] for argument in term.arguments])
            values[id(term)] = application(term.symbol, arguments)
    return [values[id(term)] for term in terms]
