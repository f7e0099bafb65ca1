"""Reads Nemo's rules."""

import re
from pathlib import Path

from lark import Token

from datalog_verify.model.constants import Constant, Literal, String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import (
    Atom,
    Comparison,
    Rule,
    TableDeclaration,
    Term,
    Variable,
    Within,
)
from datalog_verify.model.rules import atoms_of, is_constant
from datalog_verify.readers.dialects.nemo import values
from datalog_verify.readers.dialects.nemo.aggregates import (
    aggregates_in,
    aggregating,
    written_aggregate,
)
from datalog_verify.readers.dialects.nemo.directives import declare_import, declare_table
from datalog_verify.readers.dialects.nemo.functions import TESTS, Functions, signed_64, variable
from datalog_verify.readers.dialects.nemo.literals import is_float
from datalog_verify.readers.quoting import excerpt
from datalog_verify.readers.syntax.goals import Alternatives, Goal, compare, terms_of_goal
from datalog_verify.readers.syntax.grammar import Grammar, Node, children, kind
from datalog_verify.readers.syntax.lexicon import unsupported
from datalog_verify.readers.syntax.local_negation import with_local_negation
from datalog_verify.readers.syntax.reader import Reader, read_arity

# Nemo matches these without regard to case, and they never name a relation.
_STRING_FUNCTIONS = (
    "fullstr|str|strlen|strrev|ucase|lcase|uriencode|uridecode|strlang|lang|compare|contains"
    "|substr|strstarts|strends|strbefore|strafter|regex|concat|levenshtein"
)
_OTHER_FUNCTIONS = (
    "equality|unequality|numgreater|numgreatereq|numless|numlesseq|isinteger|isfloat|isdouble"
    "|isiri|isnumeric|isnull|isstring|abs|sqrt|not|sin|cos|tan|round|ceil|floor|datatype|int"
    "|double|float|iri|log|pow|rem|bitand|bitor|bitxor|bitshl|bitshru|bitshr|max|min|luka|sum"
    "|product|subtraction|division|invertsign|and|or"
)
_FUNCTIONS = frozenset(f"{_STRING_FUNCTIONS}|{_OTHER_FUNCTIONS}".split("|"))


class NemoReader(Reader):
    grammar = Grammar(
        Path(__file__).parent,
        values.LEXICON,
        terminals={
            "NAME": values.NAME,
            "PREFIX": f"(?:{values.NAME})?:",
            "PREFIXED.2": f"(?:{values.NAME})?:{values.NAME}",
            "IRI": values.IRI,
            "VARIABLE": rf"\?{values.NAME}|_(?!:)",
            "PARAMETER": rf"\${values.NAME}",
            "NUMBER": values.NUMBER,
            "STRING": values.STRING,
            "ESCAPED.2": values.ESCAPED,
        },
        features={
            r"![A-Za-z]\w*": "existential rules",
            r"#[a-z]+\s*\(": "aggregates of this kind",
            r"#\[": "attributes other than name and display",
            r'\bf"': "format strings with more than variables in them",
            r"_:": "blank nodes",
            r"@declare": "type declarations",
            r"@source[^\n]*sparql": "SPARQL sources",
            r"@(?:import|export)\s[^\n{]*\(|\}\s*,": "imports and exports with conditions",
            r"@parameter\s+\$\w+\s*\.": "parameters with no value",
            r"\{": "maps",
        },
    )
    read_first = ("prefix", "base", "parameter")

    def __init__(self, file: Path | None = None) -> None:
        super().__init__(file)
        self.base = ""
        self.parameters: dict[str, Term] = {}
        self.arities: dict[str, int] = {}
        self.functions = Functions()

    def directive(self, name: str, parts: list[Node]) -> None:
        match name, parts:
            case "prefix", [prefix, iri]:
                if self.prefixes.setdefault(str(prefix), str(iri)[1:-1]) != str(iri)[1:-1]:
                    raise InputError(f"the prefix {prefix} is defined twice")
            case "base", [iri]:
                if self.base:
                    raise InputError("@base is given twice")
                self.base = str(iri)[1:-1]
            case "parameter", [parameter, value]:
                self._parameter(str(parameter), self.term(value))
            case "output", _:
                self.outputs += (
                    TableDeclaration.model_construct(
                        name=self.relation(str(part)), location=self.location
                    )
                    for part in parts
                )
            case "import", _:
                self.inputs.append(declare_import(*self._table(*parts), self.location))
            case "export", _:
                self._export(declare_table(*self._table(*parts), self.location))
            case "source", _:
                self.inputs.append(self._source(*parts))
            case _:
                assert name == "label"  # it only changes how traces show the next rule

    def _parameter(self, name: str, value: Term) -> None:
        if not is_constant(value):
            raise unsupported("parameters that are not constants", name)
        if self.parameters.setdefault(name, value) != value:
            raise InputError(f"the parameter {name} is defined twice")

    def _table(
        self, name: Node, file_format: Node, listed: Node
    ) -> tuple[str, str, dict[str, Term], list[str] | None]:
        """The relation, the file's format, the other options, and the columns' formats."""
        pairs = map(children, children(listed))
        written = {str(key).rstrip("= \t\r\n"): values for key, *values in pairs}
        if len(written) < len(children(listed)):
            raise InputError("an option is given twice")
        columns = written.pop("format", None)
        formats = None if columns is None else list(map(str, columns))
        options = {key: self.term(value) for key, (value,) in written.items()}
        return self.relation(str(name)), str(file_format), options, formats

    def _export(self, table: TableDeclaration) -> None:
        if table.limit is not None or "skip" in (table.types or ()):
            raise unsupported("exports that leave out rows or columns")
        # Nemo writes no header and always quotes, whatever the options say.
        self.outputs.append(table.model_copy(update={"header": None, "quoted": None}))

    def _source(self, name: Node, columns: Node, loader: Node, file: Node) -> TableDeclaration:
        formats = list(map(str, children(columns)))
        if kind(children(columns)[0]) == "NUMBER":
            formats = ["any"] * read_arity(formats[0])
        file_format = str(loader).removeprefix("load-")
        options = {"resource": self.term(file)}
        return declare_import(
            self.relation(str(name)), file_format, options, formats, self.location
        )

    def finish(self) -> None:
        """Give each table its relation's arity, and list an exported relation once."""
        exported = {table.name for table in self.outputs if table.delimiter is not None}
        self.outputs = [t for t in self.outputs if t.delimiter or t.name not in exported]
        for table in self.inputs + self.outputs:
            self.location = table.location or self.location
            if table.arity is not None:
                self._check_arity(table.name, table.arity)
        for tables in (self.inputs, self.outputs):
            tables[:] = [t.model_copy(update={"arity": self.arities.get(t.name)}) for t in tables]
        self.rules = with_local_negation(self.rules, self.inputs + self.outputs)

    def _check_arity(self, name: str, arity: int) -> None:
        if (known := self.arities.setdefault(name, arity)) != arity:
            raise InputError(f"{excerpt(name)} has {arity} arguments here and {known} elsewhere")

    def rule(self, head: Node, body: Node | None = None) -> None:
        self.functions = Functions()
        super().rule(head, body)

    def combine(self, heads: list[Atom], body: Alternatives) -> None:
        """Nemo derives all heads or none, so each waits on the values that the others compute."""
        terms = [term for head in heads for term in head.terms]
        computed = dict.fromkeys(
            t for t in terms if not (isinstance(t, Variable) or is_constant(t))
        )
        for goals in (each + tuple(self.functions.conditions) for each in body):
            if any(aggregates_in(*terms_of_goal(goal)) for goal in goals):
                raise unsupported("aggregates in bodies and in built-in functions")
            if aggregates_in(*computed):
                self._aggregate(heads, goals, list(computed))
                continue
            for head in heads:
                guards = tuple(compare(t, "=", t) for t in computed if t not in head.terms)
                self.add(head, goals + guards)

    def _aggregate(self, heads: list[Atom], goals: tuple[Goal, ...], computed: list[Term]) -> None:
        first, *others = aggregates_in(*(term for head in heads for term in head.terms))
        if others or not goals:
            raise unsupported("several aggregates in one rule, and aggregates in facts,")
        is_plain = computed == [first] and isinstance(first.elements[0].terms[0], Variable)
        if len(heads) > 1 and (self.functions.conditions or not is_plain):
            raise unsupported("rules with several heads that both aggregate and compute")
        for head in heads:
            is_aggregated = bool(aggregates_in(*head.terms))
            rules = aggregating(head, goals, len(self.rules)) if is_aggregated else [(head, goals)]
            for rule in rules:
                self.add(*rule)

    def refine(self, rule: Rule) -> Rule:
        for atom in atoms_of(rule):
            self._check_arity(atom.symbol, len(atom.terms))
        return rule

    def negation(self, operand: Node, negated: bool) -> Alternatives:
        if kind(operand) != "call":
            raise InputError("only an atom can be negated")
        return super().negation(operand, negated)

    def goal(self, node: Node, negated: bool) -> Alternatives:
        if _is_test(node) and not negated:
            return [(self._test(node, False),)]
        return super().goal(node, negated)

    def comparison(self, left: Node, operator: str, right: Node, negated: bool) -> Comparison:
        for test, truth in ((left, right), (right, left)):
            if operator == "=" and _is_test(test) and truth in ("true", "false"):
                return self._test(test, truth == "false")
        return super().comparison(left, operator, right, negated)

    def _test(self, node: Node, negated: bool) -> Comparison:
        name, *arguments = children(node)
        if str(name).lower() == "not" and len(arguments) == 1 and _is_test(arguments[0]):
            return self._test(arguments[0], not negated)
        test = self.functions.test(str(name).lower(), list(map(self.term, arguments)), negated)
        if test is None:
            raise self.refuse_call(str(name))
        return test

    def names_relation(self, name: Token, applied: bool) -> bool:
        return applied

    def relation(self, name: str) -> str:
        if name.lower() in _FUNCTIONS:
            raise self.refuse_call(name)
        return self._resolve(str(name))

    def _resolve(self, name: str) -> str:
        """The IRI of a name, of a prefixed name or of an IRI in brackets."""
        if name[0] == "<":
            return name[1:-1]
        prefix, colon, local = name.rpartition(":")
        if not colon:
            return self.base + name
        if prefix + colon not in self.prefixes:
            raise InputError(f"the prefix {prefix}: is not defined; write the IRI in full")
        return self.prefixes[prefix + colon] + local

    def constant(self, spelling: str) -> Constant:
        constant = super().constant(spelling)
        return self.base + spelling if constant == spelling else constant

    def term(self, node: Node) -> Term:
        match kind(node), children(node):
            case "typed", [Token() as text, datatype] if re.fullmatch(r'"[^"]*"', text):
                return values.typed(text[1:-1], self._resolve(str(datatype)))
            case "call", [Token() as name, left, right] if name.lower() == "rem":
                return self.operation(self.operand(left), "%", self.operand(right))
            case "call", [Token() as name, *arguments] if name.lower() in _FUNCTIONS:
                return self._apply(str(name), list(map(self.term, arguments)))
            case "aggregate", [Token() as name, value, *distinct]:
                if any(kind(each) != "VARIABLE" for each in distinct):
                    raise InputError("after its value, an aggregate takes only variables")
                return written_aggregate(name[1:].lower(), map(self.term, [value, *distinct]))
        return super().term(node)

    def _apply(self, name: str, arguments: list[Term]) -> Term:
        if name.lower() in TESTS:
            raise unsupported("tests that are used as values", name)
        if (value := self.functions.value(name.lower(), arguments)) is None:
            raise self.refuse_call(name)
        return value

    def _template(self, text: str) -> Term:
        """Its pieces are texts and the names of variables, in turn."""
        pieces = enumerate(re.split(r"\{\?(\w+)\}", text))
        parts = [self._apply("STR", [variable(p)]) if at % 2 else String(p) for at, p in pieces]
        return self._apply("CONCAT", parts)

    def leaf(self, token: Token) -> Term:
        match token.type:
            case "VARIABLE":
                return Variable.model_construct(variable=token.removeprefix("?"))
            case "TEMPLATE":
                return self._template(token[2:-1])
            case "PREFIXED":
                return self._resolve(str(token))
            case "PARAMETER" if token not in self.parameters:
                raise InputError(f"the parameter {token} is not defined")
            case "PARAMETER":
                return self.parameters[token]
        return self.constant(str(token))

    def operand(self, node: Node) -> Term:
        term = self.term(node)
        if isinstance(term, Literal) and is_float(term):
            raise unsupported("floats in arithmetic and comparisons")
        if isinstance(term, Within) or (isinstance(term, int) and term in values.SIGNED_64):
            return term
        return signed_64(term)

    def operation(self, left: Term, operator: str, right: Term) -> Term:
        return signed_64(super().operation(left, operator, right))

    def refuse_call(self, name: str) -> InputError:
        if name.lower() not in _FUNCTIONS:
            return super().refuse_call(name)
        group = "string" if name.lower() in _STRING_FUNCTIONS.split("|") else "built-in"
        return unsupported(f"{group} functions", name)


def _is_test(node: Node) -> bool:
    return kind(node) == "call" and str(children(node)[0]).lower() in TESTS


READER = NemoReader
