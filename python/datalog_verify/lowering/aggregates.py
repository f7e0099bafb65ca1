"""The hidden relation that holds an aggregate's tuples. This is trusted code.

Its columns are the group's variables and then a tuple, so that a pattern selects one group's set.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import count

from datalog_verify.lowering.binding import (
    assigned,
    atom_variables,
    comparison,
    in_binding_order,
    readable,
    rule_error,
    unbound_variables,
    unsafe_error,
)
from datalog_verify.lowering.flattening import flattened
from datalog_verify.model.errors import UnsupportedError
from datalog_verify.model.programs import Atom, Comparison, Element, Rule, Tally, Term, Variable
from datalog_verify.model.rules import unwatched, variables

HIDDEN = "#aggregate"
"""How the names of these relations start."""


class Tallies:
    """Defines the aggregates of one written rule."""

    def __init__(
        self, index: int, written: Rule, fresh: Iterator[Variable], is_lower: Callable[[Atom], bool]
    ) -> None:
        """`is_lower` tells whether an atom is outside of the rule's recursion."""
        self._names = (f"{HIDDEN}{index}.{number}" for number in count(1))
        self._written = written
        self._fresh = fresh
        self._is_lower = is_lower

    def defined(self, rule: Rule) -> Rule:
        """The flat, ordered rule, with rules for each of its aggregates."""
        conditions: list[Comparison] = []
        for condition in rule.conditions:
            if isinstance(tally := condition.right, Tally) and not tally.rules:
                around = rule.model_copy(update={"conditions": tuple(conditions)})
                rules = tuple(self._rules(tally, around))
                tally = tally.model_copy(update={"rules": rules})
                condition = condition.model_copy(update={"right": tally})
            conditions.append(condition)
        return rule.model_copy(update={"conditions": tuple(conditions)})

    def _rules(self, tally: Tally, around: Rule) -> Iterator[Rule]:
        name, elements = next(self._names), tally.elements or (_NO_TUPLES,)
        for element, row in zip(elements, _rows(elements), strict=True):
            if not element.terms and tally.function != "count":
                raise rule_error(self._written, f"a tuple of a {tally.function} needs a value")
            written = Rule.model_construct(
                head=Atom.model_construct(symbol=name, terms=(*tally.group, *row)),
                body=element.body,
                negated=element.negated,
                conditions=element.conditions,
            )
            flat = flattened(written, self._fresh)
            yield self.defined(self._safe(flat, set(variables(*tally.group)), around))

    def _safe(self, flat: Rule, group: set[str], around: Rule) -> Rule:
        if not unbound_variables(rule := in_binding_order(flat, self._fresh)):
            return rule
        body, conditions = self._binding(group.difference(atom_variables(*flat.body)), around)
        parts = {"body": (*body, *flat.body), "conditions": (*conditions, *flat.conditions)}
        rule = in_binding_order(flat.model_copy(update=parts), self._fresh)
        unbound = unbound_variables(rule)
        for name in (name for name in unbound if name in group):
            if name not in unbound_variables(around.model_copy(update={"head": flat.head})):
                raise rule_error(
                    self._written,
                    f"aggregates that take a variable ({name}) only from the recursion of their "
                    "rule are not supported",
                    UnsupportedError,
                )
        if unbound:
            raise unsafe_error(self._written, unbound[0])
        return rule

    def _binding(self, needed: set[str], around: Rule) -> tuple[list[Atom], list[Comparison]]:
        """Goals of the rule around an aggregate, which give the variables all of their values."""
        lower = list(filter(self._is_lower, around.body))
        known = set(atom_variables(*lower))
        joined, conditions = set(known), readable(unwatched(around).conditions, known)
        defining: dict[str | None, Comparison] = {}
        for condition in conditions:
            defining.setdefault(assigned(condition, joined), condition)
        for target, condition in reversed(defining.items()):
            if target in needed:
                needed.update(variables(condition.right))
        body = [atom for atom in lower if not needed.isdisjoint(atom_variables(atom))]
        useful = (each for each in conditions if needed.issuperset(variables(each.left)))
        return body, readable(useful, set(atom_variables(*body)))


_NO_TUPLES = Element.model_construct(terms=(0,), conditions=(comparison("<", 0, 0),))


def hidden_rules(rule: Rule) -> list[Rule]:
    """Those of a normal rule's aggregates, at any depth."""
    found: dict[str, Sequence[Rule]] = {}
    pending = [rule]
    while pending:
        for condition in pending.pop().conditions:
            tally = condition.right
            if isinstance(tally, Tally) and tally.relation.name not in found:
                found[tally.relation.name] = tally.rules
                pending += tally.rules
    return [each for rules in found.values() for each in rules]


def _rows(elements: Sequence[Element]) -> list[tuple[Term, ...]]:
    """Tuples of several lengths are filled up, and end in their length to stay apart."""
    lengths = {len(element.terms) for element in elements}
    if len(lengths) == 1:
        return [element.terms or (0,) for element in elements]
    return [(*e.terms, *[0] * (max(lengths) - len(e.terms)), len(e.terms)) for e in elements]
