"""The examples of docs/first-order.md do what the page says."""

import json
import os
import re
import shlex
import shutil
import subprocess

import pytest
from datalog_verify.kernel.checker import run_checker
from support.project import COMMAND, ROOT, environment

PAGE = (ROOT / "docs" / "first-order.md").read_text()


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


@pytest.mark.parametrize("block", blocks("console"), ids=lambda block: block.split("\n")[0][:40])
def test_commands_print_what_is_shown(block, tmp_path):
    if "swipl" in block and shutil.which("swipl") is None:
        pytest.skip("SWI-Prolog is not installed")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    launcher = tmp_path / "datalog-verify"
    launcher.write_text(f'#!/bin/sh\nexec {shlex.join(COMMAND)} "$@"\n')
    launcher.chmod(0o755)
    env = environment(PATH=f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, shown = example.split("\n", 1)
        result = subprocess.run(
            command, shell=True, cwd=tmp_path, env=env, input="", capture_output=True, text=True
        )
        assert (result.stdout, result.stderr) == (shown, "")


def test_requests_are_answered():
    requests = [value for value in map(json.loads, blocks("json")) if "command" in value]
    verdicts = {request["command"]: run_checker(request)["verdict"] for request in requests}
    assert verdicts == {"unify": "unifiable", "solve": "valid", "eval": "true"}
