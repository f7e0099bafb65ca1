"""The measurements as Markdown tables and a plot."""

import os
import platform
import re
import subprocess
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

from matplotlib.figure import Figure

from bench.measure import Cost
from bench.runs import ENGINES, MODES, Result

MAIN_MODES = ("check", "check --complete", "certify")


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---" if column == 0 else "--:" for column in range(len(header))]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


def start_up(verify: float, check: float, files: float) -> str:
    rows = {
        "`verify` on a proof of two steps / an empty process": verify,
        "`check` on such a file / Python importing pydantic": check,
        "the same with `--program` and `--facts`": files,
    }
    return table(("Small input", "Ratio"), [(name, f"{ratio:.2f}") for name, ratio in rows.items()])


def ratios(results: Sequence[Result]) -> str:
    rows = [
        (
            r.workload.name,
            f"{r.derived:,}",
            *(f"{r.engines[e].wall:.2f} s" if e in r.engines else "stopped" for e in ENGINES),
            *(f"{r.ratio(mode):.2f}" for mode in MODES),
        )
        for r in results
    ]
    return table(("Workload", "Derived facts", *ENGINES, *(f"`{mode}`" for mode in MODES)), rows)


def memory(results: Sequence[Result]) -> str:
    def megabytes(cost: Cost | None) -> str:
        return "" if cost is None else f"{cost.megabytes:,.0f}"

    rows = [
        (
            r.workload.name,
            *(megabytes(r.engines.get(engine)) for engine in ENGINES),
            *(megabytes(r.runs[mode]) for mode in MODES),
        )
        for r in results
    ]
    return table(("Workload", *ENGINES, *(f"`{mode}`" for mode in MODES)), rows)


def growth(results: Sequence[Result]) -> str:
    """How much longer each takes at the larger size of a workload."""
    smaller = {r.workload.family: r for r in results if r.workload.scale == 1}
    rows = [
        (
            large.workload.family,
            *(f"{large.runs[mode].wall / small.runs[mode].wall:.1f}" for mode in MAIN_MODES),
            f"{large.faster_engine.wall / small.faster_engine.wall:.1f}",
        )
        for large in results
        if large.workload.scale == 10 and (small := smaller.get(large.workload.family))
    ]
    return table(("Workload", *(f"`{mode}`" for mode in MAIN_MODES), "Faster engine"), rows)


def machine(repeats: int) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    gringo = subprocess.check_output(["gringo", "--version"], text=True).split()[2]
    return (
        f"Measured on {os.cpu_count()} cores of {model[1] if model else platform.machine()}, with "
        f"Python {platform.python_version()}, nemo-python {version('nemo-python')} and gringo "
        f"{gringo}. The best of {repeats} runs counts; the larger size and the slower "
        "engine run once."
    )


def plot(results: Sequence[Result], path: Path) -> None:
    figure = Figure(figsize=(8, 1 + 0.36 * len(results)), layout="constrained")
    axes = figure.subplots()
    names = [r.workload.name for r in results]
    for mode, marker in zip(MAIN_MODES, "os^", strict=True):
        axes.plot([r.ratio(mode) for r in results], names, marker, label=mode)
    axes.axvline(1, color="black", linewidth=1)
    axes.set_xscale("log")
    ticks = [0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10]
    axes.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set_xlabel("wall time / the faster engine's (left of the line: cheaper than computing)")
    axes.invert_yaxis()
    axes.grid(alpha=0.3)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    figure.savefig(path, dpi=110)
