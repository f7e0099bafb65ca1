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


def measure(command: Sequence[str | Path], folder: Path, repeats: int = 1) -> Cost:
    """The fastest of the runs. The command must succeed."""
    return min((_once(command, folder) for _ in range(repeats)), key=lambda cost: cost.wall)


def measure_within(
    seconds: float, command: Sequence[str | Path], folder: Path, repeats: int
) -> Cost | None:
    """None if the command takes longer."""
    try:
        return measure(["timeout", "--foreground", f"{seconds:.0f}", *command], folder, repeats)
    except subprocess.CalledProcessError as failure:
        if failure.returncode != _TIMED_OUT:
            raise
        return None


def _once(command: Sequence[str | Path], folder: Path) -> Cost:
    # A direct child would inherit this process's peak memory; one of GNU time does not.
    with tempfile.NamedTemporaryFile("r") as usage:
        timed = [GNU_TIME, "--output", usage.name, "--format", "%U %S %M", *command]
        start = time.perf_counter()
        subprocess.run(timed, cwd=folder, stdout=subprocess.DEVNULL, check=True)
        wall = time.perf_counter() - start
        user, system, kilobytes = map(float, usage.read().split())
    return Cost(wall, user + system, kilobytes / 1024)
