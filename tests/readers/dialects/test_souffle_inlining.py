"""Relations that are safe only once they are inlined, with no engine at hand."""

import pytest
from datalog_verify import InputError, certify, explain, read_program, verify

START = """.decl e, p(a:number, b:number) .output p
e(1, 1). e(1, 2). e(2, 3). e(3, 1).
.decl r, s(a:number, b:number) inline
"""
ALL = [(1, 1), (1, 2), (2, 3), (3, 1)]


@pytest.mark.parametrize(
    ("rules", "rows"),
    [
        ("r(x, y) :- x < y. p(x, y) :- e(x, y), r(x, y).", [(1, 2), (2, 3)]),
        ("r(x, y) :- x = y. p(x, y) :- e(x, y), !r(x, y).", ALL[1:]),
        ("r(x, x + 1). p(x, y) :- e(x, 1), r(x, y).", [(1, 2), (3, 4)]),
        ("r(x, x). r(3, y) :- y < 2. p(x, y) :- e(x, y), !r(x, y).", [(1, 2), (2, 3)]),
        ("r(x, y) :- e(x, z), y > z. p(z, x) :- e(z, x), r(z, x).", [(1, 2)]),
        ("r(x, y) :- y = x * 2. p(x, x) :- e(x, 3), r(x, _), r(x + 1, _).", [(2, 2)]),
        ("r(x, y) :- !e(y, _), x > 0. p(x, y) :- e(x, y), !r(x, y + 1).", [*ALL[:2], (3, 1)]),
        ("r(x, y) :- x < y. s(x, y) :- !r(x + 1, y). p(x, y) :- e(x, y), !s(x, y + 1).", ALL[1:3]),
        ("r(x, y) :- x > y. s(x, y) :- r(x, y). p(x, y) :- e(x, y), s(x, y).", [(3, 1)]),
        ("r(x, y) :- y = x + 1, y < 4. p(0, 0). p(0, y) :- p(0, x), r(x, y), y != 2.", None),
    ],
)
def test_the_rules_take_the_place_of_the_atoms(rules, rows):
    rows = rows or [(0, 0), (0, 1)]
    assert certify(START + rules, {"p": rows})
    assert not certify(START + rules, {"p": rows[1:]})


def test_proofs_use_the_inlined_rules(tmp_path):
    text = START + "r(x, y) :- x = y.\np(x, y) :- e(x, y), !r(x, y)."
    assert explain(text, "p(1, 2)")
    assert not explain(text, "p(1, 1)")
    assert certify(text, {"p": ALL[1:]}, save=tmp_path / "saved")
    assert verify(text, tmp_path / "saved")
    assert verify(None, tmp_path / "saved", complete=True)


def test_an_inlined_relation_is_not_taken_to_be_empty():
    text = START + "r(x, y) :- x = y."
    with pytest.raises(InputError, match="no relation"):
        certify(text, {"r": []})
    with pytest.raises(InputError, match="no relation"):
        explain(text, "r(1, 1)")


def test_a_safe_relation_stays():
    assert certify(START + "r(x, y) :- e(x, y). p(x, y) :- r(x, y).", {"r": ALL, "p": ALL})


@pytest.mark.parametrize(
    ("rules", "cause"),
    [
        ("r(x, y) :- x < y. p(x, y) :- e(x, _), r(x, y).", "unsafe"),
        ("r(x, y) :- x < y, !r(y, x). p(x, y) :- e(x, y), r(x, y).", "depends on itself"),
        ("r(x, y) :- x < y. p(x, y) :- e(x, y), !r(x, _).", "cannot hold _"),
        ("r(x, y) :- e(x, z), z < y. p(x, y) :- e(x, y), !r(x, y).", "variables of their own"),
        (".decl f(x:float) inline f(x). p(1, 1) :- f(0.0).", "floats"),
        (".output r r(x, y) :- x < y.", "unsafe"),
    ],
)
def test_faults_are_named_with_their_line(rules, cause):
    with pytest.raises(InputError, match=cause) as caught:
        certify(START + rules, {"p": []})
    assert caught.value.line == 4


def test_rules_that_double_at_each_level_are_refused():
    text = START + ".decl d0(x:number) inline d0(x). p(1, 1) :- d50(1)."
    text += "".join(
        f" .decl d{n + 1}(x:number) inline d{n + 1}(x) :- d{n}(x), d{n}(x)." for n in range(50)
    )
    with pytest.raises(InputError, match="limit"):
        read_program(text)
