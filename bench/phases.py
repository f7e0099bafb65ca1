"""Run a command of datalog-verify, and note how long its phases take and the checker's memory.

`phases.py REPORT COMMAND...` writes REPORT as JSON.
"""

import importlib
import json
import shlex
import sys
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from typing import Any

GNU_TIME = "/usr/bin/time"

PHASES = [
    ("reading", "readers.certificates", "read_certificate"),
    ("reading", "readers.programs", "read_program"),
    ("reading", "readers.facts", "read_data"),
    ("kernel", "kernel.processes", "_exchange"),
]
"""Each phase, with the module and the name of a function whose time belongs to it."""

seconds: dict[str, float] = defaultdict(float)
running: list[str] = []


def time_calls(phase: str, module_name: str, name: str) -> None:
    original = getattr(importlib.import_module(f"datalog_verify.{module_name}"), name)

    def timed(*arguments: Any, **keywords: Any) -> Any:
        running.append(phase)
        start = time.perf_counter()
        try:
            return original(*arguments, **keywords)
        finally:
            running.pop()
            if not running:
                seconds[phase] += time.perf_counter() - start

    for loaded_name, module in list(sys.modules.items()):
        if loaded_name.startswith("datalog_verify") and vars(module).get(name) is original:
            setattr(module, name, timed)


def main(report: Path, words: list[str]) -> None:
    start = time.perf_counter()
    from datalog_verify import cli
    from datalog_verify.kernel import checker

    for phase, module, name in PHASES:
        time_calls(phase, module, name)
    with tempfile.TemporaryDirectory() as folder:
        wrapper, peak = Path(folder, "checker"), Path(folder, "peak")
        timed = [
            GNU_TIME,
            "--append",
            "--output",
            str(peak),
            "--format",
            "%M",
            str(checker.find_checker()),
        ]
        wrapper.write_text(f"#!/bin/sh\nexec {shlex.join(timed)}\n")
        wrapper.chmod(0o700)
        sys.argv[1:] = [*words, "--checker", str(wrapper)]
        try:
            cli.start()
        finally:
            seconds["other"] = time.perf_counter() - start - sum(seconds.values())
            megabytes = max(map(int, peak.read_text().split())) / 1024
            report.write_text(json.dumps({"seconds": seconds, "checker_megabytes": megabytes}))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
