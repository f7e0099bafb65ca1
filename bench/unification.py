"""How `datalog-verify unify` scales on two families whose unifiers are exponential as trees.

Prints a Markdown table of CPU time. The whole command includes reading and printing; the checker
alone shows the growth without Python's start-up. SWI-Prolog is the peer, where it is installed.
"""

import argparse
import json
import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from datalog_verify.kernel.checker import find_checker

# `X = f(Y, Y)` for a pair, or `X = Y` for a join of two chains.
Problem = tuple[list[tuple[str, str]], list[tuple[str, str]]]

TARGET = 13

# Solves the equations and prints nothing: as a tree, the answer would never end.
PEER = "read(Problem), maplist([L = R]>>unify_with_occurs_check(L, R), Problem)"


def chain(name: str, length: int) -> list[tuple[str, str]]:
    return [(f"{name}{i}", f"{name}{i + 1}") for i in range(length)]


def one_chain(size: int) -> Problem:
    return chain("X", size), []


def two_chains(size: int) -> Problem:
    return chain("X", size // 2) + chain("Y", size // 2), [("X0", "Y0")]


FAMILIES: dict[str, Callable[[int], Problem]] = {"one chain": one_chain, "two chains": two_chains}


def lines_of(problem: Problem) -> list[str]:
    links, joins = problem
    return [f"{x} = f({y}, {y})" for x, y in links] + [f"{x} = {y}" for x, y in joins]


def request_of(problem: Problem) -> str:
    links, joins = problem
    equations = [[[{"variable": x}], [["f", 2], *[{"variable": y}] * 2]] for x, y in links]
    equations += [[[{"variable": x}], [{"variable": y}]] for x, y in joins]
    return json.dumps({"version": 1, "command": "unify", "equations": equations})


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def cpu_seconds(command: Sequence[str | Path], repeats: int, stdin: str = "") -> float:
    """The least CPU time of the command and its children. It must succeed."""
    times = []
    for _ in range(repeats):
        before = children_seconds()
        subprocess.run(command, input=stdin, text=True, stdout=subprocess.PIPE, check=True)
        times.append(children_seconds() - before)
    return min(times)


def measure(problem: Problem, repeats: int) -> tuple[float, float, float | None]:
    lines = lines_of(problem)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "equations.txt")
        path.write_text("\n".join(lines))
        command = [sys.executable, "-m", "datalog_verify", "unify", "--file", str(path)]
        whole = cpu_seconds(command, repeats)
    checker = cpu_seconds([find_checker()], repeats, request_of(problem))
    if shutil.which("swipl") is None:
        return whole, checker, None
    peer = ["swipl", "-q", "-f", "none", "-g", PEER, "-t", "halt"]
    return whole, checker, cpu_seconds(peer, repeats, f"[{', '.join(lines)}].\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=int, default=100_000, help="the most equations")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    print(
        "| Family | Equations | Command | Growth | Checker alone | Growth | Command / SWI-Prolog |"
    )
    print("| --- | --: | --: | --: | --: | --: | --: |")
    worst = 0.0
    for name, family in FAMILIES.items():
        earlier = None
        for size in (arguments.size // 100, arguments.size // 10, arguments.size):
            whole, checker, peer = measure(family(size), arguments.repeats)
            growth = ["", ""]
            if earlier is not None:
                growth = [f"{whole / earlier[0]:.1f}", f"{checker / earlier[1]:.1f}"]
                worst = max(worst, whole / earlier[0], checker / earlier[1])
            ratio = "" if peer is None else f"{whole / peer:.1f}"
            times = f"{whole:.2f} s | {growth[0]} | {checker:.3f} s | {growth[1]}"
            print(f"| {name} | {size:,} | {times} | {ratio} |", flush=True)
            earlier = whole, checker
    print(f"\nTen times the size costs at most {worst:.1f} times the time (target: {TARGET}).")
    return 0 if worst <= TARGET else 1


if __name__ == "__main__":
    sys.exit(main())
