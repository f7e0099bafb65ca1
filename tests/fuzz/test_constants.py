"""Distinct constants never merge, on any route from a user's input into the kernel.

Each route is given a constant `a`, and is asked to accept `b` in its place.
"""

import csv
import json

import pytest
from datalog_verify import (
    Literal,
    ProofTree,
    Rule,
    String,
    TableOptions,
    certify,
    evaluate,
    solve,
    unify,
    verify,
)
from datalog_verify.model.wire import encode_term
from datalog_verify.readers.first_order.printing import spell_symbol
from datalog_verify.readers.spelling import spell_constant
from support import cases, reference
from support.campaign import Campaign, request_bytes, send
from support.reference import atom
from support.texts import PIECES

# A parser of machine integers that tests for overflow too late wraps the first of these to 1.
WRAPPING = [10 * 2**62 + 1, -10 * 2**62 - 11, 100 * 2**62 + 1]
PAIRS = [
    *((1, 1 + 2**bits) for bits in (8, 32, 63, 64, 128)),
    *((1, WRAPPING[0]), (-11, WRAPPING[1]), (1, WRAPPING[2])),
    *((2**62, -(2**62)), (2**62 - 1, 2**62), (2**63, -(2**63)), (2**53, 2**53 + 1), (-1, -2)),
    (10**300, 10**300 + 1),
    *((1, "1"), (7, "007"), (0, "-0"), (1, "+1"), (1, "1.0"), (10, "1_0"), (1, "\u0661")),
    *(("a", "a\0"), ("a\0b", "a\0c"), ("", "\0"), ("a", "a "), ("a", "A"), ("a", "\ufeffa")),
    *(("\U0001f600", "\ud83d\ude00"), ("\ud800", "\ud801"), ("\udc80", "\x80")),
    *(("\ud800", "\ufffd"), ("\udcc3\udca9", "\xe9"), ("\U00010041", "A"), ("\u0141", "A")),
    *(("\xe9", "e\u0301"), ("\u212b", "\xc5"), ("\ufb01", "fi"), ("\xdf", "ss")),
    *(("\n", "\\n"), ("A", "\\u0041"), ("a", '"a"'), ("a", "'a'"), ("a", "<a>"), ("\\", "\\\\")),
    *(("a\nb", "a\r\nb"), ("a\rb", "a\nb"), ("x" * 5_000 + "a", "x" * 5_000 + "b")),
    *(("a", String("a")), ("a", Literal("a")), (String("1"), Literal("1")), (1, String("1"))),
    *((String("a"), "\x01a"), (String("a"), '{"string":"a"}')),
]
COPY = "p(X) :- e(X)."
AS_WRITTEN = TableOptions(header=False, empty_rows=True)


class CannotHold(Exception):
    """The route has no way to write one of the constants."""


def need(holds):
    if not holds:
        raise CannotHold


def is_plain(*constants):
    return all(isinstance(constant, int | str) for constant in constants)


def is_text(*constants):
    """Whether a file in a Unicode encoding can hold them."""
    text = "".join(map(str, constants))
    return is_plain(*constants) and not any("\ud800" <= c <= "\udfff" for c in text)


def is_cell(*constants):
    return is_text(*constants) and all(c not in ("1", "") for c in constants)


def proof_of(b):
    return [(("e", b), []), (("p", b), [0])]


def facts_and_proof_models(a, b, _):
    return verify(COPY, reference.as_ordered_graph(proof_of(b)), [atom(("e", a))])


def rule_models(a, b, _):
    rules = [Rule(head=atom(("e",))), Rule(head=atom(("p", a)), body=[atom(("e",))])]
    tree = ProofTree(atom=atom(("p", b)), children=[ProofTree(atom=atom(("e",)))])
    return verify(reference.as_program(rules), tree)


def rows(a, b, _):
    return certify(COPY, {"p": [(b,)]}, {"e": [(a,)]})


def comparisons(a, b, _):
    program, options = "same :- e(X, Y), X <= Y, X >= Y.", TableOptions(text_order=True)
    return certify(program, [atom(("same",))], {"e": [(a, b)]}, table_options=options)


def tables(a, b, folder):
    need(is_cell(a, b))
    with open(folder / "p.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file, quoting=csv.QUOTE_NONNUMERIC).writerow([b])
    return certify(COPY, folder / "p.csv", {"e": [(a,)]}, table_options=AS_WRITTEN)


def published_json(a, b, folder):
    need(is_cell(a, b) and (a == b or b not in ('"a"', "'a'")))  # converters add quotes at will
    (folder / "proof.json").write_text(cases.trees_json(proof_of(b)))
    return verify(COPY, folder / "proof.json", [atom(("e", a))])


def saved_certificate(a, b, folder):
    certify(COPY, {"p": []}, {"e": [(b,)]}, save=folder / "saved")
    return verify(COPY, folder / "saved", {"e": [(a,)]}, complete=True)


def in_dialect(dialect, convert):
    def route(a, b, folder):
        a, b = (spell_constant(convert(constant), dialect) for constant in (a, b))
        (folder / "out").write_text(f"p({b}).", encoding="utf-8")
        return certify(f"e(0). p({a}) :- e(0).", folder / "out", dialect=dialect)

    route.__name__ = f"{dialect}_text"
    return route


def as_it_is(constant):
    need(is_text(constant))
    return constant


def in_32_bits(constant):
    need(isinstance(as_it_is(constant), str) or abs(constant) < 2**31)
    return constant


def for_clingo(constant):
    return String(constant) if isinstance(in_32_bits(constant), str) else constant


def plain_request(a, b, _):
    request = {"facts": [["e", encode_term(a)]], "steps": [{"atom": ["e", encode_term(b)]}]}
    return send(request_bytes({"command": "check", **request}))[0] == 0


def escaped_trees_request(a, b, _):
    need(is_text(a, b))
    request = {"facts": [["e", a]], "trees": [{"atom": ["e", b]}]}
    return send(json.dumps({"version": 1, "command": "check", **request}).encode())[0] == 0


def relation_names(a, b, _):
    need(isinstance(a, str) and isinstance(b, str))
    return verify("", ProofTree(atom=atom((b,))), [atom((a,))])


def unification(a, b, _):
    need(is_text(a, b))
    return unify(f"f({spell_symbol(a)}) = f({spell_symbol(b)})")


def resolution(a, b, _):
    need(is_text(a, b))
    return solve(f"p({spell_symbol(a)}).", f"p({spell_symbol(b)})")


def finite_models(a, b, _):
    need(is_plain(a, b))
    return evaluate({"relations": {"e": [[a, b]]}}, "exists X. e(X, X)")


ROUTES = [
    *(facts_and_proof_models, rule_models, rows, comparisons, tables, published_json),
    *(saved_certificate, plain_request, escaped_trees_request, relation_names),
    *(in_dialect(dialect, as_it_is) for dialect in ("plain", "nemo", "prolog")),
    *(in_dialect("souffle", in_32_bits), in_dialect("clingo", for_clingo)),
    *(unification, resolution, finite_models),
]


def random_pair(random):
    if random.random() < 0.5:
        a = random.choice([0, 1, -1, random.randrange(-99, 99)])
        step = random.choice([-1, 1]) * random.choice([1, 2, 10, 100]) << random.randint(30, 65)
        return a, a + step
    pieces = random.choices(PIECES, k=2)
    a = "".join(["x", *pieces, "y"])
    pieces.insert(random.randint(0, 2), random.choice(PIECES))
    return a, "".join(["x", *pieces, "y"])


@pytest.mark.parametrize("route", ROUTES, ids=lambda route: route.__name__)
def test_distinct_constants_never_merge(route, tmp_path):
    campaign = Campaign(f"constants, {route.__name__}")
    for a, b in [*PAIRS, *(random_pair(campaign.random) for _ in campaign.rounds(2))]:
        try:
            assert not route(a, b, tmp_path), (a, b)
            campaign.tally["apart"] += 1
            if campaign.tally["apart"] % 4 == 0:
                assert route(b, b, tmp_path), b
                campaign.tally["equal"] += 1
        except CannotHold:
            continue
    campaign.finish("apart", "equal")


@pytest.mark.parametrize("wrapping", WRAPPING)
def test_the_checker_prints_an_integer_as_it_was_given(wrapping):
    variable = {"variable": "X"}
    _, answer = send(request_bytes({"command": "unify", "equations": [[[variable], [wrapping]]]}))
    assert answer["bindings"] == [[[variable], [wrapping]]]
