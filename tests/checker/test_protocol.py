"""The checker binary on its own, spoken to as docs/protocol.md describes."""

import json
import random
import re
import struct
import subprocess

import pytest
from datalog_verify.kernel.checker import find_checker
from support.project import ROOT

X, Y, Z = ({"variable": name} for name in "XYZ")
PATHS = [
    {"head": ["path", X, Y], "body": [["edge", X, Y]]},
    {"head": ["path", X, Z], "body": [["edge", X, Y], ["path", Y, Z]]},
]


def send(data):
    done = subprocess.run([find_checker()], input=data, capture_output=True, check=False)
    return done.returncode, json.loads(done.stdout)


def encoded(**request):
    return json.dumps({"version": 1, "command": "check", **request}).encode()


def ask(**request):
    return send(encoded(**request))


def leaf(*atom):
    return {"atom": list(atom)}


def test_the_documented_request_is_valid():
    page = (ROOT / "docs" / "protocol.md").read_text()
    request = re.search(r"```json\n(.*?)```", page, re.DOTALL).group(1)
    assert send(request.encode()) == (0, {"version": 1, "verdict": "valid"})


def test_a_tree_is_faulted_at_its_first_bad_node():
    inner = {"atom": ["path", 2, 3], "children": [leaf("edge", 2, 3)]}
    tree = {"atom": ["path", 1, 3], "children": [leaf("edge", 1, 2), inner]}
    edges = [["edge", 1, 2], ["edge", 2, 3]]
    assert ask(rules=PATHS, facts=edges, trees=[tree])[0] == 0
    status, answer = ask(rules=PATHS, facts=edges[:1], trees=[tree])
    assert (status, answer["failure"]) == (1, {"kind": "tree", "path": [0, 1, 0]})


def random_tree(rng, start, end):
    def node():
        return rng.randrange(6) if rng.random() < 0.04 else start

    children = [leaf("edge", node(), start + 1)]
    if end > start + 1:
        children.append(random_tree(rng, start + 1, end))
    if rng.random() < 0.04:
        children.reverse()
    return {"atom": ["path", node(), end], "children": children}


def flatten(tree, steps):
    premises = [flatten(child, steps) for child in tree.get("children", ())]
    steps.append({"atom": tree["atom"], "premises": premises})
    return len(steps) - 1


def test_trees_and_their_graphs_get_the_same_verdict():
    rng, statuses = random.Random(1), set()
    edges = [["edge", n, n + 1] for n in range(5)]
    for _ in range(60):
        tree, steps = random_tree(rng, 0, rng.randrange(1, 7)), []
        flatten(tree, steps)
        status = ask(rules=PATHS, facts=edges, trees=[tree])[0]
        assert status == ask(rules=PATHS, facts=edges, steps=steps)[0]
        statuses.add(status)
    assert statuses == {0, 1}


def test_a_tree_a_million_deep_overflows_no_stack():
    tree = '{"atom":["p"],"children":[' * 10**6 + "]}" * 10**6
    request = encoded(rules=[{"head": ["p"], "body": [["p"]]}], facts=[["p"]], trees=["TREE"])
    assert send(request.replace(b'"TREE"', tree.encode()))[0] == 0


@pytest.mark.parametrize("premise", [-1, 0, 1, 2**32, 2**32 - 1, 2**70])
def test_a_premise_must_be_an_earlier_step(premise):
    rules = [{"head": ["p"], "body": [["p"]]}]
    status, answer = ask(rules=rules, steps=[{"atom": ["p"], "premises": [premise]}])
    assert (status, answer["failure"]["reason"]) == (1, "order")


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        (["/", -7, 2], -3),
        (["%", -7, 2], -1),
        (["div", -7, 2], -4),
        (["mod", -7, 2], 1),
        (["+", 2**62 - 1, 1], 2**62),
        (["-", -(2**62), 1], -(2**62) - 1),
        (["*", 2**64, -(2**64)], -(2**128)),
        (["+", 46116860184273879041, 0], 46116860184273879041),
        (["+", -46116860184273879051, 0], -46116860184273879051),
        (["within", 0, 9, 9], 9),
        (["within", 0, 9, 10], None),
        (["/", 1, 0], None),
        (["mod", 1, 0], None),
        (["+", "1", 1], None),
    ],
)
def test_arithmetic(expression, value):
    _, answer = ask(rules=[{"head": ["p", X], "conditions": [["=", X, expression]]}], complete=True)
    assert answer.get("failure", {}).get("bindings") == (None if value is None else {"X": value})


def test_negation_is_usable_only_on_closed_relations():
    rules = [{"head": ["p"], "negated": [["q", None]]}, {"head": ["q", X], "body": [["r", X]]}]
    request = {"rules": rules, "steps": [leaf("p")], "strata": [["p", 0, 1]]}
    both = [["q", 1], ["r", 1]]
    assert ask(**request)[1]["failure"]["reason"] == "unjustified"
    assert ask(**request, closed=both)[0] == 0
    assert ask(**request, closed=both, facts=[["r", 1]])[1]["failure"]["kind"] == "missing"
    assert ask(**request, closed=both[:1])[0] == 2
    assert ask(**request | {"strata": [["p", 0, -1]]}, closed=both)[0] == 0
    assert ask(**request | {"strata": []}, closed=both)[1]["error"]["kind"] == "unstratified"


@pytest.mark.parametrize("plan", [[], [0], [2, 1, 0], [1, 0, 2], [0, 0, 0], [-1, 9, 3, 4, 5]])
def test_no_plan_changes_the_verdict(plan):
    facts = [["edge", 1, 2], ["path", 2, 3]]
    request = {"rules": PATHS[1:], "complete": True, "plans": [plan]}
    assert ask(**request, facts=facts)[1]["failure"]["bindings"] == {"X": 1, "Y": 2, "Z": 3}
    assert ask(**request, facts=[*facts, ["path", 1, 3]])[0] == 0


def compact(words, constants=("a", "b"), **sections):
    line = encoded(constants=constants, relations=[["p", 1]], sections=sections)
    return line + b"\n" + struct.pack(f"<{len(words)}I", *words)


def test_the_compact_form():
    assert send(compact([0, 1, 0, 1, 0], facts=2, steps=2, premise_counts=1))[0] == 0
    assert send(compact([0, 1, 0, 0, 0], facts=2, steps=2, premise_counts=1))[0] == 1


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (encoded()[:-1], "end of input"),
        (encoded() + b"{}", "Junk after"),
        (encoded() + b"\n{}", "more after"),
        (encoded(fact=[]), "unknown key"),
        (encoded(facts=[]).replace(b"}", b',"facts":[]}'), "repeats"),
        (encoded(facts=[["p", 1.5]]), "a constant must be"),
        (encoded(facts=[["p", X]]), "a constant must be"),
        (encoded(facts=[]).replace(b"facts", b"\xff"), "unknown key"),
        (encoded(rules=[{"body": []}]), '"head" is missing'),
        (encoded(steps=[], trees=[]), "unknown key"),
        (encoded(facts=[], sections={}), "unknown key"),
        (encoded(relations=[["p", 1]] * 2, sections={}), "listed twice"),
        (compact([0, 1, 0, 0], steps=2, premise_counts=2), "one word for each"),
        (compact([0, 1, 0, 0], steps=2, premise_counts=1, premises=1), "premises over"),
        (compact([0, 1], constants=["a", "a"], facts=2), "listed twice"),
        (compact([0, 2], facts=2), "unknown constant"),
        (compact([1, 0], facts=2), "unknown relation"),
        (compact([0], facts=1), "within an atom"),
        (compact([0], facts=2), "cut short"),
        (compact([0, 1, 0], facts=2), "more after"),
        (compact([0, 1], steps=2), "one word for each"),
        (compact([0, 1, 1], steps=2, premise_counts=1), "more premises"),
    ],
)
def test_malformed_requests_are_refused(data, cause):
    status, answer = send(data)
    assert (status, answer["error"]["kind"]) == (2, "malformed")
    assert cause in answer["error"]["message"]
