"""Verdicts and programs as text and as JSON."""

import json
from collections.abc import Iterator, Sequence

from datalog_verify.kernel.questions import Question
from datalog_verify.model.programs import Dialect, Model
from datalog_verify.model.verdicts import Failure, Verdict
from datalog_verify.readers.quoting import visible
from datalog_verify.readers.spelling import spell_rule

_MOST_LISTED = 10


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def as_json(model: Model, **more: object) -> str:
    """One line of JSON. pydantic's serialiser would take longer to build than a small check."""
    return json.dumps({**vars(model), **more}, default=vars)


def show_program(question: Question, dialect: Dialect) -> str:
    """The program as the kernel received it, a rule a line."""
    rules = question.rules
    if question.domain is not None:
        from datalog_verify.lowering.domain import with_domain

        rules = with_domain(rules, question.domain)
    return "\n".join(spell_rule(rule, dialect) for rule in rules)


def describe(verdict: Verdict) -> str:
    if verdict.failure is not None:
        headline, details = verdict.failure.message, list(_failure_details(verdict.failure))
    else:
        headline = f"{count(verdict.steps, 'step')} checked"
        if verdict.verdict == "exact":
            headline = f"{headline}, and" if verdict.steps else "there are no proofs, and"
            headline += " no fact is missing"
        more = [f"and {verdict.more_conclusions:,} more"] if verdict.more_conclusions else []
        details = _labelled("proves", [*verdict.conclusions, *more])
    if verdict.from_certificate:
        headline += f" (for the certificate's own {' and '.join(verdict.from_certificate)})"
    details += _notes(verdict)
    return "\n  ".join([f"{verdict.verdict}: {headline}", *details])


def _failure_details(failure: Failure) -> Iterator[str]:
    """The lines under a failure's message."""
    if failure.step is not None:
        yield from _labelled("step", [f"{failure.step} (counting from 0)"])
    yield from _labelled("premises", _shortened(failure.premises))
    if failure.rule is not None:
        label = "rule" if failure.kind == "missing" else "closest rule"
        yield from _labelled(label, [failure.rule])
    if failure.location is not None and failure.location.line is not None:
        file = f"{visible(failure.location.file)}:" if failure.location.file else "line "
        yield from _labelled("written at", [f"{file}{failure.location.line}"])
    if failure.reason is not None:
        yield from _labelled("reason", [failure.reason])


def _notes(verdict: Verdict) -> Iterator[str]:
    if verdict.assumed:
        heading = f"{count(len(verdict.assumed), 'fact')}, taken on trust"
        yield from _labelled("assumed", [heading, *_shortened(verdict.assumed)])
    if verdict.closed and verdict:
        yield from _labelled("complete", [", ".join(verdict.closed)])
    if verdict.finite_domain:
        yield from _labelled("note", ["unsafe variables range over the constants of the input"])


def _shortened(lines: Sequence[str]) -> Sequence[str]:
    if len(lines) <= _MOST_LISTED:
        return lines
    return [*lines[:_MOST_LISTED], f"and {len(lines) - _MOST_LISTED:,} more (--json lists all)"]


def _labelled(label: str, lines: Sequence[str]) -> list[str]:
    return [f"{'' if row else label + ':':<14}{line}" for row, line in enumerate(lines)]
