"""Read a rule's patterns in the direction that a question needs, so that it fails at an atom."""

from collections.abc import Iterator, Sequence

from datalog_verify.lowering.binding import assigned, comparison, read_by
from datalog_verify.model.programs import Comparison, Compound, Field, Term, Variable
from datalog_verify.model.rules import compound, is_constant, subterms, variables


def is_structural(condition: Comparison) -> bool:
    """Whether it only builds or matches a value. With its values filled in, it says nothing."""
    parts = (*subterms(condition.left), *subterms(condition.right))
    return (
        condition.operator == "="
        and isinstance(condition.right, Compound | Field)
        and all(isinstance(p, Compound | Field | Variable) or is_constant(p) for p in parts)
    )


def implied(conditions: Sequence[Comparison]) -> list[Comparison]:
    """Assignments that take apart what the conditions build, and build what they take apart."""
    found: list[Comparison] = []
    arguments: dict[tuple[Term, str, int], dict[int, Term]] = {}
    for each in (condition for condition in conditions if condition.operator == "="):
        if isinstance(field := each.right, Field):
            shape = field.operand, field.constructor, field.arity
            arguments.setdefault(shape, {})[field.index] = each.left
        elif isinstance(each.right, Compound) and isinstance(each.left, Variable):
            found += _parts(each.right, each.left)
    for (value, name, arity), terms in arguments.items():
        if len(terms) == arity:
            found.append(
                comparison("=", value, compound(name, map(terms.__getitem__, range(arity))))
            )
    return found


def assignable(assignments: Sequence[Comparison], bound: set[str]) -> Iterator[Comparison]:
    """Those that give a further variable its value, in turn. `bound` gains it."""
    while ready := [a for a in assignments if assigned(a, bound) and bound >= {*read_by(a, bound)}]:
        bound.update(variables(ready[0].left))
        yield ready[0]


def _parts(pattern: Term, value: Term) -> Iterator[Comparison]:
    if isinstance(pattern, Variable):
        yield comparison("=", pattern, value)
    elif isinstance(pattern, Compound):
        name, arity = pattern.constructor, len(pattern.terms)
        for index, term in enumerate(pattern.terms):
            field = Field.model_construct(constructor=name, arity=arity, index=index, operand=value)
            yield from _parts(term, field)
