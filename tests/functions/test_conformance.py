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


def certified(rules, facts, result, dialect="souffle"):
    """The cases write variables in either case. So does Soufflé."""
    text = "\n".join(rule.rstrip(". \n") + "." for rule in rules)
    if dialect == "nemo":
        text = re.sub(r"\b([A-Z])\b", r"?\1", text).replace("not ", "~")
    return certify(text, result, facts, dialect=dialect, samples=3)


def test_the_package_holds_108_result_cases_and_6_error_cases():
    texts = (file.read_text(encoding="utf-8") for file in FILES)
    assert sum(len(re.findall(r"^ *expect:", text, re.MULTILINE)) for text in texts) == 108
    assert {file.stem for file in CASES.glob("errors/*.yaml")} == set(REFUSALS)


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_expected_results_are_exact(file):
    if file.stat().st_size > LONG and not os.environ.get("DATALOG_VERIFY_LONG_TESTS"):
        pytest.skip("takes minutes; set DATALOG_VERIFY_LONG_TESTS=1")
    # Only Nemo's reading makes these rules safe; review_v2_unsafe_negation asks for the other.
    dialect = "nemo" if file.stem == "nemo_negation" else "souffle"
    for case in cases_in(file):
        program = case["program"]
        verdict = certified(program["rules"], program["facts"], case["expect"], dialect)
        assert verdict, f"{case['name']}\n{verdict}"


@pytest.mark.parametrize(("name", "cause"), REFUSALS.items())
def test_error_cases_are_refused(name, cause):
    (case,) = cases_in(CASES / "errors" / f"{name}.yaml")
    with pytest.raises(InputError, match=cause):
        certified(case["program"]["rules"], case["program"]["facts"], {})
