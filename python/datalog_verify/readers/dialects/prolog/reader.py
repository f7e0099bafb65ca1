"""Reads Prolog's clauses, as under tabling: the answers to the most general query."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar

from lark import Token, Tree

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import (
    Atom,
    Comparison,
    Operation,
    Required,
    Rule,
    Term,
    Variable,
)
from datalog_verify.model.rules import with_operands
from datalog_verify.readers.dialects.plain.values import is_variable
from datalog_verify.readers.dialects.prolog.modes import Modes
from datalog_verify.readers.dialects.prolog.negation import Negations
from datalog_verify.readers.dialects.prolog.structures import listed, structure
from datalog_verify.readers.dialects.prolog.values import (
    LEXICON,
    NAME,
    NUMBER,
    ON_NUMBERS,
    QUOTED,
    STRING,
    SYMBOL,
)
from datalog_verify.readers.limits import check_arity, check_shape
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.goals import ALWAYS, NEVER, Alternatives, Goal, compare
from datalog_verify.readers.syntax.grammar import Grammar, Node, children, kind, tokens
from datalog_verify.readers.syntax.lexicon import placed, unsupported
from datalog_verify.readers.syntax.local_negation import with_local_negation
from datalog_verify.readers.syntax.operands import hides_values, rewritten
from datalog_verify.readers.syntax.reader import Reader, make_atom

MAX_HELPER_RULES = 20_000

_ON_NUMBERS = {written: operator for operator, written in ON_NUMBERS.items()}
_ON_TERMS = {"=": "=", "==": "=", "\\=": "!=", "\\==": "!="}
_ON_TERMS |= {"@<": "<", "@=<": "<=", "@>": ">", "@>=": ">="}
_AGGREGATES = {"findall", "bagof", "setof", "aggregate_all", "aggregate", "forall"}


class PrologReader(Reader):
    grammar = Grammar(
        Path(__file__).parent,
        LEXICON,
        terminals={
            "NAME": NAME,
            "NUMBER": NUMBER,
            "QUOTED": QUOTED,
            "STRING": STRING,
            # Elsewhere the same signs are operators.
            "SYMBOL.3": rf"(?![^\W\d])(?:{SYMBOL})(?=\s*[,)\]|]|\s+\.)",
        },
        features={
            r":-\s*table\b[^.]*": "tabling modes",
            r"(?:^|(?<=\.))\s*[:?]-": "directives other than table, dynamic and discontiguous",
            r"!": "cuts",
            r"-->": "grammar rules",
            r"\*?->": "conditionals",
            r"\*\*|\^": "powers",
            r"/\\|\\/|<<|>>|\bxor\b": "bitwise operators",
            r"/": "divisions with `/`, which can give floats,",
            r"0'": "character codes",
            r"#[=<>\\]": "constraints",
            r":(?!-)": "modules",
        },
    )
    operators: ClassVar[Mapping[str, str]] = {"//": "/", "rem": "%"}

    def __init__(self, file: Path | None = None) -> None:
        super().__init__(file)
        self.modes: Modes | None = None
        self.negations = Negations()

    def parse(self, text: str, file: str | None) -> list[Node]:
        """To Prolog, `not(a) = X` compares a term, and negates nothing."""
        statements = super().parse(text, file)
        trees = (each for each in statements if isinstance(each, Tree))
        for negation in (node for tree in trees for node in tree.find_data("negation")):
            match negation.children:
                case [Token() as sign, Tree(data="comparison", children=[_, Token() as test, *_])]:
                    left = text[sign.end_pos : test.start_pos]
                    left = re.sub(f"{QUOTED}|{STRING}|{LEXICON.comment}", " ", left)
                    if left.startswith("(") and left.count("(") == left.count(")"):
                        feature = f"terms that start with {sign} on the left of a comparison"
                        raise placed(unsupported(feature), file, sign.line)
        return statements

    def directive(self, name: str, parts: list[Node]) -> None:
        self.declarations += (self.signature(*children(part)) for part in parts[1:])

    def rule(self, head: Node, body: Node | None = None) -> None:
        if kind(head) == "conjunction":
            raise InputError("a Prolog clause has one head")
        self.modes = None if body is None else Modes(head, body)
        super().rule(head, body)

    def negation(self, operand: Node, negated: bool) -> Alternatives:
        if self.modes is not None and self.modes.needs_helper(operand):
            return [(self.negations.negate(self.alternatives(operand)),)]
        return super().negation(operand, negated)

    def add(self, head: Atom, goals: tuple[Goal, ...]) -> None:
        super().add(head, goals and self.negations.resolve(head.relation, goals, self.location))

    def finish(self) -> None:
        written = {atom.symbol for rule in self.rules for atom in (rule.head, *rule.body)}
        for count, (helper, goals) in enumerate(self.negations.rules()):
            self.location = helper.location
            if helper.head.symbol in written:
                raise InputError(f"the name {excerpt(helper.head.symbol)} is reserved")
            if count > MAX_HELPER_RULES:
                raise InputError(
                    f"negations need more than the limit of {MAX_HELPER_RULES:,} rules"
                )
            super().add(helper.head, goals)
        self.rules = with_local_negation(self.rules, self.declarations)
        if hides_values(self.rules):
            self.rules = rewritten(self.rules, _with_watched_operands)

    def goal(self, node: Node, negated: bool) -> Alternatives:
        if node == "!":
            raise unsupported("cuts")
        if node in ("true", "fail", "false"):
            return ALWAYS if (node == "true") != negated else NEVER
        if kind(node) == "call" and children(node)[0] in _AGGREGATES:
            raise unsupported("aggregates", str(children(node)[0]))
        return super().goal(node, negated)

    def names_relation(self, name: Token, applied: bool) -> bool:
        return name.type == "QUOTED" or (name.type == "NAME" and not is_variable(name))

    def atom(self, node: Node) -> Atom:
        for argument in children(node)[1:] if kind(node) == "call" else ():
            self._unevaluated(argument)
        return super().atom(node)

    def term(self, node: Node) -> Term:
        match kind(node), children(node):
            case "call", [Token() as name, *arguments] if self.names_relation(name, True):
                check_arity(len(arguments))
                return structure(self.relation(name), list(map(self._unevaluated, arguments)))
            case "list", parts:
                items = list(map(self._unevaluated, children(parts[0]))) if parts else []
                term = listed(items, *map(self._unevaluated, parts[1:]))
                check_shape(Rule.model_construct(head=make_atom("", (term,))))
                return term
        return super().term(node)

    def comparison(self, left: Node, operator: str, right: Node, negated: bool) -> Comparison:
        if operator == "is":
            return compare(self._unevaluated(left), "=", self._evaluated(right), negated)
        if operator in _ON_NUMBERS:
            sides, operator = map(self._evaluated, (left, right)), _ON_NUMBERS[operator]
        else:
            sides, operator = map(self._unevaluated, (left, right)), _ON_TERMS[operator]
        return compare(next(sides), operator, next(sides), negated)

    def _unevaluated(self, node: Node) -> Term:
        """Outside `is` and its kin, `X + 1` and even `- 1` are structures."""
        term = self.term(node)
        if kind(node) in ("call", "list"):
            return term
        written = list(tokens(node))
        is_signed = len(written) == 2 and written[0].end_pos == written[1].start_pos
        if isinstance(term, Operation) or not (isinstance(node, Token) or is_signed):
            raise unsupported("operators in terms", "compute the value with `is` first")
        return term

    def _evaluated(self, node: Node) -> Term:
        term = self.operand(node)
        return self.operation(term, "+", 0) if isinstance(term, Variable) else term

    def leaf(self, token: Token) -> Term:
        if token.type == "NAME" and is_variable(token):
            return Variable.model_construct(variable=str(token))
        return self.constant(str(token))

    def operand(self, node: Node) -> Term:
        if kind(node) == "call":
            raise unsupported("arithmetic functions", excerpt(f"{children(node)[0]}(...)"))
        term = self.term(node)
        if not isinstance(term, int | Variable | Operation):
            written = excerpt("".join(tokens(node)))
            raise unsupported("floats, atoms and strings in arithmetic", written)
        return term


def _with_watched_operands(term: Term) -> Term:
    """Prolog also computes with floats, and evaluates a term that a variable stands for."""

    def watched(operand: Term) -> Term:
        if not isinstance(operand, Variable):
            return operand
        number = Operation.model_construct(operator="+", left=operand, right=0)
        message = "arithmetic with other values than integers is not supported"
        return Required.model_construct(operand=number, message=message)

    return with_operands(term, watched) if isinstance(term, Operation) else term


READER = PrologReader
