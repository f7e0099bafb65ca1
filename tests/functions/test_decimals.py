"""Plain Datalog orders decimals by value, in every command, and refuses what is in doubt."""

import operator
from fractions import Fraction
from random import Random

import pytest
from datalog_verify import InputError, ProofTree, TableOptions, certify, explain, verify
from datalog_verify.readers.programs import read_atom
from support.tables import write

DEAR = "dear(I) :- price(I, P), P > 100."
PRICES = {"price": [("tea", "3.50"), ("bike", 250), ("lamp", "120.5")]}
TEXT_ORDER = TableOptions(text_order=True)
ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
NUMBERS = [-2, 0, 3, 4, 10, "3.5", "3.50", "3.0", "003", "-0.0", "-1.5", "-.25", "1e1", "9.99"]


def tree(atom, *premises):
    return ProofTree(atom=read_atom(atom, "plain"), children=tuple(map(tree, premises)))


@pytest.mark.parametrize("seed", range(4))
def test_every_order_agrees_with_exact_fractions(seed):
    random, rules, claim = Random(seed), ["m(X) :- n(X).", "m(Y) :- i(X), Y = X * 2 - 1."], {}
    given, whole = random.sample(NUMBERS, 9), random.sample(range(-3, 6), 3)
    values = {*given, *(2 * each - 1 for each in whole)}
    for index, (sign, holds) in enumerate(ORDERS.items()):
        bound = random.choice(["3.5", "3", "-1.50", "10.0"])
        rules.append(f"pair{index}(X, Y) :- m(X), m(Y), X {sign} Y.")
        rules.append(f"bound{index}(X) :- m(X), {bound} {sign} X.")
        rules.append(f"sum{index}(X, Y) :- m(X), i(Y), X {sign} Y / 2 + 2.")
        claim[f"pair{index}"] = [
            (x, y) for x in values for y in values if holds(Fraction(x), Fraction(y))
        ]
        claim[f"bound{index}"] = [x for x in values if holds(Fraction(bound), Fraction(x))]
        claim[f"sum{index}"] = [
            (x, y) for x in values for y in whole if holds(Fraction(x), int(y / 2) + 2)
        ]
    verdict = certify("\n".join(rules), {**claim, "m": values}, {"n": given, "i": whole})
    assert verdict and not verdict.notes, verdict


def test_wrong_rows_and_explanations_keep_their_spelling():
    verdict = certify(DEAR, {"dear": ["tea", "bike"]}, PRICES)
    assert [row.atom for row in verdict.unsupported] == ["dear(tea)"]
    assert [step.atom for step in verdict.proof_steps] == ['price(lamp, "120.5")', "dear(lamp)"]
    assert explain(DEAR, "dear(lamp)", PRICES).steps[-1].tests == ('"120.5" > 100',)
    assert explain(DEAR, "dear(tea)", PRICES).attempts[0].fails_at == '"3.50" > 100'


def test_proofs_are_checked_by_value():
    lamp, tea = tree("dear(lamp)", "price(lamp, 120.5)"), tree("dear(tea)", "price(tea, 3.50)")
    assert verify(DEAR, lamp, PRICES)
    assert 'is false for P = "3.50"' in verify(DEAR, tea, PRICES).failure.reason
    assert verify(DEAR, tea, PRICES, table_options=TEXT_ORDER)
    assert not verify(DEAR, tea, assume_leaves=True)
    missing = verify(DEAR, tree("dear(bike)", "price(bike, 250)"), PRICES, complete=True).failure
    assert missing.premises == ('price(lamp, "120.5")',)


def test_a_saved_certificate_keeps_its_order(tmp_path):
    as_text, by_value = tmp_path / "text", tmp_path / "value"
    everything = {"dear": ["tea", "bike", "lamp"]}
    first = certify(DEAR, everything, PRICES, table_options=TEXT_ORDER, save=as_text, hashes=True)
    second = certify(DEAR, {"dear": ["bike", "lamp"]}, PRICES, save=by_value, hashes=True)
    assert first and second and first.hashes.program != second.hashes.program
    assert b'"order"' not in as_text.read_bytes()  # as earlier releases wrote it
    for options in (None, TEXT_ORDER):
        assert verify(None, as_text, complete=True, table_options=options).steps > 4
        assert all(
            verify(None, p, complete=True, table_options=options) for p in tmp_path.iterdir()
        )
    assert not verify(DEAR, as_text, PRICES)


@pytest.mark.parametrize(
    ("rule", "cell", "cause"),
    [
        (DEAR, "n/a", "the cell 'n/a' in column 2 is no number"),
        (DEAR, "", "the empty cell in column 2 is no number"),
        ("c(I, P) :- price(I, P). dear(I) :- c(I, P), 9.5 < P.", "$5", "the cell '$5'"),
        ("dear(I) :- price(I, P), price(_, Q), P > Q.", "n/a", "the cell 'n/a'"),
        ("dear(I) :- price(I, P), P * 2 > 100.", "70.5", "'70.5' in column 2 is a decimal"),
        ("dear(I) :- price(I, P), P != 0.", "0.00", "'0.00' in column 2 equals in value"),
        ('dear(I) :- price(I, P), P > "1.2.3".', "1.10", "'1.10' in column 2 is a number"),
    ],
)
def test_a_cell_in_doubt_is_named(rule, cell, cause, tmp_path):
    rows = "bike,250\n\nhat,7\n" if "1.2.3" not in rule else "bike,1.2.4\n\nhat,2.0.0\n"
    (file,) = write(tmp_path, {"price.csv": f"{rows}tea,{cell}\n"})
    for run in (
        lambda **options: certify(rule, {"dear": []}, file, **options),
        lambda **options: explain(rule, "dear(bike)", file, **options),
        lambda **options: verify(rule, tree("price(hat, 7)"), file, **options),
    ):
        with pytest.raises(InputError, match="--text-order") as error:
            run()
        assert cause in error.value.cause
        assert (error.value.file, error.value.line) == (str(file), 4)
        run(table_options=TEXT_ORDER)


def test_text_that_no_comparison_meets_does_no_harm():
    facts = {"has": [("a", "price", "9.5"), ("b", "price", 20), ("c", "price", "n/a")]}
    facts["has"] += [("a", "name", "x"), ("b", "name", "y")]
    program = """dear(I) :- has(I, price, P), P > 10, P != "n/a".
        before(I, J) :- has(I, name, M), has(J, name, N), M < N."""
    verdict = certify(program, {"dear": ["b"], "before": [("a", "b")]}, facts)
    assert verdict and not verdict.notes


def test_the_programs_own_symbols_come_after_integers_with_a_note():
    verdict = certify("p(1). p(a). q(X) :- p(X), X > 5.", {"q": ["a"]})
    assert verdict and "a is no number" in verdict.notes[0]
