"""Function terms, intervals, aggregates and conditions, run by clingo itself."""

import pytest
from datalog_verify import InputError, read_program
from support.campaign import Campaign
from support.differential import ENGINE_CASES, changed_rows, judge

clingo = pytest.importorskip("clingo")

VALUES = [
    *("0", "3", "-2", "a", "k", '"a"', '"),("', "()", "(1,)", "(1,2)", "(a,(2,))", "(1,2,)"),
    *("f(1)", "f(a)", "f(k)", "g(0)", "f(1,2)", "f(2,2)", "f(f(1))", "f((1,2))", 'f("x")', "k()"),
]
RULES = [
    "p(f(X), (X, Y)) :- e(X, Y).",
    "p(X, Y) :- e(f(X), Y).",
    "p(X, Y) :- v(T), T = f(X, Y).",
    "p(X, Y) :- v((X, Y)).",
    "p(X, (X,)) :- v(X), not v(f(X)).",
    "p(X, ()) :- v(X), not e(f(_), X).",
    "p(X, g(X + 1)) :- v(f(X, _)).",
    "p(X, Y) :- v(X), v(Y), X < Y.",
    "p(X, Y) :- e(X, Y), (X, 1) >= (Y, k), f(X) != Y.",
    "p(f(X; 1, X), (Y; Y, 2)) :- e(X, Y).",
    "p(X, -X) :- v(f(X)).",
    "p(X, Y..X) :- e(X, Y).",
    "p(X, Y) :- v(X), Y = (0; 2)..X + 1, not e(_, Y).",
    "p(X, f(1..X)) :- v(X), not v(X..3).",
    "p(X, Y) :- p(X, Z), e(Z, Y), #count { W : e(Y, W) } < 2.",
]
ELEMENTS = [
    *("Y : e(X, Y)", "Y, Z : e(Y, Z)", "Y : v(Y), Y > X", "Y : e(Y, _), not v(Y)", "1", "X"),
    *("1, Y : v(Y)", "(Y, Z) : e(Y, Z)", "Y + 1, a : v(Y)", ": v(X)", "Y : v(f(Y))", "(2; -1)"),
    *("Y : Y = 1..X", "Z : e((1; X), Z)", "Y, 0 : v(Y)", "Y : v(Y), not e(Y, _)"),
]
LITERALS = ["v(Y)", "not v(Y)", "e(Y, _)", "not e(Y, _)", "Y > X", "#false", "v(Y + 1)", "v(f(Y))"]
CONDITIONS = ["e(X, Y)", "v(Y), Y < X", "e(Y, (1; 2))", "Y = 1..2", "Y = 1..X", "v(Y), not e(Y, X)"]
BOUNDS = ["0", "1", "2", "X", "X + 1", "a", "f(X)", "(1; 3)", "1..X"]
SHOWN = [
    "#show s(X, (Y; k)) : e(X, Y), not v(X).",
    "#show s(N) : N = #count { X : v(X) }. #show s(1..k). #show t : v(1).",
    "#show s(X + 1) : v(X). #show s/1. s(0).",
]
OPERATORS = ["<", "<=", "=", "!=", ">", ">=", ""]
REFUSALS = ["#sup", "#inf", "negated symbols", "arithmetic with no value"]


def aggregate_rule(random):
    function = random.choice(["count", "sum", "sum+", "min", "max"])
    aggregate = f"#{function} {{ {'; '.join(random.sample(ELEMENTS, random.randrange(4)))} }}"
    if random.random() < 0.4:
        return f"p(X, N) :- v(X), N = {aggregate}."
    left = f"{random.choice(BOUNDS)} {random.choice(OPERATORS)}"
    right = f"{random.choice(OPERATORS)} {random.choice(BOUNDS)}"
    left, right = random.choice([(left, ""), ("", right), (left, right)])
    return f"p(X, {function[:3]}) :- v(X), {random.choice(['', 'not'])} {left} {aggregate} {right}."


def conditional_rule(random):
    return f"p(X, all) :- {random.choice(LITERALS)} : {random.choice(CONDITIONS)}; v(X)."


def random_files(random):
    values = [*random.sample(VALUES, 4), "1", "2"]
    program = ["#const k = 2.", "#show p/2.", *random.sample(RULES, 2)]
    program.append(random.choice([aggregate_rule, aggregate_rule, conditional_rule])(random))
    if random.random() < 0.4:
        program.append(random.choice(SHOWN))
    facts = [f"e({random.choice(values)},{random.choice(values)})." for _ in range(6)]
    facts += [f"v({value})." for value in random.sample(values, 4)]
    return "\n".join(program), "\n".join(facts)


def shown_atoms(text, constants):
    control = clingo.Control(["--warn=none", *(f"--const={each}" for each in constants)])
    control.add(text)
    control.ground()
    with control.solve(yield_=True) as models:
        (atoms,) = (list(map(str, model.symbols(shown=True))) for model in models)
    return atoms


def test_what_clingo_answers_is_exact(tmp_path):
    campaign = Campaign("clingo's terms and aggregates")
    program, facts, right, wrong = (tmp_path / n for n in ("p.lp", "f.lp", "right", "wrong"))
    for _ in campaign.rounds(ENGINE_CASES):
        texts = random_files(campaign.random)
        constants = campaign.random.choice([[], [], ["k=1"], ["k=a+1", "a=2"], ["a=f(k)"]])
        atoms = shown_atoms("\n".join(texts), constants)
        changed = changed_rows(campaign.random, atoms, "p(f(stranger),1)")
        answers = (" ".join(each) + "\nSATISFIABLE\n" for each in (atoms, changed))
        for path, text in zip((program, facts, right, wrong), (*texts, *answers), strict=True):
            path.write_text(text)
        try:
            judge(campaign, read_program(program, constants=constants), right, facts, wrong=[wrong])
        except InputError as error:
            reasons = [reason for reason in REFUSALS if reason in error.cause]
            assert reasons, (error, texts)
            campaign.tally[f"refused ({reasons[0]})"] += 1
    campaign.finish("exact", "wrong result found")
