"""Nemo's aggregates and functions, and Prolog's structures. The answers are the engines' own."""

import pytest
from datalog_verify import InputError, certify, explain, verify

WEIGHTS = "w(a, 5) . w(b, 5) . w(c, 1) . "


def verdict(tmp_path, dialect, program, answer):
    (tmp_path / "answer.txt").write_text(answer, encoding="utf-8")
    return certify(program, tmp_path / "answer.txt", dialect=dialect)


@pytest.mark.parametrize(
    ("dialect", "program", "right", "wrong"),
    [
        ("nemo", WEIGHTS + "p(#sum(?N)) :- w(_, ?N) .", "p(6)", "p(11)"),
        ("nemo", WEIGHTS + "p(#sum(?N, ?I)) :- w(?I, ?N) .", "p(11)", "p(6)"),
        ("nemo", WEIGHTS + "p(?N / 9, #count(?I)) :- w(?I, ?N) .", "p(0,3)", "p(0,1) p(0,2)"),
        ("nemo", WEIGHTS + "p(7) . p(#count(?I)) :- w(?I, 2) .", "p(7)", "p(7) p(0)"),
        ("nemo", WEIGHTS + 'p(f"{?I}:{?N}") :- w(?I, ?N), ?N < 2 .', 'p("c:1")', 'p("c")'),
        ("nemo", 's("ab") . s(abc) . p(STRLEN(?S)) :- s(?S) .', "p(2)", "p(2) p(3)"),
        ("prolog", "l([1, 2]). p([N|T]) :- l([H|T]), N is H + 1.", "p([2,2]).", "p([2|2])."),
        ("prolog", r"v(f(a, a)). v(b). p(X) :- v(X), \+ X = f(Y, Y).", "p(b).", "p(f(a,a))."),
        ("prolog", "v(g(a)). v(f(a, a)). p(X) :- v(X), X @< f(a, a).", "p(g(a)).", "p(g)."),
    ],
)
def test_the_answer_is_exact_and_no_other(tmp_path, dialect, program, right, wrong):
    assert verdict(tmp_path, dialect, program, right)
    assert not verdict(tmp_path, dialect, program, wrong)


@pytest.mark.parametrize(
    ("dialect", "program", "cause"),
    [
        ("nemo", "v(1) . v(1.5) . p(#sum(?X)) :- v(?X) .", "64-bit integers"),
        ("nemo", "v(a) . p(#max(?X)) :- v(?X) .", "64-bit integers"),
        ("nemo", 'v("e\u0301") . p(STRLEN(?X)) :- v(?X) .', "beyond ASCII"),
        ("nemo", 'v("a"@en) . p(1) :- v(?X), STRSTARTS(?X, "a") .', "tagged"),
        ("nemo", "v(1.5) . p(ABS(?X)) :- v(?X) .", "floats"),
        ("nemo", "p(BITAND(-1, -1)) .", "BITAND"),
        ("prolog", "v(f(0.5)). p(Y) :- v(f(X)), Y is X * 2.", "other values than integers"),
        ("prolog", 'v(f("a")). p(X) :- v(T), T = f(X), X @< b.', "order of terms"),
        ("prolog", "p([" + "1," * 500 + "1]).", "limit of"),
    ],
    ids=range(9),
)
def test_what_is_not_modelled_is_refused(tmp_path, dialect, program, cause):
    with pytest.raises(InputError, match=cause):
        verdict(tmp_path, dialect, program, "p(1).")


def test_a_list_is_explained_as_a_list():
    program = "v(a). p([X, 'B'|f(X)]) :- v(X)."
    assert "p([a, 'B'|f(a)])" in str(explain(program, "p([a,'B'|f(a)])", dialect="prolog"))


def test_a_trace_of_an_aggregate_is_refused():
    trace = {"finalConclusion": [], "inferences": []}
    with pytest.raises(InputError, match="traces of programs with aggregates"):
        verify(WEIGHTS + "p(#sum(?N)) :- w(_, ?N) .", trace, dialect="nemo")
