"""Fixtures for all tests: the command line as a user runs it, and the outside data."""

import subprocess

import pytest
from support.project import COMMAND, ROOT, environment


@pytest.fixture(scope="session")
def cli():
    """`cli("check", path, "--json")` runs the command in a new process and returns its result."""

    def run(*arguments, cwd=None, env=None, stdin=None):
        result = subprocess.run(
            [*COMMAND, *map(str, arguments)],
            capture_output=True,
            text=True,
            cwd=cwd,
            env=environment(**(env or {})),
            input=stdin,
            timeout=900,
        )
        assert "Traceback" not in result.stderr, result.stderr
        assert "internal error" not in result.stderr, result.stderr
        return result

    return run


@pytest.fixture(scope="session")
def shared_data():
    """The folder of published certificates and the GALEN tables."""
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip(f"the outside test data is not at {folder}")
    return folder


@pytest.fixture
def fake_checker(tmp_path):
    """`fake_checker(script)` writes a shell script that stands in for the checker."""

    def write(script):
        path = tmp_path / "fake-checker"
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
        return path

    return write
