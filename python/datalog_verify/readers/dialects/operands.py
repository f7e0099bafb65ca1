"""Refusals that depend on the facts as well as on the rules.

The kernel computes with integers alone. Some engines compute with other values too: Nemo and
Prolog with floats, and clingo negates symbols. If such a value can reach an operator, we would
check another program than the one that ran, so we refuse.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from datalog_verify.model.columns import Table, Vocabulary
from datalog_verify.model.constants import Constant, Literal, Relation, String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Location, Operation, Program, Rule, Term, Variable, Within
from datalog_verify.readers.dialects.lexicon import placed, unsupported
from datalog_verify.readers.dialects.terms import subterms, terms_of
from datalog_verify.readers.literals import XSD
from datalog_verify.readers.spelling import spell_constant

_Column = tuple[Relation, int]
_Operands = Callable[[Rule], Iterator[Term]]


def is_float(constant: Constant) -> bool:
    """Whether it is one of Nemo's floats or doubles."""
    suffixes = (f'"^^<{XSD}double>', f'"^^<{XSD}float>')
    return isinstance(constant, Literal) and constant.literal.endswith(suffixes)


def check_against_facts(program: Program, vocabulary: Vocabulary, tables: Sequence[Table]) -> None:
    """Raise UnsupportedError if, on these facts, the rules mean more than we cover."""
    if program.dialect == "prolog":
        _check_defined(program, tables)
    _check_replaced(program, vocabulary, tables)
    for feature, is_uncovered, operands in _HAZARDS.get(program.dialect, ()):
        exposed = [rule for rule in program.rules if next(operands(rule), None) is not None]
        if not exposed:
            continue
        flow = _Flow(is_uncovered)
        flow.start(vocabulary, tables)
        flow.spread(program.rules)
        for rule in exposed:
            variables = flow.variables(rule)
            for term in operands(rule):
                if (value := flow.value(term, variables)) is not None:
                    example = f"{spell_constant(value, program.dialect)} can reach this rule"
                    raise _at(rule, unsupported(feature, example))


def _check_defined(program: Program, tables: Sequence[Table]) -> None:
    """To Prolog, an undefined predicate is a built-in or an error, and never an empty one."""
    defined = {rule.head.relation for rule in program.rules}
    defined.update(table.relation for table in tables)
    declared = {(table.name, table.arity) for table in program.declarations}
    for rule in program.rules:
        for atom in (*rule.body, *rule.negated):
            if atom.relation not in defined and atom.relation not in declared:
                name = f"{spell_constant(atom.symbol, 'prolog')}/{len(atom.terms)}"
                advice = f"{name} has no clauses and no table; if it is empty, declare it dynamic"
                raise _at(rule, unsupported("built-in and undefined predicates", advice))


def _check_replaced(program: Program, vocabulary: Vocabulary, tables: Sequence[Table]) -> None:
    """clingo replaces a `#const` name in facts that it reads, but not in those from its API."""
    for name, value in program.definitions:
        code = vocabulary.constants.get(name)
        for table in tables if code is not None else ():
            if code in table.cells:
                raise InputError(
                    f"a row of {table.relation} holds {name}, which #const defines as "
                    f"{spell_constant(value, program.dialect)}; write the value in its place, "
                    "or give these facts as a file of atoms",
                    table.source,
                )


def _at(rule: Rule, error: InputError) -> InputError:
    location = rule.location or Location.model_construct()
    return placed(error, location.file, location.line)


class _Flow:
    """For each column that may hold an uncovered value, an example of one."""

    def __init__(self, is_uncovered: Callable[[Constant], bool]) -> None:
        self.is_uncovered = is_uncovered
        self.columns: dict[_Column, Constant] = {}

    def start(self, vocabulary: Vocabulary, tables: Sequence[Table]) -> None:
        constants = vocabulary.constants.by_code
        codes = {code for code, constant in enumerate(constants) if self.is_uncovered(constant)}
        for table in tables if codes else ():
            arity = table.relation.arity
            for index in range(arity):
                if found := codes.intersection(table.cells[index::arity]):
                    self.columns[table.relation, index] = constants[min(found)]

    def spread(self, rules: Sequence[Rule]) -> None:
        readers = defaultdict(list)
        for rule in rules:
            for atom in rule.body:
                readers[atom.relation].append(rule)
        pending = list(rules)
        while pending:
            rule = pending.pop()
            relation, variables = rule.head.relation, self.variables(rule)
            for index, term in enumerate(rule.head.terms):
                value = self.value(term, variables)
                if value is not None and (relation, index) not in self.columns:
                    self.columns[relation, index] = value
                    pending += readers[relation]

    def variables(self, rule: Rule) -> dict[str, Constant]:
        """Those that may take an uncovered value: from all of their columns, or through `=`."""
        variables: dict[str, Constant] = {}
        covered = set()
        for atom in rule.body:
            for index, term in enumerate(atom.terms):
                if isinstance(term, Variable):
                    if (value := self.columns.get((atom.relation, index))) is None:
                        covered.add(term.variable)
                    else:
                        variables[term.variable] = value
        variables = {name: value for name, value in variables.items() if name not in covered}
        equations = [(c.left, c.right) for c in rule.conditions if c.operator == "="]
        equations += [(right, left) for left, right in equations]
        known = -1
        while known < len(variables):
            known = len(variables)
            for target, source in equations:
                value = self.value(source, variables)
                if value is None or not isinstance(target, Variable):
                    continue
                if target.variable not in covered:
                    variables.setdefault(target.variable, value)
        return variables

    def value(self, term: Term, variables: dict[str, Constant]) -> Constant | None:
        if isinstance(term, Variable):
            return variables.get(term.variable)
        if isinstance(term, Operation | Within):
            return None
        return term if self.is_uncovered(term) else None


def _computed(rule: Rule) -> Iterator[Term]:
    for term in terms_of(rule):
        if isinstance(term, Operation | Within):
            yield from subterms(term)


def _negated(rule: Rule) -> Iterator[Term]:
    for term in _computed(rule):
        if isinstance(term, Operation) and term.operator == "-" and term.left == 0:
            yield term.right


def _ordered(rule: Rule) -> Iterator[Term]:
    for condition in rule.conditions:
        if condition.operator not in ("=", "!="):
            yield from (condition.left, condition.right)


_HAZARDS: dict[str, list[tuple[str, Callable[[Constant], bool], _Operands]]] = {
    "nemo": [("floats in arithmetic and comparisons", is_float, _computed)],
    "clingo": [("negated symbols", lambda constant: isinstance(constant, str), _negated)],
    "prolog": [
        ("floats, atoms and strings in arithmetic", lambda c: not isinstance(c, int), _computed),
        (
            "floats and strings in the order of terms",
            lambda c: isinstance(c, String | Literal),
            _ordered,
        ),
    ],
}
