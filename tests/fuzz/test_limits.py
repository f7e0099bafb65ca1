"""Input past the limits of docs/commands.md is refused, under caps on memory and CPU time."""

import gzip
import json
import os
import resource
import subprocess
from functools import cache

import pytest
from datalog_verify import Atom, InputError, Operation, Program, ProofTree, Rule, certify, verify
from datalog_verify.kernel.checker import find_checker
from datalog_verify.readers import limits, unpacking
from datalog_verify.readers.tables.records import MAX_ROW_LENGTH
from datalog_verify.readers.text import read_text
from support.campaign import request_bytes
from support.project import COMMAND, ROOT, environment

MEMORY = 512 << 20
SECONDS = 10
SAVED = b"datalog-verify certificate 1\n"
HUGE_BLOCK = {
    **{"dialect": "plain", "rules": [], "types": [], "finite_domain": False, "constants": [1]},
    **{"facts": [["e", 1, 2**31]], "steps": [], "premises": 0},
}


def capped(command, **keywords):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))

    return subprocess.run(command, capture_output=True, preexec_fn=cap, **keywords)


@cache
def packed(filling):
    return gzip.compress(filling * ((1 << 22) // len(filling)))


def bomb(filling, start=b""):
    """4 MB that unpack to 4 GiB."""
    return gzip.compress(start) + packed(filling) * 1024


def own_program(arity, length):
    atom = {"symbol": "p", "terms": [{"constant": "1"}] * arity}
    tree = {"node": {"label": atom, "children": []}}
    return json.dumps({"program": [{"head": atom, "body": [atom] * length}], "trees": [tree]})


AS_PROGRAM = ("certify", "FILE", "--result", "p.csv")
AS_FACTS = ("certify", "p.dl", "--result", "p.csv", "--facts", "FILE")
AS_PROOF = ("check", "FILE", "--complete", "--assume-leaves")
PAST_A_LIMIT = {
    "bomb of rules": (AS_PROGRAM, "big.dl", lambda: bomb(b"% c\n")),
    "bomb of rows": (AS_FACTS, "e.csv.gz", lambda: bomb(b"1\n")),
    "bomb of atoms": (AS_FACTS, "e.lp", lambda: bomb(b"e(1). ")),
    "bomb of blanks": (AS_PROOF, "proof.json", lambda: bomb(b" ", b'{"trees":')),
    "bomb of a string": (AS_PROOF, "proof.json", lambda: bomb(b"a", b'{"')),
    "bomb of a header": (AS_PROOF, "saved", lambda: bomb(b" ", SAVED)),
    "bomb of words": (
        AS_PROOF,
        "saved",
        lambda: bomb(b"\0", SAVED + json.dumps(HUGE_BLOCK).encode() + b"\n"),
    ),
    "bomb of a model": (("eval", "FILE", "true"), "model.json", lambda: bomb(b" ")),
    "bomb of equations": (("unify", "--file", "FILE"), "problem", lambda: bomb(b"\n")),
    "long line": (AS_FACTS, "e.csv", lambda: "a" * (2 * MAX_ROW_LENGTH)),
    "blank lines": (AS_FACTS, "e.csv", lambda: "\n" * (2 * MAX_ROW_LENGTH)),
    "wide row": (("eval", "FILE", "true"), "e.csv", lambda: "1," * 1_000_000),
    "wide fact": (AS_FACTS, "e.lp", lambda: "wide(" + "1," * 100_000 + "1)."),
    "wide atom": (AS_PROGRAM, "big.dl", lambda: "p(" + "X," * 10_000 + "X)."),
    "long rule": (AS_PROGRAM, "big.dl", lambda: "p(X) :- " + "e(X)," * 5_000 + "e(X)."),
    "deep term": (AS_PROGRAM, "big.dl", lambda: "p(" + "-(" * 10_000 + "1" + ")" * 10_001 + "."),
    "alternatives": (AS_PROGRAM, "big.dl", lambda: "p(1) :- " + "(e(1);e(2))," * 99 + "e(1)."),
    "interval": (AS_PROGRAM, "big.lp", lambda: "p(1..2000000000)."),
    "digits": (AS_PROGRAM, "big.dl", lambda: "p(" + "9" * 1_000_000 + ")."),
    "wide atom in JSON": (AS_PROOF, "proof.json", lambda: own_program(10_000, 0)),
    "long rule in JSON": (AS_PROOF, "proof.json", lambda: own_program(1, 10_000)),
}


def refusal(folder, command, name):
    (folder / "p.dl").write_text("p(X) :- e(X).")
    (folder / "p.csv").write_text("1\n")
    arguments = [name if word == "FILE" else word for word in command]
    done = capped([*COMMAND, *arguments], cwd=folder, env=environment(), text=True)
    assert (done.returncode, done.stdout) == (2, ""), done.stderr
    return done.stderr


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_past_a_limit_comes_a_refusal_that_names_it(case, tmp_path):
    command, name, make = PAST_A_LIMIT[case]
    content = make()
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    message = refusal(tmp_path, command, name)
    assert "the limit of" in message and name in message


def test_a_huge_program_is_refused_unread(tmp_path):
    with open(tmp_path / "big.dl", "wb") as sparse:
        sparse.truncate(unpacking.MAX_HELD + 1)
    assert "the limit of 1,024 MiB" in refusal(tmp_path, AS_PROGRAM, "big.dl")


def test_an_endless_stream_is_refused(monkeypatch, tmp_path):
    monkeypatch.setattr(unpacking, "MAX_HELD", 1 << 22)
    os.mkfifo(pipe := tmp_path / "pipe")
    writer = subprocess.Popen(["sh", "-c", 'exec yes > "$0"', pipe], stderr=subprocess.DEVNULL)
    with writer, pytest.raises(InputError, match="the limit of 4 MiB"):
        read_text(pipe)


def test_programs_built_in_python_have_limits_too():
    term = 1
    for _ in range(5_000):
        term = Operation(operator="+", left=term, right=1)
    proof = ProofTree(atom=Atom(symbol="p"))
    for rule in (
        Rule(head=Atom(symbol="p", terms=[term])),
        Rule(head=Atom(symbol="p", terms=[1] * (limits.MAX_ARITY + 1))),
        Rule(head=proof.atom, body=[proof.atom] * (limits.MAX_LITERALS + 1)),
    ):
        with pytest.raises(InputError, match="the limit of"):
            verify(Program(rules=[rule]), proof)
    with pytest.raises(InputError, match="the limit of"):
        verify("p.", ProofTree(atom=Atom(symbol="p", terms=[1] * (limits.MAX_ARITY + 1))))


def test_input_at_the_limits_is_certified():
    columns = ",".join(f"X{number}" for number in range(limits.MAX_ARITY))
    row = (10 ** (limits.MAX_DIGITS - 1), *range(1, limits.MAX_ARITY))
    assert certify(f"p({columns}) :- e({columns}).", {"p": [row]}, {"e": [row]})
    assert certify("e. p :- " + ",".join(["e"] * limits.MAX_LITERALS) + ".", {"p": [()]})


def test_the_manual_states_the_limits():
    page = (ROOT / "docs" / "commands.md").read_text()
    stated = [value for name, value in vars(limits).items() if name.startswith("MAX_")]
    for value in (*stated, MAX_ROW_LENGTH, unpacking.MAX_HELD >> 20, unpacking.MAX_GZIP_RATIO):
        assert f" {value:,} " in page


@pytest.mark.parametrize(
    "data",
    [
        b"[" * 1_000_000,
        b'{"version":1,"command":"check","facts":[["e",' + b"9" * 1_000_000 + b"]]}",
        request_bytes({"command": "check", "sections": {"facts": 2**32 - 2}}),
        request_bytes({"command": "check", "sections": {"facts": 2**40}}),
        request_bytes({"command": "eval", "size": 2**40, "formula": True}),
        request_bytes({"command": "eval", "size": 1, "formula": ["and", *[True] * 100_000]}),
    ],
    ids=["nesting", "digits", "absent sections", "huge sections", "domain", "formula"],
)
def test_the_checker_alone_gives_an_error(data):
    done = capped([find_checker()], input=data)
    assert done.returncode in (2, 3) and "error" in json.loads(done.stdout)
