"""A damaged program that both we and its engine accept must mean the same to both."""

import re
import shutil
import subprocess
from contextlib import suppress

import pytest
from datalog_verify import InputError, LimitError, Limits, certify, read_program
from datalog_verify.model.programs import Variable
from support.campaign import Campaign
from support.texts import damaged

SMALL = Limits(facts=500, rounds=50)
HELPER = re.compile(r"#\d+=\d+")
"""Marks a relation that our reader adds for a repeat under negation. No engine knows it."""


def clingo_result(text, relations, folder):
    clingo = pytest.importorskip("clingo")
    if "\0" in text:  # its C interface would end the text there
        return None
    control = clingo.Control(["--warn=none"])
    with suppress(RuntimeError):
        control.add(text)
        control.ground()
        with control.solve(yield_=True) as models:
            (atoms,) = (model.symbols(atoms=True) for model in models)
        (folder / "out.lp").write_text("".join(f"{atom}.\n" for atom in atoms), newline="")
        return [folder / "out.lp", {name: [] for name, _ in relations}]


def nemo_result(text, relations, folder):
    nemo = pytest.importorskip("nmo_python")
    with suppress(Exception):  # Nemo does not export the type of its errors
        outputs = "".join(f"\n@output <{name}>." for name, _ in relations)
        engine = nemo.NemoEngine(nemo.load_string(text + outputs))
        engine.reason()
        return {name: list(engine.result(name)) for name, _ in relations}


def prolog_result(text, relations, folder):
    if shutil.which("swipl") is None:
        pytest.skip("SWI-Prolog is not installed")
    (folder / "p.pl").write_text(text + "\n", newline="")
    goals = [f"functor(G, '{name}', {arity})" for name, arity in relations]
    goal = f"forall((({'; '.join(goals)}), G), format('~q.~n', [G]))"
    command = ["swipl", "-q", "--on-error=status", "--stack-limit=8m", "-g", goal, "-t", "halt"]
    with suppress(subprocess.SubprocessError):
        run = subprocess.run(
            [*command, "p.pl"], cwd=folder, capture_output=True, check=True, timeout=10
        )
        (folder / "out.pl").write_bytes(run.stdout)
        return [folder / "out.pl", {name: [] for name, _ in relations}]


ENGINES = {
    "clingo": (
        clingo_result,
        100,
        """#const n = 2 * 2. %* c *% v(1..n; a; "s\\n"; -7). e(1, (2; a)). % v(9).
        p(X + 1, Y) :- v(X), e(_, Y); not e(X \\ 2, _), 0 < X / 2 <= n, #true.
        q(Z) :- v(X), Z = 3 - X * -2, not X = 1, X != "s". r :- not q(0x7).""",
    ),
    "nemo": (
        nemo_result,
        100,
        """@prefix e: <h:/>. v(1). v(-7). v(e:a). v("s"). v(<b>). /* v(8). */ e(1, a). % v(9).
        p(?X + 1, ?Y), q(?Y) :- v(?X), e(_, ?Y), ~e(?X, ?W), ?X / 2 <= 4.
        r(?Z) :- v(?X), ?Z = 3 - ?X * -2, ?X != 1. s(?X) :- v(?X), ?X != "s", ~q(?X).""",
    ),
    "prolog": (
        prolog_result,
        15,
        """v(1). v(-7). v(0x4). /* v(8). */ e(1, 'a''b'). e(2, "s"). % v(9).
        p(Z, Y) :- v(X), (e(_, Y) ; Y = b), \\+ e(X, _), Z is X // 2 - -X mod 3, Z =< 4.
        q(X) :- v(X), X \\== 1, not(X > 3).""",
    ),
}


def as_nemo_runs_it(program):
    """Nemo 0.10.1 ignores a negated atom that has only variables of its own (docs/nemo.md)."""

    def heeded(rule):
        negated = tuple(
            atom for atom in rule.negated if set(atom.terms) != {Variable(variable="_")}
        )
        return rule.model_copy(update={"negated": negated})

    return program.model_copy(update={"rules": tuple(map(heeded, program.rules))})


def compare(campaign, dialect, text, folder):
    try:
        program = read_program(text, dialect)
        heads = {rule.head.relation for rule in program.rules}
        relations = sorted(relation for relation in heads if not HELPER.search(relation.name))
        if dialect == "nemo":
            program = as_nemo_runs_it(program)
        # The engine is given only what has a small, finite model.
        certify(program, {name: [] for name, _ in relations}, limits=SMALL)
    except (InputError, LimitError):
        campaign.tally["refused"] += 1
        return
    if (result := ENGINES[dialect][0](text, relations, folder)) is None:
        campaign.tally["refused by the engine"] += 1
    else:
        verdict = campaign.attempt(certify, program, result)
        assert verdict is None or verdict, f"{text!r}\n{verdict}"


@pytest.mark.parametrize("dialect", ENGINES)
def test_the_engine_agrees_with_our_reading(dialect, tmp_path):
    campaign = Campaign(f"readings of {dialect}")
    _, rounds, sample = ENGINES[dialect]
    for text in (sample, *(damaged(campaign.random, sample) for _ in campaign.rounds(rounds))):
        compare(campaign, dialect, text, tmp_path)
    campaign.finish("yes", "refused")
    assert campaign.tally["yes"] > campaign.tally["refused by the engine"]


@pytest.mark.parametrize(
    ("dialect", "negation"),
    [
        ("nemo", "~e(?A, ?B, _)"),
        ("nemo", "~e(_, ?A, ?A)"),
        ("nemo", "~e(1, _, _)"),
        ("nemo", "~e(?X, ?A, ?A)"),
        ("prolog", "\\+ e(_, _, _)"),
        ("prolog", "\\+ e(X, A, A)"),
    ],
)
def test_variables_that_damage_leaves_alone_under_negation(dialect, negation, tmp_path):
    campaign = Campaign("local negation")
    x = "?X" if dialect == "nemo" else "X"
    text = f"v(1). v(2). e(1, 3, 3). e(2, 3, 4). p({x}) :- v({x}), {negation}."
    compare(campaign, dialect, text, tmp_path)
    assert campaign.tally == {"yes": 1}
