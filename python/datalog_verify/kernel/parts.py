"""A check in parts. The kernel splits it; this module sees to it that every part is answered."""

from collections.abc import Mapping, Sequence
from typing import Any

from datalog_verify.kernel.checker import Checker
from datalog_verify.kernel.processes import Section
from datalog_verify.model.errors import CheckerError

PART_VERDICTS = {"accepted": 0, "rejected": 1}


def accepted_in_parts(
    request: Mapping[str, Any], sections: Sequence[Section], parts: int, checker: Checker
) -> bool:
    """True proves that `check` accepts the request. False proves nothing."""
    requests = [{**request, "command": "part", "part": [k, parts]} for k in range(parts)]
    return all_accepted(checker.run_all(requests, sections, PART_VERDICTS), parts)


def all_accepted(answers: Sequence[Mapping[str, Any]], parts: int) -> bool:
    """The hypothesis of `checkSplits`: each of the parts from 0 to `parts` - 1 was accepted."""
    if [answer.get("part") for answer in answers] != [[k, parts] for k in range(parts)]:
        raise CheckerError(f"the answers do not cover the {parts} parts of the check")
    return all(answer["verdict"] == "accepted" for answer in answers)
