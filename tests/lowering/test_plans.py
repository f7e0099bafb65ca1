"""The join planner, and the large path's columns and hashes."""

from random import Random

import pytest
from datalog_verify import read_program, verify
from datalog_verify.hints.plans import plan_rules
from datalog_verify.kernel import hashes
from datalog_verify.lowering.normal_form import normalise
from datalog_verify.model.columns import Steps, Vocabulary, tables_of
from datalog_verify.model.matrices import tables_of_steps


def planned_order(rule, **relations):
    vocabulary = Vocabulary()
    atoms = (vocabulary.encode(name, row) for name, rows in relations.items() for row in rows)
    (ranks,) = plan_rules(normalise(read_program(rule)), tables_of(atoms, vocabulary), vocabulary)
    return sorted(range(len(ranks)), key=ranks.__getitem__)


@pytest.mark.parametrize("size", [100, 10_000])
def test_no_cross_product_where_a_join_exists(size):
    rows = [(n, n + 1) for n in range(size)]
    order = planned_order("p(W, Z) :- a(W, X), b(Y, Z), c(X, Y).", a=rows, b=rows, c=rows)
    assert 2 in order[:2]


@pytest.mark.parametrize("size", [100, 10_000])
def test_an_assignment_turns_a_scan_into_a_lookup(size):
    rows = [(n,) for n in range(size)]
    assert planned_order("p(X, Y) :- a(Y), b(X), X + 1 = Y.", a=rows, b=rows)[:3] == [1, 2, 0]


@pytest.mark.parametrize("mirrored", [False, True])
def test_a_skewed_join_goes_last(mirrored):
    """Both joins look alike by their counts of distinct values, but one meets at a hub."""
    hub = [(n, 0 if n % 2 else n) for n in range(10_000)]
    middle = [(0 if n % 2 else n, -1 if n % 2 else n) for n in range(10_000)]
    middle = [(left, right, n) for n, (left, right) in enumerate(middle)]
    other = [(n, -2 if n % 2 else n) for n in range(10_000)]
    first, last = ("b(U, Y)", "a(T, X)") if mirrored else ("a(T, X)", "b(U, Y)")
    order = planned_order(f"p(T, U) :- {first}, m(X, Y, _), {last}.", a=hub, m=middle, b=other)
    assert order.index(2 if mirrored else 0) == 2


def test_a_head_that_is_present_prunes_the_rest():
    rows = [(n // 100, n % 100) for n in range(10_000)]
    order = planned_order("p(X) :- e(X, Y), e(Y, Z).", e=rows, p=[(n,) for n in range(100)])
    assert order[:2] == [0, 2]


def test_sampled_plans_find_a_missing_fact():
    rules = "q(X, Z) :- e(X, Y), e(Y, Z), Z = X + 2, flag, not e(Z, _), e(0, 1). flag."
    facts = {"e": [(n, n + 1) for n in range(12_000)]}
    assert verify(rules, [], facts, complete=True).failure.atom == "q(11998, 12000)"


def random_steps(vocabulary):
    random, steps = Random(0), Steps()
    for _ in range(200):
        name, arity = random.choice("pq"), random.choice([0, 1, 2, 20])
        for _ in range(random.choice([1, 1, 2, 300])):
            steps.append(vocabulary.encode(name, random.choices([*range(20), "a"], k=arity)), ())
    return steps


def test_numpy_splits_steps_as_python_does():
    vocabulary = Vocabulary()
    steps = random_steps(vocabulary)
    fast, slow = (
        tables_of_steps(steps, vocabulary),
        tables_of(steps.each_atom(vocabulary), vocabulary),
    )
    assert {t.relation: sorted(t) for t in fast} == {t.relation: sorted(t) for t in slow}


def test_numpy_hashes_as_python_does(monkeypatch):
    vocabulary = Vocabulary()
    tables = tables_of(random_steps(vocabulary).each_atom(vocabulary), vocabulary)
    slow = hashes.hash_tables(tables, vocabulary)
    monkeypatch.setattr(hashes, "LARGE", 0)
    assert hashes.hash_tables(tables, vocabulary) == slow
