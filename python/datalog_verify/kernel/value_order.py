"""Order the decimals of plain Datalog by value, and refuse where the data leaves that in doubt."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from datalog_verify.kernel.checker import Checker
from datalog_verify.kernel.matching import Query, as_fact, first_match, matches
from datalog_verify.kernel.models import ProvedModel, model_of
from datalog_verify.lowering.binding import atom_variables, rule_error, unbound_variables
from datalog_verify.lowering.decimals import Doubt, Position, by_value
from datalog_verify.lowering.kinds import kind_of
from datalog_verify.lowering.problem import Problem
from datalog_verify.lowering.scale import ByValue
from datalog_verify.model.columns import Fact
from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.model.limits import Limits
from datalog_verify.model.rules import ANONYMOUS, variables
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.spelling import spell_constant, spell_rule

_CAUSES = {
    "arithmetic": "is a decimal, and {rule} computes with it, which only integers can do",
    "spelling": "equals in value, but not in spelling, a number that {rule} tests it against",
    "text and number": "is no number, and {rule} compares it with one",
    "among texts": "is a number, and {rule} orders it among other text",
}
_ADVICE = "--text-order takes all but integers for text, which comes after them and goes by bytes"


class _Cell(NamedTuple):
    file: str | None
    line: int | None
    description: str


def order_by_value(problem: Problem, checker: Checker, limits: Limits) -> tuple[Problem, list[str]]:
    """The problem to check, and notes for its verdict."""
    textual: set[Position] = set()
    while True:
        scaled, doubts = by_value(problem, textual)
        notes = []
        for doubt, value, cell in _troubles(scaled, doubts, checker, limits):
            if doubt.trouble == "texts":
                textual.add(doubt.position)
                break
            notes.append(_note_or_refuse(scaled, doubt, value, cell))
        else:
            return scaled, notes


def _troubles(
    problem: Problem, doubts: Sequence[Doubt], checker: Checker, limits: Limits
) -> list[tuple[Doubt, Constant, _Cell | None]]:
    """An unsafe rule has no model to ask. There a value of the wrong kind makes a step invalid."""
    asked, needed = [], set()
    for doubt in doubts:
        rule = problem.guarded(doubt.position[0])
        closure = problem.closure(atom.relation for atom in (*rule.body, *rule.negated))
        indices = {doubt.position[0], *problem.restricted(closure).rules}
        if not any(unbound_variables(problem.guarded(index)) for index in indices):
            asked.append(doubt)
            needed |= closure
    if not asked:
        return []
    checker.progress("looking for text that is compared with numbers")
    with model_of(problem.restricted(needed), checker, limits) as model:
        return [found for doubt in asked for found in _trouble(model, problem, doubt, doubts)]


def _trouble(
    model: ProvedModel, problem: Problem, doubt: Doubt, doubts: Sequence[Doubt]
) -> Iterator[tuple[Doubt, Constant, _Cell | None]]:
    """A value that the doubt is about, if there is one. One from a table is preferred."""
    query, name = (
        _query(problem, doubt, {each.position for each in doubts}),
        doubt.variable.variable,
    )
    found = matches(model, query, [()], [name], most=2**32 - 1)
    values = [m.bindings[name] for m in found if kind_of(m.bindings[name]) & doubt.kind]
    if values:
        given = {code for table in problem.database if table.origins for code in table.cells}
        codes = problem.vocabulary.constants
        value = next((each for each in values if codes.get(each) in given), values[0])
        bindings = first_match(model, query, {name: value}, atom_variables(*query.body)) or {}
        facts = [as_fact(atom, bindings) for atom in query.body if name in variables(*atom.terms)]
        yield doubt, value, _cell_of(problem, value, facts)


def _query(problem: Problem, doubt: Doubt, doubted: set[Position]) -> Query:
    """The rule without the condition in doubt, later ones in doubt, and what depends on those."""
    index, position = doubt.position
    rule = problem.guarded(index)
    conditions = list(rule.conditions[:position])
    bound = {ANONYMOUS, *atom_variables(*rule.body), *variables(*(c.left for c in conditions))}
    for at, later in enumerate(rule.conditions[position:], position):
        if (index, at) not in doubted and bound.issuperset(variables(later.left, later.right)):
            conditions.append(later)
    negated = [atom for atom in rule.negated if bound.issuperset(variables(*atom.terms))]
    return Query((), rule.body, (*conditions, *doubt.tests), negated)


def _cell_of(problem: Problem, value: Constant, facts: Sequence[Fact]) -> _Cell | None:
    """In one of `facts` if that is from a table, or else the first cell with the value."""
    vocabulary, first = problem.vocabulary, None
    code, wanted = vocabulary.constants.get(value), {vocabulary.encode(*fact) for fact in facts}
    for table in problem.database:
        relation = vocabulary.relations[table.relation]
        for number, row in enumerate(table if table.origins and code in table.cells else ()):
            is_wanted = code in row and (relation, *row) in wanted
            if code in row and (is_wanted or not first) and (place := table.place_of(number)):
                first = _cell(value, table.relation.name, *place, row.index(code) + 1)
                if is_wanted:
                    return first
    return first


def _cell(value: Constant, name: str, file: str | None, line: int, column: int) -> _Cell:
    spelled = value if isinstance(value, str) else spell_constant(value, "plain")
    text = "the empty cell" if value == "" else f"the cell {quoted(spelled)}"
    if file is None:
        return _Cell(None, None, f"{text} in row {line}, column {column} of {quoted(name)}")
    return _Cell(file, line, f"{text} in column {column}")


def _note_or_refuse(problem: Problem, doubt: Doubt, value: Constant, cell: _Cell | None) -> str:
    """Among integers and the program's own symbols, the order of constants is what was written."""
    index, position = doubt.position
    written = problem.program.rules[index]
    cause = _CAUSES[doubt.trouble].format(rule=f"the rule `{spell_rule(written, 'plain')}`")
    if cell is not None:
        raise InputError(f"{cell.description} {cause}; {_ADVICE}", cell.file, cell.line)
    cause = f"{spell_constant(value, 'plain')} {cause}"
    is_by_value = isinstance(problem.rules[index].conditions[position], ByValue)
    if doubt.trouble != "text and number" or is_by_value:
        raise rule_error(written, f"{cause}; {_ADVICE}")
    return f"{cause}; text comes after all integers"
