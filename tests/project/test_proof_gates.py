"""The lint of Lean files, and the build's test of axioms, fail when they should."""

import json
import runpy
import subprocess

import pytest
from support.project import ROOT

faults = runpy.run_path(str(ROOT / "build-aux" / "lint_lean.py"))["faults"]


def lint(folder, module, source, built=True):
    path = folder / f"{module.replace('.', '/')}.lean"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(source)
    return "\n".join(faults(folder, [module] if built else []))


@pytest.mark.parametrize(
    ("source", "word"),
    [
        ("theorem t : False := sorry", "sorry"),
        ("axiom t : False", "axiom"),
        ("example : 1 = 1 := by native_decide", "native_decide"),
        ("example : 1 = 1 := by decide +native", "native"),
        ("unsafe def f := 1", "unsafe"),
        ('@[extern "g"] def f := 1', "extern"),
        ("@[inline, implemented_by g] def f := 1", "implemented_by"),
        ("set_option debug.skipKernelTC true", "skipKernelTC"),
        ("def quote := '\"' partial def f : Nat := f -- \"", "partial"),
    ],
)
def test_the_lint_names_whatever_bypasses_a_proof(tmp_path, source, word):
    found = lint(tmp_path, "Datalog.Kernel.Join", f"/- two\nlines -/\n{source}")
    assert found == f"Datalog/Kernel/Join.lean:3: `{word}` is not allowed here"


def test_the_lint_allows_prose_and_the_shells_loops(tmp_path):
    source = '/-- An unsafe rule. -/\npartial def unsafeVariables := "unsafe" -- no axiom'
    assert lint(tmp_path, "Datalog.Checker.Loop", source) == ""


def test_the_lint_names_a_file_that_is_not_built(tmp_path):
    assert "Stray.lean: `lake build` does not reach" in lint(tmp_path, "Stray", "", built=False)


def record(folder, guarantees):
    """Runs the build's recorder on these guarantees in place of the real ones."""
    (folder / "Datalog").mkdir()
    (folder / "Datalog" / "Guarantees.lean").write_text(guarantees)
    script = """lean -R "$0" -o "$0/Datalog/Guarantees.olean" "$0/Datalog/Guarantees.lean" >&2 &&
        LEAN_PATH="$0" lean build-aux/RecordAudit.lean"""
    command = ["sh", ROOT / "build-aux" / "lake.sh", "env", "sh", "-c", script, folder]
    return subprocess.run(command, capture_output=True, text=True)


def test_the_record_holds_each_theorem(tmp_path):
    done = record(tmp_path, "theorem t (n : Nat) : n = n := rfl")
    (guarantee,) = json.loads(done.stdout)["guarantees"]
    assert guarantee == {"name": "t", "statement": "t :\n  ∀ (n : Nat), n = n", "assumptions": []}


@pytest.mark.parametrize(
    ("guarantees", "complaint"),
    [
        ("theorem t : False := sorry", "not permitted: sorryAx"),
        ("theorem t : 2 + 2 = 4 := by native_decide", "not permitted"),
        ("axiom My.propext : False\ntheorem t : False := My.propext", "My.propext"),
        ("", "no guarantees"),
    ],
)
def test_there_is_no_record_of_what_is_not_proved(tmp_path, guarantees, complaint):
    done = record(tmp_path, guarantees)
    assert done.returncode == 1
    assert complaint in done.stdout
