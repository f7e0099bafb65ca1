"""What `explain` found. Facts and rules are text, spelled as the program's dialect writes them."""

import typing
from collections import Counter
from collections.abc import Iterator, Sequence

from datalog_verify.model.programs import Location, Model
from datalog_verify.reports.graph import GIVEN, TEST, Caption, Graph, by_rule, place_of
from datalog_verify.reports.records import Hashes, ProofStep
from datalog_verify.reports.report import Counts, Detail, Outline, Report, count, first_names
from datalog_verify.reports.verdicts import Reported

_HOLDS = Caption("derived", "holds")


class ExplainedStep(ProofStep):
    """A step that the kernel accepted."""

    relation: str
    """Its name and arity, as in `path/2`."""
    tests: tuple[str, ...] = ()
    """The rule's conditions and negated atoms, with the values of this step."""


class Attempt(Model):
    """How far one rule gets toward a fact that does not hold."""

    rule: str
    location: Location | None = None
    premises: tuple[int, ...] = ()
    """The premises that hold, as indices into `Explanation.steps`."""
    tests: tuple[str, ...] = ()
    """The conditions and negated atoms that hold."""
    kind: typing.Literal["head", "premise", "condition", "negation"]
    fails_at: str
    """The part of the rule that fails, with the values found up to there."""
    reason: str
    blocker: int | None = None
    """The step that proves what a failed negated atom denies."""
    deeper: tuple["Attempt", ...] = ()
    """The attempts at the failed premise, where they are followed."""


class Explanation(Reported):
    """True only if the kernel accepted a proof of the fact.

    If it is false, the kernel proved the relations in `complete` complete, and the fact absent.
    """

    verdict: typing.Literal["holds", "does-not-hold"]
    atom: str
    steps: tuple[ExplainedStep, ...] = ()
    """The proof, which ends in the fact; or the proofs of all that holds in `attempts`."""
    attempts: tuple[Attempt, ...] = ()
    """If the fact does not hold, one for each rule that derives its relation."""
    complete: dict[str, int]
    """The relations that the kernel proved complete, each with its number of facts."""
    notes: tuple[str, ...] = ()
    hashes: Hashes | None = None

    def __bool__(self) -> bool:
        return self.verdict == "holds"

    def report(self) -> Report:
        steps, complete = Counter(step.relation for step in self.steps), self.complete
        columns = ("proof steps", "facts, if complete") if complete else ("proof steps",)
        names = sorted({*steps, *complete})
        rows = {name: (steps[name], complete.get(name))[: len(columns)] for name in names}
        graph = _graph(self, with_proofs=True)
        return Report(
            self.verdict.replace("-", " "),
            bool(self),
            self.atom,
            list(_details(self)),
            counts=Counts(columns, rows),
            outlines=[Outline(graph if self else _graph(self, with_proofs=False))],
            graph=graph,
            graph_title="Proof" if self else "Why not",
        )


def add_steps(graph: Graph, steps: Sequence[ExplainedStep]) -> list[int]:
    """Add the steps, and return the node of each."""
    nodes: list[int] = []
    for step in steps:
        premises = [nodes[premise] for premise in step.premises]
        premises += (graph.add(test, TEST) for test in step.tests)
        nodes.append(graph.add(step.atom, by_rule(step.rule, step.location), premises))
    return nodes


def add_attempts(graph: Graph, attempts: Sequence[Attempt], proofs: Sequence[int]) -> list[int]:
    """Add a node for each rule that was tried. `proofs` has the node of each step."""
    nodes = []
    for attempt in attempts:
        premises = [proofs[premise] for premise in attempt.premises]
        premises += (graph.add(test, TEST) for test in attempt.tests)
        below = add_attempts(graph, attempt.deeper, proofs)
        below += () if attempt.blocker is None else (proofs[attempt.blocker],)
        failure = Caption("fault", f"FAILS: {attempt.reason}")
        premises.append(graph.add(attempt.fails_at, failure, below))
        place = place_of(attempt.location)
        nodes.append(graph.add(attempt.rule, Caption("rule", place and f"({place})"), premises))
    return nodes


def _graph(explanation: Explanation, *, with_proofs: bool) -> Graph:
    graph = Graph()
    if with_proofs:
        proofs = add_steps(graph, explanation.steps)
    else:
        steps = explanation.steps
        proofs = [graph.add(step.atom, _HOLDS if step.rule else GIVEN) for step in steps]
    if explanation:
        graph.focus = proofs[-1]
    else:
        attempts = add_attempts(graph, explanation.attempts, proofs)
        note = "is not given, and no rule " + ("yields it" if attempts else "derives its relation")
        graph.focus = graph.add(explanation.atom, Caption("fault", note), attempts)
    graph.roots = [graph.focus]
    return graph


def _details(explanation: Explanation) -> Iterator[Detail]:
    if explanation:
        yield Detail("proof", [f"{count(len(explanation.steps), 'step')}, checked"])
    if explanation.complete:
        yield Detail("complete", [first_names(list(explanation.complete))])
    yield from (Detail("note", [note]) for note in explanation.notes)
