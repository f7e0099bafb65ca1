"""Feed checker processes and collect their output. None of them outlives the call."""

import os
import selectors
import signal
import subprocess
import threading
import time
from array import array
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, TypeAlias

from datalog_verify.model.errors import CheckerError, LimitError

DEFAULT_TIMEOUT = 3600.0

Section: TypeAlias = "bytes | bytearray | memoryview | array[int]"

_READ_SIZE = 1 << 16
_LONGEST_ANSWER = 1 << 30
_LARGE_INPUT = 1 << 22


class Outcome(NamedTuple):
    status: int
    output: bytes
    complaints: bytes


class _Child(NamedTuple):
    process: "subprocess.Popen[bytes]"
    unsent: deque[memoryview]
    output: bytearray
    complaints: bytearray


def run_processes(
    binary: Path, inputs: Sequence[Sequence[Section]], timeout: float | None
) -> list[Outcome]:
    """One process for each input, all at once."""
    seconds = DEFAULT_TIMEOUT if timeout is None else timeout
    deadline = time.monotonic() + seconds
    with ExitStack() as cleanup:
        with _signals_deferred():
            children = [_start(binary, parts, cleanup) for parts in inputs]
        try:
            _exchange(children, deadline)
            return [
                Outcome(
                    _wait(child.process, deadline), bytes(child.output), bytes(child.complaints)
                )
                for child in children
            ]
        except subprocess.TimeoutExpired:
            raise timed_out(seconds) from None


def timed_out(seconds: float) -> LimitError:
    return LimitError(
        f"the checker gave no answer within {seconds:g} s; raise the timeout to wait longer"
    )


def excerpt(output: bytes | bytearray) -> str:
    return repr(output[:300].decode("utf-8", "replace").strip())


@contextmanager
def _signals_deferred() -> Iterator[None]:
    """An exception from a handler, between a fork and its cleanup, would leave the child behind."""
    on_main_thread = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP) if on_main_thread else ()
    received: list[int] = []
    handlers = {
        number: signal.signal(number, lambda arrived, _: received.append(arrived))
        for number in numbers
        if callable(signal.getsignal(number))
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for arrived in received:
            signal.raise_signal(arrived)


def _start(binary: Path, parts: Sequence[Section], cleanup: ExitStack) -> _Child:
    unsent = deque(memoryview(part).cast("B") for part in parts if len(part))
    environment = None
    if sum(map(len, unsent)) >= _LARGE_INPUT:
        # Large indexes are read at random, which is faster in huge pages.
        environment = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1", **os.environ}
    pipe = subprocess.PIPE
    try:
        process = subprocess.Popen(
            [binary], stdin=pipe, stdout=pipe, stderr=pipe, bufsize=0, env=environment
        )
    except OSError as fault:
        raise CheckerError(f"cannot start the checker {binary}: {fault.strerror}") from None
    cleanup.enter_context(process)
    cleanup.callback(process.wait)
    cleanup.callback(process.kill)
    return _Child(process, unsent, bytearray(), bytearray())


def _exchange(children: Sequence[_Child], deadline: float) -> None:
    """Like `communicate`, but without joining the parts or cutting them into 4 kB writes."""
    with selectors.PollSelector() as selector:
        for child in children:
            process = child.process
            assert process.stdin and process.stdout and process.stderr
            os.set_blocking(process.stdin.fileno(), False)
            selector.register(process.stdin, selectors.EVENT_WRITE, (child, None))
            selector.register(process.stdout, selectors.EVENT_READ, (child, child.output))
            selector.register(process.stderr, selectors.EVENT_READ, (child, child.complaints))
        while selector.get_map():
            remaining = deadline - time.monotonic()
            if remaining <= 0:
                raise subprocess.TimeoutExpired("checker", 0)
            for key, _ in selector.select(min(remaining, DEFAULT_TIMEOUT)):
                child, collected = key.data
                if collected is None:
                    _send(key.fd, child.unsent)
                    if not child.unsent:
                        selector.unregister(key.fileobj)
                        child.process.stdin.close()
                elif received := os.read(key.fd, _READ_SIZE):
                    collected.extend(received)
                    _vet(child)
                else:
                    selector.unregister(key.fileobj)


def _vet(child: _Child) -> None:
    """A process that floods its output must not exhaust the memory."""
    del child.complaints[_READ_SIZE:]
    if len(child.output) > _LONGEST_ANSWER or not b"{".startswith(child.output[:1]):
        raise CheckerError(f"the checker printed no answer: {excerpt(child.output)}")


def _send(descriptor: int, unsent: deque[memoryview]) -> None:
    try:
        while unsent:
            written = os.write(descriptor, unsent[0])
            if written < len(unsent[0]):
                unsent[0] = unsent[0][written:]
                return
            unsent.popleft()
    except BlockingIOError:
        return
    except BrokenPipeError:
        unsent.clear()  # The checker stopped reading; its answer says why.


def _wait(process: "subprocess.Popen[bytes]", deadline: float) -> int:
    # A timed wait polls with sleeps, which would cost as much as a small check. Linux can notify.
    with suppress(AttributeError, OSError), selectors.PollSelector() as selector:
        descriptor = os.pidfd_open(process.pid)
        try:
            selector.register(descriptor, selectors.EVENT_READ)
            selector.select(1)
        finally:
            os.close(descriptor)
    return process.wait(max(deadline - time.monotonic(), 0))
