import hashlib
import json
import re

from datalog_verify.cli.audit import PACKAGE, UNTRUSTED
from datalog_verify.kernel.checker import find_checker
from support.project import ROOT

GUARANTEES = [ROOT / "Datalog/Guarantees.lean", *sorted(ROOT.glob("Datalog/Guarantees/*"))]


def test_the_audit_describes_this_build(cli):
    report = json.loads(cli("audit", "--json").stdout)
    source = "".join(path.read_text("utf-8") for path in GUARANTEES)
    stated = re.findall(r"^theorem (\w+)", source, re.M)
    assert [each["name"].split(".")[1] for each in report["guarantees"]] == stated
    assumed = {name for each in report["guarantees"] for name in each["assumptions"]}
    assert assumed == {"propext", "Classical.choice", "Quot.sound"}
    assert (ROOT / "lean-toolchain").read_text().strip().endswith(report["versions"]["Lean"])
    assert report["sha256"] == hashlib.sha256(find_checker().read_bytes()).hexdigest()
    sizes = {file["path"]: file["bytes"] for file in report["trusted"]}
    assert sizes == {path: (ROOT / path).stat().st_size for path in sizes}
    assert {"Datalog/Spec/Input.lean", "Datalog/Checker/Rules.lean"} < set(sizes)
    assert "python/datalog_verify/lowering/normal_form.py" in sizes
    assert "python/datalog_verify/lowering/strata.py" not in sizes


def test_the_audit_prints_statements_and_assumptions(cli):
    text = cli("audit").stdout
    assert "proofTheoreticSemantics G d = modelTheoreticSemantics G d" in text
    assert "assumes: propext, Classical.choice, Quot.sound" in text
    assert "assumes: nothing" in text


def test_a_checker_that_cannot_account_for_its_build_is_an_error(cli, fake_checker):
    assert cli("audit", "--checker", fake_checker("""echo '{"version": 1}'""")).returncode == 3


def test_each_untrusted_module_exists():
    assert [pattern for pattern in UNTRUSTED if not any(PACKAGE.glob(pattern))] == []
