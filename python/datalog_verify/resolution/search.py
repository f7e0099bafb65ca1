"""The untrusted search. It has two ways to find answers, and divides its steps between them.

Deepening is quick, but never gets to the end of a loop. Tabling does, at several times the cost of
each resolution. So each gets a short trial, and tabling goes on only if it met a loop.
"""

from collections.abc import Sequence
from typing import NamedTuple

from datalog_verify.resolution.answers import Bound
from datalog_verify.resolution.claims import Claim, is_shown
from datalog_verify.resolution.deepening import deepen
from datalog_verify.resolution.findings import Findings
from datalog_verify.resolution.index import ClauseIndex
from datalog_verify.resolution.machine import Patterns
from datalog_verify.resolution.programs import ONLY_CLAUSE
from datalog_verify.resolution.tabling import Tabling

# Percentages of `max_steps`. Where there is no loop, the trials take no steps from deepening.
_DEEPENING_TRIAL = 2
_TABLING_TRIAL = 10
_TABLING_IN_A_LOOP = 80


class Outcome(NamedTuple):
    claims: list[Claim]
    bound: Bound | None
    met_a_loop: bool


def search(
    clauses: Sequence[Patterns], goal: Patterns, max_answers: int, max_steps: int
) -> Outcome:
    """Distinct answers: in the order of the clauses if Prolog would end, else shortest first."""
    (answers, bound), met_a_loop = _find(clauses, goal, max_answers, max_steps)
    shown, implied = list(filter(is_shown, goal.variables)), set(ONLY_CLAUSE.values())
    claims = [
        Claim(dict(zip(shown, values, strict=True)), [n for n in derivation if n not in implied])
        for values, derivation in sorted(answers.items(), key=lambda a: len(a[1]))[:max_answers]
    ]
    if bound is None and not met_a_loop:
        claims.sort(key=lambda claim: list(claim.choices))
    return Outcome(claims, bound, met_a_loop)


def _find(
    clauses: Sequence[Patterns], goal: Patterns, max_answers: int, max_steps: int
) -> tuple[Findings, bool]:
    def share(percentage: int) -> int:
        return max_steps * percentage // 100

    index = ClauseIndex(clauses)
    plain = deepen(clauses, index, goal, max_answers, share(_DEEPENING_TRIAL))
    if plain.bound != "steps":
        return plain, False

    tabling = Tabling(clauses, index, goal)
    tabled = tabling.run(max_answers, share(_TABLING_TRIAL))
    met_a_loop = tabling.met_a_loop()
    if met_a_loop:
        tabled = tabling.run(max_answers, share(_TABLING_IN_A_LOOP))
    if tabled.bound is None or (met_a_loop and tabled.bound == "answers"):
        return tabled, met_a_loop

    left = share(100 - _DEEPENING_TRIAL - _TABLING_IN_A_LOOP) if met_a_loop else max_steps
    plain = deepen(clauses, index, goal, max_answers, left)
    if plain.bound == "steps":
        answers = plain.answers | tabled.answers
        plain = Findings(answers, "answers" if len(answers) >= max_answers else "steps")
    return plain, met_a_loop
