"""The graph of the steps that the kernel was given."""

from array import array
from collections.abc import Collection, Sequence
from itertools import accumulate, islice

from datalog_verify.kernel.questions import Question
from datalog_verify.lowering.domain import DOMAIN
from datalog_verify.lowering.instances import KnownFacts, match_step
from datalog_verify.model.columns import Fact
from datalog_verify.model.constants import Relation
from datalog_verify.model.programs import Atom, Program
from datalog_verify.readers.spelling import spell_fact, spell_rule
from datalog_verify.reports.excerpts import PAGE_STEPS, choose, users_of
from datalog_verify.reports.graph import GIVEN, Caption, Graph, Node, by_rule

_ASSUMED = Caption("assumed", "assumed, not proved")
_UNCHECKED = Caption("unchecked", "not checked")
_ACCEPTED = Caption("derived", "derived")


def graph_of_steps(
    question: Question,
    program: Program,
    *,
    fault: tuple[int, Caption] | None = None,
    assumed: Collection[str] = (),
    most: int = PAGE_STEPS,
) -> Graph:
    """`fault` is the step at which the kernel stopped, with what to say about it."""
    steps, vocabulary = question.steps, question.vocabulary
    size = len(steps)
    starts = array("Q", accumulate(steps.premise_counts, initial=0))
    hidden = _domain_steps(question)

    def premises(step: int) -> list[int]:
        listed = steps.premises[starts[step] : starts[step + 1]]
        return [premise for premise in listed if premise < size and premise not in hidden]

    bad, verdict = fault or (size, _UNCHECKED)
    first = [bad, *islice(users_of(bad, size, premises), most // 10)] if bad < size else []
    excerpt = choose(size, premises, first, most)
    atoms = enumerate(steps.each_atom(vocabulary))
    facts = {step: vocabulary.decode(atom) for step, atom in atoms if step in excerpt.position}
    rules = _Rules(question, program)
    graph = Graph(focus=excerpt.position.get(bad))
    for step, fact in facts.items():
        label, below = spell_fact(*fact, program.dialect), premises(step)
        if step >= bad:
            caption = verdict if step == bad else _UNCHECKED
        elif not below and label in assumed:
            caption = _ASSUMED
        elif below and step not in excerpt.opened:
            caption = _ACCEPTED
        else:
            caption = rules.caption(fact, [facts[premise] for premise in below])
        graph.nodes.append(excerpt.node(step, Node(label, caption, below)))
    skipped = {excerpt.position.get(step) for step in hidden}
    graph.roots = [root for root in graph.unused() if root not in skipped]
    graph.remarks += excerpt.remarks(" The verdict and the counts are about all of it.")
    return graph


def _domain_steps(question: Question) -> set[int]:
    """The finite domain is no part of the user's rules."""
    code = question.vocabulary.relations.get(DOMAIN)
    if question.domain is None or code is None:
        return set()
    atoms = enumerate(question.steps.each_atom(question.vocabulary))
    return {step for step, atom in atoms if atom[0] == code}


class _Rules:
    """Finds the rule that an accepted step uses, which the kernel does not report."""

    def __init__(self, question: Question, program: Program) -> None:
        self._rules = question.sent_rules
        self._given = KnownFacts(lambda: question.database, question.vocabulary)
        self._known = KnownFacts(lambda: question.database + question.proved, question.vocabulary)
        self._captions: dict[int, Caption] = {}
        self._by_shape: dict[tuple[Relation, ...] | tuple[tuple[str, int], ...], list[int]] = {}
        for index, rule in self._rules.items():
            written = program.rules[index]
            self._captions[index] = by_rule(spell_rule(written, program.dialect), written.location)
            shape = tuple(atom.relation for atom in (rule.head, *rule.body))
            self._by_shape.setdefault(shape, []).append(index)

    def caption(self, fact: Fact, premises: Sequence[Fact]) -> Caption:
        shape = tuple([(name, len(row)) for name, row in (fact, *premises)])
        candidates = self._by_shape.get(shape, [])
        if not premises and (not candidates or self._is_given(fact)):
            return GIVEN
        if len(candidates) == 1:
            return self._captions[candidates[0]]
        for index in candidates:
            bindings = match_step(self._rules[index], fact, premises)
            if bindings is not None and self._known.allow(self._rules[index], bindings):
                return self._captions[index]
        return _ACCEPTED

    def _is_given(self, fact: Fact) -> bool:
        return self._given.find(Atom.model_construct(symbol=fact[0], terms=fact[1]), {}) is not None
