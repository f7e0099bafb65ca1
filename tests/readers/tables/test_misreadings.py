"""Input of which a part could be lost or misread in silence, and so earn a wrong yes."""

import subprocess
import sys
import zlib

import pytest
from datalog_verify import InputError, certify, evaluate, solve, unify, verify
from support.tables import facts, result, write

DEFINED = '#const n = m + 1. #const m = 2. #const who = "Ann". big(X) :- size(X), X > 5.'


@pytest.mark.parametrize("text", ["size(n). size(7). size(who).", "size(n..n; 7; who)."])
def test_const_reaches_files_of_facts_as_it_does_in_clingo(tmp_path, text):
    pytest.importorskip("clingo")
    program, given = write(tmp_path, {"p.lp": DEFINED, "facts.lp": text})
    run = subprocess.run([sys.executable, "-m", "clingo", program, given], capture_output=True)
    [answer] = write(tmp_path, {"answer": run.stdout})
    assert certify(program, answer, given)


def test_const_is_not_read_as_a_symbol(tmp_path):
    [given] = write(tmp_path, {"facts.lp": "size(n)."})
    assert certify(DEFINED, {"big": []}, given)
    assert not certify(DEFINED, {"big": ["n"]}, given)


def test_const_reaches_facts_through_a_saved_certificate(tmp_path):
    [given] = write(tmp_path, {"facts.lp": "size(n). size(who)."})
    assert certify(DEFINED, {"big": ["Ann"]}, given, save=tmp_path / "saved")
    assert verify(None, tmp_path / "saved", given, complete=True)


def test_a_certificate_brings_no_facts_to_the_users_program(tmp_path):
    program = "edge(a, b). path(X, Y) :- edge(X, Y). far(Y) :- path(_, Y)."
    certify(program, {"far": []}, {"path": [("a", "z")]}, save=tmp_path / "forged")
    assert not verify(program, tmp_path / "forged", complete=True)
    headline = str(verify(None, tmp_path / "forged", complete=True)).splitlines()[0]
    assert "the certificate's own program and facts" in headline


def test_a_certificate_cannot_make_a_header_a_fact(tmp_path):
    program = "path(X, Y) :- edge(X, Y)."
    certify(program, {"path": []}, {"edge": [("source", "target"), (1, 2)]}, save=tmp_path / "c")
    with pytest.raises(InputError, match="may be a header"):
        verify(program, tmp_path / "c", write(tmp_path, {"edge.csv": "source,target\n1,2\n"}))


def test_a_certificates_own_facts_are_held_to_its_dialect(tmp_path):
    certify("p(0 - X) :- e(X).", {"p": []}, {"e": ["a"]}, save=tmp_path / "saved")
    data = (tmp_path / "saved").read_bytes()[:-4].replace(b'"plain"', b'"clingo"')
    (tmp_path / "saved").write_bytes(data + zlib.crc32(data).to_bytes(4, "little"))
    with pytest.raises(InputError, match="negated symbols"):
        verify(None, tmp_path / "saved", complete=True)


def test_const_does_not_reach_the_result(tmp_path):
    [claim] = write(tmp_path, {"out.lp": "p(n)."})
    assert not certify("#const n = 1. p(n).", claim)


def test_a_const_name_in_a_table_is_ambiguous(tmp_path):
    for given in ({"size": ["n"]}, write(tmp_path, {"size.csv": "1\nn\n"})):
        with pytest.raises(InputError, match="holds n, which #const defines as 3"):
            certify(DEFINED, {"big": []}, given)


def test_atoms_that_lack_the_programs_base_are_not_ignored(tmp_path):
    program = "@base <http://x/>. p(?X) :- e(?X)."
    short, full = write(tmp_path, {"a.rls": "e(1).", "b.rls": "<http://x/e>(1)."})
    assert facts(full, program) == {"http://x/e": {(1,)}}
    with pytest.raises(InputError, match="in full"):
        facts(short, program)


def test_a_comment_ends_at_a_lone_carriage_return(tmp_path):
    def file(text):
        return write(tmp_path, {"file.lp": text.replace("\n", "\r")})[0]

    assert not certify("p(X) :- e(X).", file("% result\np(1).\n"))
    assert not unify(file("% problem\na = b\n"))
    assert not evaluate({"domain": [1]}, file("true % so far\n& false\n"))
    assert solve(file("% program\np(1).\n"), "p(1)")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("path(1,1)\nSATISFIABLE\npath(9,9)\nSATISFIABLE\n", "2 answers"),
        ("path(1,1)\npath(9,9)\nSATISFIABLE\n", "2 answers"),
        ("Answer: 1\npath(1,1)\nSATISFIABLE\npath(9,9)\n", "out:4: this atom is outside"),
        ("path(9,9)\nAnswer: 1\npath(1,1)\nSATISFIABLE\n", "out:1: this atom is outside"),
        ('{"Solver":"","Call":[{"Witnesses":[{"Value":["path(9,9)"],"Value":[]}]}]}', "repeated"),
        ("-" * 15 + "\npath\n" + ("=" * 15 + "\n") * 2 + "\n" * 200 + "9\t9\n", "whole table"),
    ],
)
def test_no_part_of_a_printed_result_is_dropped(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        result(write(tmp_path, {"out": text}))


def test_facts_that_quote_a_rule_are_not_taken_for_a_program(tmp_path):
    write(tmp_path, {"edges.pl": "edge(a, 'p :- q')."})
    assert facts(tmp_path) == {"edge": {("a", "p :- q")}}
