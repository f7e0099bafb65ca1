"""The large path: columns, hashes, and requests and answers that fill a pipe."""

from random import Random

from datalog_verify import certify, verify
from datalog_verify.kernel import hashes
from datalog_verify.model.columns import Steps, Vocabulary, tables_of
from datalog_verify.model.matrices import tables_of_steps


def test_long_questions_and_answers():
    names = [(f"name {n}",) for n in range(30_000)]
    verdict = certify("p(X) :- e(X).", {"p": []}, {"e": names})
    assert [row.row for row in verdict.missing] == names
    assert len(verdict.proof_steps) == 60_000


def test_the_one_missing_fact_among_many_is_found():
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
