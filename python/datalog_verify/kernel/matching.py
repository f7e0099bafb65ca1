"""Ask the checker where parts of a rule hold. This shapes reports and hints, never a verdict."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias, cast

from datalog_verify.kernel.answers import decoding, natural
from datalog_verify.kernel.models import ProvedModel
from datalog_verify.lowering.binding import comparison, variable
from datalog_verify.model.columns import Fact
from datalog_verify.model.constants import Constant
from datalog_verify.model.programs import Atom, Comparison, Rule, Term, Variable
from datalog_verify.model.rules import variables

Bindings: TypeAlias = dict[str, Constant]

_ROW, _VALUE = "#row", "#value"
_NO_HEAD = Atom.model_construct(symbol="")


class Query(NamedTuple):
    """The right side of a rule, and terms that stand for the cells of a row."""

    terms: Sequence[Term] = ()
    body: Sequence[Atom] = ()
    conditions: Sequence[Comparison] = ()
    negated: Sequence[Atom] = ()


class Match(NamedTuple):
    row: int
    bindings: Bindings


def matches(
    model: ProvedModel,
    query: Query,
    rows: Sequence[Sequence[Constant]],
    select: Iterable[str] = (),
    most: int | None = None,
) -> list[Match]:
    """The distinct values of `select` under which the query holds, for each row in turn.

    By default there is room for as many matches as there are rows.
    """
    names: dict[str, None] = {}
    equations = []
    for column, term in enumerate(query.terms):
        if isinstance(term, Variable) and term.variable not in names:
            names[term.variable] = None
        else:
            names[f"#{column}"] = None
            equations.append(comparison("=", variable(f"#{column}"), term))
    conditions, selected = (*equations, *query.conditions), list(dict.fromkeys(select))
    parts = {"body": query.body, "conditions": conditions, "negated": query.negated}
    scale = model.problem.scale
    question = scale.encode_rule(Rule.model_construct(head=_NO_HEAD, **parts))  # type: ignore[arg-type]
    del question["head"]
    given = [[number, *scale.encode_constants(list(row))] for number, row in enumerate(rows)]
    question["given"] = {"variables": [_ROW, *names], "rows": given}
    question |= {"ask": "match", "select": [_ROW, *selected], "most": most or len(rows)}
    answer = model.ask(question)
    with decoding(answer):
        return [
            Match(
                natural(number, len(rows)),
                dict(zip(selected, map(scale.decode_constant, values), strict=True)),
            )
            for number, *values in answer["rows"]
        ]


def first_match(
    model: ProvedModel, query: Query, bindings: Bindings, select: Iterable[str] = ()
) -> Bindings | None:
    """The bindings with values for `select` under which the query holds, if there are any."""
    given = query._replace(terms=list(map(variable, bindings)))
    found = matches(model, given, [list(bindings.values())], select)
    return bindings | found[0].bindings if found else None


def value_of(model: ProvedModel, term: Term, bindings: Bindings) -> Constant | None:
    """None if the term, whose variables must be bound, has no value."""
    if isinstance(term, Constant):
        return term
    query = Query(conditions=[comparison("=", variable(_VALUE), term)])
    found = first_match(model, query, bindings, [_VALUE])
    return None if found is None else found[_VALUE]


def find_fact(model: ProvedModel, negated: Atom, bindings: Bindings) -> Fact | None:
    """A fact of the model that defeats the negated atom."""
    terms = tuple(
        variable(f"#{column}") if isinstance(term, Variable) else term
        for column, term in enumerate(substitute(negated, bindings).terms)
    )
    atom = negated.model_copy(update={"terms": terms})
    found = first_match(model, Query(body=[atom]), {}, variables(*terms))
    return None if found is None else as_fact(atom, found)


def step_terms(rule: Rule) -> list[Term]:
    """The terms that stand for `step_cells` of a step that uses the rule."""
    return [term for atom in (rule.head, *rule.body) for term in atom.terms]


def step_cells(facts: Iterable[Fact]) -> list[Constant]:
    """The constants of a step's atom and of its premises."""
    return [constant for _, row in facts for constant in row]


def substitute(atom: Atom, bindings: Bindings) -> Atom:
    terms = (bindings.get(t.variable, t) if isinstance(t, Variable) else t for t in atom.terms)
    return atom.model_copy(update={"terms": tuple(terms)})


def as_fact(atom: Atom, bindings: Bindings) -> Fact:
    """The bindings must cover the atom."""
    return atom.symbol, cast("tuple[Constant, ...]", substitute(atom, bindings).terms)
