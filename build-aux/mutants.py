"""Put one bug at a time into a copy of the kernel, and see that the guarantees no longer build.

A mutant counts only if it is well typed and a proof, or the test of axioms, rejects it.
With arguments, only the mutants whose description holds one of them are tried.
"""

import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
NEEDED = ("Datalog", "build-aux", "lakefile.lean", "lean-toolchain", ".lake")


class Mutant(NamedTuple):
    bug: str
    file: str
    right: str
    wrong: str


MUTANTS = [
    Mutant(
        "matcher: a variable may take two values",
        "Kernel/Positive/Matching.lean",
        "| some c' => if c' = c then some s else none",
        "| some _ => some s",
    ),
    Mutant(
        "steps: a repeated variable may grow",
        "Kernel/Check/Inference.lean",
        "e.at place == e.at other",
        "e.at place ≤ e.at other",
    ),
    Mutant(
        "steps: a step may be its own premise",
        "Kernel/Check/Steps.lean",
        "s.premise i · < i",
        "s.premise i · ≤ i",
    ),
    Mutant(
        "store: a search takes any full slot for its row",
        "Data/Shard.lean",
        "|| slots.holds width k row then",
        "|| slots.stamp width k != 0 then",
    ),
    Mutant(
        "join: a row need pass only one of its tests",
        "Kernel/Probe.lean",
        "p.checks.all fun",
        "p.checks.isEmpty || p.checks.any fun",
    ),
    Mutant(
        "rounds: a stratum ends when any one clause is done",
        "Kernel/Rounds.lean",
        "done.all fun job",
        "done.any fun job",
    ),
    Mutant(
        "claim: a lost first row goes unnoticed",
        "Kernel/Claim.lean",
        "(flags[·]! != 0) 1",
        "(flags[·]! != 0) 2",
    ),
    Mutant(
        "split: no part gets the rows of the claim",
        "Kernel/Parts/Split.lean",
        "claim := part.ownedRows q.claim",
        "claim := []",
    ),
    Mutant(
        "axiom: a guarantee is assumed",
        "Guarantees.lean",
        "end Datalog.Guarantees",
        "axiom assumed : False\ntheorem anything : False := assumed\nend Datalog.Guarantees",
    ),
]


def first_error(project: Path) -> str | None:
    """Builds the record that the checker needs, and stops at the first error."""
    command = ["sh", "build-aux/lake.sh", "build", "auditRecord"]
    with subprocess.Popen(
        command, cwd=project, stdout=subprocess.PIPE, text=True, start_new_session=True
    ) as build:
        try:
            for line in build.stdout or ():
                if re.search(r"^error: Datalog/|is not permitted", line):
                    return line.strip()
            return "the build failed" if build.wait() else None
        finally:
            if build.poll() is None:
                os.killpg(build.pid, signal.SIGKILL)


def judge(project: Path, error: str) -> str | None:
    """What rejected the mutant; None if that was no proof."""
    if "is not permitted" in error:
        return "the test of axioms"
    place = re.match(r"error: (Datalog/Proofs/\S+\.lean):(\d+):", error)
    if place is None:
        return None
    before = (project / place[1]).read_text("utf-8").splitlines()[: int(place[2])]
    *_, name = re.findall(r"\btheorem (\S+)", "\n".join(before))
    return f"the proof of {name} in {place[1]}"


def copy(source: Path, target: Path) -> Path:
    target.mkdir()
    for name in NEEDED:
        if (source / name).is_dir():
            shutil.copytree(source / name, target / name)
        else:
            shutil.copy2(source / name, target)
    return target


def is_rejected(mutant: Mutant, project: Path) -> bool:
    path = project / "Datalog" / mutant.file
    source = path.read_text("utf-8")
    if source.count(mutant.right) != 1:
        sys.exit(f"{mutant.file} does not hold `{mutant.right}` exactly once")
    path.write_text(source.replace(mutant.right, mutant.wrong), "utf-8")
    error = first_error(project)
    by = error and judge(project, error)
    outcome = f"rejected by {by}" if by else f"NOT REJECTED BY A PROOF: {error or 'it builds'}"
    print(f"{mutant.bug}: {outcome}", flush=True)
    return bool(by)


def main(words: list[str]) -> int:
    chosen = [m for m in MUTANTS if not words or any(word in m.bug for word in words)]
    if not chosen:
        sys.exit("no mutant has such a description")
    survivors = 0
    with tempfile.TemporaryDirectory() as folder:
        project = copy(ROOT, Path(folder, "project"))
        if error := first_error(project):
            sys.exit(f"the unchanged kernel does not build: {error}")
        unchanged = project.rename(Path(folder, "unchanged"))
        for mutant in chosen:
            survivors += not is_rejected(mutant, copy(unchanged, project))
            shutil.rmtree(project)
    return 1 if survivors else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
