"""Seeded random programs and damaged proofs, against the naive reference and clingo."""

from random import Random

import pytest
from datalog_verify import verify
from datalog_verify.readers.spelling import spell_fact, spell_rule
from support import reference
from support.reference import as_graph, as_ordered_graph, as_program, as_trees, atom, without


@pytest.mark.parametrize("damage", reference.DAMAGES)
def test_damaged_proofs_get_the_reference_verdict(damage):
    random = Random(damage)
    refused = 0
    for _ in range(25):
        rules, facts, sound = reference.random_positive_case(random)
        program, given = as_program(rules), list(map(atom, facts))
        assert verify(program, as_ordered_graph(sound), given, complete=True).verdict == "exact"

        proof = reference.damaged(random, sound, damage)
        fault = reference.first_fault(rules, facts, proof)
        verdict = verify(program, as_ordered_graph(proof), given)
        assert bool(verdict) == (fault is None)
        if fault is not None:
            refused += 1
            assert verdict.failure.step == fault
            assert verdict.failure.atom == spell_fact(
                proof[fault][0][0], proof[fault][0][1:], "plain"
            )
            assert "does not accept" not in verdict.failure.reason

        if all(0 <= p < len(proof) for _, premises in proof for p in premises):
            listings = [(fact, [proof[p][0] for p in premises]) for fact, premises in proof]
            random.shuffle(listings)
            expected = reference.graph_is_valid(rules, facts, listings)
            assert bool(verify(program, as_graph(listings), given)) == expected
        if all(0 <= p < at for at, (_, premises) in enumerate(proof) for p in premises):
            assert bool(verify(program, as_trees(proof), given)) == (fault is None)
    assert refused >= 3


def clingo_model(rules, facts):
    clingo = pytest.importorskip("clingo")
    text = [spell_rule(rule, "clingo") for rule in rules]
    text += [spell_fact(fact[0], fact[1:], "clingo") + "." for fact in facts]
    control = clingo.Control(["--warn=none"])
    control.add("base", [], "\n".join(text))
    control.ground([("base", [])])
    with control.solve(yield_=True) as models:
        symbols = next(iter(models)).symbols(atoms=True)
    number = clingo.SymbolType.Number
    return {
        (symbol.name, *(a.number if a.type == number else a.name for a in symbol.arguments))
        for symbol in symbols
    }


@pytest.mark.parametrize("seed", range(40))
def test_stratified_programs_agree_with_clingo(seed):
    random = Random(seed)
    strata, facts = reference.random_stratified_case(random)
    rules = [rule for stratum in strata for rule in stratum]
    random.shuffle(rules)
    proof = reference.prove_all(strata, facts)
    model = clingo_model(rules, facts)
    assert {fact for fact, _ in proof} == model

    def check(steps, complete=True):
        given = map(atom, facts)
        return verify(as_program(rules), as_ordered_graph(steps), given, complete=complete)

    assert check(proof).verdict == "exact"
    for position in range(len(facts), len(proof)):
        assert check(without(proof, position)).verdict == "inexact"
    if len(proof) > len(facts):
        partial = without(proof, random.randrange(len(facts), len(proof)))
        assert check(partial, complete=False).verdict == "valid"

    # The most plausible wrong facts: those that a rule yields if its tests are ignored.
    index = {fact: at for at, (fact, _) in enumerate(proof)}
    wrong = {(rules[0].head.symbol, *["new"] * len(rules[0].head.terms)): ()}
    for rule in rules:
        assignments = [c for c in rule.conditions if getattr(c.left, "variable", "") == "V"]
        careless = rule.model_copy(update={"negated": (), "conditions": assignments})
        wrong.update(reference.consequences(careless, list(index)))
    for fact in [fact for fact in wrong if fact not in model][:6]:
        added = [*proof, (fact, [index[premise] for premise in wrong[fact]])]
        assert check(added).verdict == "inexact"
        assert check(added, complete=False).verdict == "invalid"
