"""Builds the checker from its proofs and puts it into the wheel, linked statically if it can be."""

import platform
import shlex
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).resolve().parent.parent
BUILT = ROOT / ".lake" / "build" / "bin" / "checker"
STATIC = BUILT.with_name("checker-static")

RUNTIME = ("libStd.a", "libInit.a", "libleanrt.a")
CXX_LIBRARIES = ("libstdc++.a", "libc++.a", "libc++abi.a", "libunwind.a")
SYSTEM_LIBRARIES = (("libgmp.a",), ("libuv.a", "libuv_a.a"))
"""Each with the names that it goes by. Some Lean toolchains bring their own."""


def lake(*arguments: str) -> list[str]:
    return ["sh", str(ROOT / "build-aux" / "lake.sh"), *arguments]


def system_archive(name: str) -> Path:
    return Path(subprocess.check_output(["cc", f"-print-file-name={name}"], text=True).strip())


def link_statically() -> bool:
    """Links the objects that Lake linked, now with no shared library and no symbols."""
    if platform.system() != "Linux" or not shutil.which("cc"):
        return False
    toolchain = subprocess.check_output(lake("env", "lean", "--print-prefix"), text=True).strip()
    own = {path.name: path for path in Path(toolchain, "lib").rglob("*.a")}
    archives = [own[name] for name in (*RUNTIME, *CXX_LIBRARIES) if name in own]
    for names in SYSTEM_LIBRARIES:
        candidates = [*(own[name] for name in names if name in own), *map(system_archive, names)]
        archives += [path for path in candidates if path.is_file()][:1]
    linked = shlex.split(BUILT.with_suffix(".rsp").read_text())
    objects = [word for word in linked if word.endswith((".o", ".o.export"))]
    group = ["-Wl,--start-group", *map(str, archives), "-Wl,--end-group"]
    command = ["cc", "-static", "-s", "-Wl,--gc-sections", *objects, *group, "-lm", "-pthread"]
    return subprocess.run([*command, "-o", STATIC], capture_output=True).returncode == 0


class CheckerHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":
            return  # An editable install uses the checkout's own build.
        if subprocess.run(lake("build", "checker")).returncode:
            raise SystemExit("the checker did not build; the messages above say why")
        if link_statically():
            machine = platform.machine()
            binary, tag = STATIC, f"manylinux_2_17_{machine}.musllinux_1_1_{machine}"
        else:
            binary, tag = BUILT, sysconfig.get_platform().replace("-", "_").replace(".", "_")
            self.app.display_warning(
                "The checker could not be linked statically, so this wheel is for this machine "
                "alone, and needs Lean to stay. On Debian: apt-get install libgmp-dev libuv1-dev"
            )
        build_data["force_include"][str(binary)] = "datalog_verify/bin/checker"
        build_data["tag"] = f"py3-none-{tag}"
        build_data["pure_python"] = False
