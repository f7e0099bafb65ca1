"""Where the project is, and how a test starts its command."""

import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COMMAND = [sys.executable, "-m", "datalog_verify"]


def environment(**variables):
    return {**os.environ, "PYTHONPATH": str(ROOT / "python"), **variables}
