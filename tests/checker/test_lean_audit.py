"""The audit in `make lean` fails when it should. These tests need no Lean."""

import shutil
import subprocess

import pytest
from support.lean import ROOT

STANDARD = "'t' depends on axioms: [propext,\n Classical.choice,\n Quot.sound]\n"


@pytest.fixture
def audit(tmp_path):
    sources = shutil.copytree(ROOT / "Datalog", tmp_path / "Datalog")
    others = (sources / "Guarantees.lean").read_text("utf-8").count("#print axioms") - 1

    def run(last_report, added_source=""):
        report = tmp_path / "axioms.txt"
        report.write_text("'t' does not depend on any axioms\n" * others + last_report)
        (sources / "Theory" / "Added.lean").write_text(added_source)
        command = ["sh", sources / "audit.sh", report, sources]
        return subprocess.run(command, capture_output=True, text=True)

    return run


def test_the_sources_pass_with_the_standard_axioms(audit):
    result = audit(STANDARD + "warning: a linter's hint [apply]\n")
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    ("report", "source", "complaint"),
    [
        ("'t' depends on axioms: [sorryAx]\n", "", "sorryAx"),
        ("'t' depends on axioms: [propext,\n Datalog.propext]\n", "", "Datalog.propext"),
        ("", "", "were reported"),
        (STANDARD, "theorem t : False := sorry", "bypass"),
        (STANDARD, "axiom t : False", "bypass"),
        (STANDARD, "@[implemented_by g] def f := 1", "bypass"),
        (STANDARD, "partial def f : Nat := f", "input and output only"),
    ],
)
def test_fails_on_whatever_bypasses_a_proof(audit, report, source, complaint):
    result = audit(report, source)
    assert result.returncode == 1
    assert complaint in result.stderr
