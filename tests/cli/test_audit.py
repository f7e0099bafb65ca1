import hashlib
import json
import re

from datalog_verify.cli.audit import PACKAGE, UNTRUSTED
from datalog_verify.kernel.checker import find_checker
from support.project import ROOT

THEORIES = ROOT / "kernel" / "theories"


def test_the_audit_describes_this_build(cli):
    report = json.loads(cli("audit", "--json").stdout)
    stated = re.findall(r"^\s*Theorem (\w+)", (THEORIES / "Guarantees.v").read_text(), re.M)
    assert [each["name"].split(".")[1] for each in report["guarantees"]] == stated
    assert report["sha256"] == hashlib.sha256(find_checker().read_bytes()).hexdigest()
    sizes = {file["path"]: file["bytes"] for file in report["trusted"]}
    assert sizes == {path: (ROOT / path).stat().st_size for path in sizes}
    assert {"kernel/theories/Spec/Request.v", "kernel/checker/datalog/rules.ml"} < set(sizes)
    assert "python/datalog_verify/lowering/normal_form.py" in sizes
    assert "python/datalog_verify/hints/plans.py" not in sizes


def test_the_audit_prints_statements_and_assumptions(cli):
    text = cli("audit").stdout
    assert "check q = Accepted <->" in text
    assert "PArray.get_set_same" in text
    assert "assumes: nothing" in text


def test_a_checker_that_cannot_account_for_its_build_is_an_error(cli, fake_checker):
    assert cli("audit", "--checker", fake_checker("""echo '{"version": 1}'""")).returncode == 3


def test_each_untrusted_module_exists():
    assert [pattern for pattern in UNTRUSTED if not any(PACKAGE.glob(pattern))] == []


def test_no_proof_is_left_open():
    """The build vets the guarantees' assumptions; this covers lemmas that none of them uses."""
    banned = re.compile(r"\b(Admitted|admit|Axiom|Parameter|Conjecture|Unset \w+ Checking)\b")
    code = {
        path: re.sub(r"(?s)\(\*.*?\*\)", "", path.read_text()) for path in THEORIES.rglob("*.v")
    }
    assert code
    assert [path.name for path, text in code.items() if banned.search(text)] == []
