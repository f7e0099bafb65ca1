"""Find and run the checker process. Whatever is not a well-formed answer is an error."""

import json
import os
import selectors
import shutil
import signal
import subprocess
import time
from array import array
from collections import deque
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

from datalog_verify.errors import CheckerError, InputError, LimitError, UnsupportedError

PROTOCOL_VERSION = 1
DEFAULT_TIMEOUT = 3600.0
CHECKER_VARIABLE = "DATALOG_VERIFY_CHECKER"

CheckerPath: TypeAlias = str | os.PathLike[str] | None
Section: TypeAlias = "bytes | bytearray | memoryview | array[int]"

_PACKAGE = Path(__file__).parent
_PACKAGED = _PACKAGE / "bin" / "checker"
_BUILT = _PACKAGE.parent.parent / "kernel" / "_build" / "default" / "checker" / "checker.exe"
_REFUSALS = ("malformed", "unsupported", "unsafe", "unstratified")
_READ_SIZE = 1 << 16
_LONGEST_ANSWER = 1 << 30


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


def encode_json(value: object) -> bytes:
    """Compact UTF-8. Escapes are avoided, as they would merge two surrogates into one character."""
    try:
        text = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    except ValueError as fault:
        raise InputError(f"a number is too long: {fault}") from None
    return text.encode("utf-8", "surrogatepass")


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
    binary = find_checker(checker)
    line = encode_json({"version": PROTOCOL_VERSION, **request}) + b"\n"
    limit = DEFAULT_TIMEOUT if timeout is None else timeout
    status, output, complaints = _run(binary, [line, *sections], limit)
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
        f"the checker's answer does not fit its exit status {status}: {_excerpt(output)}"
    )


def _run(binary: Path, parts: list[Section], timeout: float) -> tuple[int, bytes, bytes]:
    pipe = subprocess.PIPE
    try:
        process = subprocess.Popen([binary], stdin=pipe, stdout=pipe, stderr=pipe, bufsize=0)
    except OSError as fault:
        raise CheckerError(f"cannot start the checker {binary}: {fault.strerror}") from None
    with process:
        try:
            return _exchange(process, parts, time.monotonic() + timeout)
        except subprocess.TimeoutExpired:
            raise LimitError(
                f"the checker gave no answer within {timeout:g} s; raise the timeout to wait longer"
            ) from None
        finally:
            process.kill()
            process.wait()


def _exchange(
    process: "subprocess.Popen[bytes]", parts: list[Section], deadline: float
) -> tuple[int, bytes, bytes]:
    """Like `communicate`, but without joining the parts or cutting them into 4 kB writes."""
    assert process.stdin and process.stdout and process.stderr
    unsent = deque(memoryview(part).cast("B") for part in parts if len(part))
    output, complaints = bytearray(), bytearray()
    os.set_blocking(process.stdin.fileno(), False)
    with selectors.PollSelector() as selector:
        selector.register(process.stdin, selectors.EVENT_WRITE)
        selector.register(process.stdout, selectors.EVENT_READ, output)
        selector.register(process.stderr, selectors.EVENT_READ, complaints)
        while selector.get_map():
            remaining = deadline - time.monotonic()
            if remaining <= 0:
                raise subprocess.TimeoutExpired(process.args, 0)
            for key, _ in selector.select(min(remaining, DEFAULT_TIMEOUT)):
                if key.data is None:
                    _send(key.fd, unsent)
                    if not unsent:
                        selector.unregister(process.stdin)
                        process.stdin.close()
                elif received := os.read(key.fd, _READ_SIZE):
                    key.data.extend(received)
                else:
                    selector.unregister(key.fileobj)
            del complaints[_READ_SIZE:]
            if len(output) > _LONGEST_ANSWER or (output and not output.startswith(b"{")):
                raise CheckerError(f"the checker printed no answer: {_excerpt(output)}")
    return _wait(process, deadline), bytes(output), bytes(complaints)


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


def _parse(status: int, output: bytes, complaints: bytes) -> dict[str, Any]:
    said = f": {_excerpt(complaints or output)}" if complaints or output else ""
    if status < 0:
        raise CheckerError(
            f"the checker was ended by signal {-status} ({signal.strsignal(-status)}){said}"
        )
    try:
        answer = json.loads(output.decode("utf-8", "surrogatepass"), object_pairs_hook=_distinct)
    except (ValueError, RecursionError):
        answer = None
    if not isinstance(answer, dict):
        raise CheckerError(f"the checker exited with status {status} and no answer{said}")
    version = answer.get("version")
    if type(version) is not int or version != PROTOCOL_VERSION:
        raise CheckerError(f"the checker does not speak protocol version {PROTOCOL_VERSION}{said}")
    return answer


def _distinct(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        raise ValueError("repeated key")
    return fields


def _excerpt(output: bytes | bytearray) -> str:
    return repr(output[:300].decode("utf-8", "replace").strip())
