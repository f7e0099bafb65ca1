"""Answers to goals of pure Prolog programs. Untrusted code finds them; the kernel checks each."""

import os
from pathlib import Path

from datalog_verify.kernel.checker import Checker, CheckerPath
from datalog_verify.model.errors import CheckerError, InputError, LimitError
from datalog_verify.model.terms import App, Term, fold
from datalog_verify.readers.first_order.printing import spell_term
from datalog_verify.readers.first_order.syntax import read_clauses, read_goal
from datalog_verify.readers.text import read_text
from datalog_verify.resolution.answers import Rejection, SolveVerdict
from datalog_verify.resolution.claims import is_shown, read_claims
from datalog_verify.resolution.machine import compile_atoms, short_names
from datalog_verify.resolution.programs import BUILT_IN, GOAL, is_datalog, require_pure
from datalog_verify.resolution.replay import Replay
from datalog_verify.resolution.request import Request
from datalog_verify.resolution.search import search

MAX_ANSWERS = 200
MAX_STEPS = 1_000_000
META_INTERPRETER = Path(__file__).parent / "meta_interpreter.pl"

_RIGHT_OF_EQUALS = 699
_FOR_DATALOG = (
    "this program is Datalog: `explain` proves whether a fact holds, "
    "and `certify` that a result is complete"
)


def solve(
    program: str | Path,
    goal: str,
    *,
    answers: str | Path | None = None,
    max_answers: int = MAX_ANSWERS,
    max_steps: int = MAX_STEPS,
    encoding: str | None = None,
    checker: CheckerPath = None,
    timeout: float | None = None,
) -> SolveVerdict:
    """Search for answers to `goal`, or with `answers` check those of the meta-interpreter.

    A str is Prolog text, and a Path names a file. A search that reaches `max_steps` with no
    answer raises LimitError.
    """
    if max_answers < 1 or max_steps < 1:
        raise InputError("the bounds on answers and steps must be at least 1")
    kernel = Checker(checker, timeout)
    text, file = _text_of(program, encoding)
    written = read_clauses(text, file)
    atoms = read_goal(goal, GOAL)
    require_pure(written, file, atoms)
    clauses = [(head, *body) for head, body in BUILT_IN]
    clauses += [(clause.head, *clause.body) for clause in written.clauses]
    patterns, query = [compile_atoms(clause) for clause in clauses], compile_atoms(atoms)

    advice = None
    if answers is None:
        claims, bound, met_a_loop = search(patterns, query, max_answers, max_steps)
        if (met_a_loop or bound is not None) and is_datalog(written):
            advice = _FOR_DATALOG
    else:
        claims, bound = read_claims(*_text_of(answers, None), query.variables), None
    exhausted = answers is None and bound is None
    if not claims:
        if bound is not None:
            cause = f"the search hit its bound of {max_steps:,} steps before it found an answer"
            remedy = "raise --max-steps to search further"
            raise LimitError("; ".join(filter(None, [cause, remedy, advice])))
        return SolveVerdict.model_construct(verdict="none", exhausted=exhausted, advice=advice)

    request = Request(clauses, atoms)
    candidates = []
    for claim in claims:
        replay = Replay(patterns, query, claim)
        values = dict(zip(query.variables, replay.machine.export(replay.values), strict=True))
        values.update(claim.values)
        request.add_answer(list(values.values()), replay)
        candidates.append((values, replay.obstacle))

    accepted, rejected = [], []
    outcomes = _accepted(request, len(claims), kernel)
    for number, (holds, (values, obstacle)) in enumerate(zip(outcomes, candidates, strict=True), 1):
        if holds:
            accepted.append(_spell_answer(values))
        else:
            reason = obstacle or "the kernel does not accept its derivation"
            rejected.append(Rejection.model_construct(number=number, reason=reason))
    return SolveVerdict.model_construct(
        verdict="invalid" if rejected else "valid",
        answers=tuple(accepted),
        rejected=tuple(rejected),
        bound=bound,
        exhausted=exhausted,
        advice=advice,
    )


def _text_of(source: str | Path, encoding: str | None) -> tuple[str, str | None]:
    if isinstance(source, str):
        return source, None
    return read_text(source, encoding), os.fspath(source)


def _accepted(request: Request, count: int, checker: Checker) -> list[bool]:
    reply = checker.run(request.as_json(), verdicts={"valid": 0, "invalid": 1})
    outcomes = reply.get("outcomes")
    if isinstance(outcomes, list) and len(outcomes) == count:
        accepted = [outcome == {"kind": "accepted"} for outcome in outcomes]
        if all(accepted) == (reply["verdict"] == "valid"):
            return accepted
    raise CheckerError("the checker's outcomes do not fit the request or its own verdict")


def _spell_answer(values: dict[str, Term]) -> dict[str, str]:
    names = list(filter(is_shown, values))
    renamed = fold([values[name] for name in names], short_names(), App)
    return {n: spell_term(value, _RIGHT_OF_EQUALS) for n, value in zip(names, renamed, strict=True)}
