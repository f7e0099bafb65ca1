"""Find and run the checker process. Whatever is not a well-formed answer is an error."""

import json
import os
import shutil
import signal
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from datalog_verify.kernel.processes import Outcome, Section, excerpt, run_processes
from datalog_verify.model.errors import CheckerError, InputError, UnsupportedError
from datalog_verify.model.wire import encode_json
from datalog_verify.readers.json_objects import distinct_keys

PROTOCOL_VERSION = 1
CHECKER_VARIABLE = "DATALOG_VERIFY_CHECKER"

CheckerPath: TypeAlias = str | os.PathLike[str] | None

_PACKAGE = Path(__file__).parent.parent
_PACKAGED = _PACKAGE / "bin" / "checker"
_BUILT = _PACKAGE.parent.parent / "kernel" / "_build" / "default" / "checker" / "checker.exe"
_REFUSALS = ("malformed", "unsupported", "unsafe", "unstratified")


class RefusalError(InputError):
    """The checker refused the request; `details` is the protocol's error object."""

    def __init__(self, details: Mapping[str, Any]) -> None:
        super().__init__(f"the checker refused the request: {details['message']}")
        self.details = details


def find_checker(checker: CheckerPath = None) -> Path:
    """The argument, else the environment's choice, else the packaged or the checkout's binary."""
    chosen = checker or os.environ.get(CHECKER_VARIABLE)
    if chosen:
        found = chosen if os.path.isfile(chosen) else shutil.which(chosen)
        if found is None:
            raise CheckerError(f"there is no checker at {os.fspath(chosen)}")
        return Path(found).absolute()
    for path in (_PACKAGED, _BUILT):
        if path.is_file():
            return path
    raise CheckerError(
        f"the checker is not built: run `make checker` in the checkout, or set {CHECKER_VARIABLE}"
    )


def run_checker(
    request: Mapping[str, Any],
    sections: Iterable[Section] = (),
    *,
    checker: CheckerPath = None,
    timeout: float | None = None,
    verdicts: Mapping[str, int] | None = None,
) -> dict[str, Any]:
    """Send one request and return the answer of a checker that exited with 0 or 1.

    `verdicts` maps each verdict that the command may give to its exit status. A refusal raises
    InputError; a crash, a hang or any other output raises CheckerError.
    """
    return run_checkers([request], sections, checker=checker, timeout=timeout, verdicts=verdicts)[0]


def run_checkers(
    requests: Iterable[Mapping[str, Any]],
    sections: Iterable[Section] = (),
    *,
    checker: CheckerPath = None,
    timeout: float | None = None,
    verdicts: Mapping[str, int] | None = None,
) -> list[dict[str, Any]]:
    """`run_checker` for requests that share their sections, each in a process, all at once."""
    binary, sections = find_checker(checker), list(sections)
    lines = (encode_json({"version": PROTOCOL_VERSION, **request}) + b"\n" for request in requests)
    outcomes = run_processes(binary, [[line, *sections] for line in lines], timeout)
    return [read_answer(outcome, verdicts) for outcome in outcomes]


def read_answer(outcome: Outcome, verdicts: Mapping[str, int] | None) -> dict[str, Any]:
    status, output, complaints = outcome
    answer = _parse(status, output, complaints)
    if status in (0, 1) and "error" not in answer:
        verdict = answer.get("verdict")
        if verdicts is None or (isinstance(verdict, str) and verdicts.get(verdict) == status):
            return answer
    error = answer.get("error")
    if isinstance(error, dict) and isinstance(error.get("message"), str):
        if status == 2 and error.get("kind") == "unsupported":
            raise UnsupportedError(f"this checker does not support {error['message']}")
        if status == 2 and error.get("kind") in _REFUSALS:
            raise RefusalError(error)
        if status == 3:
            raise CheckerError(f"the checker could not finish: {error['message']}")
    raise CheckerError(
        f"the checker's answer does not fit its exit status {status}: {excerpt(output)}"
    )


def _parse(status: int, output: bytes, complaints: bytes) -> dict[str, Any]:
    said = f": {excerpt(complaints or output)}" if complaints or output else ""
    if status < 0:
        raise CheckerError(
            f"the checker was ended by signal {-status} ({signal.strsignal(-status)}){said}"
        )
    try:
        answer = json.loads(
            output.decode("utf-8", "surrogatepass"), object_pairs_hook=distinct_keys
        )
    except (ValueError, RecursionError):
        answer = None
    if not isinstance(answer, dict):
        raise CheckerError(f"the checker exited with status {status} and no answer{said}")
    version = answer.get("version")
    if type(version) is not int or version != PROTOCOL_VERSION:
        raise CheckerError(f"the checker does not speak protocol version {PROTOCOL_VERSION}{said}")
    return answer
