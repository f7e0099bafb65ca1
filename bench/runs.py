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
from datalog_verify.model.columns import Vocabulary
from datalog_verify.readers.certificates import read_certificate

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
class Result:
    workload: Workload
    derived: int
    engines: dict[str, Cost]
    runs: dict[str, Cost]

    @property
    def faster_engine(self) -> Cost:
        return min(self.engines.values(), key=lambda cost: cost.wall)

    def ratio(self, mode: str) -> float:
        return self.runs[mode].wall / self.faster_engine.wall


def _engines_that_finish(workload: Workload, folder: Path) -> dict[str, tuple[list[str], Cost]]:
    """Leaves the result in `results`. Each engine needs hours on some workload, and is stopped."""
    engines = {}
    patience = PATIENCE_SECONDS * (3 if workload.scale == 10 else 1)
    nemo = [sys.executable, str(Path(__file__).with_name("nemo_run.py")), PROGRAM]
    if measure_within(patience, [*nemo, *workload.outputs], folder):
        cost = measure(nemo, folder)
        engines["Nemo"] = nemo, cost
        patience = min(patience, 2 * cost.wall + 1)
    else:
        write_own_result(folder / PROGRAM, workload.outputs, folder / "results")
    write_gringo_input(folder / PROGRAM, folder / "program.lp")
    gringo = ["gringo", "--warn=none", "program.lp"]
    if finished := measure_within(patience, gringo, folder):
        engines["gringo"] = gringo, finished
    if not engines:
        sys.exit(f"no engine finished {workload.name} within {patience} s")
    return engines


def run_workload(workload: Workload, repeats: int) -> Result:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        workload.write(folder)
        finishing = _engines_that_finish(workload, folder)
        engines = {engine: cost for engine, (_, cost) in finishing.items()}
        faster = min(engines, key=lambda engine: engines[engine].wall)
        measure([COMMAND, *MODES["certify"], "--save", CERTIFICATE], folder)
        runs = {mode: measure([COMMAND, *words], folder) for mode, words in MODES.items()}
        # The runs take turns, so that a busy spell of the machine slows all alike.
        for _ in range(0 if workload.scale == 10 else repeats - 1):
            again = measure(finishing[faster][0], folder)
            engines[faster] = min(engines[faster], again, key=lambda cost: cost.wall)
            for mode, words in MODES.items():
                again = measure([COMMAND, *words], folder)
                runs[mode] = min(runs[mode], again, key=lambda cost: cost.wall)
        counts = read_certificate(folder / CERTIFICATE, None, Vocabulary()).steps.premise_counts
        return Result(workload, len(counts) - counts.count(0), engines, runs)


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
        lambda: subprocess.run(command, stdout=subprocess.DEVNULL, check=True), peer, 60
    )
