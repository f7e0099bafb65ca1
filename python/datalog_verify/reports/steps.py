"""The graph of the steps that the kernel was given, or found."""

from array import array
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import accumulate, islice

from datalog_verify.kernel.instances import find_instances, rules_by_shape, shape_of
from datalog_verify.kernel.models import ProvedModel
from datalog_verify.lowering.domain import DOMAIN
from datalog_verify.lowering.problem import Problem
from datalog_verify.model.columns import Fact, Steps
from datalog_verify.readers.spelling import spell_fact, spell_rule
from datalog_verify.reports.excerpts import PAGE_STEPS, choose, users_of
from datalog_verify.reports.graph import GIVEN, Caption, Graph, Node, by_rule

_ASSUMED = Caption("assumed", "assumed, not proved")
_UNCHECKED = Caption("unchecked", "not checked")
_ACCEPTED = Caption("derived", "derived")


def graph_of_steps(
    steps: Steps,
    problem: Problem,
    known: Callable[[], ProvedModel],
    *,
    fault: tuple[int, Caption] | None = None,
    assumed: Collection[str] = (),
    most: int = PAGE_STEPS,
) -> Graph:
    """`fault` is the step at which the kernel stopped, with what to say about it.

    `known` gives the facts of what the rules negate.
    """
    size, vocabulary = len(steps), problem.vocabulary
    starts = array("Q", accumulate(steps.premise_counts, initial=0))
    hidden = _domain_steps(steps, problem)

    def premises(step: int) -> list[int]:
        listed = steps.premises[starts[step] : starts[step + 1]]
        return [premise for premise in listed if premise < size and premise not in hidden]

    bad, verdict = fault or (size, _UNCHECKED)
    first = [bad, *islice(users_of(bad, size, premises), most // 10)] if bad < size else []
    excerpt = choose(size, premises, first, most)
    atoms = enumerate(steps.each_atom(vocabulary))
    facts = {step: vocabulary.decode(atom) for step, atom in atoms if step in excerpt.position}
    accepted = {
        step: [facts[each] for each in (step, *premises(step))]
        for step in facts
        if step < bad and (step in excerpt.opened or not premises(step))
    }
    captions = {bad: verdict} | _captions(accepted, problem, known)
    graph = Graph(focus=excerpt.position.get(bad))
    for step, fact in facts.items():
        label, below = spell_fact(*fact, problem.program.dialect), premises(step)
        caption = captions.get(step, _ACCEPTED if step < bad else _UNCHECKED)
        if step < bad and not below and label in assumed:
            caption = _ASSUMED
        graph.nodes.append(excerpt.node(step, Node(label, caption, below)))
    skipped = {excerpt.position.get(step) for step in hidden}
    graph.roots = [root for root in graph.unused() if root not in skipped]
    graph.remarks += excerpt.remarks(" The verdict and the counts are about all of it.")
    return graph


def _domain_steps(steps: Steps, problem: Problem) -> set[int]:
    """The finite domain is no part of the user's rules."""
    if problem.domain is None:
        return set()
    code, atoms = problem.vocabulary.relations[DOMAIN], steps.each_atom(problem.vocabulary)
    return {step for step, atom in enumerate(atoms) if atom[0] == code}


def _captions(
    steps: Mapping[int, Sequence[Fact]], problem: Problem, known: Callable[[], ProvedModel]
) -> dict[int, Caption]:
    """For accepted steps, each given as its atom and its premises: the rule that it uses."""
    program, vocabulary, candidates = problem.program, problem.vocabulary, rules_by_shape(problem)
    of_rule = {
        index: by_rule(spell_rule(program.rules[index], program.dialect), rule.location)
        for index, rule in problem.rules.items()
    }
    contested = (table for table in problem.database if (table.relation,) in candidates)
    given = {(vocabulary.relations[table.relation], *row) for table in contested for row in table}
    captions, doubtful = {}, {}
    for step, facts in steps.items():
        rules = candidates.get(shape_of(facts), ())
        if len(facts) == 1 and (not rules or vocabulary.encode(*facts[0]) in given):
            captions[step] = GIVEN
        elif len(rules) == 1:
            captions[step] = of_rule[rules[0]]
        else:
            doubtful[step] = facts
    found = find_instances(known(), problem, doubtful) if doubtful else {}
    return captions | {step: of_rule[instance.rule] for step, instance in found.items()}
