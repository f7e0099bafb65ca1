"""One line on standard error that says what is going on, if that is a terminal."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

_SECONDS_BETWEEN_COUNTS = 0.1


@contextmanager
def progress_line() -> Iterator[Callable[[str], None] | None]:
    """A function that shows a message in place of the last. The line is wiped at the end.

    Messages that agree up to a colon are one phase, and are shown only now and then.
    """
    if sys.stderr is None or not sys.stderr.isatty():
        yield None
        return
    shown, due = "", 0.0

    def show(message: str) -> None:
        nonlocal shown, due
        if time.monotonic() < due and message.partition(":")[0] == shown.partition(":")[0]:
            return
        with suppress(OSError):
            # A line that wraps could not be wiped.
            message = message[: (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1]
            padding = " " * (len(shown) - len(message))
            print(f"\r{message}{padding}\r", end="", file=sys.stderr, flush=True)
        shown, due = message, time.monotonic() + _SECONDS_BETWEEN_COUNTS

    try:
        yield show
    finally:
        show("")
