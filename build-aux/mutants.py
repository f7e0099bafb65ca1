"""Put one bug at a time into a copy of the kernel, and see that the checker no longer builds.

A mutant counts only if it is well typed and a proof, or the test of assumptions, rejects it.
"""

import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

KERNEL = Path(__file__).resolve().parent.parent / "kernel"


class Mutant(NamedTuple):
    bug: str
    file: str
    right: str
    wrong: str


MUTANTS = [
    Mutant(
        "matcher: a variable may take two values",
        "Matching/Matching.v",
        "| Some d => if decide (d = c) then Some s else None",
        "| Some d => Some s",
    ),
    Mutant(
        "row matcher: a rule's constant matches anything",
        "Joins/Rows.v",
        "if PrimInt63.eqb expected c then matchCells cells codes env else None",
        "matchCells cells codes env",
    ),
    Mutant(
        "tree validator: any leaf is accepted",
        "Matching/TreeValidator.v",
        "nil => isGiven a",
        "nil => true || isGiven a",
    ),
    Mutant(
        "graph validator: a step may be its own premise",
        "Check/Check.v",
        "PrimInt63.ltb j i",
        "PrimInt63.leb j i",
    ),
    Mutant(
        "closure check: a join stops at its first matching row",
        "Joins/Search.v",
        "match next env' with None => scan xs | found => found end",
        "next env'",
    ),
    Mutant(
        "closure check: only rules with negation are searched",
        "Check/Check.v",
        "if closing q r then",
        "if closing q r && (if negated r then false else true) then",
    ),
    Mutant(
        "parts: the claim may hold rows outside the model",
        "Parts/Parts.v",
        "everyRow a (inStore b) &&",
        "true &&",
    ),
    Mutant(
        "claim: a lost row goes unnoticed",
        "Check/Check.v",
        " && everyRow model listed",
        "",
    ),
    Mutant(
        "packing: a row that does not fit is cut short",
        "Joins/Packing.v",
        "&& sameRow (unpack word) r",
        "&& true",
    ),
    Mutant(
        "a proof is left open",
        "Guarantees.v",
        "Proof. exact Correctness.check_correct. Qed.",
        "Admitted.",
    ),
]


def build(kernel: Path) -> subprocess.CompletedProcess[str]:
    command = ["dune", "build", "--root", ".", "checker/checker.exe"]
    return subprocess.run(command, cwd=kernel, capture_output=True, text=True, check=False)


def rejection(kernel: Path, errors: str) -> str | None:
    """What rejected the mutant; None if that was no proof."""
    if "assumption that is not permitted" in errors:
        return "the test of assumptions"
    place = re.search(r'File "(.*\.v)", line (\d+)', errors)
    if place is None:
        return None
    before = "".join((kernel / place[1]).read_text().splitlines(keepends=True)[: int(place[2])])
    *_, (kind, name) = re.findall(r"\b(Lemma|Theorem|Corollary|Definition|Fixpoint) (\w+)", before)
    return None if kind in ("Definition", "Fixpoint") else f"the proof of {name}"


def main() -> int:
    survivors = 0
    with tempfile.TemporaryDirectory() as folder:
        kernel = Path(shutil.copytree(KERNEL, Path(folder, "kernel"), symlinks=True))
        if (control := build(kernel)).returncode:
            sys.exit(f"the unchanged kernel does not build:\n{control.stderr}")
        built = Path(shutil.copytree(kernel, Path(folder, "built"), symlinks=True))
        for mutant in MUTANTS:
            path = kernel / "theories" / mutant.file
            source = path.read_text()
            if source.count(mutant.right) != 1:
                sys.exit(f"{mutant.file} does not hold `{mutant.right}` exactly once")
            path.write_text(source.replace(mutant.right, mutant.wrong))
            done = build(kernel)
            judge = rejection(kernel, done.stderr) if done.returncode else None
            survivors += judge is None
            outcome = f"rejected by {judge}" if judge else f"NOT REJECTED BY A PROOF\n{done.stderr}"
            print(f"{mutant.bug}: {outcome}", flush=True)
            shutil.rmtree(kernel)
            shutil.copytree(built, kernel, symlinks=True)
    return 1 if survivors else 0


if __name__ == "__main__":
    sys.exit(main())
