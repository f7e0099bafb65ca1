"""For a fact outside the model: each rule that could yield it, and where that rule fails."""

from collections.abc import Sequence
from typing import Any, cast

from datalog_verify.explanation.derivations import Derivations
from datalog_verify.explanation.goals import Goal, Negated, Speller, terms_of, variables_of
from datalog_verify.explanation.records import Attempt
from datalog_verify.explanation.search import (
    DeadEnd,
    Pattern,
    Search,
    Way,
    distinct,
    match_head,
    pattern_of,
)
from datalog_verify.kernel.questions import Question
from datalog_verify.lowering.domain import DOMAIN
from datalog_verify.lowering.instances import Bindings, is_bound, value_of
from datalog_verify.model.columns import Fact
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.errors import CheckerError
from datalog_verify.model.programs import Atom, Comparison, Program, Variable, Within
from datalog_verify.readers.spelling import spell_atom, spell_fact, spell_rule, spell_term
from datalog_verify.reports.checks import count

MOST_FOLLOWED = 12
"""Failed premises that are explained in turn, for one fact."""


class WhyNot:
    def __init__(self, question: Question, program: Program, derivations: Derivations) -> None:
        self._program = program
        self._derivations = derivations
        self._rules = derivations.rules
        self._search = Search(derivations.rows, question.vocabulary)
        self._rules_for: dict[Relation, list[int]] = {}
        for index, rule in question.sent_rules.items():
            self._rules_for.setdefault(rule.head.relation, []).append(index)
        self._followed = 0

    def attempts(self, fact: Fact) -> tuple[Attempt, ...]:
        self._followed = 0
        return self._attempts(Relation(fact[0], len(fact[1])), fact[1], ())

    def _attempts(
        self, relation: Relation, pattern: Pattern, above: tuple[Relation, ...]
    ) -> tuple[Attempt, ...]:
        attempts = []
        for index in self._rules_for.get(relation, ()):
            written, dialect = self._program.rules[index], self._program.dialect
            found: dict[str, Any] = {"rule": spell_rule(written, dialect)}
            if match_head(self._rules[index].head, pattern) is None:
                head = spell_atom(written.head, dialect)
                found |= {"kind": "head", "fails_at": head, "reason": "the head does not match"}
            elif end := self._search.dead_end(self._rules[index], [pattern]):
                found |= self._describe(end, Speller(written, dialect), (*above, relation))
            else:
                raise CheckerError(
                    f"the reconstruction lacks a fact of `{found['rule']}`. "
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
        held = (_fact(goal, bindings) for goal in end.passed if isinstance(goal, Atom))
        found: dict[str, Any] = {
            "premises": self._derivations.prove(held),
            "tests": tuple(
                speller.goal(g, bindings) for g in end.passed if not isinstance(g, Atom)
            ),
            "fails_at": speller.goal(failed, bindings),
        }
        if isinstance(failed, Negated):
            blocker = cast("Fact", self._search.find(failed.atom, bindings))
            found |= {"kind": "negation", "blocker": self._derivations.prove([blocker])[0]}
            reason = f"{spell_fact(*blocker, self._program.dialect)} holds"
        elif isinstance(failed, Comparison):
            found["kind"], reason = "condition", _why_false(failed, bindings)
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
        free = [t for t in atom.terms if value_of(t, way.bindings) is None]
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
        rules = (self._rules[index] for index in self._rules_for[atom.relation])
        ends = [end for rule in rules if (end := self._search.dead_end(rule, patterns))]
        return ways[max(ends, key=lambda end: end.progress).ways[0].origin if ends else 0]

    def _why_absent(self, atom: Atom) -> str:
        if atom.relation == DOMAIN:
            return "it is not a constant of the program or the facts"
        if atom.relation in self._rules_for:
            return "no such fact follows"
        if len(self._derivations.rows(atom.relation)):
            return "no such fact is given"
        return f"no facts of {atom.relation} were given"

    def _others(self, failed: Goal, ways: list[Way], speller: Speller) -> str:
        first = ways[0].bindings
        varying = [
            spell_term(Variable.model_construct(variable=name), self._program.dialect)
            for name in variables_of(failed)
            if name in speller.names and any(w.bindings.get(name) != first.get(name) for w in ways)
        ]
        return count(len(ways) - 1, "other choice") + f" of {', '.join(varying)}" * bool(varying)


def _fact(atom: Atom, bindings: Bindings) -> Fact:
    return atom.symbol, cast("tuple[Constant, ...]", pattern_of(atom, bindings))


def _why_false(condition: Comparison, bindings: Bindings) -> str:
    for side in terms_of(condition):
        if is_bound(bindings, side) and value_of(side, bindings) is None:
            if isinstance(side, Within) and isinstance(value_of(side.operand, bindings), int):
                return "the value is out of range"
            return "the arithmetic has no value"
    return "it is false"
