"""A proof a million steps deep overflows no stack."""

import copy
import gc
import pickle

import pytest
from datalog_verify import Atom, ProofTree, verify

DEPTH = 1_000_000
RULES = "p. p :- p."
LABEL = '{"symbol":"p","terms":[]}'


def chain(depth, bottom="p"):
    atom, tree = Atom(symbol="p"), ProofTree(atom=Atom(symbol=bottom))
    for _ in range(depth - 1):
        tree = ProofTree(atom=atom, children=(tree,))
    return tree


@pytest.fixture
def no_collection():
    gc.disable()
    yield
    gc.enable()


def test_a_deep_tree_in_a_file(cli, tmp_path):
    nested = f'{{"node":{{"label":{LABEL},"children":[' * DEPTH + "]}}" * DEPTH
    (tmp_path / "deep.json").write_text(f'{{"trees":[{nested}]}}')
    (tmp_path / "rules.dl").write_text(RULES)
    result = cli("check", "deep.json", "--program", "rules.dl", cwd=tmp_path)
    assert result.stdout.startswith("valid: 1,000,000 steps")


def test_a_deep_model_is_checked_printed_and_freed(no_collection):
    tree = chain(DEPTH)
    verdict = verify(RULES, tree)
    assert (verdict.verdict, verdict.steps) == ("valid", DEPTH)
    assert len(repr(tree)) + len(str(tree)) < 10_000
    del tree


def test_deep_models_are_compared_copied_and_pickled():
    tree, same, other = chain(5000), chain(5000), chain(5000, "q")
    assert (tree == same, tree == other, hash(tree) == hash(same)) == (True, False, True)
    assert pickle.loads(pickle.dumps(tree)) == copy.deepcopy(tree) == tree


def test_a_long_chain_and_a_long_cycle_in_a_graph():
    atoms = [{"symbol": "n", "terms": [{"constant": str(n)}]} for n in range(20_001)]
    edges = [{"vertex": atoms[n], "predecessors": [atoms[n - 1]]} for n in range(20_000, 0, -1)]
    rules = "n(0). n(X + 1) :- n(X)."
    assert verify(rules, {"graph": {"edges": edges}})
    edges.append({"vertex": atoms[0], "predecessors": [atoms[-1]]})
    verdict = verify(rules, {"graph": {"edges": edges}})
    assert (verdict.failure.kind, len(verdict.failure.cycle)) == ("cycle", 20_002)
    assert len(str(verdict)) < 500
