"""Damaged tables, certificates and traces are read or refused; nothing else is raised."""

import csv
import gzip
import io
import json

import pytest
from datalog_verify import read_program, verify
from datalog_verify.model.columns import Vocabulary
from datalog_verify.readers.dialects.nemo.proofs import read_proofs as read_nemo_trace
from datalog_verify.readers.dialects.souffle.proofs import read_proofs as read_souffle_proof
from support import cases
from support.campaign import Campaign, damaged_bytes, damaged_json
from support.project import ROOT
from support.tables import facts, result, write
from support.texts import PIECES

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
    ("p.lp", b'% c\np(a,1). p("b",-2).\n#show p/2.\n'),
    ("p.tsv.gz", gzip.compress("a\t1\r\né\t2\r\n".encode("utf-16"), mtime=0)),
    ("p.json", b'{"Solver":"clingo","Call":[{"Witnesses":[{"Value":["p(1,2)"]}]}]}'),
]
OPTIONS = [{}, {"header": True}, {"skip_rows": 1}, {"delimiter": "a,"}, {"empty_rows": True}]


@pytest.mark.parametrize("dialect", PROGRAMS)
def test_damaged_tables(tmp_path, dialect):
    campaign = Campaign(f"tables in {dialect}")
    random, program = campaign.random, read_program(PROGRAMS[dialect], dialect)
    for _ in campaign.rounds(100):
        name, content = random.choice(TABLES)
        file = write(tmp_path, {name: damaged_bytes(random, content)})
        for read in (facts, result):
            campaign.attempt(read, file, program, **random.choice(OPTIONS))
    campaign.finish("read", "refused")


def test_what_a_csv_writer_wrote_reads_back(tmp_path):
    campaign = Campaign("written tables")
    random = campaign.random

    def cell():
        text = "".join(random.choices(PIECES, k=random.randrange(3)))
        return random.choice([f"x{text}y", f" {text}", random.randrange(-(2**70), 2**70)])

    for _ in campaign.rounds(100):
        rows = {(f"r{number}", cell()) for number in range(random.randint(1, 4))}
        delimiter, ending = random.choice(",;\t|"), random.choice(["\n", "\r\n"])
        text = io.StringIO()
        writer = csv.writer(
            text, delimiter=delimiter, lineterminator=ending, quoting=csv.QUOTE_NONNUMERIC
        )
        writer.writerows(sorted(rows))
        data = text.getvalue().encode(random.choice(["utf-8", "utf-8-sig", "utf-16"]))
        file = write(tmp_path, {"edge.csv": random.choice([bytes, gzip.compress])(data)})
        assert facts(file, header=False, delimiter=delimiter) == {"edge": rows}, data


def test_damaged_certificates(tmp_path):
    """With and without a program, and on to the verdict's text."""
    campaign = Campaign("certificate text")
    random, program = campaign.random, "p(X) :- e(X, _)."
    proof = [(("e", "a", 1), []), (("p", "a"), [0])]
    x, y = {"variable": "?X"}, {"variable": "?Y"}
    rules = [{"head": {"symbol": "p", "terms": [x]}, "body": [{"symbol": "e", "terms": [x, y]}]}]
    documents = [
        json.loads(as_json(proof)) | {"program": rules}
        for as_json in (cases.ordered_json, cases.graph_json, cases.trees_json)
    ]
    saved = (ROOT / "tests" / "fixtures" / "version-1.certificate").read_bytes()
    for _ in campaign.rounds(300):
        document = random.choice(documents)
        forms = [
            json.dumps(damaged_json(random, document)).encode(),
            damaged_bytes(random, json.dumps(document).encode()),
            cases.forged(random, saved),
        ]
        [file] = write(tmp_path, {"proof": random.choice(forms)})
        flags = {f: random.random() < 0.5 for f in ("complete", "assume_leaves", "finite_domain")}
        given = random.choice([None, None, program])
        verdict = campaign.attempt(verify, given, file, hashes=True, **flags)
        assert str(verdict).replace("\n", "").isprintable(), file.read_bytes()
    campaign.finish("yes", "no", "refused")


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
    campaign, program = Campaign(read.__name__), read_program(PROGRAMS["plain"])
    for _ in campaign.rounds(150):
        [file] = write(tmp_path, {"proof.json": damaged_bytes(campaign.random, content)})
        campaign.attempt(read, file, program, Vocabulary())
    campaign.finish("read", "refused")
