"""Soufflé's functors, aggregates and constructed values. The rows are those that Soufflé gives."""

import pytest
from datalog_verify import (
    Atom,
    InputError,
    ProofTree,
    TableOptions,
    UnsupportedError,
    certify,
    explain,
    verify,
)

FACTS = """
.type P = [a: number, s: symbol]
.type L = [s: symbol, rest: L]
.type T = Leaf {} | Node {p: P, t: T}
.decl e(a: number, b: number)
e(1, 1). e(1, 2). e(2, 2). e(3, 2).
.decl f, o(a: number)
f(1). f(2). f(3).
"""


def sized(bits):
    return {"table_options": TableOptions(word_size=bits)}


@pytest.mark.parametrize(
    ("rule", "values"),
    [
        ("o(count : e(_, _)).", [4]),
        ("o(sum x : e(x, _)).", [7]),
        ("o(sum x : { e(x, _), f(x) }).", [6]),
        ("o(sum x : { e(x, y), f(x) }).", [7]),
        ("o(count : { e(x, _), f(x) }).", [3]),
        ("o(sum (x + 1) : e(x, _)).", [11]),
        ("o(sum x : { e(x, _), y = range(0, 2) }).", [12]),
        ("o(n) :- f(x), n = sum x : e(x, _).", [7]),
        ("o(n) :- f(x), n = count : { e(_, x) }.", [1, 3, 0]),
        ("o(n) :- f(x), n = min y : { e(y, x), y > 1 }.", [2]),
        ("o(n) :- f(x), n = count : { x > 1 }.", [0, 1]),
        ("o(w) :- 2 = max y : e(w, y).", [1, 2, 3]),
        ("o(x * y) :- _ = min x + y : e(x, y).", [1]),
        ("o(max c : { f(x), c = count : e(_, x) }).", [3]),
        ("o(-2 ^ 2). o(bnot 1 + 1). o(6 band 3 bor 8). o(-7 bshr 1).", [-4, -1, 10]),
        ("o(2 land -1). o(2 lxor 3). o(lnot 0 + 4). o(2 ^ (x - 1)) :- f(x).", [1, 0, 5, 2, 4]),
        ('o(strlen("é" + "a")). o(to_number(cat("-", to_string(5)))).', [3, -5]),
        ('o(x) :- f(x), contains("b", substr("abc", x - 1, -1)).', [1, 2]),
        ("o(range(3, 0)). o(range(10, 15, 2)). o(range(x, 2)) :- f(x).", [1, 2, 3, 10, 12, 14]),
        ('o(a) :- t = $Node([7, "s"], $Leaf()), t = $Node([a, _], _).', [7]),
    ],
)
def test_values(rule, values):
    assert certify(FACTS + rule, {"o": values})
    assert not certify(FACTS + rule, {"o": values[1:]})


@pytest.mark.parametrize("bits", [32, 64])
def test_words_wrap_once_their_size_is_known(bits):
    top = 2 ** (bits - 1)
    for rule, value in {
        "o(x bshl -1) :- e(x, 1).": -top,
        "o(-x bshru 1) :- e(x, 1).": top - 1,
        "o(to_number(bnot 0u / 2)).": top - 1,
        "o(as(1 - 2u, number)).": -1,
    }.items():
        assert certify(FACTS + rule, {"o": [value]}, **sized(bits))
        assert not certify(FACTS + rule, {"o": []})
    assert certify(FACTS + f"o(sum {top - 1} : f(_)).", {"o": [top - 3]}, **sized(bits))


def test_an_unknown_word_size_must_not_matter():
    assert certify(FACTS + "o(to_number(bnot 0u band 7)).", {"o": [7]})
    for rule, value in {"o(1 bshl 33).": 2, "o(sum 2147483647 : f(_)).": 2**31 - 3}.items():
        with pytest.raises(InputError, match="--word-size"):
            certify(FACTS + rule, {"o": [value]})


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("o(mean x : f(x)).", "means"),
        ("o(w) :- 2 = max y : { e(w, z), e(z, y) }.", "a witness and a further local"),
        ("o(w) :- 1 = count : { f(x), x > min y : e(y, w) }.", "witnesses of nested"),
        ("o(x) :- 1 = min x : f(x).", "witnesses that are the aggregated"),
        ("o(count : { e(x, _), e(x, _) }).", "repeat an atom"),
        ("o(n) :- f(x), n = sum x + 1 : e(x, _).", "also occurs elsewhere"),
        ("o(n) :- a = 1, n = count : { e(a + a, _) }.", "an equation ties"),
        ("o(n) :- f(b), a = b + b, n = count : e(a, _).", "an equation ties"),
        ('o(to_number("12ab")).', "not a decimal number"),
        ('o(strlen(substr("é", 1, 1))).', "cut a character"),
        ('o(ord("a")).', "ordinals"),
        ("o(x ^ -1) :- f(x).", "exponent below 0"),
        ("o(range(0, 5, x - 1)) :- f(x).", "the step 0"),
        ("o(0 land 1 / (x - 1)) :- f(x).", "divisions by zero"),
        ("o(1) :- $Leaf() < $Leaf().", "by order"),
        ("o(nil).", "a record stands where the type is number"),
        ("o(1) :- $Node(nil) = $Leaf().", "1 fields here and 2"),
    ],
)
def test_refusals(rule, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        certify(FACTS + rule, {"o": []})
    assert refusal.value.line == 9


@pytest.mark.parametrize(
    ("lacking", "feature"),
    [
        ("id(autoinc()) :- f(_).", "counters"),
        ("id($) :- f(_).", "counters"),
        (".functor g(x: number): number stateful id(@g(1)).", "user-defined functors"),
        ("choice-domain a, (a) id(x) :- f(x).", "choice domains"),
        ("id(x) :- f(x). id(x) <= id(y) :- x < y.", "subsumptive rules"),
        ("id(x) :- f(x). .limitsize id(n=1)", "size limits"),
    ],
)
def test_what_is_not_covered_matters_only_where_it_is_needed(lacking, feature):
    text = FACTS + f".decl id(a: number) {lacking} o(1). .output o, id\n"
    assert certify(text, {"o": [1]})
    one = ProofTree(atom=Atom(symbol="id", terms=(1,)))
    for attempt in (
        lambda: certify(text, {"id": []}),
        lambda: certify(text + "o(2) :- 0 < count : id(_).", {"o": [1]}),
        lambda: certify(text + ".output f o(2) :- !id(7).", {"o": [1]}),
        lambda: explain(text, "id(1)"),
        lambda: verify(text, [one]),
    ):
        with pytest.raises(UnsupportedError, match=feature):
            attempt()


def test_functors_nest_up_to_a_limit():
    with pytest.raises(InputError, match="limit of 64 levels"):
        certify(FACTS + f"o({'lnot ' * 50} 1).", {"o": [1]})


@pytest.mark.parametrize(
    ("kind", "given", "written", "wrong"),
    [
        ("P", "[ 1 ,a b]", "[1, a b]", "[1, a]"),
        ("L", '["f(a, b)", ["int[]", nil]]', "[f(a, b), [int[], nil]]", "[f(a, b), nil]"),
        ("T", "$Node(nil,$Leaf)", "$Node(nil, $Leaf)", "$Leaf"),
    ],
)
def test_constructed_values_in_tables(tmp_path, kind, given, written, wrong):
    text = FACTS + f".decl i, copy(v: {kind}) .input i .output copy\ncopy(v) :- i(v)."
    (facts := tmp_path / "i.facts").write_text(given + "\n")
    (result := tmp_path / "copy.csv").write_text(written + "\n")
    assert certify(text, result, facts, save=tmp_path / "saved")
    assert verify(None, tmp_path / "saved", complete=True)
    assert certify(text, {"copy": [given]}, facts)
    result.write_text(wrong + "\n")
    assert not certify(text, result, facts)
    result.write_text("[1, 2\n")
    with pytest.raises(InputError, match=r"copy\.csv:1"):
        certify(text, result, facts)


def test_a_record_with_two_readings_is_refused(tmp_path):
    text = """.type S = [a: symbol, b: symbol] .decl o(s: S) .output o
        o(["a, b", "c"]). o(["a", "b, c"])."""
    (result := tmp_path / "o.csv").write_text("[a, b, c]\n")
    with pytest.raises(UnsupportedError, match="two ways"):
        certify(text, result)


def test_questions_and_proofs_are_spelled_as_in_programs():
    text = FACTS + ".decl p(v: P, t: T)\np([n, substr(to_string(n), 0, 1)], $Leaf()) :- f(n)."
    assert 'p([1, "1"], $Leaf())' in str(explain(text, 'p([1, "1"], $Leaf())'))
    assert not explain(text, "p(nil, $Leaf())")
