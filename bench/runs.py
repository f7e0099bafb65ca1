"""Measure the engines and our commands on one workload, and the cost of a small check."""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from datalog_verify import Atom, ProofTree, verify
from datalog_verify.verification import load

from bench.gringo_input import write_gringo_input
from bench.measure import Cost, measure, measure_within
from bench.own_result import write_own_result
from bench.workloads import PROGRAM, Workload

ENGINES = ("Nemo", "gringo")
COMMAND = Path(sys.executable).with_name("datalog-verify")
PATIENCE_SECONDS = 30.0
CERTIFICATE = "model.cert"
MODES = {
    "check": ["check", CERTIFICATE],
    "check --complete": ["check", CERTIFICATE, "--complete"],
    "--complete --jobs 2": ["check", CERTIFICATE, "--complete", "--jobs", "2"],
    "certify": ["certify", PROGRAM, "--result", "results"],
}


@dataclass(frozen=True)
class Run:
    cost: Cost
    seconds: dict[str, float]
    checker_megabytes: float


@dataclass(frozen=True)
class Result:
    workload: Workload
    derived: int
    engines: dict[str, Cost]
    runs: dict[str, Run]

    @property
    def faster_engine(self) -> Cost:
        return min(self.engines.values(), key=lambda cost: cost.wall)

    def ratio(self, mode: str) -> float:
        return self.runs[mode].cost.wall / self.faster_engine.wall


def _run_engines(workload: Workload, folder: Path, repeats: int) -> dict[str, Cost]:
    """Leaves the result in `results`. Each engine needs hours on some workload, and is stopped."""
    engines = {}
    patience = PATIENCE_SECONDS * (3 if workload.scale == 10 else 1)
    nemo = [sys.executable, str(Path(__file__).with_name("nemo_run.py")), PROGRAM]
    if measure_within(patience, [*nemo, *workload.outputs], folder, 1):
        engines["Nemo"] = measure(nemo, folder, repeats)
        patience = min(patience, 4 * engines["Nemo"].wall + 1)
    else:
        write_own_result(folder / PROGRAM, workload.outputs, folder / "results")
    write_gringo_input(folder / PROGRAM, folder / "program.lp")
    if cost := measure_within(patience, ["gringo", "--warn=none", "program.lp"], folder, repeats):
        engines["gringo"] = cost
    if not engines:
        sys.exit(f"no engine finished {workload.name} within {patience} s")
    return engines


def run_workload(workload: Workload, repeats: int) -> Result:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        workload.write(folder)
        engines = _run_engines(workload, folder, repeats)
        measure([COMMAND, *MODES["certify"], "--save", CERTIFICATE], folder)
        runs = {mode: _run_ours(words, folder, repeats) for mode, words in MODES.items()}
        counts = load(None, folder / CERTIFICATE, None, None).certificate.steps.premise_counts
        return Result(workload, len(counts) - counts.count(0), engines, runs)


def _run_ours(words: list[str], folder: Path, repeats: int) -> Run:
    report = folder / "phases.json"
    command = [sys.executable, str(Path(__file__).with_name("phases.py")), str(report), *words]
    runs = [Run(measure(command, folder), **json.loads(report.read_text())) for _ in range(repeats)]
    return min(runs, key=lambda run: run.cost.wall)


def _median_ratio(ours: Callable[[], object], peer: list[str], runs: int) -> float:
    def seconds(action: Callable[[], object]) -> float:
        start = time.perf_counter()
        action()
        return time.perf_counter() - start

    pairs = [
        (seconds(ours), seconds(lambda: subprocess.run(peer, check=True))) for _ in range(runs)
    ]
    return statistics.median(a for a, _ in pairs) / statistics.median(b for _, b in pairs)


def small_verify_ratio() -> float:
    """`verify` on a proof of two steps, over the start of an empty process."""
    edge = Atom(symbol="edge", terms=("a", "b"))
    proof = ProofTree(atom=Atom(symbol="path", terms=("a", "b")), children=(ProofTree(atom=edge),))

    def ours() -> None:
        assert verify("path(X, Y) :- edge(X, Y).", proof, facts=[edge])

    return _median_ratio(ours, ["/bin/true"], 300)


def small_check_ratio() -> float:
    """The command on a certificate of two steps, over Python's start with pydantic."""

    def atom(symbol: str) -> dict[str, object]:
        return {"symbol": symbol, "terms": [{"constant": "a"}]}

    def node(symbol: str, *children: object) -> dict[str, object]:
        return {"node": {"label": atom(symbol), "children": children}}

    rules = [{"head": atom("p"), "body": []}, {"head": atom("q"), "body": [atom("p")]}]
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump({"trees": [node("q", node("p"))], "program": rules}, file)
        file.flush()
        return _start_up_ratio("check", file.name)


def small_files_ratio() -> float:
    """The same for the bundled example, whose rules and tables must be read too."""
    example = Path(__file__).resolve().parent.parent / "examples" / "advisories"
    inputs = ["--program", example / "rules.dl", "--facts", example / "facts"]
    return _start_up_ratio("check", example / "right.json", *inputs)


def _start_up_ratio(*words: object) -> float:
    command = [str(word) for word in (COMMAND, *words)]
    peer = [sys.executable, "-c", "import pydantic; pydantic.BaseModel"]
    return _median_ratio(
        lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True), peer, 30
    )
