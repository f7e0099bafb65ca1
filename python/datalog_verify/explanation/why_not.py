"""For a fact outside the model: each rule that could yield it, and where that rule fails."""

from collections.abc import Sequence
from typing import Any, cast

from datalog_verify.explanation.derivations import Derivations
from datalog_verify.explanation.goals import Goal, Negated, Speller, shown, terms_of, variables_of
from datalog_verify.explanation.search import (
    DeadEnd,
    Pattern,
    Way,
    dead_end,
    distinct,
    pattern_of,
    ways_in,
)
from datalog_verify.explanation.verdict import Attempt
from datalog_verify.kernel.matching import Bindings, as_fact, find_fact, value_of
from datalog_verify.kernel.models import ProvedModel
from datalog_verify.lowering.binding import variable
from datalog_verify.lowering.domain import DOMAIN
from datalog_verify.model.columns import Fact
from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import CheckerError
from datalog_verify.model.programs import (
    Aggregate,
    Atom,
    Call,
    Comparison,
    Compound,
    Field,
    Interval,
    Rule,
    Term,
    Within,
)
from datalog_verify.model.rules import variables
from datalog_verify.readers.spelling import spell_atom, spell_fact, spell_rule, spell_term
from datalog_verify.reports.report import count

MOST_FOLLOWED = 12
"""Failed premises that are explained in turn, for one fact."""


class WhyNot:
    """What holds in the attempts is proved in `derivations`."""

    def __init__(self, model: ProvedModel, derivations: Derivations) -> None:
        self._model = model
        self._program = model.problem.program
        self._derivations = derivations
        self._rules_for: dict[Relation, dict[int, Rule]] = {}
        for index, rule in model.problem.rules.items():
            self._rules_for.setdefault(rule.head.relation, {})[index] = model.problem.guarded(index)
        self._followed = 0

    def attempts(self, fact: Fact) -> tuple[Attempt, ...]:
        self._followed = 0
        return self._attempts(Relation(fact[0], len(fact[1])), fact[1], ())

    def _attempts(
        self, relation: Relation, pattern: Pattern, above: tuple[Relation, ...]
    ) -> tuple[Attempt, ...]:
        attempts = []
        for index, rule in self._rules_for.get(relation, {}).items():
            written, dialect = self._program.rules[index], self._program.dialect
            found: dict[str, Any] = {"rule": spell_rule(written, dialect)}
            if not (ways := ways_in(self._model, rule.head, [pattern])):
                head = spell_atom(written.head, dialect)
                found |= {"kind": "head", "fails_at": head, "reason": "the head does not match"}
            elif end := dead_end(self._model, rule, ways):
                found |= self._describe(end, Speller(written, dialect), (*above, relation))
            else:
                raise CheckerError(
                    f"the checker's model lacks a fact of `{found['rule']}`. "
                    "This is a fault of datalog-verify, and says nothing about the input"
                )
            attempts.append(Attempt.model_construct(location=written.location, **found))
        return tuple(attempts)

    def _describe(
        self, end: DeadEnd, speller: Speller, above: tuple[Relation, ...]
    ) -> dict[str, Any]:
        failed = end.failed
        ways = distinct(end.ways, [v for v in variables_of(failed) if v in end.ways[0].bindings])
        follow = isinstance(failed, Atom) and self._is_worth_following(failed, ways[0], above)
        bindings = (self._closest(cast("Atom", failed), ways) if follow else ways[0]).bindings
        held = (as_fact(goal, bindings) for goal in end.passed if isinstance(goal, Atom))
        found: dict[str, Any] = {
            "premises": self._derivations.prove(held),
            "tests": tuple(speller.goal(test, bindings) for test in shown(end.passed)),
            "fails_at": speller.goal(failed, bindings),
        }
        if isinstance(failed, Negated):
            blocker = cast("Fact", find_fact(self._model, failed.atom, bindings))
            found |= {"kind": "negation", "blocker": self._derivations.prove([blocker])[0]}
            reason = f"{spell_fact(*blocker, self._program.dialect)} holds"
        elif isinstance(failed, Comparison):
            found["kind"], reason = "condition", self._why_false(failed, bindings)
        else:
            found["kind"], reason = "premise", self._why_absent(failed)
            if follow:
                self._followed += 1
                found["deeper"] = self._attempts(
                    failed.relation, pattern_of(failed, bindings), above
                )
        if len(ways) > 1:
            reason += f"; likewise for {self._others(failed, ways, speller)}"
        if not end.exhaustive:
            reason += "; there were too many choices to try them all"
        return found | {"reason": reason}

    def _is_worth_following(self, atom: Atom, way: Way, above: Sequence[Relation]) -> bool:
        """Recursion would only ask the same question again. A pattern cannot say `p(X, X)`."""
        free = [name for name in variables(*atom.terms) if name not in way.bindings]
        return (
            atom.relation in self._rules_for
            and atom.relation not in above
            and self._followed < MOST_FOLLOWED
            and len(set(free)) == len(free)
        )

    def _closest(self, atom: Atom, ways: list[Way]) -> Way:
        """The way whose missing premise comes nearest to being derived."""
        if len(ways) == 1:
            return ways[0]
        patterns = [pattern_of(atom, way.bindings) for way in ways]
        ends = [
            end
            for rule in self._rules_for[atom.relation].values()
            if (end := dead_end(self._model, rule, ways_in(self._model, rule.head, patterns)))
        ]
        return ways[max(ends, key=lambda end: end.progress).ways[0].origin if ends else 0]

    def _why_absent(self, atom: Atom) -> str:
        if atom.relation == DOMAIN:
            return "it is not a constant of the program or the facts"
        if atom.relation in self._rules_for:
            return "no such fact follows"
        if self._model.sizes.get(atom.relation):
            return "no such fact is given"
        return f"no facts of {atom.relation} were given"

    def _others(self, failed: Goal, ways: list[Way], speller: Speller) -> str:
        first = ways[0].bindings
        varying = [
            spell_term(variable(name), self._program.dialect)
            for name in variables_of(failed)
            if name in speller.names and any(w.bindings.get(name) != first.get(name) for w in ways)
        ]
        return count(len(ways) - 1, "other choice") + f" of {', '.join(varying)}" * bool(varying)

    def _why_false(self, condition: Comparison, bindings: Bindings) -> str:
        for side in terms_of(condition):
            if not bindings.keys() >= {*variables(side)}:
                continue
            if (value := value_of(self._model, side, bindings)) is None:
                return self._why_no_value(side, bindings)
            if isinstance(side, Aggregate):
                return f"the {side.function} is {spell_term(value, self._program.dialect)}"
        return "it is false"

    def _why_no_value(self, term: Term, bindings: Bindings) -> str:
        match term:
            case Within() if isinstance(value_of(self._model, term.operand, bindings), int):
                return "the value is out of range"
            case Field():
                return "the value does not match"
            case Interval():
                return "the interval is empty"
            case Aggregate():
                return f"the {term.function} has no value"
            case Call() | Compound():
                return "the expression has no value"
        return "the arithmetic has no value"
