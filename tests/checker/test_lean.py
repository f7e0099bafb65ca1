"""The Lean checker and the Coq checker give the same answers."""

import json
from random import Random

import pytest
from datalog_verify import UnsupportedError, verify
from datalog_verify.kernel.checker import run_checker
from datalog_verify.model.wire import encode_rule
from support import reference
from support.lean import lean_checker, needs_lean

pytestmark = needs_lean


def agreed(*arguments, **options):
    coq = verify(*arguments, **options)
    assert verify(*arguments, **options, checker=lean_checker()) == coq
    return coq


@pytest.mark.parametrize(
    "name", ["tcToyExample", "tcBenchSingleFact", "tcBenchAllFacts", "tcBenchExponential"]
)
def test_published_certificates(shared_data, name):
    folder = shared_data / "certificates" / name
    facts = folder / "sources" if name != "tcToyExample" else None
    certificates = sorted(folder.glob("*.json"))
    assert len(certificates) >= 3
    for path in certificates:
        program = next(folder.glob("*.rls")) if path.name == "nemo-trace.json" else None
        assert bool(agreed(program, path, facts)) == (".invalid." not in path.name), path
        if facts and not program:
            assert agreed(None, path).failure.kind == "leaf"


def test_the_published_327_mb_tree(shared_data):
    folder = shared_data / "certificates" / "tcBenchExponential"
    assert agreed(None, folder / "tc.tree.json.gz", folder / "sources")


def random_cases(seed, count):
    """Rules, facts and proofs, of which one in ten is left undamaged."""
    random = Random(seed)
    damages = [None, *reference.DAMAGES]
    for number in range(count):
        rules, facts, proof = reference.random_positive_case(random)
        damage = damages[number % len(damages)]
        yield rules, facts, reference.damaged(random, proof, damage) if damage else proof


@pytest.mark.parametrize("seed", range(10))
def test_a_thousand_random_and_damaged_proofs(seed):
    accepted = 0
    for rules, facts, proof in random_cases(seed, 100):
        program, given = reference.as_program(rules), list(map(reference.atom, facts))
        verdict = agreed(program, reference.as_ordered_graph(proof), given)
        fault = reference.first_fault(rules, facts, proof)
        assert (verdict.failure.step if verdict.failure else None) == fault
        accepted += bool(verdict)
    assert 10 <= accepted <= 50


def test_the_plain_form_with_steps_and_with_trees():
    """`verify` sends the compact form only."""
    kinds = set()
    for rules, facts, proof in random_cases("plain", 100):
        forms = {"steps": [{"atom": fact, "premises": premises} for fact, premises in proof]}
        if all(0 <= p < at for at, (_, premises) in enumerate(proof) for p in premises):
            trees = []
            for fact, premises in proof:
                trees.append({"atom": fact, "children": [trees[p] for p in premises]})
            forms["trees"] = trees[::-1]
        for key, value in forms.items():
            request = {"command": "check", "rules": [*map(encode_rule, rules)], "facts": facts}
            answer = run_checker({**request, key: value})
            assert run_checker({**request, key: value}, checker=lean_checker()) == answer
            kinds.add((key, answer["verdict"]))
    assert len(kinds) == 4


def test_the_command_line_takes_the_lean_checker(cli, shared_data):
    path = shared_data / "certificates/tcToyExample/handcraftedToyExampleVariant.invalid.tree.json"
    result = cli("check", path, "--json", "--checker", lean_checker())
    assert result.returncode == 1
    assert json.loads(result.stdout)["failure"]["atom"] == "trans(b, d)"
    refused = cli("check", path, "--complete", "--checker", lean_checker())
    assert refused.returncode == 2
    assert "does not support checks of completeness" in refused.stderr


@pytest.mark.parametrize(
    ("rule", "feature"),
    [("q(X) :- p(X), not r(X).", "negation"), ("q(X) :- p(X), X < 2.", "comparisons")],
)
def test_verify_names_the_feature_that_is_not_covered(rule, feature):
    proof = reference.as_ordered_graph([(("p", 1), []), (("q", 1), [0])])
    facts = [reference.atom(("p", 1))]
    assert verify(rule, proof, facts)
    with pytest.raises(UnsupportedError, match=feature):
        verify(rule, proof, facts, checker=lean_checker())
