"""What is not covered is refused by name and line, and so is what passes a limit."""

import pytest
from datalog_verify.model.errors import InputError, UnsupportedError
from datalog_verify.readers.programs import read_program

FLOAT = ".decl f(x: float) .decl n(x: number) "

UNSUPPORTED = {
    "plain": [
        ("p(f(X)) :- q(X).", "function symbols"),
        ("p(X + 1.5) :- q(X).", "floats"),
        ("p(N) :- N = #count { X : q(X) }.", "aggregates"),
        ("p; q :- r.", "disjunctive heads"),
        (":- p.", "rules with no head"),
        ("p :- not not q.", "double negations"),
        ("?- p(X).", "queries"),
    ],
    "nemo": [
        ("p(?X, !Y) :- q(?X).", "existential rules"),
        ("p(#count(?X), #max(?X)) :- q(?X).", "several aggregates"),
        ("p(?N) :- q(?X), ?N = #count(?X).", "aggregates in bodies"),
        ("p(#sum(?X)), r(?X + 1) :- q(?X).", "rules with several heads"),
        ("p(isIri(?X)) :- q(?X).", "tests that are used as values"),
        ("p(UCASE(?X)) :- q(?X).", "string functions"),
        ("p(?X) :- q(?X), isDouble(?X).", "built-in functions"),
        ("p(?X * 1.5) :- q(?X).", "floats"),
        ('p(f"{?X + 1}") :- q(?X).', "format strings"),
        ("p(f(1)).", "function symbols"),
        ("p(_:b).", "blank nodes"),
        ('@export p :- turtle{resource="a.ttl"}.', "tables in the format turtle"),
        ("@export p :- csv{limit=3}.", "exports that leave out"),
        ("@import p :- csv{http_headers=1}.", "tables with the option http_headers"),
    ],
    "souffle": [
        ("p(n) :- n = count : { q(_) }.", "aggregates"),
        ("p(n) :- n = sum x : q(x).", "aggregates"),
        ("p([1, 2]).", "records"),
        ("p($A()).", "algebraic data types"),
        ('p(cat(x, "a")) :- q(x).', "string functions"),
        (FLOAT + "f(x + 1) :- f(x).", "floats"),
        (FLOAT + "f(x) :- f(x), y = x, y < 1.", "floats"),
        (FLOAT + "n(as(x, number)) :- f(x).", "conversions"),
        (".decl p(x: number) choice-domain x", "choice domains"),
        ("p(x) <= p(y) :- x < y.", "subsumptive rules"),
        ("p(2 ^ x) :- q(x).", "powers"),
        ("p(x band 1) :- q(x).", "bitwise"),
        (".limitsize p(n=3)", "size limits"),
        (".input p(IO=json)", "tables with IO"),
        ('.pragma "macro" "N=3"', "pragmas"),
    ],
    "clingo": [
        ("{ p(X) } :- q(X).", "choice rules"),
        ("#count { X : p(X) } > 1 :- q.", "aggregates in heads"),
        ("p :- #count { X : q(X) }.", "aggregates that are compared with nothing"),
        ("p :- 1 { q(X) : r(X) }.", "choice rules and aggregates"),
        (":- p.", "integrity constraints"),
        ("p, q :- r.", "disjunctive heads"),
        ("p | q.", "disjunctive heads"),
        ("p(X) : q(X) :- r.", "conditional literals in heads"),
        ("p :- q(1..2) : r.", "pools, intervals and aggregates before"),
        ("-p :- q.", "classically negated"),
        ("p(-a).", "negated symbols"),
        ("p :- not not p.", "double negations"),
        ("p(-f(X)) :- q(X).", "negated symbols"),
        ("p :- q(X), 1 < 1..X < 3.", "intervals in the middle"),
        ("#show X : p(X).", "#show statements"),
        ("#minimize { X : p(X) }.", "optimisation"),
        ("#external p.", "external atoms"),
    ],
    "prolog": [
        (r"p(X) :- \+ q(X), r(X).", "tests and negations that come before"),
        (r"p(X) :- X \= a, r(X).", "tests and negations that come before"),
        (r"p(X) :- (q(X); true), X > 1.", "tests and negations that come before"),
        (r"p :- \+ (X > 1, r(X)).", "tests and negations that come before"),
        ("p(f([X + 1])) :- q(X).", "operators in terms"),
        ("p(Y) :- q(X), Y = X + 1.", "operators in terms"),
        ("p(- 1).", "operators in terms"),
        ("p(-(1)).", "operators in terms"),
        ("p(Y) :- q(X), Y is X / 2.", "divisions with `/`"),
        ("p(X) :- q(X), X < pi.", "floats, atoms and strings"),
        ("p :- q, !.", "cuts"),
        ("p :- (q -> r ; s).", "conditionals"),
        ("p(X) :- q(X), not(a) = X.", "terms that start with not"),
        ("p(f()).", "dicts and compound terms with no arguments"),
        ("p(Y) :- q(X), Y is abs(X).", "arithmetic functions"),
        ("p(L) :- findall(X, q(X), L).", "aggregates"),
        (":- table p(_, min).", "tabling modes"),
        (":- initialization(main).", "directives"),
    ],
}


@pytest.mark.parametrize(
    ("dialect", "text", "feature"),
    [(dialect, *case) for dialect, cases in UNSUPPORTED.items() for case in cases],
)
def test_features_are_named(tmp_path, dialect, text, feature):
    path = tmp_path / "program"
    path.write_text(f"\n\n{text}\n")
    with pytest.raises(UnsupportedError) as refusal:
        read_program(path, dialect)
    assert refusal.value.cause.startswith(feature)
    assert (refusal.value.file, refusal.value.line) == (str(path), 3)


@pytest.mark.parametrize(
    ("dialect", "text", "cause"),
    [
        ("plain", "p(X) :- q(X)", "ends in the middle"),
        ("plain", "p(\x1b[2J).", r"syntax error at `\\u001b"),
        ("plain", "p(\u201ca\u201d).", "straight quotation marks"),
        ("plain", r'p("\q").', "unknown escape"),
        ("plain", r'p("\ud83d\ude00").', "names no character"),
        ("nemo", "p(e:a).", "prefix e: is not defined"),
        ("nemo", "p(1). p(1, 2).", "2 arguments here and 1"),
        ("nemo", "p(9223372036854775808).", "outside the range"),
        ("souffle", FLOAT + "n(9223372036854775808).", "64-bit range"),
        ("souffle", FLOAT + 'n("1").', "where the type is number"),
        ("souffle", FLOAT + "m(1).", "m is not declared"),
        ("souffle", ".type A = B .type B = A .decl p(x: A)", "A is not defined"),
        ("souffle", '#include "other.dl"', "cannot include"),
        ("clingo", "p(2147483648).", "outside the range"),
        ("clingo", "#const a = b. #const b = a. p(a).", "cycle"),
        ("clingo", "%* p.", "has no end"),
    ],
)
def test_mistakes_are_explained(dialect, text, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read_program("\n" + text, dialect)
    assert refusal.value.line == 2


LIMITS = {
    "operators": "p(" + "1+" * 5_000 + "1).",
    "signs": "p(" + "-(" * 5_000 + "1" + ")" * 5_000 + ").",
    "calls": "p(" * 5_000 + "1" + ")" * 5_000 + ".",
    "arity": "p(" + "1," * 1_000 + "1).",
    "length": "p(1) :- " + "q(1)," * 1_000 + "q(1).",
    "alternatives": "p(1) :- " + "(q(1);r(1))," * 60 + "q(1).",
    "digits": "p(" + "9" * 5_000 + ").",
}


@pytest.mark.parametrize("dialect", ["plain", "nemo", "souffle", "prolog"])
@pytest.mark.parametrize("limit", LIMITS)
def test_limits(dialect, limit):
    with pytest.raises(InputError, match="limit of"):
        read_program(LIMITS[limit], dialect)


@pytest.mark.parametrize(
    "text",
    [
        LIMITS["calls"],
        "p(1..2000000000).",
        "p(" + "(1;2)," * 60 + "1).",
        "p :- " + "q(1;2)," * 11 + "r.",
    ],
)
def test_limits_of_pools(text):
    with pytest.raises(InputError, match="limit of"):
        read_program(text, "clingo")
