"""The result and error cases of the datalog-conformance package.

Its two largest programs take minutes, and run only if DATALOG_VERIFY_LONG_TESTS is set.
"""

import importlib.util
import os
import re
from pathlib import Path

import pytest
from datalog_verify import InputError, certify

yaml = pytest.importorskip("yaml")
PACKAGE = importlib.util.find_spec("datalog_conformance")
if PACKAGE is None:
    pytest.skip("datalog-conformance is not installed", allow_module_level=True)
CASES = Path(PACKAGE.origin).parent / "_tests"
FILES = sorted(
    f for kind in ("basic", "recursion", "negation") for f in CASES.glob(f"{kind}/*.yaml")
)
LONG = 1 << 20
REFUSALS = {
    "crepe_invalid_arity": "3 columns, but row 2 has 2",
    "crepe_recursive_negation": "cycle through negation",
    "crepe_unbound_variable": "unsafe.*variable n",
    "crepe_underscore_in_goal": "unsafe.*variable _",
    "review_v2_unsafe_negation": "unsafe.*variable Y",
    "unbound_variable": "unsafe.*variable X",
}


def cases_in(file):
    suite = yaml.load(file.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    return suite.get("tests", [suite])


def certified(rules, facts, result):
    """The cases write variables in either case. So does Soufflé."""
    text = "\n".join(rule.rstrip(". \n") + "." for rule in rules)
    return certify(text, result, facts, dialect="souffle", samples=3)


def without_free_p(rule):
    """Nemo reads `not s3(X, P, P)` as "for no P". Say that with a relation of its own.

    As written these rules are unsafe, by the package's own case review_v2_unsafe_negation.
    """
    found = re.fullmatch(r"((\w+)\(.*not )(s3\(.*P.*\))\.", rule)
    if found is None:
        return [rule]
    start, head, negated = found.groups()
    projection = f"for_{head}({', '.join(re.findall('[XYZ]', negated))})"
    return [start + projection, f"{projection} :- {negated}"]


def test_the_package_holds_108_result_cases_and_6_error_cases():
    texts = (file.read_text(encoding="utf-8") for file in FILES)
    assert sum(len(re.findall(r"^ *expect:", text, re.MULTILINE)) for text in texts) == 108
    assert {file.stem for file in CASES.glob("errors/*.yaml")} == set(REFUSALS)


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_expected_results_are_exact(file):
    if file.stat().st_size > LONG and not os.environ.get("DATALOG_VERIFY_LONG_TESTS"):
        pytest.skip("takes minutes; set DATALOG_VERIFY_LONG_TESTS=1")
    for case in cases_in(file):
        rules = case["program"]["rules"]
        if file.stem == "nemo_negation":
            rules = [new for rule in rules for new in without_free_p(rule)]
        verdict = certified(rules, case["program"]["facts"], case["expect"])
        assert verdict, f"{case['name']}\n{verdict}"


@pytest.mark.parametrize(("name", "cause"), REFUSALS.items())
def test_error_cases_are_refused(name, cause):
    (case,) = cases_in(CASES / "errors" / f"{name}.yaml")
    with pytest.raises(InputError, match=cause):
        certified(case["program"]["rules"], case["program"]["facts"], {})
