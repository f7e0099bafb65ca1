"""The Lean checker on its own: the protocol in both forms, its refusals, and large proofs."""

import json
import subprocess
from array import array

import pytest
from support.lean import lean_checker, needs_lean

pytestmark = needs_lean

X, Y = {"variable": "X"}, {"variable": "Y"}
REACH = {"head": ["reach", Y], "body": [["reach", X], ["edge", X, Y]]}
COPY = {"head": ["q", X], "body": [["p", X]]}
VALID = {"version": 1, "verdict": "valid"}
ENVELOPE = b'{"version": 1, "command": "check", '


def send(request):
    result = subprocess.run([lean_checker()], input=request, capture_output=True, timeout=600)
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
    assert json.loads(subprocess.check_output([lean_checker(), path])) == VALID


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


@pytest.mark.parametrize(
    ("keys", "name"),
    [
        ({"command": "unify", "equations": []}, "unify"),
        ({"version": 2}, "version 2"),
        ({"complete": True}, "complete"),
        ({"closed": [["p", 1]]}, "closed"),
        ({"claimed": [["p", 1]]}, "claimed"),
        ({"claim": [["p", 1]]}, "claim"),
        ({"sections": {"claim": 1}}, "claim"),
        ({"domain": "d"}, "domain"),
        ({"rules": [{**COPY, "negated": [["r", None]]}]}, "negated"),
        ({"rules": [{**COPY, "conditions": [["<", X, 1]]}]}, "conditions"),
        ({"facts": [["p", *[1] * 10_001]]}, "10000 arguments"),
        ({"steps": [step(["p"], *[0] * 10_001)]}, "10000 premises"),
    ],
)
def test_refuses_by_name_what_it_does_not_cover(keys, name):
    error = ask(**keys)["error"]
    assert error["kind"] == "unsupported"
    assert name in error["message"]


P = [["p", 1]]


@pytest.mark.parametrize(
    ("request_bytes", "cause"),
    [
        (b"", "the request ends"),
        (line(facts=P)[:-4], "the request ends"),
        (line() + b"{}", "text follows"),
        (ENVELOPE + b'"facts": [], "facts": []}', "repeats the key 'facts'"),
        (ENVELOPE + b'"\xff": 1}', "unknown key"),
        (ENVELOPE + b'"facts": [["p", 01]]}', "leading zero"),
        (ENVELOPE + b'"facts": [["p", "\\x"]]}', "an escape"),
        (ENVELOPE + b'"facts": [["p"],]}', "a value"),
        (line(facts=[["p", 1.5]]), "an integer"),
        (line(facts=[["p", X]]), "a constant"),
        (line(rules=[{"body": []}]), "'head' is missing"),
        (line(steps=[step(["p"])], trees=[tree(["p"])]), "'trees' cannot go with 'steps'"),
        (line(facts=P, sections={}), "cannot go with 'sections'"),
        (compact([1, 1], P), "repeats a constant"),
        (compact([1], P + P), "repeats a relation"),
        (compact([1], P, facts=[0, 1]), "no constant has the code 1"),
        (compact([1], P, facts=[1, 0]), "no relation has the code 1"),
        (compact([1], P, facts=[0], steps=[0, 0], premise_counts=[0]), "inside an atom"),
        (compact([1], P, facts=[0, 0])[:-1], "8 bytes, not 7"),
        (compact([1], P, facts=[0, 0]) + b"\n", "8 bytes, not 9"),
        (compact([1], P, steps=[0, 0]), "'premise_counts' has fewer"),
        (compact([1], P, steps=[0, 0], premise_counts=[0, 0]), "'premise_counts' has more"),
        (compact([1], P, steps=[0, 0], premise_counts=[1]), "'premises' has fewer"),
        (compact([1], P, steps=[0, 0], premise_counts=[0], premises=[0]), "'premises' has more"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_names_what_is_malformed(request_bytes, cause):
    error = send(request_bytes)["error"]
    assert error["kind"] == "malformed"
    assert cause in error["message"]


def test_nesting_is_checked_up_to_its_limit_and_refused_past_it():
    def chain(depth):
        trees = b'{"atom": ["p"], "children": [' * depth + b"]}" * depth
        keys = b'"rules": [{"head": ["p"], "body": [["p"]]}], "facts": [["p"]], "trees": [%s]}'
        return send(ENVELOPE + keys % trees)

    assert chain(4_999) == VALID
    assert "nested more than 10000" in chain(1_000_000)["error"]["message"]


def test_the_widest_rule_fits_the_stack():
    rule = {"head": ["q", *[X] * 10_000], "body": [["p", X]] * 10_000}
    steps = [step(["p", 1]), step(["q", *[1] * 10_000], *[0] * 10_000)]
    assert ask(rules=[rule], facts=P, steps=steps) == VALID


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
