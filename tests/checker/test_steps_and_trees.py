"""The checker on its own: which step or node it faults, and proofs that are wide or deep."""

import json
import subprocess
from array import array

import pytest
from datalog_verify.kernel.checker import find_checker

X, Y = {"variable": "X"}, {"variable": "Y"}
REACH = {"head": ["reach", Y], "body": [["reach", X], ["edge", X, Y]]}
COPY = {"head": ["q", X], "body": [["p", X]]}
VALID = {"version": 1, "verdict": "valid"}
ENVELOPE = b'{"version": 1, "command": "check", '


def send(request):
    result = subprocess.run([find_checker()], input=request, capture_output=True, timeout=600)
    answer = json.loads(result.stdout)
    status = {"valid": 0, "invalid": 1, None: 2}[answer.get("verdict")]
    assert (result.returncode, result.stderr) == (status, b"")
    return answer


def line(**keys):
    return json.dumps({"version": 1, "command": "check", **keys}).encode() + b"\n"


def ask(**keys):
    return send(line(**keys))


def compact(constants, relations, rules=(), **sections):
    sizes = {name: len(words) for name, words in sections.items()}
    head = line(rules=list(rules), constants=constants, relations=relations, sections=sizes)
    return head + b"".join(array("I", words).tobytes() for words in sections.values())


def step(atom, *premises):
    return {"atom": atom, "premises": list(premises)}


def tree(atom, *children):
    return {"atom": atom, "children": list(children)}


def bad_step(index, reason):
    return {"kind": "step", "step": index, "reason": reason}


def test_reads_a_request_from_a_file(tmp_path):
    path = tmp_path / "request.json"
    path.write_bytes(line(facts=[["p", 1]], steps=[step(["p", 1])]))
    assert json.loads(subprocess.check_output([find_checker(), path])) == VALID


@pytest.mark.parametrize(
    ("last", "failure"),
    [
        (step(["q", 1], 0), None),
        (step(["q", 2], 0), bad_step(1, "unjustified")),
        (step(["q", 1]), bad_step(1, "unjustified")),
        (step(["q", 1], 0, 0), bad_step(1, "unjustified")),
        (step(["q", 1, 1], 0), bad_step(1, "unjustified")),
        (step(["p", 1], 0), bad_step(1, "unjustified")),
        (step(["q", 1], 1), bad_step(1, "order")),
        (step(["q", 1], -1), bad_step(1, "order")),
        (step(["q", 1], 2**64), bad_step(1, "order")),
    ],
)
def test_names_the_faulty_step(last, failure):
    answer = ask(rules=[COPY], facts=[["p", 1]], steps=[step(["p", 1]), last])
    assert answer.get("failure") == failure


def test_names_the_faulty_node_though_its_atom_is_proved_elsewhere():
    both = {"head": ["r"], "body": [["q", X], ["q", X]]}
    good = tree(["q", 1], tree(["p", 1]))
    keys = {"rules": [COPY, both], "facts": [["p", 1]]}
    assert ask(**keys, trees=[good, tree(["r"], good, good)]) == VALID
    answer = ask(**keys, trees=[good, tree(["r"], good, tree(["q", 1]))])
    assert answer["failure"] == {"kind": "tree", "path": [1, 1]}


def test_rules_with_no_body_or_a_ground_head_are_found():
    rules = [{"head": ["p", 1]}, {"head": ["any", X]}, {"head": ["q", 2], "body": [["p", X]]}]
    steps = [step(["p", 1]), step(["any", "a"]), step(["q", 2], 0)]
    assert ask(rules=rules, steps=steps) == VALID
    assert ask(rules=rules, steps=[*steps, step(["p", 2])])["failure"] == bad_step(3, "unjustified")


@pytest.mark.parametrize(
    ("given", "used", "same"),
    [
        (b"1", b'"1"', False),
        (b'"a"', b'{"string": "a"}', False),
        (b'{"literal": "a"}', b'{"string": "a"}', False),
        (b"18446744073709551617", b"1", False),
        (b'"a\\u0000b"', b'"a\\u0000c"', False),
        (b'"\\ud800"', b'"\\ud801"', False),
        (b'"\xff"', b'"\xfe"', False),
        (b'"\xed\xa0\x80"', b'"\\ud800"', True),
        ('"\xe9"'.encode(), '"e\u0301"'.encode(), False),
        ('"\xe9"'.encode(), b'"\\u00c3\\u00a9"', False),
        ('"\xe9\u20ac"'.encode(), b'"\\u00E9\\u20ac"', True),
        ('"\U0001f600"'.encode(), b'"\\ud83d\\ude00"', True),
        (b'"\\n/"', b'"\\u000a\\/"', True),
        (b"0", b"-0", True),
    ],
)
def test_constants_are_equal_only_if_their_values_are(given, used, same):
    request = ENVELOPE + b'"facts": [["p", %s]], "steps": [{"atom": ["p", %s]}]}' % (given, used)
    assert (send(request) == VALID) is same


def test_hints_and_empty_keys_change_nothing():
    rule = {**COPY, "negated": [], "conditions": []}
    keys = {"complete": False, "closed": [], "strata": [["q", 1, 1]], "plans": [[0, 1]]}
    steps = [step(["p", 1]), step(["q", 1], 0)]
    assert ask(rules=[rule], facts=[["p", 1]], steps=steps, **keys) == VALID


def test_the_widest_rule_fits_the_stack():
    rule = {"head": ["q", *[X] * 10_000], "body": [["p", X]] * 10_000}
    steps = [step(["p", 1]), step(["q", *[1] * 10_000], *[0] * 10_000)]
    assert ask(rules=[rule], facts=[["p", 1]], steps=steps) == VALID


def test_finds_the_fault_at_the_end_of_a_proof_a_million_steps_deep():
    depth = 1_000_000
    premises = array("I")
    for previous in range(1, depth + 1):
        premises.extend((previous, 0))
    request = compact(
        ["a", "b"],
        [["reach", 1], ["edge", 2]],
        [REACH],
        facts=[0, 0, 1, 0, 0],
        steps=[1, 0, 0, *[0, 0] * depth, 0, 1],
        premise_counts=[0, 0, *[2] * depth],
        premises=premises,
    )
    assert send(request)["failure"] == bad_step(depth + 1, "unjustified")
