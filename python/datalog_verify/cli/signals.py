"""A signal ends the run by unwinding the stack, which stops the checker and removes partial files.

An exception that is raised during an import or in a finaliser can be lost, or turn into another.
So a signal waits until the run is at a safe place, and is raised again until the run has ended.
"""

import _thread
import signal
import sys
import time
from types import FrameType, TracebackType

_REMINDER = signal.SIGURG
"""Its default is to be ignored."""
_SECONDS_BETWEEN_REMINDERS = 0.01

_received: list[int] = []
_runs: list["Unwinding"] = []


def take() -> None:
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _receive)


class Unwinding:
    """A signal that came before this block or comes in it ends the block, whatever it raises."""

    def __enter__(self) -> None:
        _runs.append(self)
        if _received:
            self.__exit__(None, None, None)

    def __exit__(self, *_: type[BaseException] | BaseException | TracebackType | None) -> None:
        _runs.remove(self)
        if _received:
            raise _ending()


def _ending() -> BaseException:
    return KeyboardInterrupt() if _received[0] == signal.SIGINT else SystemExit(128 + _received[0])


def _receive(number: int, frame: FrameType | None) -> None:
    _received.append(number)
    if len(_received) == 1:
        sys.unraisablehook = lambda _: None
        signal.signal(_REMINDER, _remind)
        _thread.start_new_thread(_send_reminders, (_thread.get_ident(),))
    if _runs and _is_safe(frame):
        raise _ending()


def _send_reminders(thread: int) -> None:
    while True:
        time.sleep(_SECONDS_BETWEEN_REMINDERS)
        signal.pthread_kill(thread, _REMINDER)


def _remind(_: int, frame: FrameType | None) -> None:
    """While an exception is handled, the stack may be unwinding already."""
    if _runs and sys.exception() is None and _is_safe(frame):
        raise _ending()


def _is_safe(frame: FrameType | None) -> bool:
    """Whether it is outside of any import, and of this module."""
    while frame is not None:
        if frame.f_globals is globals() or frame.f_code.co_filename.startswith("<frozen importlib"):
            return False
        frame = frame.f_back
    return True
