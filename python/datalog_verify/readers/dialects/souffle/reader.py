"""Reads Soufflé's programs. One that declares no relation is read without types."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path

from lark import Token

from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import (
    Atom,
    ColumnType,
    Location,
    Program,
    Rule,
    TableDeclaration,
    Term,
    Variable,
)
from datalog_verify.model.rules import rule_constants, subterms
from datalog_verify.readers.dialects.souffle.components import instantiate
from datalog_verify.readers.dialects.souffle.directives import (
    STORAGES,
    declare_input,
    declare_output,
    declare_stored,
)
from datalog_verify.readers.dialects.souffle.functors import Extrema, power
from datalog_verify.readers.dialects.souffle.inlining import inline
from datalog_verify.readers.dialects.souffle.numbers import needs_64_bits
from datalog_verify.readers.dialects.souffle.sources import Sources
from datalog_verify.readers.dialects.souffle.types import (
    BASE_TYPES,
    is_typed,
    is_unsigned,
    resolve_types,
    typed_rule,
    unsigned,
)
from datalog_verify.readers.dialects.souffle.values import LEXICON, NAME, NUMBER
from datalog_verify.readers.dialects.souffle.variants import with_word_size
from datalog_verify.readers.dialects.souffle.zeros import MinusZero, with_either_zero
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.goals import (
    ALWAYS,
    NEVER,
    Alternatives,
    Goal,
    check_expansion,
    conjoin,
    terms_of_goal,
)
from datalog_verify.readers.syntax.grammar import Grammar, Node, children, kind, tokens
from datalog_verify.readers.syntax.lexicon import DOUBLE_QUOTED, unsupported
from datalog_verify.readers.syntax.reader import Reader, read_arity

_FUNCTIONS = {
    **dict.fromkeys(("cat", "strlen", "substr", "match", "contains"), "string functions"),
    **dict.fromkeys(("to_float", "to_number", "to_string", "to_unsigned", "ord"), "conversions"),
    **dict.fromkeys(("autoinc", "recursive_iteration_cnt"), "counters"),
    **dict.fromkeys(("bnot", "lnot"), "bitwise and logical operators"),
    **dict.fromkeys(("__FILE__", "__LINE__", "__INCL__", "RAM_DOMAIN_SIZE"), "macros"),
    "range": "ranges",
    "nil": "records",
}
# These change how Soufflé works or reports, and not what it should derive.
_NEUTRAL_PRAGMAS = {
    *("magic-transform", "magic-transform-exclude", "inline-exclude", "disable-transformers"),
    *("jobs", "legacy", "no-warn", "suppress-warnings", "verbose", "profile", "provenance"),
}


class SouffleReader(Reader):
    grammar = Grammar(
        Path(__file__).parent,
        LEXICON,
        terminals={
            "NAME": rf"(?!choice-domain){NAME}(?![\w?]|\.[A-Za-z_])",
            "NUMBER": NUMBER,
            "STRING": DOUBLE_QUOTED,
        },
        features={
            r"\.functor\b|@\w": "user-defined functors",
            r"\.lattice\b|<>": "lattices",
            r"\.limitsize\b": "size limits",
            r"@!?\[": "annotations",
            "choice-domain": "choice domains",
            r"\b(?:count|sum|min|max|mean)\b[^:;{}]*:(?!-)": "aggregates",
            r"\[": "records",
            r"\$\w|\.type\b[^.]*\{": "algebraic data types",
            r"\$": "counters",
            r"\b(?:b(?:and|or|xor|not|shl|shru?)|l(?:and|or|xor|not))\b\s*\S": (
                "bitwise and logical operators"
            ),
        },
    )
    read_first = ("type", "declaration")

    def __init__(self, file: Path | None = None) -> None:
        super().__init__(file)
        self.parents: dict[str, list[str]] = {}
        self.types: dict[str, ColumnType] = {}
        self.columns: dict[str, tuple[ColumnType, ...]] = {}
        self.attributes: dict[str, list[str]] = {}
        self.casts: list[tuple[Term, ColumnType]] = []
        self.extrema = Extrema()
        self.needs_64_bits = False
        self.inline: set[str] = set()

    def read(self, text: str, beside: Sequence[tuple[Path, str]] = ()) -> Program:
        self.sources = Sources(self.parse, self.file, self.preprocessing)
        program = super().read(text, beside)
        if self.sources.word_size:
            program = with_word_size(program, self.sources.word_size)
        return with_word_size(program, 64) if self.needs_64_bits else program

    def _gather(self, text: str, beside: Sequence[tuple[Path, str]]) -> list[tuple[Location, Node]]:
        return instantiate(self.sources.statements(text))

    def finish(self) -> None:
        marked = self.inline.difference(table.name for table in (*self.inputs, *self.outputs))
        with_floats = {name for name in marked if "float" in self.columns[name]}
        self.rules, gone = inline(self.rules, marked, with_floats)
        self.declarations = [each for each in self.declarations if each.name not in gone]

    def directive(self, name: str, parts: list[Node]) -> None:
        match name, parts:
            case "type", [Token(type="OLD_TYPE") as keyword, defined]:
                self._type(str(defined), [keyword[1:].removesuffix("_type")])
            case "type", [defined, *parents]:
                self._type(str(defined), list(map(str, parents)) or ["symbol"])
            case "declaration", [names, *rest]:
                attributes = [children(part) for part in rest if kind(part) == "attribute"]
                types = [str(type_name) for _, type_name in attributes]
                qualifiers = {str(part) for part in rest if kind(part) == "QUALIFIER"}
                for relation in children(names):
                    self.attributes[str(relation)] = [str(name) for name, _ in attributes]
                    self._declare(str(relation), tuple(map(self._base_type, types)), qualifiers)
            case "io", [keyword, names, *listed]:
                options = {str(key): self._option(value) for key, value in map(children, listed)}
                for relation in children(names):
                    self._io(str(keyword)[1:], str(relation), options)
            case "pragma", [key, *_] if self._option(key) not in _NEUTRAL_PRAGMAS:
                raise unsupported(f"pragmas such as {excerpt(str(key))}")
            case _:
                assert name in ("pragma", "hint")

    def _type(self, name: str, parents: list[str]) -> None:
        if name in self.parents or name in BASE_TYPES:
            raise InputError(f"the type {name} is defined twice")
        self.parents[name] = parents

    def _base_type(self, name: str) -> ColumnType:
        self.types = self.types or resolve_types(self.parents)
        if name not in self.types:
            raise InputError(f"the type {name} is not defined in terms of a base type")
        if any(self.types.get(parent) != self.types[name] for parent in self.parents.get(name, ())):
            raise InputError(f"the members of the union {name} do not have one base type")
        return self.types[name]

    def _declare(self, name: str, types: tuple[ColumnType, ...], qualifiers: set[str]) -> None:
        if name in self.columns:
            raise InputError(f"the relation {name} is declared twice")
        if name in _FUNCTIONS:
            raise InputError(f"{name} is a reserved word")
        self.columns[name] = types
        self.declarations.append(self._table(name))
        for keyword in qualifiers & {"input", "output"}:
            self._io(keyword, name, {})
        if "inline" in qualifiers:
            self.inline.add(name)
        if "eqrel" in qualifiers:
            self._close_as_equivalence(name)

    def _close_as_equivalence(self, name: str) -> None:
        """Symmetry and transitivity, which make it reflexive on the values that it holds."""
        x, y, z = (Variable.model_construct(variable=letter) for letter in "xyz")

        def pair(*terms: Term) -> Atom:
            return Atom.model_construct(symbol=name, terms=terms)

        self.add(pair(y, x), (pair(x, y),))
        self.add(pair(x, z), (pair(x, y), pair(y, z)))

    def _table(self, name: str) -> TableDeclaration:
        if self.columns and name not in self.columns:
            raise InputError(f"the relation {name} is not declared")
        types = self.columns.get(name)
        arity = None if types is None else read_arity(str(len(types)))
        return TableDeclaration.model_construct(
            name=name, arity=arity, types=types, location=self.location
        )

    def _io(self, keyword: str, name: str, options: dict[str, str]) -> None:
        table = self._table(name)
        if options.get("IO") in STORAGES and keyword != "printsize":
            tables = self.inputs if keyword == "input" else self.outputs
            tables.append(declare_stored(table, options, self.attributes.get(name, ())))
        elif keyword == "input":
            self.inputs.append(declare_input(table, options))
        elif keyword == "output":  # .printsize writes no rows
            self.outputs.append(declare_output(table, options, self.attributes.get(name, ())))

    def _option(self, value: Node) -> str:
        return str(self.constant(str(value)) if kind(value) == "STRING" else value)

    def rule(self, head: Node, body: Node | None = None) -> None:
        if kind(head) == "comparison" and children(head)[1] == "<=":
            raise unsupported("subsumptive rules")
        self.extrema = Extrema({*tokens(head), *tokens(body or head)})
        super().rule(head, body)
        self.casts.clear()

    def combine(self, heads: list[Atom], body: Alternatives) -> None:
        start = len(self.rules)
        for head, goals in product(heads, body):
            terms = [term for goal in (head, *goals) for term in terms_of_goal(goal)]
            super().combine([head], conjoin([[goals], self.extrema.needed_by(terms)]))
            check_expansion(len(self.rules) - start)

    def add(self, head: Atom, goals: tuple[Goal, ...]) -> None:
        super().add(head, goals)
        if goals and self.columns:
            self.rules += with_either_zero(self.rules.pop())

    def refine(self, rule: Rule) -> Rule:
        is_fact = not (rule.body or rule.negated or rule.conditions)
        if not self.columns:
            self.needs_64_bits |= any(
                needs_64_bits(each, "integer") and needs_64_bits(each, "unsigned")
                for each in rule_constants(rule)
            )
        elif not (is_fact and is_typed(rule.head, self.columns)):
            rule, is_wide = typed_rule(rule, self.columns, self.casts)
            self.needs_64_bits |= is_wide
        return rule

    def negation(self, operand: Node, negated: bool) -> Alternatives:
        return self.alternatives(operand, not negated)

    def goal(self, node: Node, negated: bool) -> Alternatives:
        if node in ("true", "false"):
            return ALWAYS if (node == "true") != negated else NEVER
        return super().goal(node, negated)

    def names_relation(self, name: Token, applied: bool) -> bool:
        if name in ("match", "contains") and self.columns:
            raise self.refuse_call(name)
        return applied

    def term(self, node: Node) -> Term:
        match kind(node), children(node):
            case "call", ["as", operand, Token(type="NAME") as target]:
                return self._cast(self.term(operand), self._base_type(target))
            case "call", [Token(value="min" | "max") as name, first, *rest] if rest:
                result = self.term(first)
                for argument in rest:
                    result = self.extrema.define(name, result, self.term(argument))
                return result
            case "power", [base, exponent]:
                return power(self.term(base), self.term(exponent))
        return super().term(node)

    def _cast(self, term: Term, base: ColumnType) -> Term:
        """Within one base type a cast changes nothing. Typing refuses any other."""
        has_unsigned = any(map(is_unsigned, subterms(term)))
        if (base == "float" and not isinstance(term, Variable)) or (
            base != "unsigned" and has_unsigned
        ):
            raise unsupported("conversions between base types")
        self.casts.append((term, base))
        return unsigned(term) if base == "unsigned" else term

    def constant(self, spelling: str) -> Constant:
        value = super().constant(spelling)
        return MinusZero() if value == 0 and spelling[0] == "-" and self.columns else value

    def leaf(self, token: Token) -> Term:
        if token.type != "NAME":
            constant = self.constant(str(token))
            return unsigned(constant) if token[-1] == "u" and self.columns else constant
        if token in _FUNCTIONS and self.columns:
            raise self.refuse_call(token)
        if "." in token:
            raise InputError(f"a variable cannot have a qualified name: {excerpt(token)}")
        return Variable.model_construct(variable=str(token))

    def refuse_call(self, name: str) -> InputError:
        return unsupported(_FUNCTIONS.get(name, "user-defined functors"), name)


READER = SouffleReader
