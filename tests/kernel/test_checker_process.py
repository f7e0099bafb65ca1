"""A checker that crashes, hangs or prints nonsense is an error, never a verdict."""

import json
import os
import signal
import subprocess
import time

import pytest
from datalog_verify import Atom, CheckerError, LimitError, ProofTree, UnsupportedError, verify
from support.project import COMMAND, ROOT, environment

PROOF = ProofTree(atom=Atom(symbol="p"))
EXAMPLE = ROOT / "examples" / "advisories"
CHECK = ["check", EXAMPLE / "right.json", "--program", EXAMPLE / "rules.dl", "--assume-leaves"]


def answers(status=0, **fields):
    return f"echo '{json.dumps({'version': 1, **fields})}'; exit {status}"


@pytest.mark.parametrize(
    "script",
    [
        "exit 0",
        "echo valid",
        "exec yes",
        "echo '[]'",
        """echo '{"version": 1, "verdict": "valid"}'; kill -SEGV $$""",
        """echo '{"version": 1, "verdict": "valid"} and more'""",
        """echo '{"version": 1, "verdict": "invalid", "verdict": "valid"}'""",
        answers(1, verdict="valid"),
        answers(7, verdict="valid"),
        answers(verdict="exact"),
        answers(verdict="invalid"),
        answers(verdict=["valid"]),
        answers(verdict="valid", version=2),
        answers(verdict="valid", version=True),
        answers(verdict="valid", failure={}),
        answers(verdict="valid", error={}),
        answers(1, verdict="invalid"),
        answers(1, verdict="invalid", failure={"kind": "step", "step": 1, "reason": "order"}),
        answers(1, verdict="invalid", failure={"kind": "missing", "rule": 0, "bindings": {}}),
        answers(1, verdict="invalid", failure={"kind": "claim"}),
        answers(3, error={"kind": "failed", "message": "out of memory"}),
    ],
)
def test_nonsense_is_an_error(fake_checker, script):
    with pytest.raises(CheckerError):
        verify("p.", PROOF, checker=fake_checker(script))


def test_a_refusal_by_name(fake_checker):
    checker = fake_checker(answers(2, error={"kind": "unsupported", "message": "complete"}))
    with pytest.raises(UnsupportedError, match="complete"):
        verify("p.", PROOF, checker=checker)


@pytest.mark.parametrize("script", ["exec sleep 60", "exec sleep 60 <&- >&- 2>&-"])
def test_a_hang_is_an_error(fake_checker, script):
    with pytest.raises(LimitError, match=r"within 0\.2 s"):
        verify("p.", PROOF, checker=fake_checker(script), timeout=0.2)


def test_the_timeout_covers_reading(cli, tmp_path):
    os.mkfifo(tmp_path / "rules.dl")
    result = cli("explain", tmp_path / "rules.dl", "p", "--timeout", 0.2)
    assert (result.returncode, result.stdout) == (3, "")
    assert "within 0.2 s" in result.stderr


def test_in_python_reading_uses_up_the_timeout():
    def slow_facts():
        time.sleep(0.3)
        yield PROOF.atom

    with pytest.raises(LimitError, match=r"within 0\.2 s"):
        verify("q :- p.", PROOF, slow_facts(), timeout=0.2)


def test_a_checker_that_does_not_read_a_large_request(fake_checker):
    with pytest.raises(CheckerError, match="status 9"):
        verify("p.", PROOF, {"e": [(n,) for n in range(30_000)]}, checker=fake_checker("exit 9"))


def test_the_argument_comes_before_the_environment(cli, fake_checker):
    missing = {"DATALOG_VERIFY_CHECKER": "/no/such/checker"}
    result = cli(*CHECK, "--json", env=missing)
    assert result.returncode == 3
    assert "/no/such/checker" in json.loads(result.stdout)["error"]["message"]
    result = cli(*CHECK, "--checker", fake_checker("echo chosen >&2"), env=missing)
    assert (result.returncode, result.stdout) == (3, "")
    assert "chosen" in result.stderr


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_no_child(fake_checker, tmp_path, number):
    note = tmp_path / "pid"
    checker = fake_checker(
        f"cat >/dev/null; echo $$ > {note}.new; mv {note}.new {note}; exec sleep 60"
    )
    with subprocess.Popen(
        [*COMMAND, *CHECK, "--checker", checker],
        env=environment(),
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not note.exists() and process.poll() is None:
            time.sleep(0.02)
        process.send_signal(number)
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode == 128 + number
    with pytest.raises(ProcessLookupError):
        os.kill(int(note.read_text()), 0)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_full_disk_is_no_success():
    with open("/dev/full", "w") as full:
        result = subprocess.run([*COMMAND, *CHECK], env=environment(), stdout=full, stderr=full)
    assert result.returncode not in (0, 1)


def test_usage(cli):
    assert "check" in cli("--help").stdout
    for arguments in ([], ["chekc"], ["check"], ["check", "no-such-file"], [*CHECK, "--timeout=0"]):
        assert cli(*arguments).returncode == 2
