"""Reads clingo's terms, with what `#const` defines."""

from collections.abc import Mapping
from itertools import islice
from pathlib import Path
from typing import ClassVar

from lark import Token

from datalog_verify.model.constants import Constant, Constructed
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Compound, Interval, Location, Operation, Term, Variable
from datalog_verify.model.rules import compound, is_constant
from datalog_verify.readers.dialects.clingo.aggregates import word
from datalog_verify.readers.limits import MAX_ARITY, MAX_NESTING, check_arity, check_value
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.arithmetic import ARITHMETIC
from datalog_verify.readers.syntax.grammar import Node, children, kind, tokens
from datalog_verify.readers.syntax.lexicon import SIGNED_32, unsupported
from datalog_verify.readers.syntax.reader import Reader
from datalog_verify.readers.syntax.structures import parts_of


class TermReader(Reader):
    operators: ClassVar[Mapping[str, str]] = {"==": "=", "<>": "!=", "\\": "%"}

    def __init__(self, file: Path | None = None) -> None:
        super().__init__(file)
        self.written: dict[str, tuple[Node, Location]] = {}
        """The definitions of `#const`."""
        self._depth = 0

    def term(self, node: Node) -> Term:
        match kind(node), children(node):
            case "call" | "pooled_call", [name]:
                return self.term(name)
            case ("call", [name, *arguments]) | ("pooled_call", [name, *arguments]):
                if kind(node) == "pooled_call":
                    if len(arguments) > 1:
                        raise InputError("expected one term, not a pool")
                    arguments = children(arguments[0])
                return self._applied(str(name), arguments)
            case "conjunction", parts:
                return self._applied("", [part for part in parts if kind(part) != "LAST_COMMA"])
            case "interval", [low, high]:
                return Interval.model_construct(low=self.term(low), high=self.term(high))
            case "minus", [_, Token(type="NUMBER") as number] if number[0] == "-":
                return self.minus(self.leaf(number))
        return super().term(node)

    def _applied(self, name: str, arguments: list[Node]) -> Term:
        check_arity(len(arguments))
        return compound(name, map(self.term, arguments)) if arguments else name

    def leaf(self, token: Token) -> Term:
        if token.type == "TRUTH":
            raise InputError(f"{token} is not a term")
        if token.type == "VARIABLE":
            return Variable.model_construct(variable=str(token))
        return self.fact_term(str(token))

    def minus(self, operand: Term) -> Term:
        if isinstance(operand, str | Constructed | Compound):
            raise unsupported("negated symbols", excerpt("-" + self.lexicon.spell_term(operand)))
        return super().minus(operand)

    def fact_term(self, spelling: str) -> Term:
        if spelling not in self.written:
            return self.constant(spelling)
        if spelling not in self.definitions:
            self.definitions[spelling] = self._evaluate(self.written[spelling][0])
        return self.definitions[spelling]

    def _evaluate(self, definition: Node) -> Constant:
        size = sum(1 for _ in tokens(definition))
        self._depth += size
        if self._depth > MAX_NESTING:
            raise InputError(
                f"#const definitions form a cycle, or nest deeper than the limit of {MAX_NESTING}"
            )
        term = self.term(definition)
        self._depth -= size
        value = term if is_constant(term) else fixed_integer(term)
        if value is None:
            raise unsupported("values of #const that are not fixed 32-bit integers")
        if isinstance(value, Constructed):
            if list(islice(parts_of(value), MAX_ARITY, MAX_ARITY + 1)):
                raise InputError(f"a #const is larger than the limit of {MAX_ARITY:,} symbols")
            check_value(value)
        return value


def fixed_integer(term: Term) -> int | None:
    """Its value, if that is a 32-bit integer and depends on no variable."""
    if not isinstance(term, Operation):
        return term if isinstance(term, int) else None
    left, right = fixed_integer(term.left), fixed_integer(term.right)
    if left is None or right is None or (right == 0 and term.operator in "/%"):
        return None
    value = ARITHMETIC[term.operator](left, right)
    return value if value in SIGNED_32 else None


def with_watched_sign(term: Term) -> Term:
    """To clingo, `-X` is a symbol if X is one."""
    match term:
        case Operation(operator="-", left=0, right=Variable() as operand):
            watched = word(operand, "negated symbols are not supported")
            return term.model_copy(update={"right": watched})
    return term
