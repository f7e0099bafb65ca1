"""Reading the published JSON formats: layouts that must work, and faults that must be placed."""

import gzip
import json
from random import Random

import pytest
from datalog_verify import InputError, verify
from datalog_verify.model.columns import Vocabulary
from datalog_verify.readers.proofs.published import read_published
from datalog_verify.readers.proofs.scanner import Scanner
from datalog_verify.readers.proofs.spellings import Spellings
from support.reference import json_atom, json_tree

RULES = "p(X) :- e(X). q(X) :- p(X), p(X)."
E, P, Q = ("e", "a"), ("p", "a"), ("q", "a")
FACTS = {"e": [("a",)]}
GOOD = json_tree(P, json_tree(E))
PROGRAM = [
    {"head": json_atom(E), "body": []},
    {
        "head": {"symbol": "p", "terms": [{"variable": "?X"}]},
        "body": [{"symbol": "e", "terms": [{"variable": "?X"}]}],
    },
]


def graph(*listings):
    edges = [{"vertex": json_atom(v), "predecessors": [*map(json_atom, p)]} for v, *p in listings]
    return {"graph": {"edges": edges}}


def ordered(*steps):
    return {"graph": {"edges": [{"label": json_atom(a), "predecessors": p} for a, *p in steps]}}


DOCUMENTS = [
    {"trees": [json_tree(Q, GOOD, GOOD)] * 4},
    graph((Q, P, P), (P,), (P, E)),
    ordered((E,), (P, 0), (Q, 1, 1)),
]


def steps_of(text, block=None):
    blocks = [text[i : i + block] for i in range(0, len(text), block)] if block else [text]
    vocabulary = Vocabulary()
    steps = read_published(Scanner(blocks, "f"), Spellings(vocabulary)).steps
    atoms = map(vocabulary.decode, steps.each_atom(vocabulary))
    return list(zip(atoms, map(list, steps.each_premises()), strict=True))


def reversed_keys(value):
    if isinstance(value, dict):
        return {key: reversed_keys(value[key]) for key in reversed(value)}
    return [*map(reversed_keys, value)] if isinstance(value, list) else value


@pytest.mark.parametrize("document", DOCUMENTS)
def test_layout_and_block_size_do_not_matter(document):
    expected = [(("e", ("a",)), []), (("p", ("a",)), [0]), (("q", ("a",)), [1, 1])]
    texts = [
        json.dumps(document),
        json.dumps(document, separators=(",", ":")),
        json.dumps(document, indent="\t", sort_keys=True).replace("\n", "\r\n"),
        json.dumps(reversed_keys(document), indent=1),
        json.dumps(document).replace("a", "\\u0061"),
    ]
    for text in texts:
        for block in (None, 1, 7, 100):
            assert steps_of(text, block) == expected


@pytest.mark.parametrize("document", DOCUMENTS)
def test_damaged_json_is_refused_or_read_as_json_reads_it(document):
    text, random = json.dumps({**document, "program": PROGRAM}), Random(0)
    for end in range(len(text)):
        with pytest.raises(InputError, match=r"^f:1:\d+: .*(cut short|expected)"):
            steps_of(text[:end])
    for _ in range(600):
        at = random.randrange(len(text))
        changed = (
            text[:at] + random.choice([*'{}[],:"\\0-x \n', ""]) + text[at + random.randrange(2) :]
        )
        try:
            steps = steps_of(changed, 50)
        except InputError:
            continue
        assert steps == steps_of(json.dumps(reversed_keys(json.loads(changed))))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"trees": [\n {"node": ', ":2:11: the JSON is cut short"),
        ('{"trees": [],\n "trees": []}', ':2:2: the key "trees" is repeated'),
        ('{"trees": [{"node": {"lable": 1}}]}', ':1:22: unknown key "lable" in a node'),
        ('{"trees": [{"node": {"children": []}}]}', ':1:36: a node lacks the key "label"'),
        ('{"trees": [], "graph": {}}', '"trees" or "graph", not both'),
        ('{"trees": []} []', ":1:15: expected the end of the file"),
        ("[]", ":1:1: expected the certificate, as an object, found a list"),
        (json.dumps({"trees": [GOOD]}).replace('"a"', "1"), "the constant, as a string, found '1'"),
        (json.dumps({"trees": [GOOD]}).replace("constant", "variable"), 'unknown key "variable"'),
        (json.dumps(ordered((E,), (P, 0.5))), "as an integer, found '0.5'"),
        (json.dumps({"trees": [GOOD]}), "holds no program"),
        ("", "holds no proofs"),
        (json.dumps({"program": PROGRAM}), "holds no proofs"),
        (json.dumps({"trees": [], "program": PROGRAM}), "holds no proofs"),
        (json.dumps({**graph(), "program": PROGRAM}), "holds no proofs"),
    ],
)
def test_unusable_certificates_exit_with_2(cli, tmp_path, text, message):
    path = tmp_path / "proof.json"
    path.write_text(text)
    result = cli("check", path)
    assert (result.returncode, result.stdout) == (2, "")
    assert "proof.json" in result.stderr
    assert message in result.stderr


def test_the_place_of_a_fault_survives_streaming():
    text = '{"trees": [\n' + (json.dumps(GOOD) + ",\n") * 3000 + '  {"knot": 1}]}'
    with pytest.raises(InputError, match=r'^f:3002:4: unknown key "knot"'):
        steps_of(text, 4096)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_gzip_and_encodings_need_no_flag(tmp_path, encoding):
    path = tmp_path / "proof"
    path.write_bytes(gzip.compress(json.dumps({"trees": [GOOD]}).encode(encoding)))
    assert verify(RULES, path, FACTS)


@pytest.mark.parametrize("copies", [0, 1, 5])
def test_a_bad_subproof_of_an_atom_that_also_has_a_good_one(copies):
    for bad in (json_tree(P), json_tree(P, json_tree(("e", "b"))), json_tree(P, GOOD)):
        trees = [json_tree(Q, GOOD, GOOD)] * copies + [json_tree(Q, GOOD, bad)]
        assert verify(RULES, {"trees": trees}, FACTS).verdict == "invalid"


def test_every_listing_of_a_vertex_is_checked():
    assert verify(RULES, graph((P, E), (P,), (P, E)), FACTS)
    assert not verify(RULES, graph((P, E), (P, E, E)), FACTS)
    assert not verify(RULES, graph((P, E, E), (P, E)), FACTS)


def test_a_cycle_is_reported_as_one():
    rules = "p(X) :- q(X). q(X) :- p(X). p(X) :- e(X)."
    for document in (graph((P, Q), (Q, P)), ordered((Q, 1), (P, 0)), graph((P, E), (P, Q), (Q, P))):
        failure = verify(rules, document, FACTS, assume_leaves=True).failure
        assert (failure.kind, failure.cycle) == ("cycle", ("q(a)", "p(a)", "q(a)"))


@pytest.mark.parametrize("spellings", [("1", "01"), ("0", "-0"), ("a", '"a"'), ("a", "<a>")])
def test_different_spellings_never_merge(spellings):
    tree = json_tree(("p", spellings[0]), json_tree(("e", spellings[1])))
    assert not verify(None, {"trees": [tree], "program": PROGRAM}, assume_leaves=True)


def test_an_underscore_is_an_ordinary_variable():
    blank = [{"variable": "_"}]
    rule = {"head": {"symbol": "p", "terms": blank}, "body": [{"symbol": "e", "terms": blank}]}
    assert verify(None, {"trees": [GOOD], "program": [rule]}, FACTS)
    assert not verify(
        None, {"trees": [json_tree(("p", "b"), json_tree(E))], "program": [rule]}, FACTS
    )


@pytest.mark.parametrize(
    ("program", "spelling"),
    [
        ("e(<http://x/a>). p(?X) :- e(?X).", "<http://x/a>"),
        ("e(<http://x/a>). p(?X) :- e(?X).", "http://x/a"),
        ('e("Ann"). p(?X) :- e(?X).', '"Ann"'),
        ('e("Ann"). p(?X) :- e(?X).', "Ann"),
        ('e("Ann Lee"). p(X) :- e(X).', '"Ann Lee"'),
        ('e("007"). p(X) :- e(X).', "007"),
        ('.decl e(x: symbol)\n.decl p(x: symbol)\ne("1"). p(x) :- e(x).', "1"),
    ],
)
def test_spellings_meet_the_constants_of_a_given_program(program, spelling):
    assert verify(program, {"trees": [json_tree(("p", spelling), json_tree(("e", spelling)))]})


def test_two_spellings_of_one_constant_are_refused():
    tree = json_tree(("p", '"a"'), json_tree(E))
    with pytest.raises(InputError, match="one constant"):
        verify(RULES, {"trees": [tree]}, FACTS)


def test_a_program_of_many_facts():
    facts = [("e", constant) for n in range(100) for constant in (n, f'"é{n}')]
    program = [{"head": json_atom(fact), "body": []} for fact in facts] + PROGRAM[1:]
    trees = [json_tree(("p", fact[1]), json_tree(fact)) for fact in facts]
    assert verify(None, json.dumps({"program": program, "trees": trees}), complete=True)
    assert not verify(None, {"program": program[:150] + program[151:], "trees": trees})
