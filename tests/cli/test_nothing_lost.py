"""No run costs the user a file, and a signal ends a run wherever it finds it."""

import json
import signal
import subprocess
import sys

import pytest
from datalog_verify.cli import main
from support.project import environment
from support.tables import write

CERTIFY = ("certify", "p.dl", "--facts", "e.csv", "--result", "p.csv")
LEAF = {"label": {"symbol": "e", "terms": [{"constant": "a"}]}, "children": []}
PROOF = json.dumps({"trees": [{"node": LEAF}]})
WRITERS = [
    (*CERTIFY, "--save"),
    (*CERTIFY, "--html"),
    ("explain", "p.dl", "p(a)", "--facts", "e.csv", "--html"),
    ("check", "proof.json", "--program", "p.dl", "--facts", "e.csv", "--html"),
]


@pytest.fixture
def folder(tmp_path, monkeypatch):
    files = {"p.dl": "p(X) :- e(X).", "e.csv": "a\n", "p.csv": "a\n", "proof.json": PROOF}
    write(tmp_path, files)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("command", WRITERS)
def test_only_an_empty_file_or_an_earlier_one_is_replaced(command, folder, capsys):
    mine, empty = write(folder, {"mine.html": "<!doctype html>\n<p>Notes", "empty": ""})
    assert main([*command, "mine.html"]) == 2
    assert "--force" in capsys.readouterr().err and mine.read_text().endswith("Notes")
    assert main([*command, "empty"]) == main([*command, "empty"]) == 0
    assert main([*command, "mine.html", "--force"]) == 0
    assert mine.read_bytes() == empty.read_bytes() != b""
    for name in ("p.dl", "e.csv"):
        assert main([*command, name, "--force"]) == 2
        assert "is an input" in capsys.readouterr().err


def test_a_page_and_a_certificate_do_not_replace_each_other(folder):
    assert main([*CERTIFY, "--save", "one", "--html", "one"]) == 2
    assert main([*CERTIFY, "--save", "one", "--html", "two"]) == 0
    assert main([*CERTIFY, "--save", "two"]) == main([*CERTIFY, "--html", "one"]) == 2


SIGNAL_AT_IMPORT = """
import os, sys
class Finder:
    def find_spec(self, name, *_):
        if name == {module!r}:
            try:
                os.kill(os.getpid(), {number:d})
                sum(range(1000))
            except BaseException:
                pass
sys.meta_path.insert(0, Finder())
"""
SIGNAL_IN_A_FINALISER = """
import os, datalog_verify.certification as module
class Doomed:
    def __del__(self):
        os.kill(os.getpid(), {number:d})
        sum(range(1000))
lower = module.lower
module.lower = lambda *a, **k: (Doomed().__class__, lower(*a, **k))[1]
"""


@pytest.mark.parametrize(
    ("code", "module", "number"),
    [
        (SIGNAL_AT_IMPORT, "argparse", signal.SIGINT),
        (SIGNAL_AT_IMPORT, "pydantic", signal.SIGTERM),
        (SIGNAL_AT_IMPORT, "lark", signal.SIGINT),
        (SIGNAL_IN_A_FINALISER, None, signal.SIGHUP),
    ],
)
def test_a_signal_that_could_be_lost(code, module, number, folder, fake_checker):
    # A test run in the background inherits ignored signals, and the command respects that.
    restore = f"import signal; signal.signal({number:d}, signal.SIG_DFL)"
    code = restore + code.format(module=module, number=number)
    code += "from datalog_verify.cli import start; start()"
    command = [sys.executable, "-c", code, *CERTIFY, "--checker", fake_checker("exec sleep 600")]
    done = subprocess.run(command, capture_output=True, env=environment(), timeout=120)
    assert done.returncode == 128 + number
    assert not done.stdout and done.stderr in (b"", b"datalog-verify: interrupted\n")
