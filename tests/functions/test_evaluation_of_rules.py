"""The model behind `certify`, against clingo and plain Python arithmetic, and its limits."""

import operator
import random
from fractions import Fraction
from math import trunc

import pytest
from datalog_verify import (
    Atom,
    Comparison,
    InputError,
    LimitError,
    Limits,
    Literal,
    Operation,
    Program,
    Rule,
    String,
    TableOptions,
    Variable,
    certify,
    read_program,
)


def random_program(rng):
    """A stratified clingo program that ends: a computed head is kept within bounds."""
    constants = ["0", "1", "2", "3", "-2", "7", "a", "b", '"a"']
    arities = {f"r{n}": rng.choice([0, 1, 1, 2, 2, 2, 3]) for n in range(6)}
    levels = {name: n // 2 for n, name in enumerate(arities)}

    def atom(name, choices):
        terms = [rng.choice(choices) for _ in range(arities[name])]
        return (f"{name}({','.join(terms)})" if terms else name), terms

    def expression(bound, depth=2):
        if depth == 0 or rng.random() < 0.3:
            return rng.choice([*bound, *bound, "2", "3", "(-2)"])
        # clingo simplifies X+0 and X*1 to X, which has a value even if X is a symbol.
        left, right = expression(bound, depth - 1), rng.choice([*bound, "5", "(-7)"])
        return f"({left}{rng.choice(['+', '-', '*', '/', chr(92)])}{right})"

    lines = [f"#defined {name}/{arity}." for name, arity in arities.items()]
    lines += [atom(name, constants)[0] + "." for name in arities for _ in range(rng.randrange(12))]
    for _ in range(rng.randint(3, 8)):
        head = rng.choice(list(arities))
        body, bound = [], []
        for _ in range(rng.randint(1, 3)):
            name = rng.choice([name for name in arities if levels[name] <= levels[head]])
            text, terms = atom(name, [*"XXXYYYZZ_", rng.choice(constants)])
            body.append(text)
            bound += [term for term in terms if term in "XYZ"]
        if bound and rng.random() < 0.4:
            body.append(f"W = {expression(bound)}, W > -9, W < 9")
            bound += ["W", "W"]
        if bound and rng.random() < 0.5:
            right = rng.choice([rng.choice(bound), rng.choice(constants), expression(bound)])
            sign = rng.choice(["=", "!=", "!=", "<", "<=", ">", ">="])
            body.append(f"{rng.choice(bound)} {sign} {right}")
        lower = [name for name in arities if levels[name] < levels[head]]
        if lower and rng.random() < 0.5:
            body.append("not " + atom(rng.choice(lower), [*bound, "_", rng.choice(constants)])[0])
        rng.shuffle(body)
        lines.append(
            f"{atom(head, [*bound, *bound, rng.choice(constants)])[0]} :- {', '.join(body)}."
        )
    return "\n".join(lines), arities


def model_by_clingo(text, arities):
    clingo = pytest.importorskip("clingo")
    kinds = {
        clingo.SymbolType.Number: lambda symbol: symbol.number,
        clingo.SymbolType.String: lambda symbol: String(symbol.string),
        clingo.SymbolType.Function: lambda symbol: symbol.name,
    }
    control = clingo.Control(["--warn=none"])
    control.add(text)
    control.ground()
    rows = {name: [] for name in arities}
    with control.solve(yield_=True) as models:
        for symbol in next(iter(models)).symbols(shown=True):
            rows[symbol.name].append(tuple(kinds[each.type](each) for each in symbol.arguments))
    return rows


def agrees_with_clingo(seed):
    rng = random.Random(seed)
    text, arities = random_program(rng)
    program, rows = read_program(text, "clingo"), model_by_clingo(text, arities)
    verdict = certify(program, rows)
    assert verdict, f"seed {seed}\n{text}\n{verdict}"
    assert {r.name: r.expected for r in verdict.relations} == {n: len(r) for n, r in rows.items()}
    name = max(rows, key=lambda name: (arities[name] > 0, len(rows[name])))
    dropped, added = rows[name].pop(rng.randrange(len(rows[name]))), (99,) * arities[name]
    rows[name].append(added)
    verdict = certify(program, rows)
    assert [(row.relation, row.row) for row in verdict.missing] == [(name, dropped)]
    assert [(row.relation, row.row) for row in verdict.unsupported] == [(name, added)]


def test_random_programs_agree_with_clingo():
    for seed in range(70):
        agrees_with_clingo(seed)


def test_any_text_can_be_a_name_or_a_constant():
    odd = ["'); DROP TABLE t0; --", 'x" OR "1', "$1", "\0"]
    x, y = Variable(variable='X"; --'), Variable(variable="select")
    rule = Rule(
        head=Atom(symbol="from'", terms=(x, odd[1])),
        body=(Atom(symbol="t0", terms=(x, y)), Atom(symbol="t0", terms=(y, odd[0]))),
        conditions=(Comparison(operator="!=", left=x, right=odd[2]),),
    )
    edges = [(odd[3], odd[1]), (odd[2], odd[1]), (odd[1], odd[0])]
    assert certify(Program(rules=(rule,)), {"from'": [(odd[3], odd[1])]}, {"t0": edges})


def test_repeated_rows_of_three_columns_count_once():
    rows = [(a, b, c) for a in range(4) for b in range(4) for c in range(2) if a != b]
    result = {"p": rows, "q": [(a, b, c) for a, b, c in rows if a > b]}
    program = "p(A,B,C) :- e(A,B,C). p(B,A,C) :- p(A,B,C). q(A,B,C) :- p(A,B,C), not e(A,B,C)."
    verdict = certify(program, result, {"e": 2 * [(a, b, c) for a, b, c in rows if a < b]})
    assert verdict
    assert [relation.expected for relation in verdict.relations] == [24, 12]


EDGES = [0, 1, -1, 7, -7, 2**31, 3037000500, 2**63 - 1, -(2**63) + 1]
OPERATIONS = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda a, b: trunc(Fraction(a, b)),
    "%": lambda a, b: a - b * trunc(Fraction(a, b)),
    "div": operator.floordiv,
    "mod": operator.mod,
}


@pytest.mark.parametrize("numbers", [EDGES[:5], EDGES, [*EDGES, -(2**63), 2**64, -(10**40)]])
@pytest.mark.parametrize("name", OPERATIONS)
def test_arithmetic_is_exact(name, numbers):
    x, y = Variable(variable="X"), Variable(variable="Y")
    head = Atom(symbol="r", terms=(x, y, Operation(operator=name, left=x, right=y)))
    rule = Rule(head=head, body=(Atom(symbol="n", terms=(x,)), Atom(symbol="n", terms=(y,))))
    rows = [(a, b, OPERATIONS[name](a, b)) for a in numbers for b in numbers if b or name in "+-*"]
    assert certify(Program(rules=(rule,)), {"r": rows}, {"n": [(n,) for n in [*numbers, "a"]]})


def test_constants_are_ordered_by_kind_and_then_by_bytes():
    ordered = [-(2**70), -1, 2, 10, "", "10", "2", "Z", "a", "é", "\uffff", "😀"]
    ordered += [String(""), String("a"), Literal("1.5"), Literal("2.5")]
    rows = [(a, b) for position, a in enumerate(ordered) for b in ordered[position + 1 :]]
    facts = {"c": [(constant,) for constant in reversed(ordered)]}
    program, options = "less(X, Y) :- c(X), c(Y), X < Y.", TableOptions(text_order=True)
    assert certify(program, {"less": rows}, facts, table_options=options)


def test_nemo_drops_a_result_past_64_bits():
    text = "n(4611686018427387904). n(3). twice(?X * 2) :- n(?X)."
    assert certify(text, {"twice": [(6,)]}, dialect="nemo")


@pytest.mark.parametrize(
    ("rule", "limits", "message"),
    [
        ("n(X + 1) :- n(X).", Limits(rounds=50), "50 rounds.*--max-rounds"),
        ("n(X + 1) :- n(X).", Limits(facts=50), "50 derived facts.*--max-facts"),
        ("n(X + Y) :- n(X), n(Y).", Limits(computations=9000), "9,000 .*--max-computations"),
        ("n(X * X) :- n(X).", Limits(), "more than 1,000 digits"),
    ],
)
def test_a_program_that_never_stops_hits_a_limit(rule, limits, message):
    with pytest.raises(LimitError, match=message) as error:
        certify(f"n(2).\n{rule}", {"n": []}, limits=limits)
    assert f"`{rule}` (line 2)" in str(error.value)


def test_only_recursion_through_arithmetic_counts_rounds():
    program = "r(0). r(Y) :- r(X), e(X, Y). twice(2 * X) :- r(X)."
    facts, limits = {"e": [(n, n + 1) for n in range(200)]}, Limits(rounds=1, computations=1)
    assert certify(program, {"r": [(n,) for n in range(201)]}, facts, limits=limits)


@pytest.mark.parametrize("value", [0, -1, 1.5, True])
def test_a_limit_is_a_positive_integer(value):
    with pytest.raises(InputError, match="limit on rounds"):
        Limits(rounds=value)
