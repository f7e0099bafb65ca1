r"""`\+` over a formula with variables of its own, such as `\+ (a(X, Y), b(Y))`.

It becomes `\+ p#not1(X)`, and added rules derive `p#not1(X)` wherever the formula has a solution.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

from datalog_verify.model.constants import Relation
from datalog_verify.model.programs import Atom, Comparison, Location, Variable
from datalog_verify.model.rules import names_in
from datalog_verify.readers.syntax.goals import Alternatives, Goal, Negated, terms_of_goal

Body: TypeAlias = tuple[Goal, ...]


class Helper(NamedTuple):
    """A relation that is still to be defined."""

    head: Atom
    formula: Alternatives
    context: Body
    """The positive goals beside the negation, which bind the variables of `head`."""
    clause: Relation
    """What the clause in which it was written defines."""
    location: Location


class Negations:
    """A formula is first named by an atom with no arguments. They depend on the rule around it."""

    def __init__(self) -> None:
        self._formulas: dict[str, Alternatives] = {}
        self._reads: Mapping[Relation, set[Relation]] = defaultdict(set)
        self._helpers: list[Helper] = []

    def negate(self, formula: Alternatives) -> Goal:
        name = f"\ud800{len(self._formulas)}"  # no text can hold this name
        self._formulas[name] = formula
        return Negated(Atom.model_construct(symbol=name, terms=()))

    def resolve(self, clause: Relation, goals: Body, location: Location) -> Body:
        """The goals of one rule, with a helper's atom for each negated formula."""
        context = tuple(goal for goal in goals if not isinstance(goal, Negated))
        bound = _names(context)
        resolved: list[Goal] = []
        for goal in goals:
            inner = tuple(self._literals(goal))
            self._reads[clause].update(_relations(inner))
            if isinstance(goal, Negated) and goal.atom.symbol in self._formulas:
                shared = [name for name in _names(inner) if name in bound]
                head = Atom.model_construct(
                    symbol=f"{clause.name}#not{len(self._helpers) + 1}",
                    terms=tuple(Variable.model_construct(variable=name) for name in shared),
                )
                formula = self._formulas[goal.atom.symbol]
                self._helpers.append(Helper(head, formula, context, clause, location))
                resolved.append(Negated(head))
            else:
                resolved.append(goal)
        return tuple(resolved)

    def rules(self) -> Iterator[tuple[Helper, Body]]:
        """The bodies of all helpers, once all clauses have been read."""
        for helper in self._helpers:  # a nested negation makes the list grow
            for goals in helper.formula:
                body = self._guards(helper, goals) + goals
                yield helper, self.resolve(helper.clause, body, helper.location)

    def _literals(self, goal: Goal) -> Iterator[Goal]:
        if isinstance(goal, Negated) and goal.atom.symbol in self._formulas:
            for goals in self._formulas[goal.atom.symbol]:
                for inner in goals:
                    yield from self._literals(inner)
        else:
            yield goal

    def _guards(self, helper: Helper, goals: Body) -> Body:
        """Goals of the context, for what the formula only tests, as X in `\\+ (a(Y), Y > X)`.

        They hold wherever the helper is consulted, so any of them may be added. Those that
        depend on the clause are the last resort, since they make the negation recursive.
        """
        unbound = _names((helper.head,)).keys() - _names(_atoms(goals))
        if not unbound:
            return ()
        atoms = [a for a in _atoms(helper.context) if not self._depends(a.relation, helper.clause)]
        if unbound <= _names(tuple(atoms)).keys():
            return tuple(atom for atom in atoms if unbound & _names((atom,)).keys())
        tests = _computable(helper.context, set(_names(tuple(atoms))))
        return (*atoms, *tests) if unbound <= _names((*atoms, *tests)).keys() else helper.context

    def _depends(self, start: Relation, target: Relation) -> bool:
        seen, pending = {start}, [start]
        while pending and target not in seen:
            new = self._reads[pending.pop()] - seen
            seen |= new
            pending += new
        return target in seen


def _computable(goals: Body, bound: set[str]) -> Body:
    """The comparisons that can be run, from left to right, with only these variables given."""
    tests = []
    for test in (goal for goal in goals if isinstance(goal, Comparison)):
        free = [side for side in (test.left, test.right) if not bound.issuperset(names_in(side))]
        if not free or (test.operator == "=" and len(free) == 1 and isinstance(free[0], Variable)):
            tests.append(test)
            bound.update(_names((test,)))
    return tuple(tests)


def _atoms(goals: Body) -> tuple[Atom, ...]:
    return tuple(goal for goal in goals if isinstance(goal, Atom))


def _relations(goals: Body) -> Iterator[Relation]:
    for goal in goals:
        if not isinstance(goal, Comparison):
            yield (goal.atom if isinstance(goal, Negated) else goal).relation


def _names(goals: Body) -> dict[str, None]:
    """The variables, in the order in which they first occur."""
    terms = (term for goal in goals for term in terms_of_goal(goal))
    return dict.fromkeys(name for term in terms for name in names_in(term))
