"""Reads clingo's programs."""

from collections.abc import Mapping
from pathlib import Path
from typing import ClassVar

from lark import Token, Tree

from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import (
    Atom,
    Expression,
    Location,
    Operation,
    Term,
    Variable,
)
from datalog_verify.readers.dialects.clingo.pools import Pools
from datalog_verify.readers.dialects.clingo.values import LEXICON, NAME, NUMBER
from datalog_verify.readers.limits import MAX_ENUMERATED, MAX_NESTING
from datalog_verify.readers.syntax.arithmetic import ARITHMETIC
from datalog_verify.readers.syntax.goals import (
    ALWAYS,
    NEVER,
    Alternatives,
    check_expansion,
    conjoin,
)
from datalog_verify.readers.syntax.grammar import Grammar, Node, children, kind, tokens
from datalog_verify.readers.syntax.lexicon import DOUBLE_QUOTED, SIGNED_32, unsupported
from datalog_verify.readers.syntax.reader import Reader


class ClingoReader(Reader):
    grammar = Grammar(
        Path(__file__).parent,
        LEXICON,
        terminals={"NAME": NAME, "NUMBER": NUMBER, "STRING": DOUBLE_QUOTED},
        features={
            r"#(?:count|sum\+?|min|max)\b": "aggregates",
            r"#(?:minimi[sz]e|maximi[sz]e)|:~": "optimisation statements",
            r"#show[^.]*\.?": "#show statements other than `#show name/arity.`",
            r"#script|@\w": "scripts",
            r"#external": "external atoms",
            r"#program": "program parts other than base",
            r"#(?:inf|sup)": "#inf and #sup",
            r"#theory|&[a-z]": "theory atoms",
            r"#\w+": "directives of this kind",
            r"\{": "choice rules and aggregates",
            r"(?:^|(?<=\.))\s*:-(?!\s*\.)": "integrity constraints",
            r":(?!-)": "conditional literals",
            r"\|[^|\n]*\|": "absolute values",
            r"\|": "disjunctive heads",
            r"\*\*": "powers",
            r"[&?^~]": "bitwise operators",
            r",\s*\)|\(\s*\)": "tuples",
        },
    )
    operators: ClassVar[Mapping[str, str]] = {"==": "=", "<>": "!=", "\\": "%"}
    read_first = ("const",)

    def __init__(self, file: Path | None = None) -> None:
        super().__init__(file)
        self.written: dict[str, tuple[Node, Location]] = {}
        self.depth = 0
        self.enumerated = 0
        self.hidden_at: Location | None = None
        self.pools = Pools(lambda node: self._integer(self.term(node), "bounds of intervals"))

    def directive(self, name: str, parts: list[Node]) -> None:
        match name:
            case "const":
                if self.written.setdefault(str(parts[0]), (parts[1], self.location))[0] != parts[1]:
                    raise InputError(f"the constant {parts[0]} is defined twice")
            case "show":
                self.outputs.append(self.signature(*parts))
            case "defined":
                self.declarations.append(self.signature(*parts))
            case "hide":
                self.hidden_at = self.location

    def finish(self) -> None:
        for name, (_, location) in self.written.items():  # facts can use what no rule does
            self.location = location
            self.fact_term(name)
        if self.hidden_at is not None and not self.outputs:
            self.location = self.hidden_at
            raise InputError("`#show.` hides all atoms; add `#show name/arity.` for those to check")

    def rule(self, head: Node, body: Node | None = None) -> None:
        written = Tree("rule", [head] if body is None else [head, body])
        count = self.pools.count(written)
        if body is not None:
            check_expansion(count)
        self.enumerated += max(0, count - 1) * sum(1 for _ in tokens(written))
        if self.enumerated > MAX_ENUMERATED:
            raise InputError(
                f"pools and intervals stand for more than the limit of {MAX_ENUMERATED:,} "
                "names and constants; give these facts as a table"
            )
        for rule in self.pools.choices(written):
            super().rule(*children(rule))

    def heads(self, node: Node) -> list[Atom]:
        if kind(node) == "conjunction":  # in a head, clingo reads `,` as "or"
            raise unsupported("disjunctive heads")
        return super().heads(node)

    def is_conjunction(self, node: Node) -> bool:
        """In a body, `;` means the same as `,`."""
        return True

    def negation(self, operand: Node, negated: bool) -> Alternatives:
        if kind(operand) in ("conjunction", "disjunction"):
            raise InputError("only an atom or a comparison can be negated")
        return super().negation(operand, negated)

    def goal(self, node: Node, negated: bool) -> Alternatives:
        if kind(node) == "TRUTH":
            return ALWAYS if (node == "#true") != negated else NEVER
        return super().goal(node, negated)

    def comparisons(self, parts: list[Node], negated: bool) -> Alternatives:
        if negated:
            return super().comparisons(parts, negated)
        links = (parts[start : start + 3] for start in range(0, len(parts) - 1, 2))
        return conjoin([Reader.comparisons(self, link, negated) for link in links])

    def atom(self, node: Node) -> Atom:
        if kind(node) == "minus":
            raise unsupported("classically negated atoms")
        if kind(node) == "pooled_call":
            if self.pools.count(node) != 1:
                raise InputError("expected one atom, with no pool or interval")
            node = next(self.pools.choices(node))
        return super().atom(node)

    def term(self, node: Node) -> Term:
        match kind(node), children(node):
            case "call" | "pooled_call", [name]:
                return self.term(name)
            case "pooled_call", [name, *_]:
                raise self.refuse_call(str(name))
            case "minus", [_, Token(type="NUMBER") as number] if number[0] == "-":
                return self.minus(self.leaf(number))
        return super().term(node)

    def leaf(self, token: Token) -> Term:
        if token.type == "TRUTH":
            raise InputError(f"{token} is not a term")
        if token.type == "VARIABLE":
            return Variable.model_construct(variable=str(token))
        return self.fact_term(str(token))

    def fact_term(self, spelling: str) -> Term:
        if spelling not in self.written:
            return self.constant(spelling)
        if spelling not in self.definitions:
            self.definitions[spelling] = self._evaluate(self.written[spelling][0])
        return self.definitions[spelling]

    def _evaluate(self, definition: Node) -> Constant:
        size = sum(1 for _ in tokens(definition))
        self.depth += size
        if self.depth > MAX_NESTING:
            raise InputError(
                f"#const definitions form a cycle, or nest deeper than the limit of {MAX_NESTING}"
            )
        term = self.term(definition)
        self.depth -= size
        if isinstance(term, Variable | Expression):
            return self._integer(term, "values of #const")
        return term

    def _integer(self, term: Term, role: str) -> int:
        if isinstance(term, int):
            return term
        if isinstance(term, Operation):
            left, right = self._integer(term.left, role), self._integer(term.right, role)
            if right != 0 or term.operator not in "/%":
                value = ARITHMETIC[term.operator](left, right)
                if value in SIGNED_32:
                    return value
        raise unsupported(f"{role} that are not fixed 32-bit integers")

    def minus(self, operand: Term) -> Term:
        if isinstance(operand, str):
            raise unsupported("negated symbols", "-" + operand)
        return super().minus(operand)


READER = ClingoReader
