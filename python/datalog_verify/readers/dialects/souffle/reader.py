"""Reads Soufflé's programs. One that declares no relation is read without types."""

from collections.abc import Sequence
from functools import partial, reduce
from itertools import product
from pathlib import Path

from lark import Token, Tree

from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError, UnsupportedError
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
from datalog_verify.model.rules import compound, rule_constants
from datalog_verify.readers.dialects.souffle.aggregate_syntax import aggregate, aggregate_keyword
from datalog_verify.readers.dialects.souffle.components import instantiate
from datalog_verify.readers.dialects.souffle.directives import (
    STORAGES,
    declare_input,
    declare_output,
    declare_stored,
)
from datalog_verify.readers.dialects.souffle.functors import (
    ARITIES,
    SIGNATURES,
    Extrema,
    functor,
    is_plain,
    power,
)
from datalog_verify.readers.dialects.souffle.inlining import inline
from datalog_verify.readers.dialects.souffle.numbers import needs_64_bits
from datalog_verify.readers.dialects.souffle.records import definitions
from datalog_verify.readers.dialects.souffle.sources import Sources
from datalog_verify.readers.dialects.souffle.spelling import NIL, RECORD
from datalog_verify.readers.dialects.souffle.typed_rules import is_typed, typed_rule
from datalog_verify.readers.dialects.souffle.types import Shape, Types, column_type
from datalog_verify.readers.dialects.souffle.unused import Uncovered, relations_in
from datalog_verify.readers.dialects.souffle.values import LEXICON, NAME, NUMBER
from datalog_verify.readers.dialects.souffle.variants import with_word_size
from datalog_verify.readers.dialects.souffle.words import unsigned
from datalog_verify.readers.dialects.souffle.zeros import MinusZero, with_either_zero
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.goals import (
    ALWAYS,
    NEVER,
    Alternatives,
    Goal,
    check_expansion,
    compare,
    conjoin,
    terms_of_goal,
)
from datalog_verify.readers.syntax.grammar import Grammar, Node, children, kind, tokens
from datalog_verify.readers.syntax.lexicon import DOUBLE_QUOTED, unsupported
from datalog_verify.readers.syntax.reader import Reader, read_arity

_UNCOVERED = {
    "match": "regular expressions",
    **dict.fromkeys(("autoinc", "recursive_iteration_cnt"), "counters"),
    **dict.fromkeys(("__FILE__", "__LINE__", "__INCL__", "RAM_DOMAIN_SIZE"), "macros"),
}
_RESERVED = {*_UNCOVERED, *SIGNATURES, "range", "nil", "bnot", "lnot"}
_NEEDS_TYPES = {
    "aggregate": "aggregates",
    "record": "records",
    "branch": "algebraic data types",
    **dict.fromkeys(("infix", "prefix"), "bitwise and logical operators"),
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
            "AGGREGATE.2": aggregate_keyword(),
            "STRING": DOUBLE_QUOTED,
        },
        features={
            r"@@\w": "user-defined aggregates",
            r"\.lattice\b|<>": "lattices",
            r"@!?\[": "annotations",
        },
    )
    read_first = ("type", "declaration")

    def __init__(self, file: Path | None = None) -> None:
        super().__init__(file)
        self.types = Types()
        self.columns: dict[str, tuple[ColumnType, ...]] = {}
        self.attributes: dict[str, list[str]] = {}
        self.uncovered = Uncovered()
        self.in_aggregate = self.in_query = False
        self.extrema = Extrema()
        self.needs_64_bits = False
        self.inline: set[str] = set()

    def read(self, text: str, beside: Sequence[tuple[Path, str]] = ()) -> Program:
        self.sources = Sources(self.parse, self.file, self.preprocessing)
        program = super().read(text, beside)
        if shapes := definitions(self.types):
            program = program.model_copy(update={"definitions": tuple(shapes.items())})
        if self.sources.word_size:
            program = with_word_size(program, self.sources.word_size)
        return with_word_size(program, 64) if self.needs_64_bits else program

    def _gather(self, text: str, beside: Sequence[tuple[Path, str]]) -> list[tuple[Location, Node]]:
        return instantiate(self.sources.statements(text))

    def finish(self) -> None:
        self.uncovered.check(self.rules, self.outputs)
        marked = self.inline.difference(table.name for table in (*self.inputs, *self.outputs))
        with_floats = {name for name in marked if "float" in self.columns[name]}
        self.rules, gone = inline(self.rules, marked, with_floats)
        self.declarations = [each for each in self.declarations if each.name not in gone]

    def read_atom(self, text: str) -> Atom:
        self.in_query = True
        return super().read_atom(text)

    def directive(self, name: str, parts: list[Node]) -> None:
        match name, parts:
            case "type", [Token(type="OLD_TYPE") as keyword, defined]:
                self.types.derive(str(defined), [keyword[1:].removesuffix("_type")])
            case "type", [defined, Tree(), *_]:
                self.types.construct(str(defined), _shape(parts[1:]))
            case "type", [defined, *parents]:
                self.types.derive(str(defined), list(map(str, parents)) or ["symbol"])
            case "declaration", [names, *rest]:
                attributes = [children(part) for part in rest if kind(part) == "attribute"]
                types = [str(type_name) for _, type_name in attributes]
                qualifiers = {str(part) for part in rest if kind(part) == "QUALIFIER"}
                for relation in children(names):
                    self.attributes[str(relation)] = [str(name) for name, _ in attributes]
                    self._declare(str(relation), tuple(map(self.types.root, types)), qualifiers)
                    if "choice" in map(kind, rest):
                        self._refuse([str(relation)], unsupported("choice domains"))
            case "io", [".limitsize", names, *_]:
                self._refuse(list(map(str, children(names))), unsupported("size limits"))
            case "io", [keyword, names, *listed]:
                options = {str(key): self._option(value) for key, value in map(children, listed)}
                for relation in children(names):
                    self._io(str(keyword)[1:], str(relation), options)
            case "pragma", [key, *_] if self._option(key) not in _NEUTRAL_PRAGMAS:
                raise unsupported(f"pragmas such as {excerpt(str(key))}")
            case _:
                assert name in ("pragma", "hint", "functor")

    def _declare(self, name: str, roots: tuple[str, ...], qualifiers: set[str]) -> None:
        if name in self.columns:
            raise InputError(f"the relation {name} is declared twice")
        if name in _RESERVED:
            raise InputError(f"{name} is a reserved word")
        self.types.relations[name], self.columns[name] = roots, tuple(map(column_type, roots))
        if "inline" not in qualifiers:
            self.uncovered.arities[name] = len(roots)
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
            self._refuse(relations_in(children(head)[0]), unsupported("subsumptive rules"))
            return
        self.extrema = Extrema({*tokens(head), *tokens(body or head)})
        start, self.in_aggregate = len(self.rules), False
        try:
            super().rule(head, body)
        except UnsupportedError as error:
            del self.rules[start:]
            self._refuse(relations_in(head), error)

    def _refuse(self, relations: list[str], error: InputError) -> None:
        self.rules += self.uncovered.stand_ins(relations, error, self.location)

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
        elif not (is_fact and is_typed(rule.head, self.types)):
            rule, is_wide = typed_rule(rule, self.types)
            self.needs_64_bits |= is_wide
        return rule

    def negation(self, operand: Node, negated: bool) -> Alternatives:
        return self.alternatives(operand, not negated)

    def goal(self, node: Node, negated: bool) -> Alternatives:
        if node in ("true", "false"):
            return ALWAYS if (node == "true") != negated else NEVER
        if kind(node) == "call" and children(node)[0] == "contains" and self.columns:
            return [(compare(self._call("contains", children(node)[1:]), ">=", 0, negated),)]
        return super().goal(node, negated)

    def names_relation(self, name: Token, applied: bool) -> bool:
        if name == "match" and self.columns:
            raise self.refuse_call(name)
        return applied

    def term(self, node: Node) -> Term:
        if isinstance(node, Token):
            return self.leaf(node)
        is_value = self.in_query and node.data in ("record", "branch")
        if node.data in _NEEDS_TYPES and not (self.columns or is_value):
            raise unsupported(f"{_NEEDS_TYPES[node.data]} in a program with no .decl")
        match node.data, node.children:
            case "call", ["as", operand, Token(type="NAME") as target]:
                return self._cast(self.term(operand), self.types.root(target))
            case "call", [Token() as name, *arguments] if name in ARITIES and name != "contains":
                return self._call(str(name), arguments)
            case "foreign", [foreign, *_]:
                raise self.refuse_call(str(foreign))
            case "power", [base, exponent]:
                return self._typed(power(self.term(base), self.term(exponent)), "powers")
            case "infix", [left, operator, right]:
                return functor(str(operator), self.term(left), self.term(right))
            case "prefix", [operator, operand]:
                return functor(str(operator), self.term(operand))
            case "record", fields:
                return compound(RECORD, map(self.term, fields))
            case "branch", [branch, *fields]:
                return compound(f"${branch}", map(self.term, fields))
            case "aggregate", [function, *value, body]:
                return self._aggregate(str(function), value, body)
        return super().term(node)

    def _typed(self, term: Term, feature: str) -> Term:
        if not (self.columns or is_plain(term)):
            raise unsupported(f"{feature} in a program with no .decl")
        return term

    def _call(self, name: str, arguments: list[Node]) -> Term:
        if len(arguments) not in ARITIES[name]:
            raise InputError(f"{name} cannot take {len(arguments)} arguments")
        terms = list(map(self.term, arguments))
        if name in ("min", "max") and not self.in_aggregate and is_plain(*terms):
            return reduce(partial(self.extrema.define, name), terms)
        return self._typed(functor(name, *terms), "string functions, conversions and ranges")

    def _aggregate(self, function: str, value: list[Node], body: Node) -> Term:
        if function == "mean":
            raise unsupported("means", "they are floats")
        if len(value) != (function != "count"):
            raise InputError(f"{function} cannot take {len(value)} arguments")
        was_inside, self.in_aggregate = self.in_aggregate, True
        terms, alternatives = tuple(map(self.term, value)), self.alternatives(body)
        self.in_aggregate = was_inside
        return aggregate(function, terms, alternatives)

    def _cast(self, term: Term, root: str) -> Term:
        if root == "float" and not isinstance(term, Variable):
            raise unsupported("conversions between base types")
        if self.columns:
            return functor("as", term, root)
        return unsigned(term) if root == "unsigned" else term

    def constant(self, spelling: str) -> Constant:
        value = super().constant(spelling)
        return MinusZero() if value == 0 and spelling[0] == "-" and self.columns else value

    def leaf(self, token: Token) -> Term:
        if token.type == "COUNTER":
            raise unsupported("counters")
        if token.type != "NAME":
            constant = self.constant(str(token))
            return unsigned(constant) if token[-1] == "u" and self.columns else constant
        if token == "nil" and (self.columns or self.in_query):
            return NIL
        if token in _RESERVED and self.columns:
            raise self.refuse_call(token)
        if "." in token:
            raise InputError(f"a variable cannot have a qualified name: {excerpt(token)}")
        return Variable.model_construct(variable=str(token))

    def refuse_call(self, name: str) -> InputError:
        if name in _RESERVED and name not in _UNCOVERED:
            return InputError(f"{name} is a reserved word")
        return unsupported(_UNCOVERED.get(name, "user-defined functors"), name)


def _shape(parts: list[Node]) -> Shape:
    shape: Shape = {}
    for part in parts:
        name = RECORD if kind(part) == "fields" else f"${children(part)[0]}"
        if name in shape:
            raise InputError(f"the branch {name} is defined twice")
        attributes = (each for each in children(part) if kind(each) == "attribute")
        shape[name] = tuple(str(children(each)[1]) for each in attributes)
    return shape


READER = SouffleReader
