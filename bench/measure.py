"""The cost of one command."""

import os
import select
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

_POLL_SECONDS = 0.02


@dataclass(frozen=True)
class Cost:
    wall: float
    megabytes: float
    """The peaks of its processes that run at one time, added up."""


def _peaks(process: int) -> Iterator[int]:
    """The most kilobytes that the process, and each one below it, has held so far."""
    folder = Path("/proc", str(process))
    with suppress(OSError):  # It may end at any time.
        for line in (folder / "status").read_text().splitlines():
            if line.startswith("VmHWM:"):
                yield int(line.split()[1])
        for children in folder.glob("task/*/children"):
            for child in children.read_text().split():
                yield from _peaks(int(child))


def measure_within(seconds: float, command: Sequence[str | Path], folder: Path) -> Cost | None:
    """None if the command takes longer. It must succeed."""
    start, most = time.perf_counter(), 0
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL) as process:
        ended = os.pidfd_open(process.pid)
        try:
            while not select.select([ended], [], [], _POLL_SECONDS)[0]:
                if time.perf_counter() - start > seconds:
                    return None
                most = max(most, sum(_peaks(process.pid)))
            wall = time.perf_counter() - start
        finally:
            os.close(ended)
            process.kill()
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, list(map(str, command)))
    return Cost(wall, most / 1024)


def measure(command: Sequence[str | Path], folder: Path) -> Cost:
    cost = measure_within(float("inf"), command, folder)
    assert cost is not None
    return cost
