"""The leaves that `--assume-leaves` takes on trust."""

from datalog_verify.kernel.instances import find_instances
from datalog_verify.kernel.models import model_of
from datalog_verify.lowering.binding import atom_variables, readable, unbound_variables
from datalog_verify.lowering.domain import DOMAIN
from datalog_verify.lowering.problem import Problem
from datalog_verify.model.columns import Steps, Words
from datalog_verify.model.programs import Aggregate, Rule
from datalog_verify.model.rules import aggregates_of
from datalog_verify.options import Options


def unjustified_leaves(steps: Steps, problem: Problem, options: Options) -> list[Words]:
    """The leaves that are not given, and that no rule without a body could yield."""
    vocabulary = problem.vocabulary
    given = {(vocabulary.relations[t.relation], *row) for t in problem.database for row in t}
    domain = vocabulary.relations.get(DOMAIN)  # A saved certificate has leaves of it.
    pairs = zip(steps.each_atom(vocabulary), steps.premise_counts, strict=True)
    listed = dict.fromkeys(atom for atom, premises in pairs if not premises)
    leaves = [leaf for leaf in listed if leaf not in given and leaf[0] != domain]
    affirmed = {index: _affirmed(rule) for index, rule in problem.rules.items()}
    bodiless = {
        index: rule
        for index, rule in affirmed.items()
        if not rule.body and not unbound_variables(rule.model_copy(update={"body": (rule.head,)}))
    }
    if not bodiless:
        return leaves
    facts = {place: [vocabulary.decode(leaf)] for place, leaf in enumerate(leaves)}
    with model_of(problem.restricted(()), options.checker, options.limits) as nothing:
        yielded = find_instances(nothing, problem._replace(rules=bodiless), facts)
    return [leaf for place, leaf in enumerate(leaves) if place not in yielded]


def _affirmed(rule: Rule) -> Rule:
    """What a rule negates or aggregates is for the check to judge."""
    conditions = rule.conditions
    if aggregates_of(rule):
        others = (each for each in conditions if not isinstance(each.right, Aggregate))
        conditions = tuple(readable(others, set(atom_variables(rule.head))))
    return rule.model_copy(update={"negated": (), "conditions": conditions})
