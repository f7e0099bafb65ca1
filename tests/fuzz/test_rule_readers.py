"""What is printed reads back the same, and damaged rules never crash a reader."""

import pytest
from datalog_verify.lowering.normal_form import normalise
from datalog_verify.model.constants import Literal, String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Program
from datalog_verify.model.rules import is_fact
from datalog_verify.readers.dialects import language_of
from datalog_verify.readers.dialects.nemo.literals import XSD, nemo_tagged, nemo_typed
from datalog_verify.readers.literals import single_float
from datalog_verify.readers.programs import read_atom, read_program
from datalog_verify.readers.spelling import spell_fact, spell_rule
from support.campaign import Campaign
from support.texts import PIECES, damaged

DIALECTS = ["plain", "nemo", "souffle", "clingo", "prolog"]


def random_constant(rng, dialect):
    text = "".join(rng.choices(PIECES, k=rng.randrange(4)))
    bits = 31 if dialect in ("souffle", "clingo") else rng.choice([8, 63, 200])
    integer = rng.randrange(-(2**bits), 2**bits)
    real = rng.uniform(-1, 1) * 10.0 ** rng.randrange(-30, 30)
    others = {
        "plain": [text],
        "nemo": [
            *(text, String(text), nemo_tagged(text, "en"), nemo_typed(text, "http://t")),
            *(nemo_typed(repr(real), XSD + kind) for kind in ("double", "float")),
        ],
        "souffle": [text, single_float(repr(real))],
        "clingo": [String(text), rng.choice(["a", "_b", "c'", "nota"])],
        "prolog": [text, String(text), Literal(repr(real))],
    }
    return rng.choice([integer, *others[dialect]])


@pytest.mark.parametrize("dialect", DIALECTS)
def test_facts_read_back(dialect):
    campaign = Campaign(f"facts in {dialect}")
    rng = campaign.random
    for _ in campaign.rounds(300):
        row = tuple(random_constant(rng, dialect) for _ in range(rng.randint(1, 3)))
        text = spell_fact("p", row, dialect)
        assert text.isprintable()
        assert read_atom(text, dialect).terms == row
        assert read_program(text + ".", dialect).rules[0].head.terms == row
        scanned = language_of(dialect).conventions.ground_atoms(f"{text} {text}.")
        assert list(scanned) == [("p", row)] * 2


OPERATORS = {
    "plain": ("+ - * / rem mod div", "= != < <= > >=", "not "),
    "nemo": ("+ - * /", "= != < <= > >=", "~"),
    "souffle": ("+ - * / %", "= != < <= > >=", "!"),
    "clingo": ("+ - * / \\", "= != < <= > >=", "not "),
    "prolog": ("+ - * // rem mod div", "=:= =\\= < =< > >=", "\\+ "),
}


def random_rule(rng, dialect):
    arithmetic, comparisons, negation = OPERATORS[dialect]
    x, y = ("?X", "?Y") if dialect == "nemo" else ("X", "Y")

    def expression(depth):
        if depth == 0 or rng.random() < 0.3:
            return rng.choice([x, y, "2", "-3"])
        text = f"{expression(depth - 1)} {rng.choice(arithmetic.split())} {expression(depth - 1)}"
        return rng.choice([text, f"({text})", f"-({text})"])

    goals = [f"q({x}, {y}, _)"]
    for _ in range(rng.randrange(4)):
        comparison = f"{expression(3)} {rng.choice(comparisons.split())} {expression(3)}"
        goals.append(rng.choice([comparison, f"{negation}r({x}, _)", f"r({y}, 1)"]))
    return f"p({x if dialect == 'prolog' else expression(2)}) :- {', '.join(goals)}."


@pytest.mark.parametrize("dialect", DIALECTS)
def test_rules_read_back(dialect):
    campaign = Campaign(f"rules in {dialect}")
    rng = campaign.random
    for _ in campaign.rounds(80):
        (rule,) = read_program(random_rule(rng, dialect), dialect).rules
        text = spell_rule(rule, dialect)
        (again,) = read_program(text, dialect).rules
        assert again == rule, text


SAMPLES = {
    "plain": 'e(a, "b", -1). p(X, Y + 1), q :- (e(X, Y, _); r), not s(X), X % 2 = 0. #show p/2.',
    "nemo": """@prefix e: <h/>. @base <b/>. @parameter $n = 1. @source s[2]: load-csv("s").
        @import t :- dsv{resource="t", delimiter=";", format=(int, skip), ignore_headers=true}.
        p(e:a, "1"^^e:t), q(REM(?X, $n)) :- t(?X), ~s(?X, ?Y), ?X < 2. @export p :- csv{}.""",
    "souffle": """.type T <: unsigned .type U = T | T
        .decl p, q(x: U, y: float) .decl e(x: T, y: T) eqrel
        .input p(columns="1:0", delimiter=",") .output q .pragma "legacy"
        p(1, 2). q(as(x, T) + 1u, 0.5) :- p(x, _), !(q(x, 1); x > 2). .plan 0: (1)
        e(min(x, 1), x ^ 2) :- e(x, _).""",
    "clingo": """#const n = 2 * 2. %* c *% p(1..n; a, ("s"; -1)). #defined r/1. #show. #show q/1.
        q(-X) :- p(X); not r(X \\ 2), 1 < X < n, #true.""",
    "prolog": """:- table p/1, 'q r'/2. q('a''\\x41\\', "s", -1.5).
        p(Y) :- (q(X, _, Z); true, X = 1), \\+ r(X, W), Y is -X mod 2, X @< Y.""",
}


def read_and_print(text, dialect):
    try:
        program = read_program(text, dialect)
    except InputError as error:
        assert error.line is not None and str(error).isprintable(), text
        raise
    assert all(spell_rule(rule, dialect).isprintable() for rule in program.rules), text
    assert Program.model_validate(program.model_dump(warnings="error")) == program, text
    return normalise(program, allow_unsafe=True)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_damaged_programs_are_read_or_refused(dialect):
    campaign = Campaign(f"programs in {dialect}")
    for _ in campaign.rounds(250):
        campaign.attempt(read_and_print, damaged(campaign.random, SAMPLES[dialect]), dialect)
    campaign.finish("read", "refused")


@pytest.mark.parametrize("dialect", DIALECTS)
def test_the_scanner_of_atoms_agrees_with_the_grammar(dialect):
    campaign = Campaign(f"atoms in {dialect}")
    rng = campaign.random
    for _ in campaign.rounds(200):
        rows = [[random_constant(rng, dialect) for _ in range(2)] for _ in range(2)]
        text = damaged(rng, " ".join(spell_fact("p", row, dialect) + "." for row in rows))
        scanned = campaign.attempt(list, language_of(dialect).conventions.ground_atoms(text))
        program = campaign.attempt(read_program, text, dialect)
        if scanned is not None and program is not None:
            parsed = [(rule.head.symbol, rule.head.terms) for rule in program.rules]
            assert scanned == parsed and all(map(is_fact, program.rules)), text
    campaign.finish("read", "refused")
