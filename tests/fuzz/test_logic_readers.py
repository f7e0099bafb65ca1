"""Damaged terms, Prolog programs, answers, formulas and models get a verdict or a refusal."""

import json
from contextlib import suppress

from datalog_verify import LimitError, evaluate, solve, unify
from datalog_verify.readers.first_order.syntax import read_term, spell_term
from support.campaign import Campaign, damaged_bytes, damaged_json
from support.terms import random_term
from support.texts import damaged

EQUATIONS = "f(X, [a, 'b c'|T], -1) = f({Y}, [Y, _, 0'a], -1), X = {Z}. % c\nW = 0x1f"
PROGRAM = ":- dynamic r/0.\np([], 'a\\n'). p([H|T], X) :- (q(H) ; r), p(T, X), X = _.\nq(1)."
FORMULA = "forall X Y. less(X, Y) & not X = zero -> (exists Z. next(Z) >= X | less(_, 'a')) % c"
MODEL = {
    "domain": [0, 1, "a"],
    "relations": {"less": [[0, 1], [1, "a"]], "even": [0], "raining": False},
    "functions": {"zero": 0, "next": [[0, 1], [1, "a"], ["a", 0]]},
}


def read_twice(text):
    term = read_term(text)
    assert read_term(spell_term(term)) == term, text


def test_terms_read_back():
    campaign = Campaign("terms")
    random = campaign.random
    pieces = [*"()[]{}|,.'\\ -=aX_0\n%", ":-", "f(", "0'", "/*", "*/", "mod", "\\x", ". "]
    for _ in campaign.rounds(700):
        term = random_term(random, 3)
        text = spell_term(term)
        assert text.isprintable() and read_term(text) == term, text
        campaign.attempt(read_twice, damaged(random, text + "  ."))
        campaign.attempt(read_twice, "".join(random.choices(pieces, k=random.randint(1, 7))))
    campaign.finish("read", "refused")


def test_damaged_equations():
    campaign = Campaign("equations")
    for _ in campaign.rounds(150):
        text = damaged(campaign.random, EQUATIONS)
        assert str(campaign.attempt(unify, text)).replace("\n", "").isprintable(), text
    campaign.finish("yes", "no", "refused")


def test_damaged_prolog():
    campaign = Campaign("Prolog")
    for _ in campaign.rounds(150):
        texts = [PROGRAM, "p([1, A], B)"]
        at = campaign.random.randrange(2)
        texts[at] = damaged(campaign.random, texts[at])
        with suppress(LimitError):
            campaign.attempt(solve, *texts, max_answers=3, max_steps=200)
    campaign.finish("yes", "no", "refused")


def test_damaged_formulas_and_models(tmp_path):
    campaign = Campaign("formulas and models")
    random, file = campaign.random, tmp_path / "model.json"
    for _ in campaign.rounds(70):
        campaign.attempt(evaluate, MODEL, damaged(random, FORMULA))
        campaign.attempt(evaluate, damaged_json(random, MODEL), FORMULA)
        file.write_bytes(damaged_bytes(random, json.dumps(MODEL).encode()))
        campaign.attempt(evaluate, file, FORMULA)
    campaign.finish("yes", "refused")
