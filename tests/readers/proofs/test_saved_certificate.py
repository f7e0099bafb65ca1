"""Saved certificates: they check again, old ones stay readable, and bad ones say what is wrong."""

import gzip
import json
import os
import random
import resource
import struct
import subprocess
import zlib

import pytest
from datalog_verify import InputError, Literal, String, certify, read_program, verify
from datalog_verify.model.columns import Vocabulary
from datalog_verify.model.wire import encode_rule
from datalog_verify.readers.proofs import saved
from support.project import COMMAND, ROOT, environment

VERSION_1 = ROOT / "tests" / "fixtures" / "version-1.certificate"
"""Written by the first release from PROGRAM and FACTS. Never write it again."""

PROGRAM = """\
hops(X, Y, 1) :- edge(X, Y).
hops(X, Z, N + 1) :- hops(X, Y, N), edge(Y, Z), N < 3.
last(Y) :- edge(_, Y), not edge(Y, _).
any :- last(_).
edge(a, b).
"""
FACTS = {"edge": [("b", String("é\n")), (String("é\n"), 2**70), (2**70, Literal("1.5"))]}
RESULT = {"last": [(Literal("1.5"),)]}
EXAMPLE = ROOT / "examples" / "points-to"
CERTIFY_EXAMPLE = ("certify", EXAMPLE / "points-to.rls", "--result", EXAMPLE / "result")


def rewritten(path, *, header=lambda fields: None, words=lambda values: None):
    """The fixture with a change, under a checksum that fits."""
    first, line, body = VERSION_1.read_bytes()[:-4].split(b"\n", 2)
    fields, values = json.loads(line), list(struct.unpack(f"<{len(body) // 4}I", body))
    header(fields)
    words(values)
    data = b"\n".join(
        [first, json.dumps(fields).encode(), struct.pack(f"<{len(values)}I", *values)]
    )
    path.write_bytes(data + struct.pack("<I", zlib.crc32(data)))
    return path


def test_version_1_stays_readable():
    verdict = verify(None, VERSION_1, complete=True)
    assert (verdict.verdict, verdict.steps) == ("exact", 15)
    assert verdict.from_certificate == ("program", "facts")
    program = saved.read_saved(VERSION_1, Vocabulary()).program
    assert program.rules == read_program(PROGRAM).rules


def test_what_is_saved_checks_again_with_the_same_hashes(tmp_path):
    path = tmp_path / "proofs"
    first = certify(PROGRAM, RESULT, FACTS, save=path, hashes=True)
    again = verify(None, path, complete=True, hashes=True)
    assert again.verdict == "exact"
    assert (again.hashes.program, again.hashes.facts) == (first.hashes.program, first.hashes.facts)
    assert os.listdir(tmp_path) == ["proofs"]


def test_the_users_program_and_facts_replace_the_saved_ones():
    assert verify(PROGRAM, VERSION_1, FACTS, complete=True).from_certificate == ()
    assert verify(PROGRAM, VERSION_1, FACTS, complete=True)
    assert not verify(PROGRAM, VERSION_1, {"edge": FACTS["edge"][1:]}, complete=True)
    assert not verify(PROGRAM, VERSION_1, {"edge": [*FACTS["edge"], (8, 9)]}, complete=True)
    assert not verify(PROGRAM.replace("N < 3", "N < 4"), VERSION_1, FACTS, complete=True)


def test_ranges_types_and_the_finite_domain_survive(tmp_path):
    path, program = tmp_path / "proofs", read_program("n(3). p(?X * 2) :- n(?X).", "nemo")
    certify(program, {"p": [(6,)]}, save=path)
    rules = saved.read_saved(path, Vocabulary()).program.rules
    assert list(map(encode_rule, rules)) == list(map(encode_rule, program.rules))
    certify(".decl e, p(x: symbol)\np(x) :- e(x).", {"p": []}, {"e": [("7",)]}, save=path)
    (tmp_path / "e.facts").write_text("7\n")
    assert verify(None, path, tmp_path / "e.facts", complete=True)
    certify("e(a). f(b). p(X) :- not e(X).", {"p": [("b",)]}, finite_domain=True, save=path)
    verdict = verify(None, path, complete=True)
    assert (verdict.verdict, verdict.finite_domain) == ("exact", True)


def test_the_commands_work_together_far_from_the_inputs(cli, tmp_path):
    assert cli(*CERTIFY_EXAMPLE, "--save", "proofs", cwd=tmp_path).returncode == 0
    (tmp_path / "proofs.gz").write_bytes(gzip.compress((tmp_path / "proofs").read_bytes()))
    for name in ("proofs", "proofs.gz"):
        answer = json.loads(cli("check", name, "--complete", "--json", cwd=tmp_path).stdout)
        assert answer["verdict"] == "exact"


def test_the_large_path_recodes_like_the_small_one(monkeypatch):
    monkeypatch.setattr(saved, "LARGE", 0)
    assert verify(PROGRAM, VERSION_1, {"edge": FACTS["edge"][::-1]}, complete=True)


def test_every_truncation_and_every_changed_byte_is_refused(tmp_path):
    data, path, rng = VERSION_1.read_bytes(), tmp_path / "proofs", random.Random(0)
    for position in range(len(data)):
        changed = bytes([data[position] ^ rng.randrange(1, 256)])
        for damaged in (data[:position], data[:position] + changed + data[position + 1 :]):
            path.write_bytes(damaged)
            with pytest.raises(InputError, match=r"damaged|cut short|version"):
                saved.read_saved(path, Vocabulary())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda data: data.replace(b"certificate 1", b"certificate 2"), "version 2.*upgrade"),
        (lambda data: data.replace(b"\n", b"\r\n"), "line endings"),
        (lambda data: data + b"\n", "more data follows"),
        (lambda data: data.replace(b'{"dialect"', b'{"steps":[],"dialect"'), "is repeated"),
        (lambda data: gzip.compress(data)[:-20], "gzip data is damaged"),
    ],
)
def test_a_bad_file_names_its_fault(tmp_path, change, cause):
    (tmp_path / "proofs").write_bytes(change(VERSION_1.read_bytes()))
    with pytest.raises(InputError, match=f"proofs: .*{cause}"):
        verify(None, tmp_path / "proofs", complete=True)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda h: h["constants"].append("a"), "listed twice"),
        (lambda h: h["constants"].append(True), "not a constant"),
        (lambda h: h["constants"].clear(), "names no constant"),
        (lambda h: h.update(claim=[]), '"claim" is unknown'),
        (lambda h: h.pop("rules"), '"rules" is missing'),
        (lambda h: h.update(dialect=[]), "expected a dialect"),
        (lambda h: h["rules"][0].update(head=[]), "expected an atom"),
        (lambda h: h["facts"].append(["p", 0, 2**31]), "repeated"),
        (lambda h: h["facts"].append(["p", 2**31, 0]), "positive number of rows"),
        (lambda h: h["steps"].append(["p", 1000, 2**31]), "cut short"),
    ],
)
def test_a_bad_header_names_its_fault(tmp_path, change, cause):
    with pytest.raises(InputError, match=cause):
        verify(None, rewritten(tmp_path / "proofs", header=change), complete=True)


def test_a_fitting_checksum_does_not_make_wrong_proofs_pass(tmp_path):
    def last_premise_is(index):
        return rewritten(tmp_path / "proofs", words=lambda values: values.__setitem__(-1, index))

    assert verify(None, rewritten(tmp_path / "proofs"), complete=True)
    assert not verify(None, last_premise_is(0), complete=True)
    assert not verify(None, last_premise_is(2**32 - 1), complete=True)


def test_a_full_disk_keeps_the_old_file(tmp_path):
    (tmp_path / "proofs").write_text("old")
    result = subprocess.run(
        [*COMMAND, *CERTIFY_EXAMPLE, "--force", "--save", tmp_path / "proofs"],
        capture_output=True,
        text=True,
        env=environment(PYTHONDONTWRITEBYTECODE="1"),
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)),
    )
    assert (result.returncode, result.stdout) == (3, "")
    assert "proofs was not written" in result.stderr
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("proofs", "old")]


def test_an_interrupt_leaves_no_file(tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        certify(PROGRAM, RESULT, FACTS, save=tmp_path / "proofs")
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("p.dl", "is an input"),
        ("e.csv", "is an input"),
        ("more.csv", "is an input"),
        ("out/p.csv", "is an input"),
        ("out", "is a folder"),
        ("absent/proofs", "does not exist"),
    ],
)
def test_a_bad_destination_is_refused(tmp_path, name, cause):
    (tmp_path / "out").mkdir()
    files = {"p.dl": "p(X) :- e(X).", "e.csv": "1\n", "more.csv": "1\n", "out/p.csv": "1\n"}
    for file, text in files.items():
        (tmp_path / file).write_text(text)
    facts = [tmp_path / "e.csv", f"e={tmp_path / 'more.csv'}"]
    with pytest.raises(InputError, match=cause):
        certify(tmp_path / "p.dl", tmp_path / "out", facts, save=tmp_path / name)
    assert all((tmp_path / file).read_text() == text for file, text in files.items())
