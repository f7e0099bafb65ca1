"""Where the Lean checker is, for the tests that need it."""

import os
from pathlib import Path

import pytest

from support.project import ROOT


def lean_checker():
    return Path(os.environ.get("DATALOG_VERIFY_LEAN_CHECKER") or ROOT / "build/lean/checker")


needs_lean = pytest.mark.skipif(
    not lean_checker().is_file(),
    reason=f"there is no Lean checker at {lean_checker()}; `make lean` builds it",
)
