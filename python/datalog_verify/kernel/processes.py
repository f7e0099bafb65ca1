"""Feed checker processes and collect their output. None of them outlives its `cleanup`."""

import fcntl
import os
import re
import selectors
import signal
import subprocess
import sys
import threading
import time
from array import array
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, NamedTuple, TypeAlias, cast

from datalog_verify.model.columns import words
from datalog_verify.model.errors import CheckerError, LimitError

DEFAULT_TIMEOUT = 3600.0

Section: TypeAlias = "bytes | array[int]"

_PIPE_SIZE = 1 << 20
_LONGEST_ANSWER = 1 << 30
_LONGEST_COMPLAINT = 1 << 16
_LARGE_INPUT = 1 << 22
_PROGRESS = re.compile(rb"^derived ([0-9]{1,20})\n", re.MULTILINE)


class Deadline:
    def __init__(self, timeout: float | None) -> None:
        self.seconds = DEFAULT_TIMEOUT if timeout is None else timeout
        self._end = time.monotonic() + self.seconds

    def remaining(self) -> float:
        """The seconds that are left. Raises LimitError if there are none."""
        if (left := self._end - time.monotonic()) <= 0:
            raise self.error()
        return left

    def error(self) -> LimitError:
        return LimitError(
            f"the run gave no answer within {self.seconds:g} s; raise the timeout to wait longer"
        )


class Outcome(NamedTuple):
    status: int
    output: bytes
    """What was not yet taken."""
    complaints: bytes


class Process:
    """Like `Popen.communicate`, but in turns, and without joining or copying what is sent."""

    def __init__(
        self,
        binary: Path,
        request: Sequence[Section],
        deadline: Deadline,
        cleanup: ExitStack,
        on_derived: Callable[[int], None] = lambda _: None,
    ) -> None:
        self._deadline = deadline
        self._on_derived = on_derived
        self._unsent: deque[memoryview] = deque()
        self._output, self._complaints = bytearray(), bytearray()
        self.send(request)
        large = sum(map(len, self._unsent)) >= _LARGE_INPUT
        self._child = child = _start(binary, cleanup, large=large)
        pipes = cast("list[IO[bytes]]", [child.stdin, child.stdout, child.stderr])
        self._stdin, self._stdout, self._stderr = pipes
        os.set_blocking(self._stdin.fileno(), False)
        for pipe in (self._stdin, self._stdout) if large else ():
            with suppress(AttributeError, OSError):
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_SIZE)

    def send(self, parts: Iterable[Section]) -> None:
        wire = (part if isinstance(part, bytes) else _little_endian(part) for part in parts)
        self._unsent += (memoryview(part).cast("B") for part in wire if len(part))

    def peek_line(self) -> bytes:
        """The next line, which stays in the output. Empty if the output ends before it does."""
        searched = 0
        while (end := self._output.find(b"\n", searched)) < 0 and not self._stdout.closed:
            searched = len(self._output)
            self._vet()
            _exchange([self])
        return bytes(self._output[: end + 1])

    def skip(self, size: int) -> None:
        del self._output[:size]

    def read_words(self, count: int) -> "array[int]":
        """Fewer than `count` only if the output ends."""
        section = words()
        while True:
            size = section.itemsize * min(count - len(section), len(self._output) // 4)
            section.frombytes(self._output[:size])
            self.skip(size)
            if len(section) == count or self._stdout.closed:
                return _little_endian(section)
            _exchange([self])

    def _watch(self, selector: selectors.BaseSelector) -> None:
        if self._unsent:
            selector.register(self._stdin, selectors.EVENT_WRITE, self._write)
        if not self._stdout.closed:
            selector.register(self._stdout, selectors.EVENT_READ, self._read_output)
        if not self._stderr.closed:
            selector.register(self._stderr, selectors.EVENT_READ, self._read_complaints)

    def _write(self) -> None:
        unsent = self._unsent
        try:
            while unsent:
                unsent[0] = unsent[0][os.write(self._stdin.fileno(), unsent[0]) :]
                if not unsent[0]:
                    unsent.popleft()
        except BlockingIOError:
            pass
        except BrokenPipeError:
            unsent.clear()  # The checker stopped reading; its answer says why.

    def _read_output(self) -> None:
        self._output += _read(self._stdout)

    def _read_complaints(self) -> None:
        said = self._complaints + _read(self._stderr)
        for count in _PROGRESS.findall(said)[-1:]:
            self._on_derived(int(count))
        self._complaints[:] = _PROGRESS.sub(b"", said)[:_LONGEST_COMPLAINT]

    def _vet(self) -> None:
        """A process that floods its output must not exhaust the memory."""
        if len(self._output) > _LONGEST_ANSWER or not b"{".startswith(self._output[:1]):
            raise CheckerError(f"the checker printed no answer: {excerpt(self._output)}")

    def _winds_down(self) -> bool:
        """End the input once all is sent. False when no pipe is open."""
        self._vet()
        if not self._unsent:
            self._stdin.close()
        return not (self._stdin.closed and self._stdout.closed and self._stderr.closed)

    def _outcome(self) -> Outcome:
        # A timed wait polls with sleeps, which cost as much as a small check. Linux can notify.
        with suppress(AttributeError, OSError), selectors.PollSelector() as selector:
            descriptor = os.pidfd_open(self._child.pid)
            try:
                selector.register(descriptor, selectors.EVENT_READ)
                selector.select(min(self._deadline.remaining(), 1))
            finally:
                os.close(descriptor)
        try:
            status = self._child.wait(self._deadline.remaining())
        except subprocess.TimeoutExpired:
            raise self._deadline.error() from None
        return Outcome(status, bytes(self._output), bytes(self._complaints))


def finish(processes: Sequence[Process]) -> list[Outcome]:
    """Send what is left, end the input, and wait for the processes, all at once."""
    while busy := [process for process in processes if process._winds_down()]:
        _exchange(busy)
    return [process._outcome() for process in processes]


def excerpt(output: bytes | bytearray) -> str:
    return repr(output[:300].decode("utf-8", "replace").strip())


def _exchange(processes: Sequence[Process]) -> None:
    """Wait until some pipes are ready, and serve them."""
    with selectors.PollSelector() as selector:
        for process in processes:
            process._watch(selector)
        for key, _ in selector.select(min(processes[0]._deadline.remaining(), DEFAULT_TIMEOUT)):
            key.data()


def _read(pipe: IO[bytes]) -> bytes:
    if not (received := os.read(pipe.fileno(), _PIPE_SIZE)):
        pipe.close()
    return received


def _little_endian(section: "array[int]") -> "array[int]":
    if sys.byteorder == "big":
        section = words(section)
        section.byteswap()
    return section


def _start(binary: Path, cleanup: ExitStack, *, large: bool) -> "subprocess.Popen[bytes]":
    # Large indexes are read at random, which is faster in huge pages.
    environment = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1", **os.environ} if large else None
    pipe = subprocess.PIPE
    with _signals_deferred():
        try:
            child = subprocess.Popen(
                [binary], stdin=pipe, stdout=pipe, stderr=pipe, bufsize=0, env=environment
            )
        except OSError as fault:
            raise CheckerError(f"cannot start the checker {binary}: {fault.strerror}") from None
        cleanup.enter_context(child)
        cleanup.callback(child.wait)
        cleanup.callback(child.kill)
    return child


@contextmanager
def _signals_deferred() -> Iterator[None]:
    """An exception from a handler, between a fork and its cleanup, would leave the child behind."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    received: list[int] = []
    handlers = {
        number: signal.signal(number, lambda arrived, _: received.append(arrived))
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGALRM, signal.SIGURG)
        if on_main_thread and callable(signal.getsignal(number))
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for arrived in received:
            signal.raise_signal(arrived)
