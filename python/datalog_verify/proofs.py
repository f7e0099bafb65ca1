"""The public proof models. Here, above the reports, they learn to draw themselves in Jupyter."""

from collections import Counter

from datalog_verify.model.programs import Atom
from datalog_verify.model.proofs import (
    Inference,
    OrderedProofGraph,
    ProofGraph,
    ProofTree,
    Step,
    leaves_first,
)
from datalog_verify.readers.spelling import spell_atom
from datalog_verify.reports.graph import Caption, Graph
from datalog_verify.reports.report import Counts, Report, count

__all__ = ["Inference", "OrderedProofGraph", "ProofGraph", "ProofTree", "Step"]

_PLAIN = Caption("unchecked")
_DANGLING = Caption("fault", "a premise is not a step of the proof")

_Steps = list[tuple[Atom, list[int]]]


def _in_notebook(proof: ProofTree | ProofGraph | OrderedProofGraph) -> str:
    from datalog_verify.reports.page import fragment

    return fragment(_report(proof))


for _kind in (ProofTree, ProofGraph, OrderedProofGraph):
    _kind._repr_html_ = _in_notebook  # type: ignore[union-attr]


def _report(proof: ProofTree | ProofGraph | OrderedProofGraph) -> Report:
    if isinstance(proof, ProofTree):
        steps = _of_tree(proof)
    elif isinstance(proof, ProofGraph):
        steps = _of_graph(proof)
    else:
        steps = [(step.atom, list(step.premises)) for step in proof.steps]
    graph = Graph()
    for atom, premises in steps:
        real = [premise for premise in premises if 0 <= premise < len(steps)]
        graph.add(spell_atom(atom, "plain"), _PLAIN if real == premises else _DANGLING, real)
    graph.roots = graph.unused()
    counts = sorted(Counter(atom.relation for atom, _ in steps).items())
    return Report(
        "proof",
        None,
        f"{count(len(steps), 'step')}, drawn without a check",
        counts=Counts(("proof steps",), {str(relation): (n,) for relation, n in counts}),
        graph=graph,
    )


def _of_tree(tree: ProofTree) -> _Steps:
    nodes = list(leaves_first([tree]))
    index = {id(node): position for position, node in enumerate(nodes)}
    return [(node.atom, [index[id(child)] for child in node.children]) for node in nodes]


def _of_graph(proof: ProofGraph) -> _Steps:
    inferences = [inference for inference in proof.inferences if inference.premises]
    steps: _Steps = [(inference.atom, []) for inference in inferences]
    index = {atom: position for position, (atom, _) in reversed(list(enumerate(steps)))}
    for atom in (atom for each in proof.inferences for atom in (each.atom, *each.premises)):
        if index.setdefault(atom, len(steps)) == len(steps):
            steps.append((atom, []))
    for inference, (_, premises) in zip(inferences, steps, strict=False):
        premises += map(index.__getitem__, inference.premises)
    return steps
