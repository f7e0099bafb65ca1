"""`certify` as a function and as a command: verdicts, reports, errors and real engines' output."""

import json
import os
import pty
import shutil
import subprocess

import pytest
from datalog_verify import CheckerError, InputError, ResultVerdict, String, certify
from pydantic import ValidationError
from support.project import COMMAND, ROOT, environment

EXAMPLE = ROOT / "examples" / "points-to"
ANALYSIS = EXAMPLE / "points-to.rls"
PATHS = "path(X, Y) :- edge(X, Y).\npath(X, Z) :- path(X, Y), edge(Y, Z).\n"
EDGES = {"edge": [("a", "b"), ("b", "c")]}
CLOSURE = [("a", "b"), ("b", "c"), ("a", "c")]


def counts(verdict):
    return {r.name: (r.claimed, r.expected, r.unsupported, r.missing) for r in verdict.relations}


def tree(verdict, index):
    step = verdict.proof_steps[index]
    return (
        step.atom,
        step.location and step.location.line,
        *(tree(verdict, p) for p in step.premises),
    )


def test_an_exact_result_is_a_true_frozen_verdict():
    verdict = certify(PATHS + "source(X) :- edge(X, _).", {"path": 2 * CLOSURE}, EDGES)
    assert verdict
    assert counts(verdict) == {"path": (3, 3, 0, 0)}
    assert verdict.unclaimed == ("source/1",)
    with pytest.raises(ValidationError):
        verdict.verdict = "inexact"


def test_wrong_rows_are_named_and_a_missing_one_has_its_proof():
    verdict = certify(
        PATHS, {"path": [*CLOSURE[:2], ("c", String("a")), ("c", String("a"))]}, EDGES
    )
    assert not verdict
    assert counts(verdict) == {"path": (3, 3, 1, 1)}
    assert [row.row for row in verdict.unsupported] == [("c", String("a"))]
    assert [tree(verdict, row.proof) for row in verdict.missing] == [
        ("path(a, c)", 2, ("path(a, b)", 1, ("edge(a, b)", None)), ("edge(b, c)", None))
    ]
    assert ResultVerdict.model_validate_json(verdict.model_dump_json()) == verdict


def test_rows_that_only_support_each_other_are_unsupported():
    verdict = certify("p(X) :- q(X). q(X) :- p(X).", {"p": [(1,)], "q": [(1,)]})
    assert [row.atom for row in verdict.unsupported] == ["p(1)", "q(1)"]


def test_given_facts_can_be_missing_whether_or_not_a_rule_uses_them():
    verdict = certify("e(1). e(2). p(X) :- e(X), X > 1.", {"e": []}, {"e": [(2,), (2,)]})
    assert counts(verdict) == {"e": (0, 2, 0, 2)}
    proofs = sorted(tree(verdict, row.proof) for row in verdict.missing)
    assert proofs == [("e(1)", None), ("e(2)", None)]


def test_rules_without_a_body_and_relations_without_columns():
    program = "n(1 + 2). yes :- not no. no :- n(4). m(X) :- X = 5, yes."
    assert certify(program, {"n": [(3,)], "yes": [()], "no": [], "m": [(5,)]})


def test_samples_shorten_the_lists_but_not_the_counts():
    verdict = certify(PATHS, {"path": [(n, n) for n in range(5)]}, EDGES, samples=2)
    assert counts(verdict) == {"path": (5, 3, 5, 3)}
    assert (len(verdict.unsupported), len(verdict.missing)) == (2, 2)
    assert "and 3 more" in str(verdict)


def test_a_deep_proof_is_whole_in_the_verdict_and_short_in_the_report():
    verdict = certify("n(0). n(X + 1) :- n(X), X < 1500.", {"n": [(n,) for n in range(1500)]})
    assert len(verdict.proof_steps) == 1501
    assert len(str(verdict).splitlines()) < 25


def test_unsafe_rules_need_the_finite_domain():
    program, result = "e(a). f(b). other(X) :- not e(X).", {"other": [("b",)]}
    with pytest.raises(InputError, match=r"unsafe.*X"):
        certify(program, result)
    assert certify(program, result, finite_domain=True).finite_domain
    verdict = certify(program, {"other": [("c",)]}, finite_domain=True)
    assert [row.atom for row in verdict.unsupported] == ["other(c)"]
    assert [tree(verdict, row.proof) for row in verdict.missing] == [("other(b)", 1)]


@pytest.mark.parametrize(
    ("program", "result", "cause"),
    [
        (PATHS, {"paths": CLOSURE}, "no relation"),
        (PATHS, {}, "claims nothing"),
        (PATHS, None, "claims nothing"),
        ("edge(X, X) :- path(X, _), not path(X, X)." + PATHS, {"path": []}, "cycle through"),
    ],
)
def test_unusable_input_is_no_verdict(program, result, cause):
    with pytest.raises(InputError, match=cause):
        certify(program, result, EDGES)


EXACT = {"version": 1, "verdict": "exact", "derived": 0, "sizes": [], "constants": []}
NO_PROOFS = {"version": 1, "steps": [], "words": 0}


@pytest.mark.parametrize(
    ("answers", "ending"),
    [
        ([EXACT, NO_PROOFS], "exit 1"),
        ([EXACT, NO_PROOFS], "kill -SEGV $$"),
        ([EXACT, NO_PROOFS], "echo more"),
        ([EXACT], "exit 0"),
        ([EXACT, {**NO_PROOFS, "steps": [["path", 2, 3, 0, 1]]}], "exit 0"),
        ([{**EXACT, "verdict": "inexact"}, NO_PROOFS], "exit 1"),
        ([{**EXACT, "verdict": "evaluated"}, NO_PROOFS], "exit 0"),
        ([{**EXACT, "differences": [["path", 2, 1, 0]]}, NO_PROOFS], "exit 0"),
        ([{**EXACT, "constants": ["a"]}, NO_PROOFS], "exit 0"),
        ([{**EXACT, "version": 2}, NO_PROOFS], "exit 0"),
    ],
)
def test_a_checker_that_goes_wrong_gives_no_verdict(fake_checker, tmp_path, answers, ending):
    def run(answers, ending):
        script = "".join(f"echo '{json.dumps(answer)}'\n" for answer in answers) + ending
        return certify(PATHS, {"path": CLOSURE}, EDGES, checker=fake_checker(script), save=saved)

    saved = tmp_path / "saved"
    with pytest.raises(CheckerError):
        run(answers, ending)
    assert not saved.exists()
    assert run([EXACT, NO_PROOFS], "exit 0")


def test_steps_counts_the_derived_facts_and_jobs_change_nothing():
    verdict = certify(PATHS, {"path": CLOSURE}, EDGES)
    assert verdict.steps == 3
    assert certify(PATHS, {"path": CLOSURE}, EDGES, jobs=2) == verdict
    with pytest.raises(InputError, match="jobs"):
        certify(PATHS, {"path": CLOSURE}, EDGES, jobs=0)


def test_hashes_follow_the_sets_of_rows():
    first, reordered, other = (
        certify(PATHS, {"path": rows}, EDGES, hashes=True).hashes
        for rows in (CLOSURE, CLOSURE[::-1], CLOSURE[1:])
    )
    assert first == reordered
    assert (first.program, first.facts) == (other.program, other.facts)
    assert first.claim != other.claim


def test_the_example_is_exact(cli):
    result = cli("certify", ANALYSIS, "--result", EXAMPLE / "result")
    assert (result.returncode, result.stderr) == (0, "")
    assert result.stdout.startswith("exact: 31 rows in 4 relations")


def test_the_example_is_what_nemo_exports(tmp_path, monkeypatch):
    nemo = pytest.importorskip("nmo_python")
    monkeypatch.chdir(EXAMPLE)
    engine = nemo.NemoEngine(nemo.load_file(str(ANALYSIS)))
    engine.reason()
    for file in (EXAMPLE / "result").iterdir():
        engine.write_result(file.stem, nemo.NemoOutputManager(str(tmp_path)))
        assert sorted((tmp_path / file.name).read_text().split()) == sorted(
            file.read_text().split()
        )


def test_a_proof_is_drawn_in_ascii_where_boxes_cannot_be_printed(cli):
    env = {"PYTHONIOENCODING": "cp1252"}
    result = cli("certify", ANALYSIS, "--result", EXAMPLE / "wrong-result", env=env)
    assert "  |- load(ship_via, ship_this, sender)" in result.stdout


def test_a_page_comes_with_the_report(cli, tmp_path):
    page = tmp_path / "verdict.html"
    result = cli("certify", ANALYSIS, "--result", EXAMPLE / "wrong-result", "--html", page)
    assert "SmsSender_send" in page.read_text(encoding="utf-8")
    assert result.returncode == 1
    assert "calls(line29, SmsSender_send)" in result.stdout


def test_a_declared_output_needs_its_file(cli, tmp_path):
    shutil.copytree(EXAMPLE / "result", tmp_path / "out", ignore=shutil.ignore_patterns("calls.*"))
    result = cli("certify", ANALYSIS, "--result", tmp_path / "out")
    assert (result.returncode, result.stdout) == (2, "")
    assert "calls.csv" in result.stderr


def test_json_lists_every_row_and_text_shows_no_control_character(cli, tmp_path):
    (tmp_path / "p.lp").write_text(
        'n(0). n(X+1) :- n(X), X < 19. s("\x1b[2J"). #show n/1. #show s/1.'
    )
    (tmp_path / "out.txt").write_text("Answer: 1\nn(0)\nSATISFIABLE\n")
    arguments = ("certify", "p.lp", "--result", "out.txt", "--show-program")
    answer = json.loads(cli(*arguments, "--json", cwd=tmp_path).stdout)
    assert answer["verdict"] == "inexact"
    rows = [row["row"] for row in answer["missing"]]
    assert sorted(rows, key=str) == sorted(
        [[{"string": "\x1b[2J"}], *([n] for n in range(1, 20))], key=str
    )
    assert all(
        answer["proof_steps"][row["proof"]]["atom"] == row["atom"] for row in answer["missing"]
    )
    assert set(answer["hashes"]) == {"program", "facts", "claim"}
    text = cli(*arguments, cwd=tmp_path).stdout
    assert text.startswith(answer["program"])
    assert "and 16 more" in text
    assert "\x1b" not in text


def test_a_limit_exits_with_3(cli, tmp_path):
    (tmp_path / "p.dl").write_text("n(0). n(X + 1) :- n(X).")
    (tmp_path / "n.csv").write_text("0\n")
    result = cli("certify", "p.dl", "--result", "n.csv", "--max-rounds", "10", cwd=tmp_path)
    assert (result.returncode, result.stdout) == (3, "")
    assert "limit of 10 rounds" in result.stderr


def test_progress_shows_on_a_terminal_and_is_wiped():
    screen, terminal = pty.openpty()
    command = [*COMMAND, "certify", ANALYSIS, "--result", EXAMPLE / "result", "--json"]
    result = subprocess.run(command, stdout=subprocess.PIPE, stderr=terminal, env=environment())
    shown = os.read(screen, 1 << 16).decode()
    os.close(screen)
    os.close(terminal)
    assert json.loads(result.stdout)["verdict"] == "exact"
    assert "finding proofs" in shown
    assert shown.split("\r")[-2].isspace()


def test_galen_as_nemo_exports_it(cli, shared_data, tmp_path, monkeypatch):
    nemo = pytest.importorskip("nmo_python")
    program = shared_data / "galen" / "el-calc.rls"
    monkeypatch.chdir(program.parent)
    engine = nemo.NemoEngine(nemo.load_file(str(program)))
    engine.reason()
    engine.write_result("mainSubClassOf", nemo.NemoOutputManager(str(tmp_path)))
    table = tmp_path / "mainSubClassOf.csv"
    rows = [line.split(",") for line in table.read_text().splitlines()]
    deleted, added = rows.pop(200_000), [rows[0][0], rows[-1][0]]
    assert added not in rows
    table.write_text("".join(f"{a},{b}\n" for a, b in [*rows, added]))
    answer = json.loads(cli("certify", program, "--result", tmp_path, "--json").stdout)
    assert answer["relations"][0]["expected"] == 455_126
    assert [row["row"] for row in answer["missing"]] == [deleted]
    assert [row["row"] for row in answer["unsupported"]] == [added]


def test_forgotten_facts_are_named():
    verdict = certify(PATHS, {"path": CLOSURE})
    assert verdict.without_facts == ("edge/2",)
    assert "no facts were given for edge/2" in str(verdict)
    assert certify(PATHS, {"path": []}, {"edge": []}).without_facts == ()


def test_a_file_name_in_place_of_rule_text_is_explained():
    with pytest.raises(InputError, match="pass Path"):
        certify(str(ANALYSIS), EXAMPLE / "result")


def test_slips_on_the_command_line_get_advice(cli):
    bare, globbed = cli(), cli("certify", ANALYSIS, "--result", "a.csv", "b.csv")
    assert (bare.returncode, globbed.returncode) == (2, 2)
    assert "prove that an engine's result" in bare.stderr
    assert "repeat it for each file" in globbed.stderr


def test_a_result_file_that_is_not_named_after_its_relation(tmp_path):
    (tmp_path / "out.csv").write_text("a,b\n")
    with pytest.raises(InputError, match="NAME=PATH"):
        certify(PATHS, tmp_path / "out.csv", EDGES)
