"""Reads clingo's programs."""

from collections.abc import Iterator
from pathlib import Path

from lark import Token, Tree

from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom, Element, Location, TableDeclaration
from datalog_verify.readers.dialects.clingo.aggregates import (
    MIRRORED,
    Guard,
    guarded,
    none_of,
    watched,
)
from datalog_verify.readers.dialects.clingo.pools import Pools
from datalog_verify.readers.dialects.clingo.shown import hidden_name, showing, shown_atom
from datalog_verify.readers.dialects.clingo.terms import (
    TermReader,
    fixed_integer,
    with_watched_sign,
)
from datalog_verify.readers.dialects.clingo.values import LEXICON, NAME, NUMBER
from datalog_verify.readers.limits import MAX_ENUMERATED, MAX_EXPANSION
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.goals import (
    ALWAYS,
    NEVER,
    Alternatives,
    check_expansion,
    conjoin,
    disjoin,
    element,
)
from datalog_verify.readers.syntax.grammar import (
    Grammar,
    Node,
    check_nesting,
    children,
    kind,
    tokens,
)
from datalog_verify.readers.syntax.lexicon import DOUBLE_QUOTED, unsupported
from datalog_verify.readers.syntax.operands import hides_values, rewritten
from datalog_verify.readers.syntax.reader import Reader, make_atom


class ClingoReader(TermReader):
    grammar = Grammar(
        Path(__file__).parent,
        LEXICON,
        terminals={"NAME": NAME, "NUMBER": NUMBER, "STRING": DOUBLE_QUOTED},
        features={
            r"#(?:minimi[sz]e|maximi[sz]e)|:~": "optimisation statements",
            r"#script|@\w": "scripts",
            r"#external": "external atoms",
            r"#program": "program parts other than base",
            r"#(?:inf|sup)": "#inf and #sup",
            r"#theory|&[a-z]": "theory atoms",
            r"#\w+": "directives of this kind",
            r"\{": "choice rules and aggregates with no function",
            r"(?:^|(?<=\.))\s*:-(?!\s*\.)": "integrity constraints",
            r":(?!-)": "conditional literals in heads",
            r"\|[^|\n]*\|": "absolute values",
            r"\|": "disjunctive heads",
            r"\*\*": "powers",
            r"[&?^~]": "bitwise operators",
        },
    )
    read_first = ("const",)

    def __init__(self, file: Path | None = None) -> None:
        super().__init__(file)
        self.enumerated = 0
        self.hidden_at: Location | None = None
        self.pools = Pools(self._bound)
        self.overridden: set[str] = set()
        self.shown: dict[Relation, Location] = {}

    def override(self, definition: str) -> None:
        try:
            (statement,) = self.parse(f"#const {definition}\n.", None)
        except (InputError, ValueError):
            raise InputError(f"-c takes NAME=TERM, not {excerpt(str(definition))}") from None
        check_nesting(statement)
        name, value = children(statement)
        if name in self.overridden:
            raise InputError(f"-c gives the constant {name} twice")
        self.overridden.add(str(name))
        self.written[str(name)] = value, self.location

    def directive(self, name: str, parts: list[Node]) -> None:
        match name:
            case "const" if parts[0] not in self.overridden:
                if self.written.setdefault(str(parts[0]), (parts[1], self.location))[0] != parts[1]:
                    raise InputError(f"the constant {parts[0]} is defined twice")
            case "show":
                self._show(parts)
            case "defined":
                self.declarations.append(self.signature(*parts))
            case "hide":
                self.hidden_at = self.location

    def finish(self) -> None:
        for name, (_, location) in self.written.items():  # facts can use what no rule does
            self.location = location
            self.fact_term(name)
        self._show_terms()
        if self.hidden_at is not None and not self.outputs:
            self.location = self.hidden_at
            raise InputError("`#show.` hides all atoms; add `#show name/arity.` for those to check")
        if hides_values(self.rules):
            self.rules = rewritten(self.rules, with_watched_sign)

    def _show(self, parts: list[Node]) -> None:
        match parts:
            case [Tree(children=[Token(type="NAME") as name, "/", Token(type="NUMBER") as arity])]:
                self.outputs.append(self.signature(name, arity))
                return
        written = Tree("show", [Tree("arguments", parts[:1]), *parts[1:]])
        for choice in self._choices(written, is_rule=True):
            term, *body = children(choice)
            atom = shown_atom(self.term(children(term)[0]))
            self.shown.setdefault(atom.relation, self.location)
            goals = conjoin([self.alternatives(part) for part in body])
            self.combine([make_atom(hidden_name(atom.symbol), atom.terms)], goals)

    def _show_terms(self) -> None:
        listed = {(table.name, table.arity) for table in self.outputs}
        is_selective = bool(listed) or self.hidden_at is not None
        rules = list(self.rules)
        for relation, location in self.shown.items():
            hides_atoms = is_selective and relation not in listed
            self.rules += showing(relation, location, rules, hides_atoms=hides_atoms)
            if hides_atoms:
                name, arity = relation
                table = TableDeclaration.model_construct(name=name, arity=arity, location=location)
                self.outputs.append(table)

    def rule(self, head: Node, body: Node | None = None) -> None:
        written = Tree("rule", [head] if body is None else [head, body])
        for rule in self._choices(written, is_rule=body is not None):
            super().rule(*children(rule))

    def _bound(self, node: Node) -> int | None:
        is_pool = _holds(node, "disjunction", "interval")
        return None if is_pool else fixed_integer(self.term(node))

    def _choices(self, written: Node, *, is_rule: bool) -> Iterator[Node]:
        pools = self.pools
        count = pools.count(written)
        if is_rule and count > MAX_EXPANSION:
            pools = Pools(lambda _: None)
            check_expansion(count := pools.count(written))
        self.enumerated += max(0, count - 1) * sum(1 for _ in tokens(written))
        if self.enumerated > MAX_ENUMERATED:
            raise InputError(
                f"pools and intervals stand for more than the limit of {MAX_ENUMERATED:,} "
                "names and constants; give these facts as a table"
            )
        return pools.choices(written)

    def heads(self, node: Node) -> list[Atom]:
        if kind(node) == "conjunction":  # in a head, clingo reads `,` as "or"
            raise unsupported("disjunctive heads")
        if kind(node) == "aggregate":
            raise unsupported("aggregates in heads")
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
        if kind(node) == "aggregate":
            return self._aggregate(children(node), negated)
        if kind(node) == "conditional":
            return self._conditional(node)
        return super().goal(node, negated)

    def comparisons(self, parts: list[Node], negated: bool) -> Alternatives:
        if negated:
            return super().comparisons(parts, negated)
        if any(_holds(part, "interval") for part in parts[2:-1]):
            raise unsupported("intervals in the middle of a chain of comparisons")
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

    # Aggregates and conditional literals

    def _aggregate(self, parts: list[Node], negated: bool) -> Alternatives:
        at = next(at for at, part in enumerate(parts) if kind(part) == "set")
        before, (function, *written), after = parts[:at], children(parts[at]), parts[at + 1 :]
        guards = []
        if before:
            guards.append(Guard(MIRRORED[self._relation_in(before[1:])], self.term(before[0])))
        if after:
            guards.append(Guard(self._relation_in(after[:-1]), self.term(after[-1])))
        elements: list[Element] = []
        for each in written:
            for choice in self._choices(each, is_rule=True):
                terms, condition = [], children(choice)
                if condition and kind(condition[0]) == "arguments":
                    terms, condition = children(condition[0]), condition[1:]
                row = tuple(map(self.term, terms))
                elements += (element(row, goals) for goals in self._condition(condition))
        check_expansion(len(elements))
        return guarded(str(function)[1:], elements, guards, negated)

    def _relation_in(self, written: list[Node]) -> str:
        operator = str(written[0]) if written else "<="
        return self.operators.get(operator, operator)

    def _conditional(self, node: Node) -> Alternatives:
        """`a : b` holds if there is no way in which `b` holds and `a` fails."""
        literal, *condition = children(node)
        if self.pools.count(literal) != 1 or _holds(literal, "interval", "aggregate"):
            raise unsupported("pools, intervals and aggregates before a condition")
        literal = next(self.pools.choices(literal))
        if kind(literal) == "negation":
            fails = self.alternatives(children(literal)[1])
        else:
            fails = self.alternatives(literal, negated=True)
        choices = self._choices(Tree("condition", condition), is_rule=True)
        holds = disjoin([self._condition(children(choice)) for choice in choices])
        elements = [element((), a + watched(b)) for a in holds for b in fails]
        check_expansion(len(elements))
        return [(none_of(elements),)]

    def _condition(self, parts: list[Node]) -> Alternatives:
        if any(_holds(part, "aggregate") for part in parts):
            raise InputError("a condition cannot hold an aggregate")
        return conjoin([self.alternatives(part) for part in parts])


def _holds(node: Node, *kinds: str) -> bool:
    return kind(node) in kinds or any(_holds(part, *kinds) for part in children(node))


READER = ClingoReader
