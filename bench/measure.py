"""The cost of one command."""

import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

GNU_TIME = "/usr/bin/time"
_TIMED_OUT = 124


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    megabytes: float
    """The peak of the largest process."""


def measure_within(seconds: float, command: Sequence[str | Path], folder: Path) -> Cost | None:
    """None if the command takes longer."""
    try:
        return measure(["timeout", "--foreground", f"{seconds:.0f}", *command], folder)
    except subprocess.CalledProcessError as failure:
        if failure.returncode != _TIMED_OUT:
            raise
        return None


def measure(command: Sequence[str | Path], folder: Path) -> Cost:
    """The command must succeed."""
    # A direct child would inherit this process's peak memory; one of GNU time does not.
    with tempfile.NamedTemporaryFile("r") as usage:
        timed = [GNU_TIME, "--output", usage.name, "--format", "%U %S %M", *command]
        start = time.perf_counter()
        subprocess.run(timed, cwd=folder, stdout=subprocess.DEVNULL, check=True)
        wall = time.perf_counter() - start
        user, system, kilobytes = map(float, usage.read().split())
    return Cost(wall, user + system, kilobytes / 1024)
