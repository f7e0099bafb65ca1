"""Runs in which Soufflé or clingo would wrap around are refused, and no others."""

import pytest
from datalog_verify import Atom, ProofTree, UnsupportedError, certify, explain, verify

SOUFFLE = ".decl n, small, p(x: number)\nn(3). n(70000). small(3).\n"


@pytest.mark.parametrize(
    ("dialect", "text"),
    [
        ("souffle", SOUFFLE + "p(x * x) :- n(x)."),
        ("souffle", SOUFFLE + "p(x) :- n(x), x * x < 100."),
        ("clingo", "n(3).\nn(70000).\np(X * X / X) :- n(X)."),
        ("clingo", "n(-2147483647).\n\np(X - 2) :- n(X)."),
    ],
)
def test_arithmetic_that_would_wrap_is_refused(dialect, text):
    with pytest.raises(UnsupportedError, match=r"32-bit range.*p\(") as refusal:
        certify(text, {"p": []}, dialect=dialect)
    assert refusal.value.line == 3


@pytest.mark.parametrize("guard", ["small(x)", "x + 0 < 10", "!n(x + -69997) ; small(x)"])
def test_an_overflow_that_a_guard_rules_out_is_not_refused(guard):
    text = SOUFFLE + f"p(y) :- n(x), y = x * x, ({guard})."
    assert certify(text, {"p": [(9,)]})


def test_the_ends_of_the_32_bit_range_are_allowed():
    text = "n(2147483646). p(X + 1) :- n(X). p(-2 - X) :- n(X)."
    assert certify(text, {"p": [(2**31 - 1,), (-(2**31),)]}, dialect="clingo")


@pytest.mark.parametrize(
    "body",
    [
        "x * x < 100, x * x * 2 < 100",
        "y = x * x, y < 100",
        "y = x * x, z = y - 1, z < 100, !small(z)",
        "y = x * x, z = y, z = 5",
        "y = x * x, z = x + 1, z > 100",
        "small(x * x)",
        "!small(x * x)",
        "5 / (1 / (x * x)) = 5",
    ],
)
def test_what_reads_an_overflow_does_not_rule_it_out(body):
    with pytest.raises(UnsupportedError, match="32-bit range, where Soufflé"):
        certify(SOUFFLE + f"p(x) :- n(x), {body}.", {"p": []})


def test_an_unsigned_operation_has_its_own_range():
    text = ".decl n, p(x: unsigned)\nn(3000000000).\n"
    assert certify(text + "p(x + 1) :- n(x).", {"p": [(3_000_000_001,)]})
    for head in ("p(x * 2)", "p(1 - x)"):
        with pytest.raises(UnsupportedError, match="32-bit"):
            certify(text + head + " :- n(x).", {"p": []})


def test_a_recursion_is_refused_where_it_would_wrap():
    with pytest.raises(UnsupportedError, match="where clingo wraps"):
        explain("n(1). n(X * 2) :- n(X).", "n(4)", dialect="clingo")


def test_a_negated_relation_of_a_proof_is_watched_too():
    proof = ProofTree(atom=Atom(symbol="p"))
    assert verify("n(3). q(X * X) :- n(X). p :- not q(1).", proof, dialect="clingo")
    for absent in (1, 9):
        with pytest.raises(UnsupportedError, match="32-bit"):
            text = f"n(3). n(70000). q(X * X) :- n(X). p :- not q({absent})."
            verify(text, proof, dialect="clingo")


def test_the_rules_that_watch_show_nowhere(tmp_path):
    text, saved = SOUFFLE + "p(y) :- n(x), y = x * x, x + 0 < 10.", tmp_path / "saved"
    verdict = certify(text, {"p": [(9,)]}, save=saved, hashes=True)
    assert (verdict.steps, verdict.unclaimed) == (1, ())
    assert b"overflow" not in saved.read_bytes()
    again = verify(None, saved, complete=True, hashes=True)
    assert (again.verdict, again.hashes.program) == ("exact", verdict.hashes.program)


def test_a_proof_cannot_use_a_rule_that_watches():
    text = "n(70000). q(Y) :- n(X), Y = X * X, X + 0 < 10. p :- not q(1)."
    leaf = ProofTree(atom=Atom(symbol="n", terms=(70000,)))
    hidden = ProofTree(atom=Atom(symbol="#watch0.1", terms=(70000,)), children=[leaf])
    assert not verify(text, [ProofTree(atom=Atom(symbol="p")), hidden], dialect="clingo")
