"""Nemo's traces and Soufflé's proof trees, checked by the kernel."""

import json

import pytest
from datalog_verify import verify
from datalog_verify.model.errors import InputError
from support.tables import write

NEMO = """@prefix ex: <http://example.org/> .
j(1,a). j(2,"a, (b"). j(3,<http://x/y(1)>). j(4,"q\\"). j(5,1.5f). j(6,true). j(7,"x"@en). j(9,z).
k(1,2). k(2,3). k(3,4). k(4,4). k(5,1). k(6,1). k(7,1). k(9,1). n(9,9).
a(?X), ex:b(?Y, (?X+1)*2, "s :- t") :- j(?X,?Y), k(?X,_), ~n(?X,_), ?X < 10, ?X > 0.
#[name("both ways")]
c(?Z,?Y), c(?Y,?Z) :- a(?X), k(?X,?W), ?Z = ?W*2, ex:b(?Y,?X*2+2,_), k(?X,?W).
d(?X,?Y) :- c(?Y,?Z), j(?X,?Y), c(?Z,?Y).
"""


@pytest.fixture(scope="module")
def engine():
    nemo = pytest.importorskip("nmo_python")
    engine = nemo.NemoEngine(nemo.load_string(NEMO))
    engine.reason()
    return engine


def test_nemo_trace_objects_with_several_heads_negation_and_every_kind_of_value(engine):
    values = ["a", '"a, (b"', "<http://x/y(1)>", '"q\\"', "1.5f", "true", '"x"@en']
    traces = [engine.trace(f"d({number},{value})") for number, value in enumerate(values, 1)]
    assert verify(NEMO, traces)
    assert verify(NEMO, engine.trace("a(1)"))
    assert verify(NEMO, traces[0].dict())


@pytest.mark.parametrize("change", [("n(9,9)", "n(1,9)"), ("k(1,2)", "k(1,3)"), ("< 10", "< 1")])
def test_a_nemo_trace_does_not_prove_another_program(engine, change):
    assert verify(NEMO.replace(*change), engine.trace("d(1,a)")).verdict == "invalid"


def test_a_wrong_assignment_is_refused(engine):
    trace = engine.trace("d(1,a)").dict()
    trace["assignment"]["?X"] = 2
    assert verify(NEMO, trace).verdict == "invalid"


def test_a_fact_that_nemo_did_not_derive_is_no_proof(engine):
    with pytest.raises(InputError, match="did not derive"):
        verify(NEMO, [engine.trace("a(1)"), engine.trace("a(9)")])


@pytest.mark.parametrize(
    "name", ["tcToyExample", "tcBenchAllFacts", "tcBenchSingleFact", "tcBenchExponential"]
)
def test_published_nemo_traces(shared_data, name):
    folder = shared_data / "certificates" / name
    assert verify(next(folder.glob("*.rls")), folder / "nemo-trace.json")


RULES = "e(1,<a-b>). f(<a-b>). <http://x/p>(?X) :- e(?X,?Y), f(?Y)."


def trace(*premises, conclusion="http://x/p(1)", **more):
    inference = {"rule": "ignored", "ruleName": "r", "conclusion": conclusion, "premises": premises}
    asserted = [{"rule": "Asserted", "conclusion": fact, "premises": []} for fact in premises]
    return {"finalConclusion": [conclusion], "inferences": [inference | more, *asserted]}


@pytest.mark.parametrize(
    ("proof", "verdict"),
    [
        (trace("e(1, a-b)", "f(a-b)"), "valid"),
        (trace("f(a-b)", "e(1, a-b)", ruleDisplay="shown"), "valid"),
        (trace("e(1, a-b)"), "invalid"),
        (trace("e(1, a-b)", "f(a-b)", "f(a-b)"), "invalid"),
        (trace("e(2, a-b)", "f(a-b)", conclusion="http://x/p(2)"), "invalid"),
        (trace("e(1, a-b)", 'f("a-b")'), "invalid"),
        (trace("http://x/p(1)"), "invalid"),
        (trace("e(1, a-b)", "f(a-b)") | {"finalConclusion": ["http://x/p(2)"]}, "invalid"),
    ],
)
def test_current_nemo_json(tmp_path, proof, verdict):
    [file] = write(tmp_path, {"trace.json": json.dumps(proof)})
    assert verify(RULES, file).verdict == verify(RULES, proof).verdict == verdict


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (json.dumps(trace("f(?X)")), "1:[0-9]+: `f\\(\\?X\\)` is not a fact"),
        (json.dumps(trace("f(a)", extra="")), 'unknown key "extra"'),
        (json.dumps(trace("f(a)"))[:-9], "cut short"),
        (json.dumps(trace("f(a)")) + "{}", "expected the end"),
        ('{"inferences": [{"conclusion": "f(a)"}]}', 'lacks the key "premises"'),
    ],
)
def test_malformed_nemo_json(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        verify(RULES, write(tmp_path, {"trace.json": text})[0])


SOUFFLE = """.decl e(a:symbol, n:number, w:float)
.decl off(a:symbol)
.decl on()
.decl p(a:symbol)
e("a;\\"b", 1, 0.1234567). off("c"). on().
p(a) :- on(), e(a, n, _), !off(a), n < 2, a != "d".
"""
EDGE = r'{"axiom": "e(\"a\;\"b\", 1, 0.123457)"}'
ON = '{"axiom": "on()"}'
TESTS = r'{"axiom": "!off(\"a\;\"b\")"}, {"axiom": "1 < 2"}, {"axiom": "!=(\"a\", \"d\")"}'


def node(atom, *children):
    return f'{{"premises": "{atom}", "rule-number": "(R1)", "children": [{",".join(children)}]}}'


def proofs(tmp_path, *trees):
    rules = '"rules": [{"rule-number": "(R1)", "rule": "p(a) :- \\n ..."}]'
    return write(tmp_path, {"proof.json": "".join(f'{{"proof":{t},{rules}}}\n' for t in trees)})[0]


def proof_of_p(*children):
    return node(r"p(\"a\;\"b\")", *children)


@pytest.mark.parametrize(
    ("trees", "verdict"),
    [
        ([proof_of_p(ON, EDGE, TESTS), ON], "valid"),
        ([proof_of_p(EDGE, node("+disconnected0()", ON), TESTS)], "valid"),
        ([proof_of_p(EDGE, TESTS)], "invalid"),
        ([proof_of_p(ON, EDGE.replace("1,", "0,"), TESTS)], "invalid"),
        ([proof_of_p(ON, EDGE, TESTS), r'{"axiom": "p(\"z\")"}'], "invalid"),
    ],
)
def test_souffle_proofs(tmp_path, trees, verdict):
    assert verify(SOUFFLE, proofs(tmp_path, *trees)).verdict == verdict


def test_a_negated_leaf_is_not_taken_on_trust(tmp_path):
    program = SOUFFLE + 'off("a;\\"b").'
    assert verify(program, proofs(tmp_path, proof_of_p(ON, EDGE, TESTS))).verdict == "invalid"


@pytest.mark.parametrize(
    ("tree", "cause"),
    [
        (proof_of_p(ON, '{"axiom": "subproof e(0)"}'), "cut off.*setdepth"),
        ('{"axiom": "Tuple not found"}', "did not derive"),
        ('{"axiom": "1 < 2"}', "not an atom"),
        ('{"axiom": "on()", "children": []}', 'unknown key "children"'),
        ('{"premises": "on()", "children": []}', 'lacks the key "rule-number"'),
    ],
)
def test_unusable_souffle_proofs(tmp_path, tree, cause):
    with pytest.raises(InputError, match=cause):
        verify(SOUFFLE, proofs(tmp_path, tree))


def test_a_deep_souffle_proof_overflows_no_stack(tmp_path):
    depth = 5_000
    opening = (node(f"n({n})").removesuffix("]}") for n in range(depth, 0, -1))
    tree = "".join(opening) + '{"axiom": "n(0)"}' + "]}" * depth
    assert verify(".decl n(x:number)\nn(0). n(x+1) :- n(x), x < 9999.", proofs(tmp_path, tree))
