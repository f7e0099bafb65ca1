"""A killed checker, a full disk and Ctrl-C leave no partial file, no child and no status 0."""

import os
import resource
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest
from datalog_verify.kernel.checker import find_checker
from support.campaign import Campaign
from support.project import COMMAND, ROOT, environment

ADVISORIES, POINTS_TO = ROOT / "examples" / "advisories", ROOT / "examples" / "points-to"
RULES, FACTS = ADVISORIES / "rules.dl", ("--facts", ADVISORIES / "facts")
GOAL = 'exposed(search, "ADV-207")'
CERTIFY = ("certify", POINTS_TO / "points-to.rls", "--result", POINTS_TO / "result")
WRITERS = {
    "certify --save": (*CERTIFY, "--force", "--save", "out.html"),
    "certify --html": (*CERTIFY, "--force", "--html", "out.html"),
    "check --html": (
        *("check", ADVISORIES / "right.json", "--program", RULES, *FACTS),
        *("--force", "--html", "out.html"),
    ),
    "explain --html": ("explain", RULES, GOAL, *FACTS, "--force", "--html", "out.html"),
}
OTHERS = {
    "unify": ("unify", "X = a"),
    "solve": ("solve", ROOT / "examples" / "resolution" / "lists.pl", "append(X, Y, [a])"),
    "eval": ("eval", ROOT / "examples" / "finite-models" / "arithmetic.json", "true"),
}
SIGNALS = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]


@pytest.fixture
def folder(tmp_path):
    """Holds the file that a command is asked to replace."""
    (tmp_path / "work").mkdir()
    (tmp_path / "work" / "out.html").write_text("old")
    return tmp_path / "work"


def content(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@contextmanager
def running(command, folder, prepare=lambda: None, stdout=subprocess.PIPE):
    """The command in a process group of its own, which must be empty once it has ended."""

    def before():
        for number in SIGNALS:
            signal.signal(number, signal.SIG_DFL)
        prepare()

    with subprocess.Popen(
        command,
        cwd=folder,
        env=environment(),
        stdout=stdout,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=before,
    ) as process:
        try:
            yield process
            process.wait()
        finally:
            left_behind = False
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
                left_behind = True
    assert not left_behind


def assert_failed_cleanly(process, folder, status):
    output, complaints = process.communicate(timeout=120)
    assert (process.returncode, output or b"") == (status, b""), complaints
    assert b"Traceback" not in complaints and b"internal error" not in complaints
    assert content(folder) == {"out.html": b"old"}


def wait_for(file, process):
    while not (file.exists() and file.read_text().endswith("\n")):
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.01)
    return int(file.read_text())


@pytest.fixture
def stalled_checker(fake_checker, tmp_path):
    """A checker that takes the request and then waits for ever, and the file with its id."""
    os.mkfifo(tmp_path / "request")
    script = f"cd '{tmp_path}'; read -r line; echo $$ > pid; exec '{find_checker()}' request"
    return fake_checker(script), tmp_path / "pid"


@pytest.mark.parametrize("name", [*WRITERS, *OTHERS])
def test_a_killed_checker(name, folder, stalled_checker):
    checker, note = stalled_checker
    with running([*COMMAND, *(WRITERS | OTHERS)[name], "--checker", checker], folder) as process:
        os.kill(wait_for(note, process), signal.SIGKILL)
        assert_failed_cleanly(process, folder, 3)


@pytest.mark.parametrize("send", [os.kill, os.killpg], ids=["alone", "as a terminal does"])
@pytest.mark.parametrize("number", SIGNALS[:2])
def test_a_signal_while_the_checker_runs(number, send, folder, stalled_checker):
    checker, note = stalled_checker
    with running([*COMMAND, *WRITERS["certify --save"], "--checker", checker], folder) as process:
        wait_for(note, process)
        send(process.pid, number)
        assert_failed_cleanly(process, folder, 128 + number)


@pytest.mark.parametrize(("name", "number"), [*zip(WRITERS, SIGNALS, strict=False)])
def test_a_signal_while_a_file_is_written(name, number, folder):
    code = (
        "import os; from datalog_verify.cli import start; "
        f"os.fsync = lambda _: os.kill(os.getpid(), {int(number)}); start()"
    )
    with running([sys.executable, "-c", code, *WRITERS[name]], folder) as process:
        assert_failed_cleanly(process, folder, 128 + number)


def test_a_signal_at_any_moment(folder):
    """The file is the old one or the whole new one, and only the latter goes with status 0."""
    campaign, command = Campaign("signals"), [*COMMAND, *WRITERS["certify --save"]]
    start = time.monotonic()
    with running(command, folder) as process:
        process.communicate()
    duration, whole = time.monotonic() - start, content(folder)
    assert process.returncode == 0
    for _ in campaign.rounds(2):
        (folder / "out.html").write_text("old")
        with running(command, folder) as process:
            time.sleep(campaign.random.uniform(0, duration))
            os.kill(process.pid, campaign.random.choice(SIGNALS))
            output, complaints = process.communicate(timeout=120)
        assert process.returncode not in (1, 2) or b"KeyboardInterrupt" in complaints, complaints
        assert content(folder) == whole or (process.returncode and not output), complaints
        assert content(folder) in (whole, {"out.html": b"old"})
        campaign.tally["stopped" if process.returncode else "finished"] += 1
    campaign.finish()


@pytest.mark.parametrize("name", WRITERS)
def test_a_disk_that_fills_up(name, folder):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    with running([sys.executable, "-B", *COMMAND[1:], *WRITERS[name]], folder, limit_files) as run:
        assert_failed_cleanly(run, folder, 3)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
@pytest.mark.parametrize("arguments", [CERTIFY, (*OTHERS["unify"], "--json")])
def test_a_verdict_that_cannot_be_printed(arguments, folder):
    command = [*COMMAND, *arguments]
    with open("/dev/full", "w") as full, running(command, folder, stdout=full) as process:
        assert_failed_cleanly(process, folder, 3)


def test_a_closed_standard_output(folder):
    with running([*COMMAND, *OTHERS["unify"]], folder, lambda: os.close(1)) as process:
        assert_failed_cleanly(process, folder, 3)


@pytest.mark.parametrize("number", SIGNALS[:2])
def test_a_signal_while_the_checker_starts(number, folder, fake_checker):
    code = (
        "import os, subprocess; from datalog_verify.cli import start; popen = subprocess.Popen; "
        f"subprocess.Popen = lambda *a, **k: (popen(*a, **k), os.kill(os.getpid(), {number:d}))[0]"
        "; start()"
    )
    arguments = (*OTHERS["unify"], "--checker", fake_checker("exec sleep 60"))
    with running([sys.executable, "-c", code, *arguments], folder) as process:
        assert_failed_cleanly(process, folder, 128 + number)
