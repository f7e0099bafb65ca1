"""`datalog-verify audit`: what the checker in use proves, and what has to be trusted."""

import argparse
import hashlib
import json
import platform
import textwrap
from collections.abc import Iterator
from importlib.metadata import version
from itertools import groupby
from pathlib import Path
from typing import Any

import datalog_verify
from datalog_verify.kernel.checker import find_checker, run_checker
from datalog_verify.model.errors import CheckerError

PACKAGE = Path(datalog_verify.__file__).parent

UNTRUSTED = (
    "readers/dialects/*/proofs.py",
    "readers/dialects/nemo/trace_text.py",
    "readers/dialects/souffle/optimised.py",
    "readers/dialects/souffle/proof_atoms.py",
    "readers/proofs/bindings.py",
    "readers/proofs/ordering.py",
    "readers/proofs/premises.py",
    "resolution/machine.py",
    "resolution/replay.py",
    "resolution/search.py",
    "lowering/strata.py",
    "verification/diagnosis.py",
    "verification/domain_premises.py",
    "verification/misfits.py",
)
"""The modules whose work the kernel checks, or that only word a no. All others are listed."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The command has only the common options."""


def run(arguments: argparse.Namespace) -> int:
    binary = find_checker(arguments.checker)
    build = run_checker({"command": "audit"}, checker=binary, timeout=arguments.timeout)
    try:
        report = {
            "checker": str(binary),
            "sha256": hashlib.sha256(binary.read_bytes()).hexdigest(),
            "versions": {**build["versions"], **_python_versions()},
            "guarantees": build["guarantees"],
            "trusted": [*build["trusted"], *_trusted_modules()],
        }
        text = "\n".join(_describe(report))
    except (KeyError, TypeError, AttributeError):
        raise CheckerError("the checker's account of its build makes no sense") from None
    print(json.dumps(report) if arguments.json else text)
    return 0


def _python_versions() -> dict[str, str]:
    own = {"datalog-verify": datalog_verify.__version__, "Python": platform.python_version()}
    return own | {name: version(name) for name in ("pydantic", "lark", "numpy")}


def _trusted_modules() -> Iterator[dict[str, Any]]:
    untrusted = {path for pattern in UNTRUSTED for path in PACKAGE.glob(pattern)}
    for path in sorted({*PACKAGE.rglob("*.py"), *PACKAGE.rglob("*.lark")} - untrusted):
        text = path.read_bytes()
        name = f"python/{path.relative_to(PACKAGE.parent).as_posix()}"
        yield {"path": name, "lines": text.count(b"\n"), "bytes": len(text)}


def _part(file: dict[str, Any]) -> str:
    if file["path"].startswith("python/"):
        return "the Python package"
    stated = file["path"].startswith(("Datalog/Spec/", "Datalog/Guarantees"))
    return "the specification" if stated else "the checker's shell"


def _describe(report: dict[str, Any]) -> Iterator[str]:
    yield f"checker:  {report['checker']}"
    yield f"sha256:   {report['sha256']}"
    yield "versions: " + ", ".join(f"{name} {v}" for name, v in report["versions"].items())
    yield "\nGUARANTEES"
    for guarantee in report["guarantees"]:
        yield f"\n{guarantee['statement']}"
        assumed = ", ".join(guarantee["assumptions"]) or "nothing"
        yield textwrap.fill(assumed, 100, initial_indent="  assumes: ", subsequent_indent=" " * 11)
    yield "\nTRUSTED FILES\n\n  lines    bytes"
    for part, group in groupby(report["trusted"], _part):
        files = list(group)
        yield from (f"{file['lines']:7,} {file['bytes']:8,}  {file['path']}" for file in files)
        lines, size = (sum(file[key] for file in files) for key in ("lines", "bytes"))
        yield f"{lines:7,} {size:8,}  in all, for {part}\n"
