"""The parts of a check on a Dask cluster. Each worker gets its part's share of the rows."""

import hashlib
import os
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from datalog_verify.kernel.answers import read_answer
from datalog_verify.kernel.checker import Checker, find_checker
from datalog_verify.kernel.parts import PART_VERDICTS, all_accepted
from datalog_verify.kernel.processes import Deadline, Process, Section, finish
from datalog_verify.model.errors import CheckerError, DatalogVerifyError, InputError
from datalog_verify.model.workers import MOST_JOBS, Workers
from datalog_verify.version import __version__

_CONNECT_SECONDS = 10


def accepted_on_cluster(
    request: Mapping[str, Any], sections: Sequence[Section], workers: Workers, checker: Checker
) -> bool:
    """True proves that `check` accepts the request. False proves nothing."""
    deadline = checker.deadline
    with _connect(workers.scheduler, deadline.remaining()) as client, warnings.catch_warnings():
        # A share travels in its task, so that the scheduler can give it to another worker.
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            parts = workers.jobs or min(max(sum(client.nthreads().values()), 1), MOST_JOBS)
            tasks = []
            for share in _shares(request, sections, parts, checker):
                if share is None:
                    return False
                task = client.submit(check_share, share, deadline.seconds, pure=False)
                tasks.append((task, _receipt(share)))
            replies = [task.result(deadline.remaining()) for task, _ in tasks]
        except DatalogVerifyError:
            raise
        except TimeoutError:
            raise deadline.error() from None
        except Exception as fault:
            raise CheckerError(f"the cluster could not finish the check: {fault!r}") from None
    if [receipt for receipt, _ in replies] != [receipt for _, receipt in tasks]:
        raise CheckerError("a worker checked another share, or runs another datalog-verify version")
    return all_accepted([answer for _, answer in replies], parts)


def check_share(share: bytes, timeout: float | None) -> tuple[str, dict[str, Any]]:
    """Runs on a worker, with the checker that is installed there."""
    with ExitStack() as cleanup:
        (outcome,) = finish([Process(find_checker(), [share], Deadline(timeout), cleanup)])
    return _receipt(share), read_answer(outcome, PART_VERDICTS)


def _receipt(share: bytes) -> str:
    return f"{__version__} {hashlib.sha256(share).hexdigest()}"


def _connect(scheduler: str | None, seconds: float) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask: install the extra `dask`") from None
    if not scheduler:
        raise InputError("the scheduler's address is empty")
    try:
        connect: Any = Client
        return connect(scheduler, timeout=min(seconds, _CONNECT_SECONDS), set_as_default=False)
    except (ValueError, TypeError) as fault:
        raise InputError(f"{scheduler!r} is not the address of a scheduler: {fault}") from None
    except OSError as fault:
        raise CheckerError(f"cannot reach the scheduler: {fault}") from None


def _shares(
    request: Mapping[str, Any], sections: Sequence[Section], parts: int, checker: Checker
) -> Iterator[bytes | None]:
    """Each part's share, or None where the kernel will not split the request."""
    at_once = os.cpu_count() or 1
    with tempfile.TemporaryDirectory() as folder:
        for first in range(0, parts, at_once):
            paths = {k: Path(folder, str(k)) for k in range(first, min(first + at_once, parts))}
            requests = [
                {**request, "command": "split", "part": [k, parts], "output": str(path)}
                for k, path in paths.items()
            ]
            answers = checker.run_all(requests, sections, {"written": 0, "rejected": 1})
            for answer, path in zip(answers, paths.values(), strict=True):
                yield path.read_bytes() if answer["verdict"] == "written" else None
                path.unlink(missing_ok=True)
