"""Prolog's syntax: what is read, what is refused, and that printed terms read back the same."""

import random
import shutil
import subprocess

import pytest
from datalog_verify.model.errors import InputError
from datalog_verify.model.terms import App, Var, make_list, variables
from datalog_verify.readers.first_order.syntax import (
    read_clauses,
    read_equations,
    read_goal,
    read_term,
    spell_clause,
    spell_term,
)
from support.terms import random_term

READINGS = [
    ("a - b - c", "-(-(a, b), c)"),
    ("a ^ b ^ c", "^(a, ^(b, c))"),
    ("1 + 2 * 3 mod 4", "+(1, mod(*(2, 3), 4))"),
    ("a-1", "-(a, 1)"),
    ("a- -1", "-(a, -1)"),
    ("- 1", "-(1)"),
    ("- a * b", "*(-(a), b)"),
    ("a=(b,c)", "=(a, ','(b, c))"),
    ("a:-(b:-c,d)", ":-(a, :-(b, ','(c, d)))"),
    ("a = -(b, c)", "=(a, -(b, c))"),
    (r"\+ a = b, c", r"','(\+(=(a, b)), c)"),
    ("f(+, -, mod)", "f('+', '-', 'mod')"),
    ("[a, b|c]", "'[|]'(a, '[|]'(b, c))"),
    ("[a /* x */ ] % y", "'[|]'(a, [])"),
    ("{a, b}", "'{}'(','(a, b))"),
    ("f(0'a, 0x1F, 0b11, 0o17, 1_000, 007)", "f(97, 31, 3, 15, 1000, 7)"),
    (r"'it''s\x41\\101\\u0041'", r"'it\'sAAA'"),
    ("a : b : c + d", ":(a, :(b, +(c, d)))"),
]


@pytest.mark.parametrize(("text", "canonical"), READINGS)
def test_reading(text, canonical):
    assert read_term(text) == read_term(canonical)


@pytest.mark.skipif(shutil.which("swipl") is None, reason="SWI-Prolog is not installed")
def test_swi_prolog_reads_the_same(tmp_path):
    rng = random.Random(2)
    texts = [text for text, _ in READINGS] + [spell_term(random_term(rng, 3)) for _ in range(500)]
    # SWI-Prolog keeps '.'/2 for its dictionaries.
    texts = [text.replace("X", "x") for text in texts if "'.'(" not in text]
    (tmp_path / "terms").write_text("".join(f"{text}\n.\n" for text in texts), encoding="utf-8")
    echo = (
        "open(terms, read, In, [encoding(utf8)]), set_stream(user_output, encoding(utf8)), repeat,"
        "read(In, T), (T == end_of_file -> ! ; write_term(T, [quoted(true), ignore_ops(true)]),"
        "nl, fail)"
    )
    run = subprocess.run(
        ["swipl", "-g", echo, "-t", "halt"], cwd=tmp_path, capture_output=True, check=True
    )
    echoed = run.stdout.decode().split("\n")[:-1]
    assert [read_term(text) for text in echoed] == [read_term(text) for text in texts]


def test_integers_and_atoms_stay_apart():
    assert read_term("1") == App(1) != App("1") == read_term("'1'")
    huge = App(-(10**5000))
    assert read_term(spell_term(huge)) == huge


def test_each_underscore_is_a_variable_of_its_own():
    assert variables([read_term("f(_, _G1, _, X, X)")]) == ["_G2", "_G1", "_G3", "X"]
    first, second = read_equations("_ = a\n_ = b")
    assert first.left != second.left


def test_deep_terms_and_long_lists():
    deep = App("z")
    for _ in range(5000):
        deep = App("s", (deep,))
    for term in (deep, make_list([App(n) for n in range(5000)]), read_term("a" + "^a" * 5000)):
        assert read_term(spell_term(term)) == term


def test_equations_clauses_and_goals():
    equations = read_equations("% two\r\nX = a, Y = b.\r\n\r\nf(X) = Z\r\n")
    assert [equation.line for equation in equations] == [2, 2, 4]
    clauses, declared = read_clauses(":- dynamic p/1, [q/0].\np(a).\nq :-\n  p(X), X = # .")
    assert declared == {("p", 1), ("q", 0)}
    assert [(spell_clause(clause), clause.line) for clause in clauses] == [
        ("p(a).", 2),
        ("q :- p(X), X = # .", 3),
    ]
    assert read_goal("?- p(X), q.") == read_goal("p(X), q") == (App("p", (Var("X"),)), App("q"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p(a", "bracket is still open"),
        ("p(a)).", "unexpected ')'"),
        ("p(a,).", "term is missing"),
        ("p(a) q(b).", "full stop is missing"),
        ("p(a)", "no full stop"),
        ("p('a).", "not closed"),
        ("/* p.", "comment is not closed"),
        ('p("a").', "strings"),
        ("p(1.5).", "only integers"),
        ("p('[]').", "empty list"),
        (r"p('\q').", "escape"),
        ("p([a|b, c]).", "one term after"),
        ("p :- a = b = c.", "needs parentheses"),
        ("p :- X.", "variable X"),
        ("P(a).", "cannot take arguments"),
        (":- initialization(main).", "initialization/1"),
        ("p(\x1b).", r"'\x1b'"),
    ],
)
def test_errors_name_the_place_and_the_cause(text, cause):
    with pytest.raises(InputError) as raised:
        read_clauses("fine.\n" + text, "a.pl")
    assert str(raised.value).startswith("a.pl:2")
    assert cause in raised.value.cause
