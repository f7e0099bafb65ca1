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

PHASES = ("reading", "kernel", "other")
TARGETS = {"check": 0.5, "check --complete": 1.0, "certify": 3.0}


def table(header: Sequence[str], rows: Iterable[Sequence[str]], text_columns: int = 1) -> str:
    rule = ["---" if column < text_columns else "--:" for column in range(len(header))]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


def _growth(results: Sequence[Result]) -> list[tuple[str, float, dict[str, tuple[float, float]]]]:
    """For each family, the growth of its facts, and of each command's time and memory."""
    small = {r.workload.family: r for r in results if r.workload.scale == 1}
    rows = []
    for large in results:
        if large.workload.scale == 10 and (before := small.get(large.workload.family)):
            pairs = {mode: (large.runs[mode].cost, before.runs[mode].cost) for mode in TARGETS}
            pairs["engine"] = large.faster_engine, before.faster_engine
            ratios = {
                name: (a.wall / b.wall, a.megabytes / b.megabytes) for name, (a, b) in pairs.items()
            }
            rows.append((large.workload.family, large.derived / before.derived, ratios))
    return rows


def targets(
    results: Sequence[Result], small_verify: float, small_check: float, small_files: float
) -> str:
    rows: list[tuple[str, float, float]] = []
    for galen in (r for r in results if r.workload.family == "GALEN"):
        for mode, target in TARGETS.items():
            rows.append((f"`{mode}` on GALEN / faster engine", target, galen.ratio(mode)))
        peak = max(run.checker_megabytes for run in galen.runs.values())
        rows.append(("checker's peak memory on GALEN, MB", 600, peak))
    if growth := [ratios[mode] for _, _, ratios in _growth(results) for mode in TARGETS]:
        rows.append(("ten times the facts: time, worst case", 13, max(t for t, _ in growth)))
        rows.append(("ten times the facts: memory, worst case", 11, max(m for _, m in growth)))
    rows.append(("`verify` on a small proof / empty process", 5, small_verify))
    rows.append(("`check` on a small file / importing pydantic", 1.5, small_check))
    rows.append(("the same with `--program` and `--facts`", 1.5, small_files))
    cells = [
        (name, f"{target:g}", f"{reached:.3g}", "yes" if reached <= target else "no")
        for name, target, reached in rows
    ]
    return table(("Measure", "Target", "Reached", "Met"), cells)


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


def growth(results: Sequence[Result]) -> str:
    rows = [
        (family, f"{facts:.1f}", *(f"{time:.1f} / {memory:.1f}" for time, memory in each.values()))
        for family, facts, each in _growth(results)
    ]
    return table(("Workload", "Facts", *(f"`{mode}`" for mode in TARGETS), "Faster engine"), rows)


def details(results: Sequence[Result]) -> str:
    def cost(c: Cost) -> tuple[str, ...]:
        return f"{c.wall:.2f}", f"{c.cpu:.2f}", f"{c.megabytes:.0f}"

    rows = []
    for r in results:
        rows += [(r.workload.name, name, *cost(c), "", "") for name, c in r.engines.items()]
        for mode, run in r.runs.items():
            total = sum(run.seconds.values())
            shares = " / ".join(f"{100 * run.seconds.get(p, 0) / total:.0f}" for p in PHASES)
            checker = f"{run.checker_megabytes:.0f}"
            rows.append((r.workload.name, f"`{mode}`", *cost(run.cost), checker, shares))
    phases = f"% {' / '.join(PHASES)}"
    return table(("Workload", "Run", "Wall s", "CPU s", "MB", "Checker MB", phases), rows, 2)


def machine(repeats: int) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    gringo = subprocess.check_output(["gringo", "--version"], text=True).split()[2]
    return (
        f"Measured on {os.cpu_count()} cores of {model[1] if model else platform.machine()}, with "
        f"Python {platform.python_version()}, nemo-python {version('nemo-python')} and gringo "
        f"{gringo}. The best of {repeats} runs counts; the slower engine runs once."
    )


def plot(results: Sequence[Result], path: Path) -> None:
    figure = Figure(figsize=(8, 1 + 0.36 * len(results)), layout="constrained")
    axes = figure.subplots()
    names = [r.workload.name for r in results]
    for mode, marker in zip(TARGETS, "os^", strict=True):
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
