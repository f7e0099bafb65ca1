"""The wheel carries the checker, and a build without Lean says what to install."""

import shutil
import subprocess
import sys
from types import SimpleNamespace

import pytest
from support.project import ROOT

pytest.importorskip("hatchling")

EXAMPLE = ROOT / "examples" / "advisories"
RELEASE = (ROOT / "lean-toolchain").read_text().strip().partition(":v")[2]


def build_wheel(folder, env=None):
    command = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    return subprocess.run(command, cwd=ROOT, env=env, capture_output=True, text=True)


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    built = build_wheel(tmp_path)
    assert built.returncode == 0, built.stderr
    (wheel,) = tmp_path.glob("*.whl")
    site = tmp_path / "site"
    install = ["install", "--quiet", "--no-deps", "--no-index", "--no-compile", "--target", site]
    subprocess.run([sys.executable, "-m", "pip", *install, wheel], check=True)
    if sys.platform == "linux":
        assert "manylinux" in wheel.name and "musllinux" in wheel.name
        binary = (site / "datalog_verify" / "bin" / "checker").read_bytes()
        assert b".interp\0" not in binary and b".symtab\0" not in binary
    inputs = ["--program", EXAMPLE / "rules.dl", "--facts", EXAMPLE / "facts"]
    result = subprocess.run(
        [site / "bin" / "datalog-verify", "check", EXAMPLE / "right.json", *inputs],
        cwd=tmp_path,
        env={"PYTHONPATH": str(site), "PATH": ""},
        capture_output=True,
        text=True,
    )
    assert (result.returncode, result.stdout[:6]) == (0, "valid:"), result.stderr


@pytest.fixture
def machine(tmp_path):
    """A machine with no Lean and no installer. `machine.add` gives it a program."""
    tools = tmp_path / "bin"
    tools.mkdir()
    for tool in ("sh", "grep", "sed", "dirname", "rm", "touch", "mkdir", "cp"):
        (tools / tool).symlink_to(shutil.which(tool))

    def add(name, script):
        (tools / name).write_text(f"#!/bin/sh\n{script}\n")
        (tools / name).chmod(0o755)

    def lake():
        command = ["sh", ROOT / "build-aux" / "lake.sh", "build"]
        return subprocess.run(command, env=variables, capture_output=True, text=True)

    variables = {"PATH": str(tools), "HOME": str(tmp_path)}
    return SimpleNamespace(add=add, lake=lake, variables=variables, tools=tools)


def fake_lake(release):
    return f'[ "$1" = --version ] && echo "Lake (Lean version {release})" || echo "{release} $1"'


def test_a_build_without_lean_says_what_to_install(machine, tmp_path):
    result = build_wheel(tmp_path, machine.variables)
    assert result.returncode != 0
    assert "Traceback" not in result.stderr
    assert f"Lean {RELEASE}" in result.stderr and "micromamba, mamba or conda" in result.stderr


def test_a_lake_on_the_path_serves_only_if_it_is_the_pinned_release(machine):
    machine.add("lake", fake_lake("4.1.0"))
    assert machine.lake().returncode == 1
    machine.add("lake", fake_lake(RELEASE))
    assert machine.lake().stdout == f"{RELEASE} build\n"


@pytest.mark.parametrize("installer", ["micromamba", "mamba", "conda"])
def test_lean_is_installed_once_and_again_if_that_was_cut_short(machine, installer):
    machine.add("packaged-lake", fake_lake(RELEASE))
    install = f'mkdir -p "$5/bin"; cp "{machine.tools}/packaged-lake" "$5/bin/lake"'
    machine.add(installer, f"{install}; exit 1")
    assert machine.lake().returncode == 1
    machine.add(installer, install)
    first, second = machine.lake(), machine.lake()
    assert first.stdout == second.stdout == f"{RELEASE} build\n"
    assert "Installing" in first.stderr and not second.stderr
