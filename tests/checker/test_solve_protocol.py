"""The checker's command `solve`, with requests that are damaged on purpose."""

import random

import pytest
from datalog_verify.kernel.checker import run_checker
from datalog_verify.model.errors import InputError

# even(0). even(s(s(X))) :- even(X). The numerals 0 to 6 are at 0 to 6, and even(N) is at 7 + N.
TERMS = [["0"], *(["s", n] for n in range(6)), *(["even", n] for n in range(7))]
TERMS += [{"variable": 0}, ["s", 14], ["s", 15], ["even", 14], ["even", 16]]
REQUEST = {"command": "solve", "terms": TERMS, "clauses": [[7], [18, 17]], "goal": [17]}
FOUR = {"values": [4], "goal": [11], "steps": [[1, [2], [9]], [1, [0], [7]], [0, [], []]]}


def outcomes(*answers, **changes):
    return run_checker({**REQUEST, "answers": answers, **changes})["outcomes"]


def test_each_kind_of_outcome():
    steps = FOUR["steps"]
    assert outcomes(
        FOUR,
        {**FOUR, "values": [2]},
        {**FOUR, "values": []},
        {**FOUR, "steps": steps[:2]},
        {**FOUR, "steps": [steps[0], steps[2]]},
        {**FOUR, "steps": [*steps, steps[2]]},
        {**FOUR, "steps": [[1, [2], []]]},
    ) == [
        {"kind": "accepted"},
        {"kind": "goal"},
        {"kind": "goal"},
        {"kind": "unfinished"},
        {"kind": "step", "step": 1},
        {"kind": "step", "step": 3},
        {"kind": "step", "step": 0},
    ]


def test_damage_gets_no_false_answer_accepted():
    rng = random.Random(7)
    answers = []
    for _ in range(20_000):
        value = rng.randrange(7)
        steps = [[1, [n - 2], [7 + n - 2]] for n in range(value, 1, -2)] + [[0, [], []]]
        answer = {"values": [value], "goal": [7 + value], "steps": steps}
        for _ in range(rng.randint(0, 3)):
            step = rng.choice(answer["steps"])
            numbers = rng.choice([answer["values"], answer["goal"], step[1], step[2]])
            if rng.random() < 0.2:
                step[0] = rng.randrange(3)
            else:
                numbers[:] = [rng.randrange(len(TERMS)) for _ in range(rng.choice([0, 1, 1, 1, 2]))]
        answers.append(answer)
    results = zip(answers, outcomes(*answers), strict=True)
    assert {a["values"][0] for a, outcome in results if outcome["kind"] == "accepted"} == {
        0,
        2,
        4,
        6,
    }


@pytest.mark.parametrize(
    "changes",
    [
        {"terms": [*TERMS, ["s", len(TERMS)]]},
        {"terms": [*TERMS, ["s", len(TERMS) + 1], ["0"]]},
        {"terms": [*TERMS, [1]]},
        {"terms": [*TERMS, {"variable": -1}]},
        {"clauses": [[]]},
        {"goal": [len(TERMS)]},
        {"answers": []},
        {"answers": [{**FOUR, "steps": [[0, []]]}]},
        {"answers": [{**FOUR, "values": [2**70]}]},
        {"unknown": 1},
    ],
)
def test_malformed_requests_are_refused(changes):
    with pytest.raises(InputError, match="refused"):
        outcomes(FOUR, **changes)


@pytest.mark.parametrize("deep_side", [0, 1])
def test_a_deep_value_and_a_long_derivation(deep_side):
    """For `p(a). p(f(X, a)) :- p(X).`, or with the arguments of `f` the other way round."""
    depth = 50_000

    def wrapped(place):
        return ["f", 0, place] if deep_side else ["f", place, 0]

    terms = [["a"], *map(wrapped, range(depth)), *(["p", n] for n in range(depth + 1))]
    p, x = depth + 1, len(terms)
    terms += [{"variable": 0}, wrapped(x), ["p", x], ["p", x + 1]]
    steps = [[1, [n], [p + n]] for n in reversed(range(depth))] + [[0, [], []]]
    answer = {"values": [depth], "goal": [p + depth], "steps": steps}
    question = {"terms": terms, "clauses": [[p], [x + 3, x + 2]], "goal": [x + 2]}
    assert outcomes(answer, **question) == [{"kind": "accepted"}]


def test_the_values_in_a_step_are_not_expanded():
    """`q :- p(X). p(X).`, where X is a tree of 2 ** 200 leaves."""
    terms = [["a"], *(["f", n, n] for n in range(200)), ["p", 200], {"variable": 0}]
    terms += [["p", 202], ["q"]]
    answer = {"values": [], "goal": [204], "steps": [[0, [200], [201]], [1, [200], []]]}
    question = {"terms": terms, "clauses": [[204, 203], [203]], "goal": [204]}
    assert outcomes(answer, **question) == [{"kind": "accepted"}]
