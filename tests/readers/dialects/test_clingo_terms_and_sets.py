"""clingo's function terms, aggregates and conditions. The answers are clingo's own."""

import subprocess

import pytest
from datalog_verify import InputError, certify, explain
from support.project import COMMAND, environment


def verdict(tmp_path, program, answer, facts=""):
    (tmp_path / "answer").write_text(f"{answer}\nSATISFIABLE\n")
    (tmp_path / "facts.lp").write_text(f"given. {facts}")
    text = f"{program} #show p/1."
    return certify(text, tmp_path / "answer", tmp_path / "facts.lp", dialect="clingo")


@pytest.mark.parametrize(
    ("program", "facts", "answer"),
    [
        ("p(f(Y + 1, (X,))) :- v((X, Y)).", 'v(("a", 1)). v(b).', 'p(f(2,("a",)))'),
        ("p(X) :- v(X), X < a.", 'v(()). v("a"). v((1,)).', "p(())"),
        ("#const k = 2. p(X) :- v(X).", "v(k(k)).", "p(k(2))"),
        ("p(2..N) :- v(N).", "v(3). v(a).", "p(2) p(3)"),
        ("p(X) :- X = 1..5000, X > 4999.", "", "p(5000)"),
        ("p(S) :- S = #sum { W : w(_, W) }.", "w(a,5). w(b,5). w(c,x).", "p(5)"),
        ("p(S) :- S = #sum { W, I : w(I, W) }.", "w(a,5). w(b,5).", "p(10)"),
        ("p(N) :- N = #count { 1; 1, 2; (1, 2); 1 : given }.", "", "p(3)"),
        ("p(1) :- #min { X : v(X), X > 7 } > 9. p(2) :- #max {} > 0.", "v(1).", "p(1)"),
        ("p(X) :- v(X), X <= Y : v(Y).", "v(2). v(1).", "p(1)"),
        ("#show p(X) : v(X), X > 1.", "v(2). v(1).", "p(2)"),
    ],
)
def test_the_answer_is_exact_and_no_other(tmp_path, program, facts, answer):
    assert verdict(tmp_path, program, answer, facts)
    assert not verdict(tmp_path, program, answer + " p(f(0))", facts)
    assert not verdict(tmp_path, program, answer.partition(" ")[2], facts)


@pytest.mark.parametrize(
    ("program", "facts", "cause"),
    [
        ("p(M) :- M = #min { X : v(X), X > 1 }.", "v(1).", "#sup"),
        ("p(S) :- S = #sum { X : v(X) }.", "v(2147483647). v(1).", "32 bits"),
        ("p(-X) :- v(f(X)).", "v(f(a)).", "negated symbols"),
        ("p(-X) :- v(X).", "v(f(1)).", "negated symbols"),
        ("p(N) :- N = #count { X : p(X) }.", "", "recursion through an aggregate"),
        ("p(1) :- v(X + 1) : v(X).", "v(a).", "no value before a condition"),
        ("p(X) :- v(X).", "v(" + "f(" * 5_000 + "1" + ")" * 5_001 + ".", "limit of"),
        ("#show q(X) : v(X).", "v(1). q(2).", "look like the atoms"),
        ("#show v(X) : v(X), X > 1.", "v(1).", "look like the atoms"),
    ],
    ids=range(9),
)
def test_what_is_not_modelled_is_refused(tmp_path, program, facts, cause):
    with pytest.raises(InputError, match=cause):
        verdict(tmp_path, program, "", facts)


def test_an_explanation_is_spelled_as_clingo_would():
    program = "v(1). v(2). p(f((S,))) :- S = #sum { X : v(X) }."
    assert "p(f((3,)))" in str(explain(program, "p(f((3,)))", dialect="clingo"))


@pytest.mark.parametrize(
    ("flags", "status"),
    [("", 1), ("-c n=2", 0), ("-c n=2 -c n=2", 2), ("-c n", 2), ("-c n=X", 2), ("-c n=2.p", 2)],
)
def test_a_constant_from_the_command_line_overrides(tmp_path, flags, status):
    (tmp_path / "p.lp").write_text("#const n = 1. p(1..n).")
    (tmp_path / "answer").write_text("p(1) p(2)\nSATISFIABLE\n")
    command = [*COMMAND, "certify", "p.lp", "--result", "answer", *flags.split()]
    done = subprocess.run(command, cwd=tmp_path, env=environment(), capture_output=True)
    assert done.returncode == status, done
