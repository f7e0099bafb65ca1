"""From a parse tree to rules: what the dialects share. Each dialect overrides where it differs."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import chain, product
from math import prod
from pathlib import Path
from typing import ClassVar, NamedTuple, TypeAlias

from lark import Token

from datalog_verify.errors import InputError
from datalog_verify.models import (
    Atom,
    Comparison,
    Location,
    Operation,
    Program,
    Rule,
    TableDeclaration,
    Term,
)
from datalog_verify.readers.dialects.lexicon import excerpt, lexicon_of, placed, unsupported
from datalog_verify.readers.dialects.limits import MAX_ARITY, MAX_EXPANSION, MAX_LITERALS
from datalog_verify.readers.dialects.syntax import (
    Grammar,
    Node,
    check_nesting,
    children,
    kind,
    line_of,
    tokens,
)


class Negated(NamedTuple):
    atom: Atom


Goal: TypeAlias = Atom | Negated | Comparison
Alternatives: TypeAlias = list[tuple[Goal, ...]]
"""A body in disjunctive normal form."""

_OPPOSITE = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


class Reader:
    """Reads one program."""

    grammar: ClassVar[Grammar]
    operators: ClassVar[Mapping[str, str]] = {}
    """The dialect's operators that the models spell in another way."""

    def __init__(self, file: Path | None = None) -> None:
        self.file = file
        self.file_name = None if file is None else str(file)
        self.lexicon = lexicon_of(self.grammar.dialect)
        self.location = Location(file=self.file_name)
        self.rules: list[Rule] = []
        self.inputs: list[TableDeclaration] = []
        self.outputs: list[TableDeclaration] = []
        self.declarations: list[TableDeclaration] = []
        self._relation = re.compile(self.lexicon.relation)
        self._constant = re.compile(self.lexicon.constant)
        self.constant = cache(self.lexicon.read_constant)

    def read(self, text: str) -> Program:
        try:
            for statement in self.statements(text):
                self.location = self.locate(line_of(statement))
                self.statement(statement)
            self.finish()
        except InputError as error:
            raise placed(error, self.location.file, self.location.line) from None
        return Program(
            rules=tuple(self.rules),
            dialect=self.grammar.dialect,
            file=self.file,
            inputs=tuple(self.inputs),
            outputs=tuple(self.outputs),
            declarations=tuple(self.declarations),
        )

    def read_atom(self, text: str) -> Atom:
        """One atom, with or without a final `.`."""
        match self.grammar.parse(text.strip().removesuffix(".") + "\n.", None):
            case [statement] if kind(statement) == "rule" and len(children(statement)) == 1:
                check_nesting(statement)
                return self.atom(children(statement)[0])
        raise InputError(f"expected one atom, not {excerpt(text)}")

    # Statements

    def statements(self, text: str) -> Iterable[Node]:
        return self.grammar.parse(text, self.file_name)

    def locate(self, line: int | None) -> Location:
        return Location(file=self.file_name, line=line)

    def statement(self, node: Node) -> None:
        if isinstance(node, Token):
            self.add(self.simple_fact(node), ())
            return
        check_nesting(node)
        if node.data == "rule":
            self.rule(*node.children)
        else:
            self.directive(node)

    def directive(self, node: Node) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        """Do what needs the whole program."""

    def simple_fact(self, text: str) -> Atom:
        name = self._relation.match(text)
        assert name is not None
        spellings = self._constant.findall(text, name.end())
        return make_atom(self.relation(name[0]), tuple(map(self.constant, spellings)))

    def rule(self, head: Node, body: Node | None = None) -> None:
        heads = self.heads(head)
        if body is not None and _count_literals(body) > MAX_LITERALS:
            raise InputError(f"the rule is longer than the limit of {MAX_LITERALS:,} literals")
        alternatives: Alternatives = [()] if body is None else self.alternatives(body)
        _check_expansion(len(heads) * len(alternatives))
        for atom, goals in product(heads, alternatives):
            self.add(atom, goals)

    def add(self, head: Atom, goals: tuple[Goal, ...]) -> None:
        if not goals:
            self.rules.append(Rule(head=head, location=self.location))
            return
        rule = Rule(
            head=head,
            body=tuple(goal for goal in goals if isinstance(goal, Atom)),
            negated=tuple(goal.atom for goal in goals if isinstance(goal, Negated)),
            conditions=tuple(goal for goal in goals if isinstance(goal, Comparison)),
            location=self.location,
        )
        self.rules.append(rule)

    # Formulas

    def heads(self, node: Node) -> list[Atom]:
        if kind(node) == "disjunction":
            raise unsupported("disjunctive heads")
        if kind(node) == "negation":
            raise unsupported("negated heads")
        parts = children(node) if kind(node) == "conjunction" else [node]
        return [self.atom(part) for part in parts]

    def alternatives(self, node: Node, negated: bool = False) -> Alternatives:
        """A formula, or its negation, as a disjunction of conjunctions."""
        match kind(node):
            case "conjunction" | "disjunction":
                parts = [self.alternatives(part, negated) for part in children(node)]
                return conjoin(parts) if self.is_conjunction(node) != negated else _disjoin(parts)
            case "negation":
                return self.negation(children(node)[1], negated)
            case "comparison":
                if len(children(node)) > 3:
                    raise unsupported("chains of comparisons", "write each one by itself")
                left, operator, right = children(node)
                return [(self.comparison(left, str(operator), right, negated),)]
        return self.goal(node, negated)

    def is_conjunction(self, node: Node) -> bool:
        return kind(node) == "conjunction"

    def negation(self, operand: Node, negated: bool) -> Alternatives:
        if negated:
            raise unsupported("double negations")
        return self.alternatives(operand, negated=True)

    def goal(self, node: Node, negated: bool) -> Alternatives:
        atom = self.atom(node)
        return [(Negated(atom) if negated else atom,)]

    def comparison(self, left: Node, operator: str, right: Node, negated: bool) -> Comparison:
        operator = self.operators.get(operator, operator)
        read = self.term if operator in ("=", "!=") else self.operand
        return compare(read(left), operator, read(right), negated)

    def atom(self, node: Node) -> Atom:
        name, *arguments = children(node) if kind(node) == "call" else [node]
        if not isinstance(name, Token) or not self.names_relation(name, bool(children(node))):
            raise InputError(f"expected an atom at {excerpt(next(tokens(node), ''))}")
        return make_atom(self.relation(name), tuple(map(self.term, arguments)))

    def names_relation(self, name: Token, applied: bool) -> bool:
        """Whether the token can be a relation's name, with or without an argument list."""
        return self._relation.fullmatch(name) is not None

    def relation(self, name: str) -> str:
        return self.lexicon.read_relation(str(name))

    # Terms

    def term(self, node: Node) -> Term:
        if isinstance(node, Token):
            return self.leaf(node)
        match node.data, node.children:
            case "operation", [left, operator, right]:
                return self.operation(self.operand(left), str(operator), self.operand(right))
            case "minus", [_, Token(type="NUMBER") as number]:
                return self.constant("-" + number)
            case "minus", [_, operand]:
                return self.minus(self.operand(operand))
            case "call", [name, *_]:
                raise self.refuse_call(str(name))
            case "conjunction", _:
                raise unsupported("tuples")
        raise InputError(f"expected a term, not a {node.data}")

    def leaf(self, token: Token) -> Term:
        """A variable or a constant."""
        raise NotImplementedError

    def operand(self, node: Node) -> Term:
        """A term that is computed with, or compared by size."""
        return self.term(node)

    def operation(self, left: Term, operator: str, right: Term) -> Term:
        operator = self.operators.get(operator, operator)
        return Operation.model_validate({"operator": operator, "left": left, "right": right})

    def minus(self, operand: Term) -> Term:
        return self.operation(0, "-", operand)

    def refuse_call(self, name: str) -> InputError:
        return unsupported("function symbols", excerpt(name + "(...)"))


def make_atom(symbol: str, terms: tuple[Term, ...]) -> Atom:
    if len(terms) > MAX_ARITY:
        raise InputError(f"an atom has more arguments than the limit of {MAX_ARITY:,}")
    return Atom(symbol=symbol, terms=terms)


def read_arity(text: str) -> int:
    if not text.isdecimal() or len(text) > 9 or int(text) > MAX_ARITY:
        raise InputError(f"an arity is a whole number up to {MAX_ARITY:,}, not {excerpt(text)}")
    return int(text)


def compare(left: Term, operator: str, right: Term, negated: bool = False) -> Comparison:
    operator = _OPPOSITE[operator] if negated else operator
    return Comparison.model_validate({"operator": operator, "left": left, "right": right})


def conjoin(parts: list[Alternatives]) -> Alternatives:
    _check_expansion(prod(map(len, parts)))
    return [tuple(chain.from_iterable(choice)) for choice in product(*parts)]


def _disjoin(parts: list[Alternatives]) -> Alternatives:
    _check_expansion(sum(map(len, parts)))
    return list(chain.from_iterable(parts))


def _check_expansion(count: int) -> None:
    if count > MAX_EXPANSION:
        raise InputError(
            f"the rule's heads and alternatives stand for more than the limit of "
            f"{MAX_EXPANSION:,} rules; give some alternatives a relation of their own"
        )


def _count_literals(node: Node) -> int:
    if kind(node) in ("conjunction", "disjunction", "negation"):
        return sum(_count_literals(part) for part in children(node) if kind(part) != "NOT")
    return max(1, len(children(node)) // 2) if kind(node) == "comparison" else 1
