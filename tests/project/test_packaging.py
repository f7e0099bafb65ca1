"""The wheel carries the checker, and a build without Coq says what to install."""

import shutil
import subprocess
import sys

import pytest
from support.project import ROOT

pytest.importorskip("hatchling")

EXAMPLE = ROOT / "examples" / "advisories"


def build_wheel(folder, env=None):
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    return subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True)


@pytest.mark.skipif(not (ROOT / "kernel" / "_build").is_dir(), reason="run `make proofs` first")
def test_the_wheel_runs_outside_the_checkout(tmp_path):
    built = build_wheel(tmp_path)
    assert built.returncode == 0, built.stderr
    (wheel,) = tmp_path.glob("*.whl")
    assert not wheel.name.endswith("-any.whl")
    site = tmp_path / "site"
    install = ["install", "--quiet", "--no-deps", "--no-index", "--no-compile", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", *install, wheel], check=True)
    inputs = ["--program", EXAMPLE / "rules.dl", "--facts", EXAMPLE / "facts"]
    result = subprocess.run(
        [site / "bin" / "datalog-verify", "check", EXAMPLE / "right.json", *inputs],
        cwd=tmp_path,
        env={"PYTHONPATH": str(site), "PATH": ""},
        capture_output=True,
        text=True,
    )
    assert (result.returncode, result.stdout[:6]) == (0, "valid:"), result.stderr


def test_a_build_without_coq_names_all_that_is_missing(tmp_path):
    for tool in ("sh", "grep"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    result = build_wheel(tmp_path, {"PATH": str(tmp_path)})
    assert result.returncode != 0
    assert "Traceback" not in result.stderr
    packages = "coq libcoq-stdpp ocaml ocaml-dune ocaml-findlib libyojson-ocaml-dev"
    assert f"apt-get install {packages}" in result.stderr
