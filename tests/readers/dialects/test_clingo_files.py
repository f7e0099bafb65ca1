"""clingo's files of facts, and what clingo and gringo print."""

import pytest
from datalog_verify import InputError, certify, explain, read_program, verify
from support.tables import result, write

LAST = "e(1,2). e(2,3). last(Y) :- e(_,Y), not e(Y,_)."


@pytest.mark.parametrize("in_folder", [False, True])
def test_directives_count_in_whichever_file_they_stand(tmp_path, in_folder):
    files = {
        "p.lp": "n(1..k). big(X) :- size(X,S), n(S), S > limit. other(1).",
        "in/a.lp": '#const limit = k - 2.\nsize(a,3). size(b,k). size("#const k=1.",0).',
        "in/b.lp": "% #const k = 1.\n%* %* *% #show n/1. *% #const k = 5. #show big/1.",
        "right.txt": "big(b)\nSATISFIABLE\n",
        "wrong.txt": "\nSATISFIABLE\n",
    }
    program, *given, right, wrong = write(tmp_path, files)
    given = given[0].parent if in_folder else given
    assert certify(program, right, given, save=tmp_path / "saved")
    assert [row.atom for row in certify(program, wrong, given).missing] == ["big(b)"]
    assert explain(program, "big(b)", given)
    assert verify(program, tmp_path / "saved", given)


def test_a_wrong_directive_is_refused_at_its_line(tmp_path):
    program, given = write(tmp_path, {"p.lp": "#const k=1. p(k).", "a.lp": "e(1).\n#const k=2."})
    with pytest.raises(InputError, match=r"a\.lp:2: the constant k is defined twice"):
        certify(program, {"p": []}, given)


def test_a_program_that_was_read_earlier(tmp_path):
    program = read_program("p(X) :- e(X), X != k. q(1).", "clingo")
    files = {"a.lp": "#const j=1. e(j). #show p/1.", "b.lp": "#const k=1.", "out": "ANSWER\np(1)."}
    harmless, changing, printed = write(tmp_path, files)
    assert certify(program, printed, harmless)
    with pytest.raises(InputError, match="#const k changes a program that has been read"):
        certify(program, printed, changing)


def test_a_result_defines_no_constant(tmp_path):
    (printed,) = write(tmp_path, {"out.txt": "#const k=3.\nlast(k)."})
    with pytest.raises(InputError, match="#const k counts only"):
        result(printed, LAST, "clingo")


@pytest.mark.parametrize(
    "text",
    [
        "ANSWER\ne(1,2). e(2,3).\n",
        "% clingo version 5.8.0\n% Reading from p.lp\nANSWER\ne(1,2). e(2,3).\n% \n% Models : 1\n",
        "e(1,2).\ne(2,3).\n#p_e(#b(1),#p).\n#p_e(#p,#b(2)).\n",
    ],
)
def test_a_whole_answer_claims_the_relations_that_it_lacks(tmp_path, text):
    (printed,) = write(tmp_path, {"out.txt": text})
    assert result(printed, LAST, "clingo") == {"e": {(1, 2), (2, 3)}, "last": set()}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("INCONSISTENT\n", "no answer"),
        ("% clingo version 5.8.0\n% Reading from p.lp\n% Models : 1\n", "no answer"),
        ("ANSWER\nlast(3).\nANSWER\nlast(2).\n", "2 answers"),
        ("last(2).\nANSWER\nlast(3).\n", "outside of clingo's answer"),
    ],
)
def test_anything_but_one_answer_is_refused(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        result(write(tmp_path, {"out.txt": text}), LAST, "clingo")
