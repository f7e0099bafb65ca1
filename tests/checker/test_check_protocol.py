"""`check` with `derive`, rules that differ only in constants, and shares that were damaged."""

import json
import struct
import subprocess

import pytest
from datalog_verify.kernel.checker import find_checker

X = {"variable": "X"}
FREE = {
    "rules": [
        {"head": ["free", X], "body": [["node", X]], "negated": [["marked", X]]},
        {"head": ["marked", X], "body": [["mark", X]]},
    ],
    "facts": [["node", 1], ["node", 2], ["node", 3], ["mark", 1], ["mark", 3]],
    "strata": [["free", 1, 1]],
    "closed": [["marked", 1], ["mark", 1]],
}


def send(data):
    done = subprocess.run([find_checker()], input=data, capture_output=True, check=False)
    return done.returncode, json.loads(done.stdout)


def ask(words=(), **request):
    line = json.dumps({"version": 1, "command": "check", **request}).encode()
    return send(line + b"\n" + struct.pack(f"<{len(words)}I", *words))


def proof(premise, conclusion):
    return [{"atom": premise}, {"atom": conclusion, "premises": [0]}]


def test_derived_relations_need_no_steps():
    steps = proof(["node", 2], ["free", 2])
    assert ask(**FREE, steps=steps)[1]["failure"]["kind"] == "missing"
    status, answer = ask(**FREE, steps=steps, derive={})
    assert (status, sorted(answer["sizes"])) == (0, [["mark", 1, 2], ["marked", 1, 2]])


def test_derived_relations_judge_negations():
    status, answer = ask(**FREE, steps=proof(["node", 1], ["free", 1]), derive={})
    assert (status, answer["failure"]) == (1, {"kind": "step", "step": 1, "reason": "unjustified"})


def test_a_derived_fact_is_not_a_given_one():
    assert ask(**FREE, steps=[{"atom": ["marked", 1]}], derive={})[0] == 1


def test_a_limit_on_deriving_is_no_verdict():
    status, answer = ask(**FREE, derive={"facts": 1})
    assert (status, answer["error"]["limit"], answer["error"]["rule"]) == (3, "facts", 1)


@pytest.mark.parametrize("more", [{"complete": True}, {"claim": [["free", 2]]}])
def test_deriving_decides_no_claim(more):
    assert ask(**FREE, derive={}, **more)[1]["error"]["kind"] == "malformed"


@pytest.mark.parametrize(
    ("premise", "conclusion", "status"),
    [(["q", 7, 1], 1, 0), (["q", 7, 1], 2, 1), (["q", 9, 9], 0, 0), (["q", 99, 1], 1, 1)],
)
def test_rules_that_differ_in_constants_alone_are_told_apart(premise, conclusion, status):
    rules = [{"head": ["p", X], "body": [["q", n, X]]} for n in range(9)]
    request = {"rules": [*rules, {"head": ["p", 0], "body": [["q", X, X]]}], "facts": [premise]}
    tree = {"atom": ["p", conclusion], "children": [{"atom": premise}]}
    assert ask(**request, steps=proof(premise, ["p", conclusion]))[0] == status
    assert ask(**request, trees=[tree])[0] == status


def test_a_share_that_was_cut_or_extended_is_refused(tmp_path):
    path = tmp_path / "share"
    request = {
        "command": "split",
        "part": [0, 1],
        "constants": ["a"],
        "relations": [["p", 1]],
        "sections": {"facts": 2, "steps": 2, "premise_counts": 1},
    }
    assert ask([0] * 5, **request, output=str(path))[1]["verdict"] == "written"
    share = path.read_bytes()
    assert [send(data)[0] for data in (share, share[:-1], share + b"\0")] == [0, 2, 2]
    assert ask([0] * 5, **request, output=str(tmp_path / "absent" / "share"))[0] == 3
