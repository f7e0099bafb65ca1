"""Builds the checker from its proofs and puts it into the wheel."""

import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CheckerHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return  # An editable install uses the checkout's own build.
        root = Path(self.root)
        probe = ["sh", str(root / "build-aux" / "missing-packages.sh"), "checker"]
        if missing := subprocess.check_output(probe, text=True).split():
            raise SystemExit(
                "datalog-verify compiles its checker from Coq proofs, and this machine lacks some "
                f"of the tools. On Debian or Ubuntu: sudo apt-get install {' '.join(missing)}"
            )
        if subprocess.run(["dune", "build", "--root", "."], cwd=root / "kernel").returncode:
            raise SystemExit("the checker did not build; the messages above say why")
        binary = root / "kernel" / "_build" / "default" / "checker" / "checker.exe"
        platform = sysconfig.get_platform().replace("-", "_").replace(".", "_")
        build_data["force_include"][str(binary)] = "datalog_verify/bin/checker"
        build_data["tag"] = f"py3-none-{platform}"
        build_data["pure_python"] = False
