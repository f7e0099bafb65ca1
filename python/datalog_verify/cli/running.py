"""What every command does around its work: keep the time, and print the verdict."""

import argparse
import json
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

from datalog_verify.kernel.processes import Deadline
from datalog_verify.model.programs import Model
from datalog_verify.reports.report import Report
from datalog_verify.reports.text import as_text
from datalog_verify.reports.trees import strokes_for
from datalog_verify.reports.verdicts import Reported

_LONGEST_ALARM = 1e8


class _TimeIsUp(BaseException):
    """Not an Exception, which a library might catch or wrap."""


@contextmanager
def time_limit(timeout: float | None) -> Iterator[None]:
    """The checker's processes keep their deadline themselves. This one stops Python's work too."""

    def ring(*_: object) -> None:
        raise _TimeIsUp

    if threading.current_thread() is not threading.main_thread():
        yield
        return
    deadline, before = Deadline(timeout), signal.signal(signal.SIGALRM, ring)
    try:
        try:
            signal.setitimer(signal.ITIMER_REAL, min(deadline.seconds, _LONGEST_ALARM))
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
    except _TimeIsUp:
        raise deadline.error() from None
    finally:
        signal.signal(signal.SIGALRM, before)


def print_verdict(
    verdict: Reported,
    arguments: argparse.Namespace,
    report: Callable[[], Report] | None = None,
    **more: object,
) -> int:
    """Returns the exit status. `more` are further fields for the JSON."""
    if arguments.json:
        # pydantic's serialiser would take longer to build than a small check takes.
        print(json.dumps({**vars(verdict), **more}, default=_fields))
    else:
        print(as_text((report or verdict.report)(), strokes_for(sys.stdout.encoding)))
    return 0 if verdict else 1


def _fields(value: Any) -> dict[str, Any]:
    return vars(value) if isinstance(value, Model) else asdict(value)
