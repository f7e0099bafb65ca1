"""`evaluate` on worked examples, and against an evaluator that tries every element.

The worked examples are the models of "Implementing First-Order Logic", which prints no answers.
Those below follow from the models' definitions.
"""

import itertools
import operator
import random

import pytest
from datalog_verify.evaluation import evaluate

DIGITS = {
    "domain": range(10),
    "relations": {
        "lt": [(x, y) for x in range(10) for y in range(10) if x < y],
        "even": range(0, 10, 2),
    },
    "functions": {"zero": 0, "one": 1, "two": 2, "three": 3},
}


@pytest.mark.parametrize(
    ("formula", "value", "holds", "bindings"),
    [
        ("even(X)", 5, False, {}),
        ("even(X)", 6, True, {}),
        ("exists Y. lt(X, Y)", 8, True, {"Y": 9}),
        ("exists Y. lt(X, Y)", 9, False, {}),
    ],
)
def test_digits_under_an_assignment(formula, value, holds, bindings):
    result = evaluate(DIGITS, formula, let={"X": value})
    assert (bool(result), result.bindings) == (holds, bindings)


@pytest.mark.parametrize(
    ("formula", "holds", "evidence"),
    [
        ("even(two)", True, [None]),
        ("even(three)", False, [None]),
        ("∃ x. even(x)", True, [0, 2, 4, 6, 8]),
        ("∀ x. even(x)", False, [1, 3, 5, 7, 9]),
        ("∃ x. lt(x, two) ∧ even(x)", True, [0]),
        ("∃ x. ∃ y. lt(x, y) ∧ lt(y, two) ∧ even(x) ∧ even(y)", False, [None]),
        ("∀ x. even(x) ∧ lt(x, two) → x = zero", True, [None]),
        ("∀ x. even(x) ∧ lt(x, three) → x = zero", False, [2]),
        ("∀ x. even(x) ∧ lt(x, three) → x = zero \N{LOGICAL OR} x = two", True, [None]),
        ("∀ x. ∃ y. lt(x, y)", False, [9]),
        ("∀ x. even(x) → ∃ y. lt(x, y)", True, [None]),
        ("∀ x. ¬ even(x) → ∃ y. lt(x, y)", False, [9]),
    ],
)
def test_sentences_about_digits(formula, holds, evidence):
    result = evaluate(DIGITS, formula)
    assert bool(result) is holds
    assert result.bindings.get("x") in evidence


@pytest.mark.parametrize(("x", "y", "value"), [(3, 5, 14), (7, 11, 28), (22, 9, 56)])
def test_value_of_a_term(x, y, value):
    pairs = list(itertools.product(range(64), repeat=2))
    functions = {
        "plus": [(a, b, (a + b) % 64) for a, b in pairs],
        "times": [(a, b, a * b % 64) for a, b in pairs],
        **DIGITS["functions"],
    }
    formula = "exists V. V = plus(times(X, two), plus(Y, three))"
    result = evaluate({"functions": functions}, formula, let={"X": x, "Y": y})
    assert result.bindings == {"V": value}


def board():
    shapes = {"Tet": "ab", "Cube": "cd", "Dodec": "ef", "Small": "bce"}
    at = {"a": (0, 2), "b": (0, 4), "c": (4, 4), "d": (5, 6), "e": (7, 0), "f": (7, 4)}

    def between(x, y, z):
        (r, c), (r1, c1), (r2, c2) = at[x], at[y], at[z]
        straight = r1 == r2 or c1 == c2 or abs(r1 - r2) == abs(c1 - c2)
        on_line = (r - r1) * (c2 - c1) == (c - c1) * (r2 - r1)
        return straight and on_line and min(at[y], at[z]) < at[x] < max(at[y], at[z])

    relations = {name: list(blocks) for name, blocks in shapes.items()}
    relations["FrontOf"] = [(x, y) for x in at for y in at if at[x][0] < at[y][0]]
    relations["RightOf"] = [(x, y) for x in at for y in at if at[x][1] > at[y][1]]
    relations["Between"] = [t for t in itertools.permutations(at, 3) if between(*t)]
    return {"relations": relations}


@pytest.mark.parametrize(
    ("formula", "holds"),
    [
        ("exists x y z. Between(x, y, z)", True),
        ("exists x y z. Cube(x) & Between(x, y, z)", True),
        ("exists x y z. Dodec(x) & Between(x, y, z)", False),
        ("exists x. Small(x)", True),
        ("exists x. Small(x) & Cube(x)", True),
        ("forall x y. Cube(x) & Tet(y) -> FrontOf(x, y)", False),
        ("forall x y. Cube(x) & Dodec(y) -> FrontOf(x, y)", True),
        ("forall x. Tet(x) -> exists y. Cube(y) & RightOf(y, x)", True),
        ("forall x. Dodec(x) -> exists y. Tet(y) & RightOf(y, x)", False),
    ],
)
def test_sentences_about_a_board(formula, holds):
    assert bool(evaluate(board(), formula)) is holds


VARIABLES = "XYZW"
ARITIES = {"raining": 0, "p": 1, "e": 2, "r": 2, "t": 3}
BINARY = {
    "&": operator.and_,
    "|": operator.or_,
    "->": operator.le,
    "<->": operator.eq,
}
COMPARISONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class RandomProblem:
    """Makes each term and formula as its text and a function from assignments to its value."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.domain = self.random.sample(range(9), self.random.randint(1, 6))
        density = self.random.choice([0.1, 0.3, 0.6])
        self.relations = {
            name: {row for row in self.rows(arity) if self.random.random() < density}
            for name, arity in ARITIES.items()
        }
        # With no functions, constants may lie outside the domain.
        arities = {"f": 1, "g": 2} if seed % 3 else {}
        self.constants = self.domain if arities else range(9)
        self.functions = {
            name: {row: self.random.choice(self.domain) for row in self.rows(arity)}
            for name, arity in arities.items()
        }

    def rows(self, arity):
        return itertools.product(self.domain, repeat=arity)

    def model(self):
        graphs = {n: [(*row, v) for row, v in f.items()] for n, f in self.functions.items()}
        return {"relations": {"element": self.domain, **self.relations}, "functions": graphs}

    def apply(self, name, arity, scope, meaning):
        terms = [self.term(scope) for _ in range(arity)]
        text = f"{name}({', '.join(text for text, _ in terms)})"
        return text, lambda a: meaning(tuple(value(a) for _, value in terms))

    def term(self, scope):
        roll = self.random.random()
        if roll < 0.1 and self.functions:
            name = self.random.choice("fg")
            return self.apply(name, 1 + (name == "g"), scope, self.functions[name].__getitem__)
        if roll < 0.2:
            constant = self.random.choice(self.constants)
            return str(constant), lambda _: constant
        variable = self.random.choice(scope)
        return variable, lambda a: a[variable]

    def atom(self, scope):
        if self.random.random() < 0.25:
            sign = self.random.choice(["=", "=", *COMPARISONS])
            (left, one), (right, other) = self.term(scope), self.term(scope)
            return f"{left} {sign} {right}", lambda a: COMPARISONS[sign](one(a), other(a))
        name = self.random.choice(["e", "e", "r", *ARITIES])
        return self.apply(name, ARITIES[name], scope, self.relations[name].__contains__)

    def formula(self, scope, depth):
        roll = self.random.random()
        if depth == 0 or roll < 0.1:
            return self.atom(scope)
        if roll < 0.2:
            text, holds = self.formula(scope, depth - 1)
            return f"not ({text})", lambda a: not holds(a)
        if roll < 0.5:
            x = self.random.choice(VARIABLES)
            word, gather = self.random.choice([("forall", all), ("exists", any)])
            text, holds = self.formula(scope + x, depth - 1)
            return f"{word} {x}. {text}", lambda a: gather(holds({**a, x: d}) for d in self.domain)
        sign = self.random.choice(["&", "&", *BINARY])
        (left, one), (right, other) = self.formula(scope, depth - 1), self.formula(scope, depth - 1)
        return f"({left}) {sign} ({right})", lambda a: BINARY[sign](one(a), other(a))


@pytest.mark.parametrize("first_seed", range(0, 1000, 250))
def test_random_formulas_agree_with_trying_every_element(first_seed):
    outcomes = set()
    for seed in range(first_seed, first_seed + 250):
        problem = RandomProblem(seed)
        scope = VARIABLES[: problem.random.randint(1, 3)]
        body, holds = problem.formula(scope, problem.random.randint(1, 4))
        word, settling = problem.random.choice([("forall", False), ("exists", True)])
        text = f"{word} {' '.join(scope)}. {body}"
        assignments = (dict(zip(scope, row, strict=True)) for row in problem.rows(len(scope)))
        settled = any(holds(a) == settling for a in assignments)

        result = evaluate(problem.model(), text)

        assert bool(result) == (settled == settling), (seed, text)
        if settled:
            chosen = {x: result.bindings[x] for x in scope}
            assert set(chosen.values()) <= set(problem.domain), (seed, text)
            assert holds(chosen) == settling, (seed, text)
        else:
            assert not result.bindings, (seed, text)
        outcomes.add((word, bool(result)))
    assert len(outcomes) == 4


def test_guarded_constraints_on_a_table_of_100000_rows():
    """Trying every pair of elements would take 10^10 steps, and a recursion would overflow."""
    size = 100_000
    relations = {"edge": [(n, (n + 1) % size) for n in range(size)], "node": range(size)}
    formula = """
        (forall X Y. edge(X, Y) -> node(X))
        & (forall Y. node(Y) -> exists X. edge(X, Y))
        & (forall Y Z X. edge(X, Y) & edge(X, Z) -> Y = Z)
        & (forall X Z. (exists Y. edge(X, Y) & edge(Y, Z)) -> not edge(X, Z))
        & (forall X Y. edge(X, Y) -> X < Y)
    """
    result = evaluate({"relations": relations}, formula)
    assert (result.verdict, result.bindings) == ("false", {"X": size - 1, "Y": 0})


def test_a_long_path_in_a_dense_graph_is_found_without_listing_all_paths():
    edges = list(itertools.product(range(100), repeat=2))
    steps = " & ".join(f"edge({x}, {y})" for x, y in itertools.pairwise("ABCDEFGZ"))
    assert evaluate({"relations": {"edge": edges}}, f"exists A Z B C D E F G. {steps}")
