"""Fails if `lake build` misses a Lean file, or if one holds something that bypasses a proof."""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MAIN = "Datalog.Checker.Main"

BYPASS = re.compile(
    r"\b(sorry|sorryAx|axiom|native|native_decide|bv_decide|ofReduceBool|ofReduceNat"
    r"|unsafe|extern|export +\w+ *\]|implemented_by|computed_fields?"
    r"|skipKernelTC|warningAsError)(?!\w)"
)
PARTIAL = re.compile(r"\bpartial\b")
UNPROVED_FOLDERS = ("Datalog/Checker", "Datalog/Hints")
"""The shell, and the planner and proof finder, whose work the kernel checks."""

NO_CODE = re.compile(r"""/-.*?-/|--[^\n]*|'\\?"'|"(?:\\.|[^"\\])*\"""", re.DOTALL)
BUILD_SCRIPTS = ("lakefile.lean", "build-aux/RecordAudit.lean")


def bypasses(path: str, source: str) -> Iterator[str]:
    code = NO_CODE.sub(lambda comment: " " + "\n" * comment[0].count("\n"), source)
    banned = [BYPASS] if path.startswith(UNPROVED_FOLDERS) else [BYPASS, PARTIAL]
    for number, line in enumerate(code.split("\n"), 1):
        for found in filter(None, (pattern.search(line) for pattern in banned)):
            yield f"{path}:{number}: `{found[0]}` is not allowed here"


def faults(root: Path, modules: list[str]) -> Iterator[str]:
    built = {f"{module.replace('.', '/')}.lean" for module in modules}
    for file in sorted(root.rglob("*.lean")):
        path = file.relative_to(root).as_posix()
        if path.startswith((".", "build/")) or path in BUILD_SCRIPTS:
            continue
        if path not in built:
            yield f"{path}: `lake build` does not reach this file"
        yield from bypasses(path, file.read_text("utf-8"))


def main() -> int:
    targets = ["Datalog:modules", f"+{MAIN}:transImports"]
    query = ["sh", str(ROOT / "build-aux" / "lake.sh"), "query", "--quiet", *targets]
    found = list(faults(ROOT, [MAIN, *subprocess.check_output(query, text=True).split()]))
    print("\n".join(found) or "Every Lean file is built, and none bypasses a proof.")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
