"""The proof models as ordered steps."""

from collections.abc import Sequence
from typing import cast

from datalog_verify.model.columns import Steps, Vocabulary, Words
from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom
from datalog_verify.model.proofs import OrderedProofGraph, ProofGraph, ProofTree, leaves_first
from datalog_verify.model.rules import is_ground
from datalog_verify.readers.proofs import GRAPH, ORDERED_GRAPH, TREE, Certificate
from datalog_verify.readers.proofs.ordering import GraphSteps, TreeSteps, step_index
from datalog_verify.readers.syntax.lexicon import Lexicon


def read_models(proofs: object, vocabulary: Vocabulary, lexicon: Lexicon) -> Certificate | None:
    """The steps of a graph, a tree or a sequence of trees; None for anything else."""

    def encode(atom: Atom) -> Words:
        if not is_ground(atom):
            raise InputError(f"a proof holds constants only, unlike {lexicon.spell_atom(atom)}")
        return vocabulary.encode(atom.symbol, cast("Sequence[Constant]", atom.terms))

    if isinstance(proofs, OrderedProofGraph):
        steps = Steps()
        for step in proofs.steps:
            steps.append(encode(step.atom), [*map(step_index, step.premises)])
        return Certificate(ORDERED_GRAPH, steps)
    if isinstance(proofs, ProofGraph):
        graph = GraphSteps()
        for inference in proofs.inferences:
            graph.add(encode(inference.atom), map(encode, inference.premises))
        return Certificate(GRAPH, graph.ordered())
    trees = [proofs] if isinstance(proofs, ProofTree) else proofs
    if not isinstance(trees, list) or not all(isinstance(tree, ProofTree) for tree in trees):
        return None
    collected = TreeSteps()
    step_of: dict[int, int] = {}
    for node in leaves_first(trees):
        children = [step_of[id(child)] for child in node.children]
        step_of[id(node)] = collected.add(encode(node.atom), children)
    return Certificate(TREE, collected.steps)
