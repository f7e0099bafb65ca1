"""Constructors, functions, intervals, aggregates and watches, in programs built as data."""

import json
import random

import pytest
from datalog_verify import (
    Atom,
    Comparison,
    Constructed,
    InputError,
    LimitError,
    Limits,
    Operation,
    Program,
    ProofTree,
    ResultVerdict,
    Rule,
    String,
    UnsupportedError,
    Variable,
    certify,
    explain,
    read_program,
    verify,
)
from datalog_verify.cli import main
from datalog_verify.model.constants import Relation
from datalog_verify.model.programs import (
    Aggregate,
    Call,
    Compound,
    Element,
    Interval,
    Required,
    Within,
    Wrap,
)
from datalog_verify.model.rules import refusal, unsupported_rule
from support import language

X, Y, N, _ = (Variable(variable=name) for name in "XYN_")
EDGES = {"e": [(1, 2), (1, 3), (2, 3)]}


def atom(name, *terms):
    return Atom(symbol=name, terms=terms)


def holds(left, operator, right):
    return Comparison(operator=operator, left=left, right=right)


def goals(*parts):
    return {
        "body": [part for part in parts if isinstance(part, Atom)],
        "conditions": [part for part in parts if isinstance(part, Comparison)],
    }


def rule(head, *parts):
    return Rule(head=head, **goals(*parts))


def over(function, terms, *parts):
    return Aggregate(function=function, elements=[Element(terms=terms, **goals(*parts))])


def program(*rules, dialect="plain"):
    return Program(rules=rules, dialect=dialect)


def tree(root, *children):
    return ProofTree(atom=root, children=[ProofTree(atom=child) for child in children])


def tables(facts, names):
    return {name: [fact[1:] for fact in facts if fact[0] == name] for name in names}


DEGREE = program(
    rule(atom("degree", X, N), atom("e", X, _), holds(N, "=", over("count", [Y], atom("e", X, Y))))
)


@pytest.mark.parametrize("seed", range(25))
def test_random_programs_agree_with_the_reference(seed, tmp_path):
    chance = random.Random(seed)
    strata, facts = language.random_case(chance)
    rules = program(*(each for stratum in strata for each in stratum))
    model, given, saved = language.model(strata, facts), tables(facts, "ef"), tmp_path / "saved"
    assert Program.model_validate_json(rules.model_dump_json()) == rules

    verdict = certify(rules, tables(model, "pqr"), given, save=saved)
    assert verdict.verdict == "exact"
    assert (verdict.steps, verdict.unclaimed) == (len(model - facts), ())
    assert verify(None, saved, complete=True, jobs=1 + seed % 2).verdict == "exact"
    assert verify(None, saved).verdict == "valid"
    fact = chance.choice(sorted(model - facts, key=repr))
    (missing,) = certify(rules, tables(model - {fact}, "pqr"), given).missing
    assert (missing.relation, *missing.row) == fact
    assert explain(rules, atom(*fact), given)
    asked = (chance.choice("pqr"), *chance.choices(language.CONSTANTS[1:4], k=2))
    explanation = explain(rules, atom(*asked), given)
    assert bool(explanation) == (asked in model)
    assert "#aggregate" not in str(explanation) + explanation.model_dump_json()


@pytest.mark.parametrize("seed", range(15))
def test_a_step_that_does_not_follow_gets_a_reason(seed):
    chance = random.Random(seed)
    strata, facts = language.random_case(chance)
    used, given = strata[0][0], tables(facts, "ef")
    heads = sorted(language.model([[used]], facts) - facts, key=repr)
    for wrong in [("p", "z", 0), *(("p", first, "z") for _, first, _ in heads[:1])]:
        premises = [chance.choice(given[each.symbol]) for each in used.body]
        proof = tree(
            atom(*wrong),
            *(atom(a.symbol, *row) for a, row in zip(used.body, premises, strict=True)),
        )
        failure = verify(program(used), proof, given, complete=seed % 2 == 0).failure
        assert "does not accept" not in failure.reason


def test_explain_gives_the_value_of_an_aggregate():
    assert explain(DEGREE, "degree(1, 2)", EDGES).steps[-1].tests == ("2 = #count { Y : e(1, Y) }",)
    (attempt,) = explain(DEGREE, "degree(1, 5)", EDGES).attempts
    assert (attempt.fails_at, attempt.reason) == ("5 = #count { Y : e(1, Y) }", "the count is 2")


def test_explain_reads_patterns_toward_the_missing_fact():
    def f(*terms):
        return Compound(constructor="f", terms=terms)

    rules = program(rule(atom("p", f(f(X), 0)), atom("q", f(X, f(X)))))
    one, five = Constructed("f", (1,)), Constructed("f", (5,))
    premise = atom("q", Constructed("f", (1, one)))
    proved = atom("p", Constructed("f", (one, 0)))
    assert explain(rules, proved, [premise]).steps[-1].tests == ()
    assert verify(rules, tree(proved, premise), [premise])
    (attempt,) = explain(rules, atom("p", Constructed("f", (five, 0))), [premise]).attempts
    assert (attempt.kind, attempt.fails_at, attempt.tests) == ("premise", "q(f(5, f(5)))", ())


def test_a_deep_expression_survives_json():
    term = X
    for _level in range(30):
        term = Within(low=0, high=9, operand=Wrap(bits=8, signed=True, operand=term))
    rules = program(rule(atom("p", term), atom("t", X)))
    assert Program.model_validate_json(rules.model_dump_json()) == rules


@pytest.mark.parametrize("complete", [False, True])
@pytest.mark.parametrize("claimed", [0, 1])
def test_a_step_with_a_wrong_aggregate_is_named(complete, claimed):
    proof = tree(atom("degree", 1, claimed), atom("e", 1, 2))
    failure = verify(DEGREE, proof, EDGES, complete=complete).failure
    assert failure.reason == f"#count {{ Y : e(X, Y) }} is 2 for X = 1; the step has {claimed}"


@pytest.mark.parametrize("flags", [[], ["--complete"]])
def test_a_page_shows_no_hidden_relation(flags, tmp_path):
    saved, page = tmp_path / "saved", tmp_path / "page.html"
    certify(DEGREE, {"degree": []}, EDGES, save=saved)
    assert main(["check", str(saved), "--html", str(page), *flags]) == 0
    assert "degree(1, 2)" in page.read_text()
    assert "aggregate0" not in page.read_text()


@pytest.mark.parametrize("complete", [False, True])
def test_an_aggregate_is_over_the_model_and_not_over_the_proved_facts(complete):
    source = rule(atom("source", X), atom("e", X, _))
    rules = program(source, rule(atom("total", over("count", [X], atom("source", X)))))
    proofs = [tree(atom("source", 1), atom("e", 1, 2)), tree(atom("total", 1))]
    failure = verify(rules, proofs, EDGES, complete=complete).failure
    assert failure.reason == "#count { X : source(X) } is 2; the step has 1"


def test_completeness_counts_the_rules_with_aggregates():
    proof = tree(atom("degree", 1, 2), atom("e", 1, 2))
    assert verify(DEGREE, proof, EDGES).closed == ("e/2",)
    assert verify(DEGREE, proof, EDGES, complete=True).failure.atom == "degree(2, 1)"


@pytest.mark.parametrize(("total", "verdict"), [(6, "valid"), (0, "invalid")])
def test_an_aggregate_that_reads_no_relation_is_still_derived(total, verdict):
    rules = program(rule(atom("total", over("sum", [Interval(low=1, high=3)]))))
    assert verify(rules, tree(atom("total", total))).verdict == verdict


def test_no_fact_can_be_slipped_into_an_aggregate():
    proof = tree(atom("degree", 2, 2), atom("e", 2, 3))
    with pytest.raises(InputError, match="reserved for an aggregate"):
        verify(DEGREE, proof, {**EDGES, "#aggregate0.1": [(2, 9)]})


def test_the_hash_covers_what_is_aggregated():
    other = program(
        rule(
            atom("degree", X, N),
            atom("e", X, _),
            holds(N, "=", over("count", [Y], atom("e", Y, X))),
        )
    )
    hashes = {
        certify(each, {"degree": []}, EDGES, hashes=True).hashes.program for each in (DEGREE, other)
    }
    assert len(hashes) == 2


def test_recursion_through_an_aggregate_is_refused_by_name():
    rules = program(rule(atom("p", over("count", [X], atom("p", X)))))
    with pytest.raises(UnsupportedError, match="p/1 -> an aggregate of p/1"):
        certify(rules, {"p": []})


def test_a_group_that_only_recursion_binds_is_refused_by_name():
    smaller = over("count", [Y], atom("e", Y, _), holds(Y, "<", X))
    with pytest.raises(UnsupportedError, match=r"variable \(X\) only from the recursion"):
        certify(program(rule(atom("p", smaller), atom("p", X))), {"p": []}, EDGES)


def test_an_unbound_variable_in_an_aggregate_is_unsafe():
    with pytest.raises(InputError, match="binds the variable Y"):
        certify(program(rule(atom("p", over("count", [Y], atom("e", X, X))))), {"p": []}, EDGES)


def test_constructed_values_reach_the_verdict_and_its_json():
    rules = program(rule(atom("p", Compound(constructor="f", terms=(X, Y))), atom("e", X, Y)))
    verdict = certify(rules, {"p": [[Constructed("f", (1, "2"))]]}, {"e": [(1, 2)]})
    assert (verdict.unsupported[0].atom, verdict.missing[0].atom) == ('p(f(1, "2"))', "p(f(1, 2))")
    written = verdict.model_dump_json()
    assert json.loads(written)["missing"][0]["row"] == [{"constructor": "f", "arguments": [1, 2]}]
    assert ResultVerdict.model_validate_json(written).unsupported == verdict.unsupported


@pytest.mark.parametrize("arguments", [(True,), (1.0,), [1], (None,)])
def test_a_badly_made_value_is_refused(arguments):
    with pytest.raises(InputError, match="a Constructed takes"):
        certify("p(X) :- e(X).", {"p": []}, {"e": [[Constructed("f", arguments)]]})


def numerals(most):
    step = atom("n", Operation(operator="+", left=N, right=1), Compound(constructor="s", terms=[X]))
    return program(rule(atom("n", 0, "z")), rule(step, atom("n", N, X), holds(N, "<", most)))


def test_values_nest_up_to_the_limit(tmp_path):
    verdict = certify(numerals(120), {"n": []}, save=tmp_path / "saved")
    assert len(json.loads(verdict.model_dump_json())["missing"]) == 121
    assert verify(None, tmp_path / "saved", complete=True, hashes=True)


@pytest.mark.parametrize("depth", [121, 1200])
def test_deeper_values_are_refused(depth):
    with pytest.raises(InputError, match="limit of 120 constructors"):
        certify(numerals(depth), {"n": []})


def test_a_value_that_keeps_growing_meets_the_size_limit():
    doubled = rule(atom("p", Call(function="cat", operands=(X, X))), atom("p", X))
    with pytest.raises(LimitError, match=r"p\(cat\(X, X\)\).* more than 1,048,576 bytes"):
        certify(program(rule(atom("p", "a")), doubled), {"p": []})


NUMBER = Required(operand=Call(function="integer", operands=[X]), message="no number")


def test_a_required_value_refuses_only_the_matches_that_need_it():
    texts = {"t": [String("1"), "x"]}
    guarded = rule(atom("p", N), atom("t", X), holds(N, "=", NUMBER), holds(X, "!=", "x"))
    assert certify(program(guarded), {"p": [1]}, texts)
    bare = program(rule(atom("p", NUMBER), atom("t", X)))
    for run in (
        lambda: certify(bare, {"p": [1]}, texts),
        lambda: verify(bare, tree(atom("p", 1), atom("t", String("1"))), texts, complete=True),
        lambda: verify(bare, tree(atom("p", 0), atom("t", "x")), texts),
        lambda: certify(
            program(rule(atom("p", over("sum", [NUMBER], atom("t", X))))), {"p": [1]}, texts
        ),
    ):
        with pytest.raises(UnsupportedError, match="no number, in the rule p"):
            run()


def test_a_refusal_applies_to_proofs_of_its_relation():
    watch = rule(atom("p", X), atom("t", X), holds(X, ">", 5), refusal("too large"))
    rules, proof = (
        program(rule(atom("p", X), atom("t", X)), watch),
        tree(atom("p", 1), atom("t", 1)),
    )
    assert verify(rules, proof, {"t": [1, 5]})
    with pytest.raises(UnsupportedError, match="too large"):
        verify(rules, proof, {"t": [1, 6]})


SQUARE = Operation(operator="*", left=X, right=X)
SMALL = Required(operand=Within(low=0, high=9, operand=X), message="not small")


@pytest.mark.parametrize(
    "conditions",
    [
        [holds(SQUARE, "<", 0), holds(SMALL, ">", 0)],
        [holds(N, "=", SMALL), holds(SQUARE, "<", N)],
        [holds(SMALL, ">", 0), holds(SMALL, ">", 1)],
        [holds(N, "=", Interval(low=1, high=SQUARE))],
        [holds(over("count", [SQUARE], atom("t", X)), ">", 0)],
        [refusal("never"), holds(N, ">", 9), holds(N, "=", X)],
    ],
)
def test_no_cause_for_refusal_hides_another(conditions):
    rules = program(rule(atom("p", X), atom("t", X), *conditions), dialect="clingo")
    with pytest.raises(UnsupportedError):
        certify(rules, {"p": []}, {"t": [50_000]})
    assert certify(rules, {"p": []}, {"t": [2]}).verdict in ("exact", "inexact")


def test_wrapped_arithmetic_is_not_watched():
    wrapped = rule(atom("p", Wrap(bits=32, signed=True, operand=SQUARE)), atom("t", X))
    assert certify(program(wrapped, dialect="clingo"), {"p": [-1794967296]}, {"t": [50_000]})


def test_rules_that_no_claim_needs_cost_no_verdict(tmp_path):
    written = read_program("p(X) :- e(X, _). n(0). n(X + 1) :- n(X). r(X) :- q(X).")
    rules = program(*written.rules, unsupported_rule(Relation("q", 1), "q is odd", None))
    verdict = certify(rules, {"p": [1, 2]}, EDGES)
    assert (verdict.verdict, verdict.unclaimed) == ("exact", ("n/1", "q/1", "r/1"))
    for run in (
        lambda: certify(rules, {"r": []}, EDGES),
        lambda: verify(rules, tree(atom("q", 1), atom("e", 1, 2)), EDGES),
    ):
        with pytest.raises(UnsupportedError, match=r"^q is odd$"):
            run()
    with pytest.raises(LimitError):
        certify(rules, {"p": [1, 2]}, EDGES, save=tmp_path / "saved", limits=Limits(rounds=9))
