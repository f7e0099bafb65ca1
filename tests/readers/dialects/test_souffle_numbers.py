"""Soufflé's numbers: the word size, and the zeros of the floats."""

import pytest
from datalog_verify import InputError, TableOptions, UnsupportedError, certify, explain, verify
from datalog_verify.readers.literals import single_float
from support.tables import write

BITS_32, BITS_64 = TableOptions(word_size=32), TableOptions(word_size=64)
FLOATS = ".decl e(i:symbol, x:float) .decl p(i:symbol) .decl f(x:float) f(x) :- e(_, x). "
SAME_TIME = FLOATS + "p(i) :- e(i, x), e(j, x), i != j."
TIMES = {"e": [("m", 1700000000.5), ("n", 1700000030.25)]}


def test_floats_have_the_bits_of_a_word():
    assert certify(SAME_TIME, {"p": []}, TIMES, table_options=BITS_64)
    assert certify(SAME_TIME, {"p": ["m", "n"]}, TIMES, table_options=BITS_32)
    assert not certify(SAME_TIME, {"p": ["m", "n"]}, TIMES, table_options=BITS_64)
    assert explain(SAME_TIME, 'p("m")', TIMES, table_options=BITS_32)


def test_a_verdict_that_depends_on_the_word_size_is_refused(tmp_path):
    with pytest.raises(InputError, match="--word-size 64 or --word-size 32"):
        certify(SAME_TIME, {"p": []}, TIMES, save=tmp_path / "saved")
    assert not (tmp_path / "saved").exists()
    with pytest.raises(InputError, match="--word-size"):
        explain(SAME_TIME, "f(1700000001.0)", TIMES)


def test_a_verdict_that_does_not_depend_on_it_is_given():
    assert certify(FLOATS + "p(i) :- e(i, _).", {"p": ["m", "n"]}, TIMES)
    assert not certify(SAME_TIME, {"p": ["m"]}, TIMES)


@pytest.mark.parametrize(
    ("floats", "same"), [("1.7e+09\n", "m\nn\n"), ("1700000000.5\n1700000030.25\n", "")]
)
def test_a_result_shows_the_word_size(tmp_path, floats, same):
    write(tmp_path, {"f.csv": floats, "p.csv": same})
    assert certify(SAME_TIME, tmp_path, TIMES)
    write(tmp_path, {"p.csv": "" if same else "m\nn\n"})
    assert not certify(SAME_TIME, tmp_path, TIMES)


@pytest.mark.parametrize(
    "wide", [".decl w(x:number) w(2147483648).", ".decl w(x:unsigned) w(4294967296)."]
)
def test_a_program_shows_the_word_size(wide):
    assert certify(SAME_TIME + wide, {"p": []}, TIMES)
    with pytest.raises(InputError, match=r"1: .* outside the 32-bit range"):
        certify(SAME_TIME + wide, {"p": []}, TIMES, table_options=BITS_32)


@pytest.mark.parametrize("kind", ["number", "unsigned"])
def test_integers_have_the_range_of_a_word(kind):
    program, square = f".decl e, p(x:{kind}) p(x * x - 1) :- e(x), x * x > 0.", 10**18
    assert certify(program, {"p": [square - 1]}, {"e": [10**9]})
    assert not certify(program, {"p": []}, {"e": [10**9]}, table_options=BITS_64)
    with pytest.raises(UnsupportedError, match=r"32-bit range.*--word-size 64"):
        certify(program, {"p": []}, {"e": [10**9]})
    assert certify(program, {"p": [2**33]}, {"e": [2**32, 2**32 + 1]})
    assert certify(program, {"p": [2**17]}, {"e": [2**16, 2**16 + 1]}, table_options=BITS_32)


@pytest.mark.parametrize("kind", ["number", "unsigned"])
def test_a_power_is_exact_only_in_a_double(kind):
    program = f".decl e, p(x:{kind}) p(x ^ 3) :- e(x)."
    assert certify(program, {"p": [10**15]}, {"e": [10**5]})
    with pytest.raises(UnsupportedError, match="53 bits"):
        certify(program, {"p": [1000001**3]}, {"e": [1000001]})


@pytest.mark.parametrize(("options", "same"), [(BITS_32, ["m", "n"]), (BITS_64, [])])
def test_a_saved_certificate_keeps_its_word_size(tmp_path, options, same):
    assert certify(SAME_TIME, {"p": same}, TIMES, table_options=options, save=tmp_path / "saved")
    assert verify(None, tmp_path / "saved", complete=True)
    assert verify(None, tmp_path / "saved", TIMES, complete=True)
    assert verify(SAME_TIME, tmp_path / "saved", TIMES, complete=True)


def test_a_float_is_rounded_once():
    assert single_float("16777217").literal == "16777216.0"
    assert single_float("16777217.000000001").literal == "16777218.0"


@pytest.mark.parametrize(
    ("body", "rows"),
    [
        ("e(i, 0.0)", "ab"),
        ("e(i, -0.0)", "ab"),
        ("e(i, 0)", "ab"),
        ('e(i, x), e("a", x)', "a"),
        ('e(i, x), e("c", x)', "c"),
        ("e(i, _), !e(i, 0.0)", "bcd"),
        ("e(i, _), !e(i, -0)", "acd"),
    ],
)
def test_only_a_constant_in_a_positive_atom_matches_both_zeros(tmp_path, body, rows):
    (file,) = write(tmp_path, {"e.facts": "a\t0.0\nb\t-0.0\nc\tnan\nd\t-nan\n"})
    assert certify(f"{FLOATS} p(i) :- {body}.", {"p": list(rows)}, file)
