"""Unification, from the protocol to the command line."""

import gzip
import json
import random
import re
import shutil
import subprocess
from collections import Counter

import pytest
from datalog_verify import unify
from datalog_verify.kernel.checker import Checker, find_checker, run_checker
from datalog_verify.model.errors import CheckerError, InputError
from datalog_verify.model.terms import App, Equation, Var, make_list
from datalog_verify.unification import unify_equations
from pydantic import ValidationError

X = {"variable": "X"}


def chain(name, length):
    return [f"{name}{i} = f({name}{i + 1}, {name}{i + 1})" for i in range(length)]


def assert_triangular(bindings):
    bound = set()
    for name, term in bindings.items():
        bound.add(name)
        assert bound.isdisjoint(re.findall(r"[A-Z]\w*", term))


@pytest.mark.parametrize(
    ("problem", "bindings"),
    [
        ("f(a, Y, Z) = f(X, b, Z)", {"Y": "b", "X": "a"}),
        ("f(g(S, T), h(T)) = f(U, V)", {"U": "g(S, T)", "V": "h(T)"}),
    ],
)
def test_the_unifiers_in_vogts_thesis(problem, bindings):
    verdict = unify(problem)
    assert verdict
    assert verdict.bindings == bindings


@pytest.mark.parametrize(
    ("problem", "kind", "equations"),
    [
        ("f(g(X, a), Z) = f(g(X, b), a)", "clash", ("a = b",)),
        ("g(X, a) = g(f(X), a)", "cycle", ("X = f(X)",)),
    ],
)
def test_the_failures_in_vogts_thesis(problem, kind, equations):
    verdict = unify(problem)
    assert not verdict
    assert (verdict.failure.kind, verdict.failure.equations) == (kind, equations)


@pytest.mark.parametrize(
    ("problem", "kind", "equations"),
    [
        ("f(a) = f(a, b)", "clash", {"f(a) = f(a, b)"}),
        ("1 = '1'", "clash", {"1 = '1'"}),
        (f"{2**64} = 0", "clash", {f"{2**64} = 0"}),
        ("'a\\0\\' = a", "clash", {"'a\\x0\\' = a"}),
        ("X = 'X', X = a", "clash", {"'X' = a"}),
        ("X = f(X), Y = f(Y), X = Y", "cycle", {"Y = f(Y)"}),
        ("Z = h(X), X = f(a, g(Y)), Y = [1|X]", "cycle", {"X = f(a, g(Y))", "Y = [1|X]"}),
    ],
)
def test_a_failure_shows_its_cause_and_nothing_else(problem, kind, equations):
    failure = unify(problem).failure
    assert (failure.kind, set(failure.equations)) == (kind, equations)


@pytest.mark.parametrize(
    ("problem", "bindings"),
    [
        ("", {}),
        ("X = X, f(a) = f(a)", {}),
        ("X = Y", {"X": "Y"}),
        ("[H|T] = [1, 'two words']", {"H": "1", "T": "['two words']"}),
        ("X = (a :- b)", {"X": "(a :- b)"}),
        ("f(_, _) = f(a, b)", {"_G1": "a", "_G2": "b"}),
        (f"X = {-(2**70)}", {"X": str(-(2**70))}),
    ],
)
def test_bindings(problem, bindings):
    assert unify(problem).bindings == bindings


def random_term(rng, depth):
    if depth == 0 or rng.random() < 0.35:
        return rng.choice("ABCDEFGH") if rng.random() < 0.9 else rng.choice(["a", "1", "[]"])
    shape = rng.choices(["f({}, {})", "f({})", "[{}|{}]", "g({}, {}, {})"], [20, 1, 1, 1])[0]
    return shape.format(*(random_term(rng, depth - 1) for _ in range(shape.count("{}"))))


# Applies our bindings to one copy of the variables, and solves the problem on another.
COMPARISON = """
main :- forall(case(Variables, Problem, Ours), (
    copy_term(Variables-Ours, Copy-Bindings),
    (   maplist([L = R]>>unify_with_occurs_check(L, R), Problem)
    ->  (maplist(call, Bindings), Copy =@= Variables -> writeln(unifiable) ; writeln(differs))
    ;   maplist(call, Problem) -> writeln(cycle)
    ;   writeln(clash)))).
:- style_check(-singleton).
"""


@pytest.mark.skipif(shutil.which("swipl") is None, reason="SWI-Prolog is not installed")
def test_random_problems_agree_with_swi_prolog(tmp_path):
    rng = random.Random(1998)
    cases, ours = [], []
    for _ in range(1000):
        sides = [(random_term(rng, 2), random_term(rng, 3)) for _ in range(rng.randint(1, 3))]
        problem = ", ".join(f"{left} = {right}" for left, right in sides)
        verdict = unify(problem)
        assert_triangular(verdict.bindings or {})
        bindings = ", ".join(f"{name} = {t}" for name, t in (verdict.bindings or {}).items())
        cases.append(f"case([A, B, C, D, E, F, G, H], [{problem}], [{bindings}]).")
        ours.append("unifiable" if verdict else verdict.failure.kind)
    script = tmp_path / "compare.pl"
    script.write_text(COMPARISON + "\n".join(cases) + "\n")
    command = ["swipl", "-q", "-f", "none", "-g", "main", "-t", "halt", script]
    theirs = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert [c for c, a, b in zip(cases, ours, theirs, strict=True) if a != b] == []
    counts = Counter(ours)
    assert min(counts["unifiable"], counts["clash"], counts["cycle"]) >= 150, counts


def test_a_chain_is_its_own_answer():
    equations = chain("X", 1000)
    shuffled = random.Random(1).sample(equations, len(equations))
    assert str(unify("\n".join(shuffled))).splitlines() == ["unifiable", *equations]


def test_two_chains_give_an_answer_no_longer_than_the_problem():
    problem = "\n".join([*chain("X", 1000), *chain("Y", 1000), "X0 = Y0"])
    verdict = unify(problem)
    # Either chain may lend its names.
    unlettered = str(verdict).replace("Y", "X").splitlines()[1:]
    assert sorted(unlettered) == sorted([*chain("X", 1000), *(f"X{i} = X{i}" for i in range(1001))])
    assert_triangular(verdict.bindings)


def test_variables_for_nested_subterms_do_not_repeat_them():
    steps = [f"X{i} = s(X{i + 1})" for i in range(300)]
    verdict = unify("\n".join([*steps, "X0 = " + "s(" * 300 + "z" + ")" * 300]))
    assert str(verdict).splitlines() == ["unifiable", *steps, "X300 = z"]


def test_a_deep_term_needs_no_stack_in_python():
    items = [App(i) for i in range(20_000)]
    verdict = unify_equations([Equation(Var("X"), make_list(items))], Checker())
    assert verdict.bindings == {"X": str(list(range(20_000)))}


def test_a_failure_leaves_out_long_arguments():
    assert unify(f"X = f(X, {list(range(100))})").failure.equations == ("X = f(X, ...)",)


def with_small_stack(equations):
    """With 128 kB, one frame for each of 20,000 items overflows."""
    request = json.dumps({"version": 1, "command": "unify", "equations": equations})
    # Lean would otherwise run the checker on a thread with a large stack of its own.
    command = ["sh", "-c", 'ulimit -s 128 && LEAN_MAIN_USE_THREAD=0 exec "$0"', find_checker()]
    return json.loads(subprocess.run(command, input=request, capture_output=True, text=True).stdout)


def test_the_checker_needs_no_stack():
    size = 20_000
    names = [{"variable": f"X{i}"} for i in range(size)]
    deep, wide = [["s", 1]] * size, [["f", size], *names]
    answer = with_small_stack([[[*deep, "z"], [X]], [[*deep, names[0]], [X]]])
    assert answer["bindings"] == [[[X], [*deep, names[0]]], [[names[0]], ["z"]]]
    answer = with_small_stack([[wide, [["f", size], *["a"] * size]]])
    assert answer["bindings"] == [[[name], ["a"]] for name in names]
    answer = with_small_stack([[[X], [*deep, X]]])
    assert answer["failure"] == {"kind": "cycle", "equations": [[[X], [["s", 1], None]]]}
    answer = with_small_stack([[[names[i - 1]], [names[i]]] for i in range(1, size)])
    assert answer["bindings"] == [[[name], [names[-1]]] for name in names[:-1]]
    ring = [[[names[i - 1]], [["s", 1], names[i]]] for i in range(size)]
    shown = with_small_stack(ring)["failure"]["equations"]
    start = ring.index(shown[0])
    assert shown == ring[start:] + ring[:start]


@pytest.mark.parametrize(
    ("equations", "cause"),
    [
        ({}, "must be a list"),
        ([[[X]]], "two terms"),
        ([[[], [X]]], "holds 0 terms"),
        ([[["a", "b"], [X]]], "holds 2 terms"),
        ([[[["f", 2], "a"], [X]]], "too few arguments"),
        ([[[["f", -1]], [X]]], "an item of a term"),
        ([[[1.5], [X]]], "an item of a term"),
        ([[[None], [X]]], "an item of a term"),
    ],
)
def test_malformed_requests_are_refused(equations, cause):
    with pytest.raises(InputError, match=cause):
        run_checker({"command": "unify", "equations": equations})


@pytest.mark.parametrize(
    "answer",
    [
        {"verdict": "unifiable"},
        {"verdict": "unifiable", "bindings": [[[X], [["f", 1]]]]},
        {"verdict": "not-unifiable", "bindings": []},
    ],
)
def test_a_broken_answer_is_no_verdict(fake_checker, answer):
    checker = fake_checker(f"echo '{json.dumps({'version': 1, **answer})}'")
    with pytest.raises(CheckerError):
        unify("X = a", checker=checker)


def test_the_verdict_is_frozen():
    with pytest.raises(ValidationError):
        unify("a = b").verdict = "unifiable"


def test_the_command_prints_the_unifier(cli):
    result = cli("unify", "f(X, a) = f(b, Y)", "Z = g(X)")
    assert (result.returncode, result.stdout) == (0, "unifiable\nY = a\nZ = g(X)\nX = b\n")


def test_the_command_prints_a_failure_as_json(cli):
    result = cli("unify", "X = f(X)", "--json")
    assert result.returncode == 1
    assert json.loads(result.stdout) == {
        "verdict": "not-unifiable",
        "bindings": None,
        "failure": {"kind": "cycle", "equations": ["X = f(X)"]},
    }


def test_a_file_as_users_save_it(cli, tmp_path):
    path = tmp_path / "equations.txt.gz"
    path.write_bytes(gzip.compress("% names\r\nX = f(Y).\r\n\r\nY = 'Zoë'\r\n".encode("utf-16")))
    assert unify(path).bindings == {"X": "f(Y)", "Y": "'Zoë'"}
    assert cli("unify", "--file", path).stdout == "unifiable\nX = f(Y)\nY = 'Zoë'\n"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give an equation"),
        (["f(X)"], "f(X) is not an equation"),
        (["a = a", "--file", "bad.txt"], "not both"),
        (["--file", "bad.txt"], "bad.txt:2"),
        (["--file", "absent.txt"], "absent.txt: cannot read"),
    ],
)
def test_unusable_input(cli, tmp_path, arguments, message):
    (tmp_path / "bad.txt").write_text("X = a\nf(X = b\n")
    result = cli("unify", *arguments, cwd=tmp_path)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
