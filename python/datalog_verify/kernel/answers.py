"""Read what a checker printed. Whatever is not a well-formed answer is an error."""

import json
import signal
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from datalog_verify.kernel.processes import Outcome, excerpt
from datalog_verify.model.errors import CheckerError, InputError, LimitError, UnsupportedError
from datalog_verify.readers.json_objects import distinct_keys

PROTOCOL_VERSION = 1

_REFUSALS = ("malformed", "unsupported", "unsafe", "unstratified")


class RefusalError(InputError):
    """The checker refused the request; `details` is the protocol's error object."""

    def __init__(self, details: Mapping[str, Any]) -> None:
        super().__init__(f"the checker refused the request: {details['message']}")
        self.details = details


class StoppedError(LimitError):
    """The checker reached a limit of the request; `details` is the protocol's error object."""

    def __init__(self, details: Mapping[str, Any]) -> None:
        super().__init__(f"the checker could not finish: {details['message']}")
        self.details = details


def parse_answer(line: bytes) -> dict[str, Any] | None:
    """None unless the line is an object of our version of the protocol."""
    try:
        answer = json.loads(line.decode("utf-8", "surrogatepass"), object_pairs_hook=distinct_keys)
    except (ValueError, RecursionError):
        return None
    version = answer.get("version") if isinstance(answer, dict) else None
    return answer if type(version) is int and version == PROTOCOL_VERSION else None


def read_answer(outcome: Outcome, verdicts: Mapping[str, int] | None) -> dict[str, Any]:
    """`verdicts` maps each verdict that the command may give to its exit status."""
    answer = parse_answer(outcome.output) if outcome.status in (0, 1) else None
    if answer is not None and "error" not in answer:
        verdict = answer.get("verdict")
        if verdicts is None or (isinstance(verdict, str) and verdicts.get(verdict) == outcome[0]):
            return answer
    raise failure_of(outcome)


def failure_of(outcome: Outcome) -> InputError | CheckerError:
    """Why a process that has ended gave no answer."""
    status, output, complaints = outcome
    said = f": {excerpt(complaints or output)}" if complaints or output else ""
    if status < 0:
        name = signal.strsignal(-status)
        return CheckerError(f"the checker was ended by signal {-status} ({name}){said}")
    if (answer := parse_answer(output)) is None:
        return CheckerError(
            f"the checker exited with status {status} and no answer "
            f"of protocol version {PROTOCOL_VERSION}{said}"
        )
    match status, answer.get("error"):
        case 2, {"kind": "unsupported", "message": str(message)}:
            return UnsupportedError(f"this checker does not support {message}")
        case 2, {"kind": kind, "message": str()} if kind in _REFUSALS:
            return RefusalError(answer["error"])
        case 3, {"limit": str(), "message": str()}:
            return StoppedError(answer["error"])
        case 3, {"message": str(message)}:
            return CheckerError(f"the checker could not finish: {message}")
    return CheckerError(
        f"the checker's answer does not fit its exit status {status}: {excerpt(output)}"
    )


@contextmanager
def decoding(answer: Mapping[str, Any]) -> Iterator[None]:
    """In this block, an answer of the wrong shape is the checker's fault."""
    try:
        yield
    except (LookupError, ValueError, TypeError):
        raise CheckerError(f"the checker's answer makes no sense: {str(answer)[:300]}") from None


def natural(value: object, below: int = 2**64) -> int:
    if type(value) is not int or not 0 <= value < below:
        raise ValueError("out of range")
    return value
