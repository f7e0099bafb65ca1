"""Certify the expected output of each test in a folder such as Soufflé's tests/evaluation.

Usage: python bench/souffle_tests.py FOLDER

A test is a folder NAME with NAME.dl, its inputs in facts/, its expected .csv files, and in NAME.out
the sizes that it prints. Exits with status 1 if there is no test, or if one fails.
"""

import re
import sys
from collections import Counter
from pathlib import Path

from datalog_verify import (
    DatalogVerifyError,
    LimitError,
    Limits,
    UnsupportedError,
    certify,
    read_program,
)

LIMITS = Limits(facts=5_000_000)


def agrees(test: Path) -> bool:
    """Whether the test's tables are exact or, if it writes none, its printed sizes are right."""
    program = read_program(test / f"{test.name}.dl")
    facts = [test / "facts"] if (test / "facts").is_dir() else []
    if program.outputs:
        return bool(certify(program, test, facts, limits=LIMITS))
    printed = re.findall(r"^(\w+)\t(\d+)$", (test / f"{test.name}.out").read_text(), re.MULTILINE)
    verdict = certify(program, {name: [] for name, _ in printed}, facts, limits=LIMITS, samples=0)
    return {(each.name, str(each.expected)) for each in verdict.relations} == set(printed)


def outcome(test: Path) -> tuple[str, str]:
    try:
        return ("passed", "") if agrees(test) else ("failed", "the model differs")
    except UnsupportedError as error:
        return "refused", error.cause.partition(" are not supported")[0]
    except LimitError as error:
        return "too large", str(error)
    except DatalogVerifyError as error:
        return "failed", str(error)


def main(folder: Path) -> int:
    tests = [test for test in sorted(folder.iterdir()) if (test / f"{test.name}.dl").is_file()]
    outcomes: Counter[str] = Counter()
    features: Counter[str] = Counter()
    for test in tests:
        result, reason = outcome(test)
        print(f"{test.name:32}{result:11}{reason}".rstrip(), flush=True)
        outcomes[result] += 1
        if result == "refused":
            features[reason] += 1
    print(f"\n{len(tests)} tests:", ", ".join(f"{n} {result}" for result, n in outcomes.items()))
    for feature, count in features.most_common():
        print(f"{count:5}  {feature}")
    return 1 if outcomes["failed"] or not tests else 0


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1])))
