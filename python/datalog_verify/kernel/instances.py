"""Ask the checker which rule a step uses. A proof does not say, and `check` does not report it."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from datalog_verify.kernel.matching import Query, matches, step_cells, step_terms
from datalog_verify.kernel.models import ProvedModel
from datalog_verify.lowering.binding import atom_variables
from datalog_verify.lowering.problem import Problem
from datalog_verify.model.columns import Fact
from datalog_verify.model.constants import Constant

Shape: TypeAlias = tuple[tuple[str, int], ...]
"""The relations of a step's atom and of its premises."""


class Instance(NamedTuple):
    rule: int
    unsafe_values: list[Constant]
    """Over a finite domain: those of the atoms that the kernel adds to the rule."""


def shape_of(facts: Sequence[Fact]) -> Shape:
    return tuple([(name, len(row)) for name, row in facts])


def rules_by_shape(problem: Problem) -> dict[Shape, list[int]]:
    found: dict[Shape, list[int]] = {}
    for index, rule in problem.rules.items():
        found.setdefault(tuple(a.relation for a in (rule.head, *rule.body)), []).append(index)
    return found


def find_instances(
    model: ProvedModel, problem: Problem, steps: Mapping[int, Sequence[Fact]]
) -> dict[int, Instance]:
    """The first rule that justifies each step, which is given as its atom and its premises.

    `model` must hold the domain, and the facts of what the rules negate.
    """
    by_shape: dict[Shape, list[int]] = {}
    for step, facts in steps.items():
        by_shape.setdefault(shape_of(facts), []).append(step)
    found: dict[int, Instance] = {}
    for shape, rules in rules_by_shape(problem).items():
        for index in rules:
            if waiting := {s: steps[s] for s in by_shape.get(shape, ()) if s not in found}:
                found.update(_instances(model, problem, index, waiting))
    return found


def _instances(
    model: ProvedModel, problem: Problem, index: int, steps: Mapping[int, Sequence[Fact]]
) -> Iterator[tuple[int, Instance]]:
    rule = problem.rules[index]
    guards = problem.guarded(index).body[len(rule.body) :]
    query, unsafe = (
        Query(step_terms(rule), guards, rule.conditions, rule.negated),
        atom_variables(*guards),
    )
    # Where a step leaves a variable open, its first value is enough, so each is asked alone.
    is_open = not set(unsafe).issubset(atom_variables(rule.head))
    for batch in ([step] for step in steps) if is_open else [list(steps)]:
        rows = [step_cells(steps[step]) for step in batch]
        for row, bindings in matches(model, query, rows, unsafe):
            yield batch[row], Instance(index, list(bindings.values()))
