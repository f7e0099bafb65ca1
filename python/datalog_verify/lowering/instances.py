"""Fit normal rules to facts. This explains a "no" and shapes hints; it never decides a verdict."""

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property

from datalog_verify.lowering.normal_form import assigned
from datalog_verify.model.columns import Fact, Table, Vocabulary
from datalog_verify.model.constants import Constant, Relation, constant_order
from datalog_verify.model.programs import Atom, Comparison, Operation, Rule, Term, Variable, Within
from datalog_verify.model.rules import ANONYMOUS, variables

Bindings = dict[str, Constant]


def _truncated(left: int, right: int) -> int:
    return abs(left) // abs(right) * (1 if (left < 0) == (right < 0) else -1)


_ARITHMETIC: dict[str, Callable[[int, int], int]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": _truncated,
    "%": lambda left, right: left - right * _truncated(left, right),
    "div": operator.floordiv,
    "mod": operator.mod,
}
_COMPARISONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def value_of(term: Term, bindings: Bindings) -> Constant | None:
    if isinstance(term, Variable):
        return bindings.get(term.variable)
    if isinstance(term, Within):
        value = value_of(term.operand, bindings)
        return value if isinstance(value, int) and term.low <= value <= term.high else None
    if not isinstance(term, Operation):
        return term
    left, right = value_of(term.left, bindings), value_of(term.right, bindings)
    if isinstance(left, int) and isinstance(right, int):
        try:
            return _ARITHMETIC[term.operator](left, right)
        except ZeroDivisionError:
            return None
    return None


def holds(condition: Comparison, bindings: Bindings) -> bool:
    """Test the condition, or carry out its assignment."""
    right = value_of(condition.right, bindings)
    if right is not None and (target := assigned(condition, bindings)) is not None:
        bindings[target] = right
    left = value_of(condition.left, bindings)
    if left is None or right is None:
        return False
    return bool(_COMPARISONS[condition.operator](constant_order(left), constant_order(right)))


def match(atom: Atom, fact: Fact, bindings: Bindings) -> bool:
    """Extend the bindings so that the atom is the fact. On failure they stay as they were."""
    name, row = fact
    if atom.symbol != name or len(atom.terms) != len(row):
        return False
    found: Bindings = {}
    for term, constant in zip(atom.terms, row, strict=True):
        if isinstance(term, Variable):
            term = found.setdefault(term.variable, bindings.get(term.variable, constant))
        if term != constant:
            return False
    bindings.update(found)
    return True


def match_step(rule: Rule, conclusion: Fact, premises: Sequence[Fact]) -> Bindings | None:
    """The bindings under which the rule's head and body are the step's atoms."""
    bindings: Bindings = {}
    pairs = zip((rule.head, *rule.body), (conclusion, *premises), strict=True)
    if len(rule.body) == len(premises) and all(match(*pair, bindings) for pair in pairs):
        return bindings
    return None


def fits(rule: Rule, fact: Fact) -> bool:
    """Whether a rule without a body yields the fact, leaving aside what it negates."""
    bindings = match_step(rule, fact, ())
    return bindings is not None and all(holds(c, bindings) for c in rule.conditions)


def substitute(atom: Atom, bindings: Bindings) -> Atom:
    terms = (bindings.get(t.variable, t) if isinstance(t, Variable) else t for t in atom.terms)
    return atom.model_copy(update={"terms": tuple(terms)})


def is_bound(bindings: Bindings, *terms: Term) -> bool:
    return all(name in bindings or name == ANONYMOUS for name in variables(*terms))


class KnownFacts:
    """Looks facts up by a negated atom, building each index on first use."""

    def __init__(self, tables: Callable[[], Iterable[Table]], vocabulary: Vocabulary) -> None:
        self._load = tables
        self._vocabulary = vocabulary
        self._indexes: dict[tuple[Relation, tuple[int, ...]], dict[object, tuple[int, ...]]] = {}

    @cached_property
    def _tables(self) -> list[Table]:
        return list(self._load())

    def find(self, atom: Atom, bindings: Bindings) -> Fact | None:
        """A fact that agrees with the atom wherever that has a value."""
        values = [value_of(term, bindings) for term in atom.terms]
        columns = tuple(column for column, value in enumerate(values) if value is not None)
        index = self._indexes.get((atom.relation, columns))
        if index is None:
            rows = (row for t in self._tables if t.relation == atom.relation for row in t)
            index = {tuple(row[column] for column in columns): row for row in rows}
            self._indexes[atom.relation, columns] = index
        constants = self._vocabulary.constants
        row = index.get(tuple(constants.get(value) for value in values if value is not None))
        return None if row is None else (atom.symbol, tuple(constants.by_code[c] for c in row))

    def allow(self, rule: Rule, bindings: Bindings) -> bool:
        """Whether the rule's conditions hold and nothing that it negates is known."""
        return all(holds(condition, bindings) for condition in rule.conditions) and not any(
            self.find(atom, bindings) for atom in rule.negated
        )
