"""Proofs in the form in which Soufflé prints them: other orders, bare symbols, optimised rules."""

import json

import pytest
from datalog_verify import TableOptions, UnsupportedError, verify

EDGES = ".decl e(a:number, b:number) e(1, 2). e(2, 3). e(3, 1). e(3, 3). .decl n(a:number) n(2). "
PAIRS = EDGES + ".decl q, c(a:number, b:number) "


def proof(folder, conclusion, leaves, kept="e"):
    children = [{"axiom": leaf} for leaf in leaves]
    tree = {"premises": conclusion, "rule-number": "(R1)", "children": children}
    rules = [{"rule-number": "(R1)", "rule": f"q(x) :- \n   {name}(x)."} for name in kept]
    (path := folder / "proof.json").write_text(json.dumps({"proof": tree, "rules": rules}))
    return path


@pytest.mark.parametrize(
    ("rule", "conclusion", "leaves"),
    [
        ("q(z, x) :- e(w, w), e(z, x).", "q(1, 2)", ["e(1, 2)", "e(3, 3)"]),
        ("q(0, 0) :- e(x, _), e(y, _), x > y.", "q(0, 0)", ["e(1, 2)", "e(2, 3)", "2 > 1"]),
        ("q(0, 0) :- e(x, _), e(y, _), z = x - y, z = 1.", "q(0, 0)", ["e(1, 2)", "e(2, 3)"]),
        ("q(0, x - y) :- e(x, _), e(y, _).", "q(0, 1)", ["e(1, 2)", "e(2, 3)"]),
        ("q(0, 0) :- e(x + 1, _), e(x, _).", "q(0, 0)", ["e(1, 2)", "e(2, 3)"]),
        ("q(0, 0) :- e(x, _), e(_, _), !n(x).", "q(0, 0)", ["e(2, 3)", "e(1, 2)", "!n(1)"]),
        ("q(x, 0) :- e(x, _), e(x, y), !n(y). q(x, 0) :- e(x, _).", "q(1, 0)", ["e(1, 2)"]),
        ("q(x, z) :- e(x, y), e(x, z), y = z.", "q(1, 2)", ["e(1, 2)"]),
        (
            "q(0, 0) :- n(x), e(y, _), x < y. q(0, 0) :- e(y, _), n(x).",
            "q(0, 0)",
            ["n(2)", "e(1, 2)"],
        ),
    ],
)
def test_premises_may_come_in_any_order(tmp_path, rule, conclusion, leaves):
    assert verify(PAIRS + rule, proof(tmp_path, conclusion, leaves))
    assert not verify(PAIRS + rule, proof(tmp_path, conclusion, [*leaves, "e(3, 1)"]))


def test_an_equivalence_is_reflexive_in_one_step(tmp_path):
    program = ".decl q(a:number, b:number) eqrel q(1, 2)."
    assert verify(program, proof(tmp_path, "q(1, 1)", ["q(1, 2)"]))


@pytest.mark.parametrize("leaf", ["e(1, 2)", "+?exists_c()"])
def test_a_proof_of_the_optimised_program_names_the_flag(tmp_path, leaf):
    program = PAIRS + "c(x, y) :- e(x, y). q(x, y) :- c(x, y)."
    with pytest.raises(
        UnsupportedError, match=r"optimised.*--disable-transformers=RemoveRelationCop"
    ):
        verify(program, proof(tmp_path, "q(1, 2)", [leaf]))


def test_a_wrong_step_is_not_blamed_on_the_optimiser(tmp_path):
    program = PAIRS + "c(x, y) :- e(x, y). q(x, y) :- c(x, y)."
    assert not verify(program, proof(tmp_path, "q(1, 2)", ["e(1, 2)"], kept="ec"))


def test_symbols_are_printed_bare(tmp_path):
    program = ".decl e, q(a:symbol, b:symbol) q(x, y) :- e(x, y)."
    path = proof(tmp_path, 'q("a", "b", "\r\1")', ['e("a", "b", "\r\1")'])
    text = path.read_text().replace("\\r", "\r").replace("\\u0001", "\1")
    path.write_bytes(text.encode())
    assert verify(program, path, {"e": [('a", "b', "\r\1")]})


@pytest.mark.parametrize("as_engine", [True, False])
def test_symbols_are_bytes(tmp_path, as_engine):
    program = ".decl e, f, q(a:symbol) .input e, f q(x) :- e(x), f(_)."
    (tmp_path / "e.facts").write_bytes(b"\xe9\n")
    (tmp_path / "f.facts").write_bytes("ü\n".encode())
    path = proof(tmp_path, 'q("E")', ['e("E")', 'f("U")'], kept="ef")
    path.write_bytes(path.read_bytes().replace(b"E", b"\xe9").replace(b"U", "ü".encode()))
    assert verify(program, path, tmp_path, table_options=TableOptions(as_engine=as_engine))
