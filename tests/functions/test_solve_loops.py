"""`solve` on programs that loop: it ends with all their answers, or at its bound with advice."""

import itertools
import json
import random

import pytest
from datalog_verify import LimitError, explain, solve
from datalog_verify.readers.first_order.syntax import read_clauses, read_goal
from datalog_verify.resolution.deepening import deepen
from datalog_verify.resolution.index import ClauseIndex
from datalog_verify.resolution.machine import compile_atoms
from datalog_verify.resolution.programs import BUILT_IN
from datalog_verify.resolution.tabling import Tabling
from support.project import ROOT

ROUTES = ROOT / "examples" / "resolution" / "routes.pl"
# A twentieth of the default. A search that ends within it is quick on any machine.
FEW_STEPS = 50_000

EDGES = "e(a, b). e(b, c). e(c, d). e(d, b). e(z, a). p(X, Y) :- e(X, Y)."
CLOSURES = {
    "left": "p(X, Y) :- p(X, Z), e(Z, Y).",
    "right": "p(X, Y) :- e(X, Z), p(Z, Y).",
    "double": "p(X, Y) :- p(X, Z), p(Z, Y).",
    "mutual": "p(X, Y) :- q(X, Z), e(Z, Y). q(X, Y) :- p(X, Z), e(Z, Y). q(X, Y) :- e(X, Y).",
    "indirect": "p(X, Y) :- q(Y, X). q(Y, X) :- r(X, Z), e(Z, Y). r(X, Y) :- p(X, Y).",
    "in a disjunction": "p(X, Y) :- (fail ; true, W = X, p(W, Z)), e(Z, Y).",
    "behind a guard": "p(X, Y) :- ready, p(X, Z), e(Z, Y). ready :- e(_, _).",
}


def values(verdict):
    return [tuple(answer.values()) for answer in verdict.answers]


@pytest.mark.parametrize("rules", CLOSURES.values(), ids=CLOSURES)
def test_each_kind_of_loop_ends(rules):
    program = f"{rules} {EDGES}"
    verdict = solve(program, "p(a, Y)", max_steps=FEW_STEPS)
    assert (values(verdict), verdict.exhausted) == ([("b",), ("c",), ("d",)], True)
    assert "`explain`" in str(verdict)
    assert "`certify`" in verdict.advice
    verdict = solve(program, "p(a, z)", max_steps=FEW_STEPS)
    assert (verdict.verdict, verdict.exhausted) == ("none", True)
    assert "`explain`" in str(verdict)


GRAMMAR = """
sum(add(A, B), S0, S) :- sum(A, S0, [+|S1]), product(B, S1, S).
sum(A, S0, S) :- product(A, S0, S).
product(mul(A, B), S0, S) :- product(A, S0, [*|S1]), digit(B, S1, S).
product(A, S0, S) :- digit(A, S0, S).
digit(D, [D|S], S).
"""


@pytest.mark.parametrize(
    ("program", "goal", "expected"),
    [
        ("p(X) :- p(s(X)). p(s(s(0))).", "p(X)", ["s(s(0))", "s(0)", "0"]),
        ("p(X) :- p(s(X)). p(s(s(0))).", "p(a)", []),
        ("p(X) :- Y = s(X), q(Y). q(X) :- p(X). q(s(0)).", "p(X)", ["0"]),
        ("p(X) :- p(f(X, X)). p(f(a, a)). p(f(a, b)).", "p(X)", ["f(a, a)", "f(a, b)", "a"]),
        ("p(L) :- p([X|L]), q(X). p([a, b, a]). q(a).", "p(L)", ["[a, b, a]", "[b, a]"]),
        ("p(X, Y) :- p(s(Y), X), true. p(s(b), s(a)).", "p(X, f(f(b)))", []),
        ("p(X) :- p(X), p(X), p(X). p(f(_)).", "p(X)", ["f(_A)"]),
        (GRAMMAR, "sum(T, [1, +, 2, *, 3, +, 4], [])", ["add(add(1, mul(2, 3)), 4)"]),
    ],
)
def test_growing_goals_end(program, goal, expected):
    verdict = solve(program, goal, max_steps=FEW_STEPS)
    assert ([value for (value,) in values(verdict)], verdict.exhausted) == (expected, True)
    assert verdict.advice is None


def test_an_answer_at_the_end_of_a_long_chain():
    edges = "".join(f"e({n}, {n + 1}).\n" for n in range(500))
    assert solve(
        f"{CLOSURES['left']} p(X, Y) :- e(X, Y). {edges}", "p(0, 500)", max_steps=FEW_STEPS
    )


def test_endless_answers_come_shortest_first():
    verdict = solve("n(Y) :- n(X), Y = s(X). n(0).", "n(X)", max_answers=3, max_steps=2000)
    assert (values(verdict), verdict.bound) == ([("0",), ("s(0)",), ("s(s(0))",)], "answers")


@pytest.mark.parametrize(
    ("program", "goal"),
    [
        ("n(s(X)) :- n(X). n(0).", "n(X), fail"),
        ("p(X) :- q, p(s(X)). q.", "p(0)"),
        # Each answer is twice as large as the last, but shares its halves.
        ("t(f(T, T)) :- t(T), true. t(_).", "t(X), fail"),
        ("t(f(T, T)) :- t(T), true. t(a).", "t(X), fail"),
        # Tables prove this at once, but its derivation has 2 ** 60 steps.
        ("".join(f"p{n + 1} :- p{n + 1} ; p{n}, p{n}.\n" for n in range(60)) + "p0.", "p60"),
    ],
)
def test_a_search_without_end_reaches_its_bound(program, goal):
    with pytest.raises(LimitError, match="50,000 steps"):
        solve(program, goal, max_steps=FEW_STEPS)


def test_a_bound_points_to_the_commands_for_datalog():
    with pytest.raises(LimitError, match=r"`explain`.*`certify`"):
        solve(ROUTES, "route(X, 'Le Havre')", max_steps=20)
    assert "`certify`" in solve(ROUTES, "route(X, Y)", max_answers=2).advice
    assert explain(ROUTES, "route('Rouen', 'Lyon')")


@pytest.mark.parametrize("more", ["q(f(a)).", "q([]).", "q(_).", "q(X) :- (p(X) ; X = [a])."])
def test_no_advice_for_what_is_not_datalog(more):
    assert solve(f"p(X) :- p(X). p(a). {more}", "p(X)", max_steps=2000).advice is None


def test_command_line(cli):
    result = cli("solve", ROUTES, "route(X, 'Le Havre')")
    assert result.returncode == 1
    assert result.stdout.startswith("% no answer; the search tried every derivation\n% this prog")
    reply = json.loads(cli("solve", ROUTES, "route('Lyon', To)", "--json").stdout)
    assert (reply["answers"], reply["exhausted"]) == ([{"To": "'Paris'"}, {"To": "'Lyon'"}], True)
    assert "`certify`" in reply["advice"]


def least_model(rules, constants):
    model, size = set(), -1
    while size < len(model):
        size = len(model)
        for atoms, chosen in itertools.product(rules, itertools.product(constants, repeat=3)):
            value = dict(zip("XYZ", chosen, strict=True))
            head, *body = [(p, value.get(a, a), value.get(b, b)) for p, a, b in atoms]
            if model.issuperset(body):
                model.add(head)
    return model


def test_random_recursive_programs_give_their_least_model():
    rng = random.Random(12)

    def atom(arguments):
        return rng.choice("pqr"), rng.choice(arguments), rng.choice(arguments)

    looped = 0
    for _ in range(60):
        rules = [[(p, rng.choice("abc"), rng.choice("abc"))] for p in "pqrpq"]
        for _ in range(4):
            body = [atom("XYZXYZa") for _ in range(rng.randint(1, 3))]
            rules.insert(0, [atom([x for _, *arguments in body for x in arguments]), *body])
        spelled = [[f"{p}({a}, {b})" for p, a, b in atoms] for atoms in rules]
        program = "".join(f"{head} :- {', '.join(body) or 'true'}.\n" for head, *body in spelled)
        verdict = solve(program, "p(A, B)", max_steps=FEW_STEPS)
        expected = sorted((a, b) for p, a, b in least_model(rules, "abc") if p == "p")
        assert (sorted(values(verdict)), verdict.exhausted) == (expected, True), program
        looped += verdict.advice is not None
    assert looped > 30


def prepared(program, goal):
    clauses = [(head, *body) for head, body in BUILT_IN]
    clauses += [(clause.head, *clause.body) for clause in read_clauses(program, None).clauses]
    patterns = [compile_atoms(clause) for clause in clauses]
    return patterns, ClauseIndex(patterns), compile_atoms(read_goal(goal))


def test_tables_lose_no_answer_that_deepening_finds():
    rng = random.Random(13)

    def term(depth=2):
        if depth == 0 or rng.random() < 0.7:
            return rng.choice(["X", "Y", "Z", "X", "_", "a", "b"])
        return rng.choice(["f({})", "g({}, {})"]).format(term(depth - 1), term(depth - 1))

    def atom():
        return f"{rng.choice('pq')}({term()}, {term()})"

    compared = 0
    for _ in range(150):
        bodies = ([atom() for _ in range(size)] for size in (1, 0, 2, 0, 1))
        program = "".join(f"{atom()} :- {rng.choice(',,;').join(b) or 'true'}.\n" for b in bodies)
        question = prepared(program, f"p(A, {term()})")
        tabled = Tabling(*question).run(20, 4000)
        if tabled.bound is None:
            plain = deepen(*question, 20, 2000)
            for answer, derivation in plain.answers.items():
                assert len(tabled.answers[answer]) <= len(derivation), program
            compared += bool(plain.answers) and plain.bound is not None
    assert compared > 10


@pytest.mark.parametrize(
    ("program", "is_a_loop"),
    [
        ("p(0). p(s(X)) :- p(X).", False),
        ("p(s(X)) :- p(X). p(0).", True),
        ("p(0). p(s(X)) :- p(X), true.", True),
        ("p(X) :- q(s(s(0))), q(s(0)). q(s(X)) :- q(X), q(X). q(0).", False),
    ],
)
def test_only_a_loop_takes_steps_from_deepening(program, is_a_loop):
    tabling = Tabling(*prepared(program, "p(X), fail"))
    tabling.run(1, 2000)
    assert tabling.met_a_loop() == is_a_loop
