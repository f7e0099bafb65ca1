"""Damaged tables and traces are read or refused; nothing else is raised."""

import random
from collections import Counter

import pytest
from datalog_verify.certificates.nemo import read_nemo_trace
from datalog_verify.certificates.souffle import read_souffle_proof
from datalog_verify.columns import Vocabulary
from datalog_verify.errors import InputError
from datalog_verify.readers.programs import read_program
from table_support import facts, result, write

ROUNDS = 150
PROGRAMS = {
    "plain": "p(X,Y) :- e(X,Y).",
    "clingo": "p(X,Y) :- e(X,Y). p(X) :- e(X,X). #show p/2.",
    "prolog": ":- dynamic e/2.\np(X,Y) :- e(X,Y).",
    "nemo": "p(?X,?Y) :- e(?X,?Y). @export p :- csv{}.",
    "souffle": ".decl e, p(a:symbol, b:float)\n.output p(rfc4180=true)\np(a,b) :- e(a,b).",
}
TABLES = [
    ("p.csv", b'a,1\n"b,""c",2.5\n<d>,3\n'),
    ("p.txt", b"Answer: 1\np(a,1) p(b,2)\nSATISFIABLE\n"),
    ("p.txt", b"---------------\np\n===============\na\t1\n===============\n"),
    ("p.json", b'{"Solver":"clingo","Call":[{"Witnesses":[{"Value":["p(1,2)"]}]}]}'),
]
OPTIONS = [{}, {"header": True}, {"skip_rows": 1}, {"delimiter": "a,"}, {"empty_rows": True}]
PIECES = [
    *(bytes([byte]) for byte in b'",;\t\n\r \0\\()<>@.-0a{}[]\xff\xe9'),
    *(b"", b"\xff\xfe", b"\x1f\x8b", b"sep=", b'"""', b"^^<x>", b"1e999", b"name", b"\\ud800"),
]


def damaged(content, generator):
    for _ in range(generator.randrange(4)):
        start = generator.randrange(len(content) + 1)
        end = start + generator.choice([0, 0, 1, 1, 5, 999])
        content = content[:start] + generator.choice(PIECES) + content[end:]
    return content


def outcome(read, *arguments, **keywords):
    try:
        read(*arguments, **keywords)
    except InputError:
        return "refused"
    return "read"


@pytest.mark.parametrize("dialect", PROGRAMS)
def test_damaged_tables(tmp_path, dialect):
    generator, outcomes = random.Random(dialect), Counter()
    program = read_program(PROGRAMS[dialect], dialect)
    for _ in range(ROUNDS):
        name, content = generator.choice(TABLES)
        file = write(tmp_path, {name: damaged(content, generator)})
        for read in (facts, result):
            outcomes[outcome(read, file, program, **generator.choice(OPTIONS))] += 1
    assert outcomes.keys() == {"read", "refused"}


@pytest.mark.parametrize(
    ("read", "content"),
    [
        (
            read_nemo_trace,
            rb'{"finalConclusion":["p(a, 1)"],"inferences":[{"rule":"r","conclusion":"p(a, 1)",'
            rb'"premises":["e(\"a\"@en, <b>)"]}]}',
        ),
        (
            read_souffle_proof,
            rb'{"proof":{"premises":"p(\"a\", 1.5)","rule-number":"(R1)","children":'
            rb'[{"axiom":"e(\"a\", -1)"},{"axiom":"1 < 2"}]},"rules":[]}',
        ),
    ],
    ids=["nemo", "souffle"],
)
def test_damaged_traces(tmp_path, read, content):
    generator, outcomes = random.Random(1), Counter()
    program = read_program(PROGRAMS["plain"])
    for _ in range(ROUNDS):
        [file] = write(tmp_path, {"proof.json": damaged(content, generator)})
        outcomes[outcome(read, file, program, Vocabulary())] += 1
    assert outcomes.keys() == {"read", "refused"}
