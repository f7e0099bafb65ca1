"""A check in parts. The kernel splits it; this module sees to it that every part is answered."""

from collections.abc import Mapping, Sequence
from typing import Any

from datalog_verify.kernel.checker import CheckerPath, run_checkers
from datalog_verify.kernel.processes import Section
from datalog_verify.model.errors import CheckerError
from datalog_verify.model.workers import Workers

PART_VERDICTS = {"accepted": 0, "rejected": 1}


def accepted_in_parts(
    request: Mapping[str, Any],
    sections: Sequence[Section],
    workers: Workers,
    checker: CheckerPath,
    timeout: float | None,
) -> bool:
    """True proves that `check` accepts the request. False proves nothing."""
    if workers.scheduler is not None:
        from datalog_verify.kernel.cluster import accepted_on_cluster

        return accepted_on_cluster(request, sections, workers, checker, timeout)
    parts = workers.jobs or 1
    requests = [{**request, "command": "part", "part": [k, parts]} for k in range(parts)]
    answers = run_checkers(
        requests, sections, checker=checker, timeout=timeout, verdicts=PART_VERDICTS
    )
    return all_accepted(answers, parts)


def all_accepted(answers: Sequence[Mapping[str, Any]], parts: int) -> bool:
    """The hypothesis of `checkSplits`: each of the parts from 0 to `parts` - 1 was accepted."""
    if [answer.get("part") for answer in answers] != [[k, parts] for k in range(parts)]:
        raise CheckerError(f"the answers do not cover the {parts} parts of the check")
    return all(answer["verdict"] == "accepted" for answer in answers)
