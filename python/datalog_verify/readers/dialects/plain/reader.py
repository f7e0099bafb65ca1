"""Reads plain Datalog."""

from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar

from lark import Token

from datalog_verify.model.programs import Comparison, Term, Variable
from datalog_verify.readers.dialects.plain.values import LEXICON, NAME, NUMBER, QUOTED, is_variable
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.goals import compare
from datalog_verify.readers.syntax.grammar import Grammar, Node, kind, tokens
from datalog_verify.readers.syntax.lexicon import unsupported
from datalog_verify.readers.syntax.reader import Reader

# `%` and `//` open comments, except between two operands.
_OPERAND_FOLLOWS = r"(?= *\(*-?(?:[0-9]+|[A-Z_]\w*) *(?:[-+*/%=<>!,;.)]|$))"


class PlainReader(Reader):
    grammar = Grammar(
        Path(__file__).parent,
        LEXICON,
        terminals={
            "NAME": NAME,
            "NUMBER": NUMBER,
            "QUOTED": QUOTED,
            "MULTIPLY.6": rf"(?:%|//){_OPERAND_FOLLOWS}|\*|/(?![/*])|\\(?![=+])|(?:mod|rem|div)\b",
        },
        features={
            r"#(?:count|sum|min|max)\b|\b(?:count|sum|min|max)\b[^.\n]*[:{]": "aggregates",
            r"(?:^|(?<=\.))\s*:-": "rules with no head",
            r"\?-": "queries",
            r"\[": "lists",
            r"\.\.": "intervals",
            r"\*\*|\^": "powers",
            r"#\w+": "directives other than #show",
        },
    )
    operators: ClassVar[Mapping[str, str]] = {
        **dict.fromkeys(("==", "=:=", "is"), "="),
        **dict.fromkeys(("\\=", "\\==", "=\\=", "<>"), "!="),
        **dict.fromkeys(("rem", "\\"), "%"),
        "=<": "<=",
        "//": "/",
    }

    def directive(self, name: str, parts: list[Node]) -> None:
        self.outputs.append(self.signature(*parts))

    def leaf(self, token: Token) -> Term:
        if token.type == "VARIABLE":
            return Variable.model_construct(variable=token[1:])
        if token.type == "NAME" and is_variable(token):
            return Variable.model_construct(variable=str(token))
        return self.constant(str(token))

    def comparison(self, left: Node, operator: str, right: Node, negated: bool) -> Comparison:
        """Decimals can be ordered, though they are no operands of arithmetic."""
        operator = self.operators.get(operator, operator)
        return compare(self.term(left), operator, self.term(right), negated)

    def operand(self, node: Node) -> Term:
        term = self.term(node)
        if isinstance(term, str) and kind(node) in ("NUMBER", "minus"):
            number = excerpt("".join(tokens(node)))
            feature = "floats" if "." in term else "numbers that read as text"
            raise unsupported(f"{feature} in arithmetic", number)
        return term


READER = PlainReader
