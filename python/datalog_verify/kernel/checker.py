"""Find the checker, and run it on requests that get one answer each."""

import os
import shutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import Any, TypeAlias

from datalog_verify.kernel.answers import PROTOCOL_VERSION, read_answer
from datalog_verify.kernel.processes import Deadline, Process, Section, finish
from datalog_verify.model.errors import CheckerError
from datalog_verify.model.wire import encode_json

CHECKER_VARIABLE = "DATALOG_VERIFY_CHECKER"

CheckerPath: TypeAlias = str | os.PathLike[str] | None

_LONG_LINE = 1 << 16
_PACKAGE = Path(__file__).parent.parent
_PACKAGED = _PACKAGE / "bin" / "checker"
_BUILT = _PACKAGE.parent.parent / ".lake" / "build" / "bin" / "checker"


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


def as_line(message: Mapping[str, Any]) -> list[bytes]:
    """A long line comes after its length, so that the checker can read it in one piece."""
    text = encode_json(message)
    return [b"%d\n" % (len(text) + 1), text, b"\n"] if len(text) > _LONG_LINE else [text + b"\n"]


class Checker:
    """The checker of one run. Its time starts now, and all of its processes share that time."""

    def __init__(
        self,
        path: CheckerPath = None,
        timeout: float | None = None,
        progress: Callable[[str], None] | None = None,
    ) -> None:
        self._path = path
        self.deadline = Deadline(timeout)
        self.is_watched = progress is not None
        self.progress = progress or (lambda _: None)

    @cached_property
    def binary(self) -> Path:
        return find_checker(self._path)

    def start(
        self, request: Mapping[str, Any], sections: Sequence[Section], cleanup: ExitStack
    ) -> Process:
        def on_derived(facts: int) -> None:
            self.progress(f"finding proofs: {facts:,} facts")

        line = as_line({"version": PROTOCOL_VERSION, **request})
        return Process(self.binary, [*line, *sections], self.deadline, cleanup, on_derived)

    def run(
        self,
        request: Mapping[str, Any],
        sections: Sequence[Section] = (),
        verdicts: Mapping[str, int] | None = None,
    ) -> dict[str, Any]:
        """The answer of a checker that exited with 0 or 1.

        `verdicts` maps each verdict that the command may give to its exit status. A refusal raises
        InputError; a crash, a hang or any other output raises CheckerError.
        """
        return self.run_all([request], sections, verdicts)[0]

    def run_all(
        self,
        requests: Iterable[Mapping[str, Any]],
        sections: Sequence[Section],
        verdicts: Mapping[str, int] | None,
    ) -> list[dict[str, Any]]:
        """`run` for requests that share their sections, each in a process, all at once."""
        with ExitStack() as cleanup:
            outcomes = finish([self.start(request, sections, cleanup) for request in requests])
        return [read_answer(outcome, verdicts) for outcome in outcomes]


def run_checker(
    request: Mapping[str, Any],
    sections: Sequence[Section] = (),
    *,
    checker: CheckerPath = None,
    timeout: float | None = None,
    verdicts: Mapping[str, int] | None = None,
) -> dict[str, Any]:
    """A run of one request."""
    return Checker(checker, timeout).run(request, sections, verdicts)
