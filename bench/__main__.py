"""Run the benchmark, and write its figures into docs/performance.md."""

import argparse
import re
import sys
from pathlib import Path

from bench import report
from bench.runs import run_workload, small_check_ratio, small_files_ratio, small_verify_ratio
from bench.workloads import workloads

DOCS = Path(__file__).resolve().parent.parent / "docs"
FULL_SIZE = 1_050_000


def write_page(blocks: dict[str, str]) -> None:
    """Replace what stands between `<!-- NAME -->` and `<!-- end -->`."""
    page = DOCS / "performance.md"
    marked = re.compile(r"<!-- (\w+) -->\n.*?<!-- end -->", re.DOTALL)
    text = marked.sub(lambda m: f"<!-- {m[1]} -->\n{blocks[m[1]]}\n<!-- end -->", page.read_text())
    page.write_text(text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", help="workloads whose name matches; the page is left alone")
    parser.add_argument("--facts", type=int, default=FULL_SIZE, help="the smaller size")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    results = []
    for workload in workloads(arguments.facts):
        if re.search(arguments.only or "", workload.name):
            print(f"measuring {workload.name}", file=sys.stderr)
            results.append(run_workload(workload, arguments.repeats))
    blocks = {
        "start": report.start_up(small_verify_ratio(), small_check_ratio(), small_files_ratio()),
        "ratios": report.ratios(results),
        "growth": report.growth(results),
        "memory": report.memory(results),
        "machine": report.machine(arguments.repeats),
    }
    print("\n\n".join(blocks.values()))
    if arguments.only is None and arguments.facts == FULL_SIZE:
        write_page(blocks)
        report.plot(results, DOCS / "performance.png")


if __name__ == "__main__":
    main()
