"""From a parse tree to rules: what the dialects share. Each dialect overrides where it differs.

Models are made with `model_construct`, since the first validation would slow start-up.
"""

import os
import re
from collections.abc import Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import ClassVar

from lark import Token

from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import (
    Atom,
    Comparison,
    Location,
    Operation,
    Program,
    Rule,
    TableDeclaration,
    Term,
)
from datalog_verify.readers.limits import MAX_ARITY, check_arity, check_length
from datalog_verify.readers.preprocessing import Preprocessing
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.goals import (
    ALWAYS,
    Alternatives,
    Goal,
    Negated,
    check_expansion,
    compare,
    conjoin,
    disjoin,
)
from datalog_verify.readers.syntax.grammar import (
    Grammar,
    Node,
    check_nesting,
    children,
    kind,
    line_of,
    tokens,
)
from datalog_verify.readers.syntax.lexicon import placed, unsupported
from datalog_verify.readers.text import read_text


class Reader:
    """Reads one program."""

    grammar: ClassVar[Grammar]
    operators: ClassVar[Mapping[str, str]] = {}
    """The dialect's operators that the models spell in another way."""
    read_first: ClassVar[tuple[str, ...]] = ()
    """Kinds of directive that hold for the whole program, in the order in which to read them."""

    def __init__(self, file: Path | None = None) -> None:
        self.file = file
        self.file_name = None if file is None else str(file)
        self.lexicon = self.grammar.lexicon
        self.location = Location.model_construct(file=self.file_name)
        self.preprocessing = Preprocessing()
        self.rules: list[Rule] = []
        self.inputs: list[TableDeclaration] = []
        self.outputs: list[TableDeclaration] = []
        self.declarations: list[TableDeclaration] = []
        self.definitions: dict[str, Constant] = {}
        self.prefixes: dict[str, str] = {}
        self._relation = re.compile(self.lexicon.relation)
        self._constant = re.compile(self.lexicon.constant)
        constant = f"(?:{self.lexicon.constant})"
        self._fact = re.compile(
            rf"({self.lexicon.relation})\(( *{constant}(?: *, *{constant})* *)\) *\.\s*"
        )

    def read(self, text: str, beside: Sequence[tuple[Path, str]] = ()) -> Program:
        """`beside` are the texts of other files that the engine takes with this one."""
        try:
            for location, statement in sorted(self._gather(text, beside), key=self._turn):
                self.location = location
                self.statement(statement)
            self.finish()
        except InputError as error:
            raise placed(error, self.location.file, self.location.line) from None
        return Program.model_construct(
            rules=tuple(self.rules),
            dialect=self.grammar.folder.name,
            file=self.file,
            inputs=tuple(self.inputs),
            outputs=tuple(self.outputs),
            declarations=tuple(self.declarations),
            definitions=tuple(self.definitions.items()),
            prefixes=tuple(self.prefixes.items()),
        )

    def override(self, definition: str) -> None:
        """Take a constant from the engine's command line, before the program is read."""
        cause = f"-c is for clingo's programs, and this one is read as {self.grammar.folder.name}"
        raise InputError(cause, self.file_name)

    def read_atom(self, text: str) -> Atom:
        """One atom, with or without a final `.`."""
        match self.parse(text.strip().removesuffix(".") + "\n.", None):
            case [statement] if kind(statement) == "rule" and len(children(statement)) == 1:
                check_nesting(statement)
                return self.atom(children(statement)[0])
        raise InputError(f"expected one atom, not {excerpt(text)}")

    # Statements

    def parse(self, text: str, file: str | None) -> list[Node]:
        return self.grammar.parse(self.lexicon.blank_comments(text, file), file)

    def _gather(self, text: str, beside: Sequence[tuple[Path, str]]) -> list[tuple[Location, Node]]:
        """The statements of the text, then of the files that it includes, each file once."""
        statements = []
        sources = [(self.file, text), *beside]
        seen = set() if self.file is None else {self.file.resolve()}
        for file, source in sources:
            name = None if file is None else str(file)
            for node in self.parse(source, name):
                self.location = Location.model_construct(file=name, line=line_of(node))
                if kind(node) != "include":
                    statements.append((self.location, node))
                    continue
                path = _included_path(file, str(children(node)[0])[1:-1])
                if path.resolve() not in seen:
                    seen.add(path.resolve())
                    sources.append((path, read_text(path)))
        return statements

    def _turn(self, statement: tuple[Location, Node]) -> int:
        name = kind(statement[1])
        return self.read_first.index(name) if name in self.read_first else len(self.read_first)

    def statement(self, node: Node) -> None:
        if isinstance(node, Token):
            self._simple_facts(node)
            return
        check_nesting(node)
        if node.data == "rule":
            self.rule(*node.children)
        else:
            self.directive(node.data, node.children)

    def directive(self, name: str, parts: list[Node]) -> None:
        raise NotImplementedError

    def finish(self) -> None:
        """Do what needs the whole program."""

    def _simple_facts(self, facts: Token) -> None:
        file, line = self.location.file, facts.line or 1
        for fact in self._fact.finditer(facts):
            self.location = Location.model_construct(file=file, line=line)
            terms = tuple(map(self.fact_term, self._constant.findall(fact[2])))
            self.add(make_atom(self.relation(fact[1]), terms), ())
            line += fact[0].count("\n")

    def fact_term(self, spelling: str) -> Term:
        """An argument of a simple fact."""
        return self.constant(spelling)

    def rule(self, head: Node, body: Node | None = None) -> None:
        heads = self.heads(head)
        check_length(0 if body is None else _count_literals(body))
        alternatives = ALWAYS if body is None else self.alternatives(body)
        check_expansion(len(heads) * len(alternatives))
        self.combine(heads, alternatives)

    def combine(self, heads: list[Atom], body: Alternatives) -> None:
        for head, goals in product(heads, body):
            self.add(head, goals)

    def add(self, head: Atom, goals: tuple[Goal, ...]) -> None:
        rule = Rule.model_construct(
            head=head,
            body=goals and tuple(goal for goal in goals if isinstance(goal, Atom)),
            negated=goals and tuple(goal.atom for goal in goals if isinstance(goal, Negated)),
            conditions=goals and tuple(goal for goal in goals if isinstance(goal, Comparison)),
            location=self.location,
        )
        self.rules.append(self.refine(rule))

    def refine(self, rule: Rule) -> Rule:
        """The dialect's last word on a rule that has one head and no alternatives."""
        return rule

    def signature(self, name: Node, arity: Node) -> TableDeclaration:
        symbol = self.relation(str(name))
        return TableDeclaration.model_construct(
            name=symbol, arity=read_arity(str(arity)), location=self.location
        )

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
                return conjoin(parts) if self.is_conjunction(node) != negated else disjoin(parts)
            case "negation":
                return self.negation(children(node)[1], negated)
            case "comparison":
                return self.comparisons(children(node), negated)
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

    def comparisons(self, parts: list[Node], negated: bool) -> Alternatives:
        if len(parts) > 3:
            raise unsupported("chains of comparisons", "write each one by itself")
        left, operator, right = parts
        return [(self.comparison(left, str(operator), right, negated),)]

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

    def constant(self, spelling: str) -> Constant:
        return self.lexicon.read_constant(spelling)

    def leaf(self, token: Token) -> Term:
        """A variable or a constant."""
        raise NotImplementedError

    def operand(self, node: Node) -> Term:
        """A term that is computed with, or compared by size."""
        return self.term(node)

    def operation(self, left: Term, operator: str, right: Term) -> Term:
        operator = self.operators.get(operator, operator)
        return Operation.model_construct(operator=operator, left=left, right=right)

    def minus(self, operand: Term) -> Term:
        return self.operation(0, "-", operand)

    def refuse_call(self, name: str) -> InputError:
        return unsupported("function symbols", excerpt(name + "(...)"))


def make_atom(symbol: str, terms: tuple[Term, ...]) -> Atom:
    check_arity(len(terms))
    return Atom.model_construct(symbol=symbol, terms=terms)


def read_arity(text: str) -> int:
    if not text.isdecimal() or len(text) > 9 or int(text) > MAX_ARITY:
        raise InputError(f"an arity is a whole number up to {MAX_ARITY:,}, not {excerpt(text)}")
    return int(text)


def _included_path(includer: Path | None, name: str) -> Path:
    if includer is None:
        raise InputError("rule text cannot include files; pass the program's Path")
    path = includer.parent / name
    if not os.path.isfile(path):
        raise InputError(f"cannot find the included file {excerpt(name)} beside this one")
    return path


def _count_literals(node: Node) -> int:
    if kind(node) in ("conjunction", "disjunction", "negation"):
        return sum(_count_literals(part) for part in children(node) if kind(part) != "NOT")
    return max(1, len(children(node)) // 2) if kind(node) == "comparison" else 1
