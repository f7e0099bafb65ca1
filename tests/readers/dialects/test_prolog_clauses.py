"""Prolog's atoms and negations. tests/fuzz/test_prolog.py compares them with SWI-Prolog."""

import pytest
from datalog_verify import InputError, certify, read_program
from support.tables import result, write

COPY = "p(X) :- e(X). e(a)."
GRAPH = "n(1). n(2). n(3). e(1, 2). e(1, 3). e(2, 3). b(2)."


@pytest.mark.parametrize(
    "atom",
    [
        "été",
        "日本",
        "e\u0301",
        "+",
        "-",
        "=..",
        "\\+",
        ":-",
        "+→",
        "😀",
        "Ⓙ",
        "゜C",
        "²",
        ";",
        "!",
        "{}",
    ],
)
def test_an_atom_that_needs_no_quotes(tmp_path, atom):
    (printed,) = write(tmp_path, {"out.txt": f"p({atom}).\np('{ascii_escapes(atom)}')\n"})
    assert result(printed, COPY, "prolog") == {"p": {(atom,)}}
    program = read_program(f"e({atom}). p(X) :- e(X), X == {atom}, e({atom} ).", "prolog")
    assert certify(program, printed)


def ascii_escapes(text):
    return "".join(f"\\x{ord(letter):x}\\" for letter in text)


@pytest.mark.parametrize("term", ["É", "Été", "a→", "é+", "+1", "- 1", "a+b", "_"])
def test_what_is_no_atom_is_refused(tmp_path, term):
    with pytest.raises(InputError, match=r"out\.txt:1"):
        result(write(tmp_path, {"out.txt": f"p({term}).\n"}), COPY, "prolog")


def test_the_empty_list_is_not_the_atom_of_that_name(tmp_path):
    (printed,) = write(tmp_path, {"out.txt": "p([]).\n"})
    verdict = certify("e([]). e('[]'). p(X) :- e(X).", printed, dialect="prolog")
    assert [row.atom for row in verdict.missing] == ["p('[]')"]


def test_what_listing_prints_serves_as_facts_and_as_a_result(tmp_path):
    files = {
        "p.pl": "p(X) :- e(X), \\+ f(X).",
        "in/facts.pl": ":- dynamic e/1.\n\ne(a).\n\n:- dynamic f/1.\n",
        "out.txt": ":- dynamic p/1.\n\np(a).\n",
    }
    program, given, printed = write(tmp_path, files)
    assert certify(program, printed, given) and certify(program, printed, given.parent)


@pytest.mark.parametrize(
    ("clauses", "answers"),
    [
        (r"p(X) :- n(X), \+ (e(X, Y), b(Y)).", [2, 3]),
        (r"p(X) :- n(X), \+ (n(Y), Y > X).", [3]),
        (r"p(X) :- n(X), \+ (e(X, Y), \+ b(Y)).", [3]),
        (r"p(X) :- n(X), \+ (e(X, _) ; b(X)).", [3]),
        (r"p(X) :- n(X), \+ e(X, Y), \+ e(Y, 1).", [3]),
        (r"p(X) :- n(X), \+ \+ e(X, _).", [1, 2]),
        (r"p(X) :- n(X), Z is X + 1, \+ (n(Y), Y > Z).", [2, 3]),
        (r"p(X) :- n(X), \+ (e(Y, Z), b(Y), b(Z)).", [1, 2, 3]),
        (r"p(1). p(X) :- p(Z), e(Z, X), \+ (b(Y), Y < X).", [1, 2]),
        (r"p(X) :- n(X), \+ (n(Y), Y >= X).", []),
    ],
)
def test_a_negated_formula_with_variables_of_its_own(tmp_path, clauses, answers):
    (printed,) = write(tmp_path, {"out.txt": "".join(f"p({x}).\n" for x in answers)})
    verdict = certify(GRAPH + clauses, printed, dialect="prolog")
    assert verdict and not verdict.unclaimed, str(verdict)


@pytest.mark.parametrize(
    "clause",
    [
        r"p(X) :- \+ (e(X, Y), b(Y)), n(X).",
        r"p(X) :- n(X), \+ (e(X, Y), b(Y)), n(Y).",
        r"p(X) :- n(X), \+ (\+ b(Y), e(X, Y)).",
    ],
)
def test_a_negation_that_runs_before_its_variable_is_bound_is_refused(clause):
    with pytest.raises(InputError, match="before their variables are bound"):
        read_program(clause, "prolog")
