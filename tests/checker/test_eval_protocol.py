"""The checker's command `eval`: its choices, its defects, and requests at its limits."""

import json
import random
import subprocess

import pytest
from datalog_verify.kernel.checker import find_checker

X, Y = {"variable": 0}, {"variable": 1}
MAX_DEPTH = 10_000
MAX_ARITY = 1_000


def ask(formula, size=2, **fields):
    """The formula may be JSON text, since Python's encoder gives up on a deep one."""
    text = formula if isinstance(formula, str) else json.dumps(formula)
    others = json.dumps({"version": 1, "command": "eval", "size": size, **fields})
    request = f'{others[:-1]}, "formula": {text}}}'
    result = subprocess.run([find_checker()], input=request, capture_output=True, text=True)
    answer = json.loads(result.stdout)
    assert result.returncode == (2 if "error" in answer else int(answer["verdict"] != "true"))
    return answer


def constants(size):
    """Function N is a constant for element N."""
    return [[[n], n] for n in range(size)]


def test_choices_are_listed_from_left_to_right():
    edge = ["exists", 0, ["exists", 1, [0, X, Y]]]
    all_alike = ["forall", 1, ["=", Y, [0]]]
    answer = ask(["->", edge, all_alike], tuples=[[0, 1, 0]], entries=constants(1))
    assert (answer["verdict"], answer["choices"]) == ("false", [[0, 1], [1, 0], [1, 1]])


@pytest.mark.parametrize(
    ("fields", "defect"),
    [
        ({"size": 0}, {"kind": "empty"}),
        ({"let": []}, {"kind": "free", "variable": 1}),
        ({"entries": [[[0, 0], 0], [[0, 0], 1]]}, {"kind": "ambiguous", "at": [0, 0]}),
        ({"entries": [[[0, 0], 0], [[0, 0], 0]]}, {"kind": "undefined", "at": [0, 1]}),
    ],
)
def test_each_kind_of_defect(fields, defect):
    assert ask(["=", [0, Y], Y], **{"let": [[1, [1]]], **fields})["defect"] == defect


@pytest.mark.parametrize("seed", range(10))
def test_a_row_is_mistaken_for_no_other(seed):
    """Rows of several lengths, some too long for a word, and cells above all that are stored."""
    pick = random.Random(seed)
    size = pick.randint(2, 6)

    def rows(count, bound):
        lengths = pick.choices([0, 1, 2, 3, 40], k=count)
        return [[pick.randrange(bound) for _ in range(length + 1)] for length in lengths]

    stored = rows(20, size)
    atoms = []
    for row in stored + rows(300, size + 4):
        atom = [row[0], *([cell] for cell in row[1:])]
        atoms.append(atom if row in stored else ["not", atom])
    answer = ask(["and", *atoms], size + 4, tuples=stored, entries=constants(size + 4))
    assert answer["verdict"] == "true"


def nested(opening, core, closing, times):
    return opening * times + core + closing * times


DEEP = {
    "negations": lambda n: nested('["not",', "false", "]", n - 1),
    "conjuncts": lambda n: ["and", *[True] * (n - 1)],
    "left operands": lambda n: nested('["->",', "true", ",true]", n - 1),
    "quantifiers": lambda n: nested('["exists",0,', "true", "]", n - 1),
    "term": lambda n: '["=",[1],' + nested("[0,", "[1]", "]", n - 2) + "]",
}


@pytest.mark.parametrize("shape", DEEP)
def test_the_deepest_formula_is_decided_and_a_deeper_one_refused(shape):
    entries = [[[0, 0], 0], [[1], 0]]
    assert ask(DEEP[shape](MAX_DEPTH), 1, entries=entries)["verdict"] == "true"
    assert ask(DEEP[shape](MAX_DEPTH + 1), 1, entries=entries)["error"]["kind"] == "unsupported"


def test_the_longest_row_is_found_and_a_longer_one_refused():
    def some_row(arity):
        return ask(["exists", 0, [0, *[X] * arity]], tuples=[[0, *[1] * arity]])

    assert some_row(MAX_ARITY)["choices"] == [[0, 1]]
    assert some_row(MAX_ARITY + 1)["error"]["kind"] == "unsupported"
