"""Certify the expected output of each test in a folder such as Soufflé's tests/evaluation.

Usage: python bench/souffle_tests.py FOLDER

A test is a folder NAME with NAME.dl, its inputs in facts/, and its expected .csv files.
Exits with status 1 unless each test is either exact or refused as outside the fragment.
"""

import re
import sys
from collections import Counter
from pathlib import Path

from datalog_verify.certification import certify
from datalog_verify.errors import DatalogVerifyError, UnsupportedError


def outcome(test: Path) -> tuple[str, str]:
    """`exact`, `refused` or `failed`, and the reason."""
    facts = [test / "facts"] if (test / "facts").is_dir() else []
    try:
        verdict = certify(test / f"{test.name}.dl", test, facts=facts)
    except UnsupportedError as error:
        return "refused", re.split(" are not supported|:", error.cause)[0]
    except DatalogVerifyError as error:
        return "failed", str(error)
    return ("exact", "") if verdict else ("failed", "inexact")


def main(folder: Path) -> int:
    tests = [test for test in sorted(folder.iterdir()) if (test / f"{test.name}.dl").is_file()]
    outcomes: Counter[str] = Counter()
    features: Counter[str] = Counter()
    for test in tests:
        result, reason = outcome(test)
        print(f"{test.name:32}{result:9}{reason}".rstrip(), flush=True)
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
