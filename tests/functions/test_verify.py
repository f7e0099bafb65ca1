"""`verify` and `check`: verdicts, reasons, negation, arithmetic and the finite domain."""

import json

import datalog_verify
import pydantic
import pytest
from datalog_verify import Atom, InputError, ProofTree, Variable, verify
from support.project import ROOT
from support.reference import as_ordered_graph, atom

EXAMPLE = ROOT / "examples" / "advisories"
INPUTS = ["--program", EXAMPLE / "rules.dl", "--facts", EXAMPLE / "facts"]
PATHS = "path(X,Y) :- edge(X,Y).\npath(X,Z) :- edge(X,Y), path(Y,Z)."
EDGES = {"edge": [(1, 2), (2, 3)]}


def tree(*parts):
    """`tree("p", 1, subtree, ...)`"""
    children = [part for part in parts if isinstance(part, ProofTree)]
    return ProofTree(atom=atom(parts[: len(parts) - len(children)]), children=children)


E12, E23 = tree("edge", 1, 2), tree("edge", 2, 3)
P12, P23 = tree("path", 1, 2, E12), tree("path", 2, 3, E23)
P13 = tree("path", 1, 3, E12, P23)


def test_the_example(cli):
    right = cli("check", EXAMPLE / "right.json", *INPUTS)
    assert right.returncode == 0
    assert 'exposed(checkout, "ADV-101")' in right.stdout
    wrong = cli("check", EXAMPLE / "wrong.json", *INPUTS)
    assert wrong.returncode == 1
    assert "Release < Fix is false for Release = 23, Fix = 23" in wrong.stdout
    assert "rules.dl:6" in wrong.stdout


def test_json_is_the_verdict_model(cli):
    printed = json.loads(cli("check", EXAMPLE / "wrong.json", *INPUTS, "--json").stdout)
    verdict = verify(EXAMPLE / "rules.dl", EXAMPLE / "wrong.json", EXAMPLE / "facts", hashes=True)
    assert printed == verdict.model_dump(mode="json")
    assert datalog_verify.Verdict.model_validate(printed) == verdict
    assert not verdict
    with pytest.raises(pydantic.ValidationError):
        verdict.verdict = "valid"


def test_every_export_exists():
    for name in datalog_verify.__all__:
        assert getattr(datalog_verify, name).__name__ == name


@pytest.mark.parametrize(
    ("proof", "reason"),
    [
        (tree("path", 1, 3, E12, P12), "premise 2 is path(1, 2); the rule needs path(2, 3)"),
        (tree("path", 1, 3, P23, E12), "the premises are not in the order of the rule's body"),
        (tree("path", 1, 3, E12, P23, E23), "the rule has 2 premises; the step has 3"),
        (tree("path", 1, E12), "the program and the facts have path/2, and no path/1"),
        (tree("edge", 1, 2, E23), "no rule with a body derives edge/2"),
        (tree("path", 1, 2), "path/2 is derived by rules, so the step needs premises"),
        (tree("edge", 1, 3), "it is not among the facts of edge/2"),
        (tree("edge", "1", 2), "edge(1, 2) is given, but its constants differ"),
        (tree("road", 1, 2), "no facts of road/2 were given; supply them, or assume the leaves"),
    ],
)
def test_reasons(proof, reason):
    assert verify(PATHS, proof, EDGES).failure.reason == reason


def test_a_missing_fact_comes_with_its_rule_and_premises():
    assert verify(PATHS, [P12, P13], EDGES, complete=True).verdict == "exact"
    failure = verify(PATHS, [P12, P23], EDGES, complete=True).failure
    assert (failure.atom, failure.premises) == ("path(1, 3)", ("edge(1, 2)", "path(2, 3)"))
    assert (failure.rule, failure.location.line) == ("path(X, Z) :- edge(X, Y), path(Y, Z).", 2)


def test_facts_of_the_program_need_no_proof():
    assert verify("e(1). e(2). p(1) :- e(1).", tree("p", 1, tree("e", 1)), complete=True)


def test_no_proofs():
    with pytest.raises(InputError, match="no proofs"):
        verify(PATHS, [], EDGES)
    with pytest.raises(InputError, match="no proofs"):
        verify(PATHS, [], complete=True)
    assert verify(PATHS, [], EDGES, complete=True).verdict == "inexact"
    assert "no proofs" in str(verify(PATHS, [], {"other": [(1,)]}, complete=True))


@pytest.mark.parametrize(
    "proofs", [7, [7], ProofTree(atom=Atom(symbol="p", terms=[Variable(variable="X")]))]
)
def test_what_is_no_proof(proofs):
    with pytest.raises(InputError):
        verify("p(X).", proofs)


def test_only_what_is_not_known_is_assumed():
    verdict = verify(PATHS + "any(X).", [P13, tree("any", 1)], [E12.atom], assume_leaves=True)
    assert verdict
    assert verdict.assumed == ("edge(2, 3)",)
    assert "edge(2, 3)" in str(verdict)


UNREACHED = PATHS + "\nsource(X) :- edge(X, _), not path(_, X)."


def test_negation_needs_no_proofs_of_what_is_negated():
    verdict = verify(UNREACHED, tree("source", 1, E12), EDGES)
    assert (verdict.verdict, verdict.closed, verdict.steps) == ("valid", ("edge/2", "path/2"), 2)


def test_leaving_out_a_negated_fact_does_not_help():
    proof = tree("source", 2, E23)
    failure = verify(UNREACHED, proof, EDGES).failure
    assert failure.reason == "the rule needs not path(_, 2), but path(1, 2) holds"
    assert not verify(UNREACHED, proof, EDGES, complete=True)


def test_unused_negation_is_not_evaluated():
    endless = "n(0). n(X + 1) :- n(X). odd(X) :- edge(X, _), not n(X)."
    assert verify(PATHS + endless, P13, EDGES).closed == ()


def test_a_cycle_through_negation_is_refused():
    with pytest.raises(InputError, match="p/1 -> not q/1 -> r/1 -> p/1") as refusal:
        verify("e(1).\np(X) :- e(X), not q(X).\nq(X) :- r(X).\nr(X) :- p(X).", tree("e", 1))
    assert refusal.value.line == 2


@pytest.mark.parametrize(
    ("expression", "result"),
    [("X / 2", -3), ("X % 2", -1), ("X * 9223372036854775807", -7 * (2**63 - 1)), ("1 - X", 8)],
)
def test_arithmetic(expression, result):
    for rule in (f"p({expression}) :- e(X).", f"p(Z) :- Z = Y, {expression} = Y, e(X)."):
        assert verify("e(-7)." + rule, tree("p", result, tree("e", -7)), complete=True)
        assert not verify("e(-7)." + rule, tree("p", result + 1, tree("e", -7)))


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        ("p(X + 1) :- e(X).", "X + 1 is 1 for X = 0; the step has 5"),
        ("p(5 / X) :- e(X).", "5 / X has no value for X = 0"),
    ],
)
def test_reasons_in_arithmetic(rule, reason):
    assert verify("e(0)." + rule, tree("p", 5, tree("e", 0))).failure.reason == reason


@pytest.mark.parametrize(
    ("rule", "variable"),
    [
        ("p(Y) :- e(X).", "Y"),
        ("p(_) :- e(X).", "_"),
        ("p(X) :- e(X), not f(Y).", "Y"),
        ("p(X) :- e(X), Z = Y + 1, Z < X.", "Y"),
        ("p(X) :- e(X + 1).", "X"),
    ],
)
def test_an_unsafe_rule_is_refused_with_its_variable(rule, variable):
    with pytest.raises(InputError, match=f"unsafe.* variable {variable}$") as refusal:
        verify("e(1).\n" + rule, tree("e", 1), complete=True)
    assert refusal.value.line == 2


def test_a_proof_can_use_a_variable_that_only_the_head_binds():
    assert verify("same(X, X).", tree("same", "a", "a"))
    assert not verify("same(X, X).", tree("same", "a", "b"))


def test_the_finite_domain():
    rules = "e(1). f(2). pair(X, Y) :- e(X). small(X) :- e(X), X < Y, not e(Y)."
    one = tree("e", 1)
    proofs = [tree("pair", 1, 1, one), tree("small", 1, one), tree("pair", 1, 2, one)]
    assert verify(rules, proofs, complete=True, finite_domain=True).verdict == "exact"
    missing = verify(rules, proofs[:2], complete=True, finite_domain=True).failure
    assert (missing.atom, missing.premises) == ("pair(1, 2)", ("e(1)",))
    outside = as_ordered_graph([(("e", 1), []), (("pair", 1, 3), [0])])
    failure = verify(rules, outside, finite_domain=True).failure
    assert (failure.step, failure.atom) == (1, "pair(1, 3)")
    assert "finite domain" in failure.reason


def test_negating_a_relation_that_is_derived_over_the_finite_domain():
    rules = "e(1). f(1). f(2). other(X) :- not e(X). p(X) :- f(X), not other(X)."
    assert verify(rules, tree("p", 1, tree("f", 1)), finite_domain=True)
    assert not verify(rules, tree("p", 2, tree("f", 2)), finite_domain=True)


def test_show_program(cli, tmp_path):
    (tmp_path / "rules.dl").write_text("e(1). p(X + 1) :- e(X), e(_).")
    (tmp_path / "proof.json").write_text('{"trees": []}')
    result = cli(
        "check", "proof.json", "--program", "rules.dl", "-c", "--show-program", cwd=tmp_path
    )
    assert result.stdout.startswith("e(1).\np(_2) :- e(X), e(_1), _2 = X + 1.\n\ninexact: p(2) ")


def test_hashes_follow_the_meaning():
    def hashes(program=PATHS, proofs=(P12, P13), edges=((1, 2), (2, 3))):
        return verify(program, proofs, {"edge": edges}, hashes=True).hashes

    first = hashes()
    assert hashes(f"% a comment\n{PATHS}", [P13, P12], [(2, 3), (1, 2), (1, 2)]) == first
    changed = [hashes(PATHS + "p :- q."), hashes(edges=[(1, 2), (2, "3")]), hashes(proofs=[P13])]
    differences = [[key for key, digest in h if digest != getattr(first, key)] for h in changed]
    assert differences == [["program"], ["facts"], ["claim"]]


def test_control_characters_do_not_reach_the_terminal():
    assert "\x1b" not in str(verify(PATHS, tree("e\x1b[2J", "\x1b[2J"), EDGES))


def test_the_callers_program_and_facts_replace_a_saved_certificates(cli, tmp_path):
    files = {"rules.dl": PATHS, "other.dl": PATHS + "\np :- edge(_, _).", "edge.csv": "1,2\n2,3\n"}
    for name, text in {**files, "path.csv": "1,2\n2,3\n1,3\n", "fewer.dl": "edge(1, 2)."}.items():
        (tmp_path / name).write_text(text)
    making = ["rules.dl", "--facts", "edge.csv", "--result", "path.csv", "--save", "saved"]
    assert cli("certify", *making, cwd=tmp_path).returncode == 0

    def outcome(program=None, facts=None):
        program, facts = (name and tmp_path / name for name in (program, facts))
        verdict = verify(program, tmp_path / "saved", facts, complete=True)
        return verdict.verdict, verdict.from_certificate

    assert outcome() == ("exact", ("program", "facts"))
    assert outcome("rules.dl", "edge.csv") == ("exact", ())
    assert outcome("other.dl", "edge.csv") == ("inexact", ())
    assert outcome("rules.dl") == ("inexact", ())
    assert outcome(facts="fewer.dl") == ("inexact", ("program",))
    assert "certificate's own program and facts" in cli("check", tmp_path / "saved").stdout


def test_a_trace_needs_its_program(cli, shared_data):
    folder = shared_data / "certificates" / "tcBenchExponential"
    assert cli("check", folder / "nemo-trace.json", "--program", folder / "tc.rls").returncode == 0
    bare = cli("check", folder / "nemo-trace.json")
    assert bare.returncode == 2
    assert "a Nemo trace holds no program" in bare.stderr


def test_traces_of_nemo_python():
    nemo = pytest.importorskip("nmo_python")
    rules = "e(a, b). e(b, c). p(?X, ?Y) :- e(?X, ?Y). q(?X) :- e(?X, _), ~p(?X, b)."
    engine = nemo.NemoEngine(nemo.load_string(rules))
    engine.reason()
    assert verify(rules, engine.trace("q(b)")).conclusions == ("q(b)",)
    assert not verify(rules + " e(b, b).", [engine.trace("q(b)").dict()])
