"""Which variables a rule binds, and an order of its conditions in which it does."""

from collections.abc import Container, Iterable, Iterator, Sequence
from typing import Any

from datalog_verify.model.constants import Constant
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom, Comparison, Compound, Field, Rule, Term, Variable
from datalog_verify.model.rules import ANONYMOUS, requirements, variable_names, variables


def variable(name: str) -> Variable:
    return Variable.model_construct(variable=name)


def comparison(operator: Any, left: Term, right: Term) -> Comparison:
    return Comparison.model_construct(operator=operator, left=left, right=right)


def atom_variables(*atoms: Atom) -> list[str]:
    return [name for atom in atoms for name in variables(*atom.terms)]


def assigned(condition: Comparison, bound: Container[str]) -> str | None:
    """The variable that the condition binds when it is read, if any."""
    if condition.operator == "=" and isinstance(condition.left, Variable):
        return None if condition.left.variable in bound else condition.left.variable
    return None


def read_by(condition: Comparison, bound: Container[str]) -> Iterator[str]:
    """The variables that must be bound before the condition is read."""
    if assigned(condition, bound) is None:
        return variables(condition.left, condition.right)
    return variables(condition.right)


def readable(conditions: Iterable[Comparison], bound: set[str]) -> list[Comparison]:
    """Those that can be read in this order. `bound` gains what they assign."""
    found = []
    for condition in conditions:
        if bound.issuperset(read_by(condition, bound)):
            found.append(condition)
            bound.update(variables(condition.left))
    return found


def unbound_variables(rule: Rule) -> list[str]:
    """The variables that a normal rule reads before they are bound, in the order of reading."""
    bound = set(atom_variables(*rule.body))
    unbound: list[str] = []

    def read(names: Iterable[str]) -> None:
        unbound.extend(name for name in dict.fromkeys(names) if name not in bound)
        bound.update(unbound)

    for condition in rule.conditions:
        read(read_by(condition, bound))
        bound.update(variables(condition.left))
    read(name for name in atom_variables(*rule.negated) if name != ANONYMOUS)
    read(atom_variables(rule.head))
    return unbound


def rule_error(rule: Rule, cause: str, kind: type[InputError] = InputError) -> InputError:
    """An error at the place where the rule was written."""
    if rule.location is None:
        return kind(cause)
    return kind(cause, rule.location.file, rule.location.line)


def unsafe_error(written: Rule, name: str) -> InputError:
    """The refusal of a rule. `name` is from its normal form, where `_` has been renamed."""
    name = name if name in variable_names(written) else ANONYMOUS
    return rule_error(
        written,
        f"the rule for {written.head.relation} is unsafe: no positive atom of its body and no "
        f"assignment binds the variable {name}",
    )


def compare(operator: Any, left: Term, right: Term) -> Comparison:
    if operator == "=" and isinstance(right, Variable) and not isinstance(left, Variable):
        left, right = right, left  # Only a variable on the left can be assigned.
    return comparison(operator, left, right)


def in_binding_order(rule: Rule, fresh: Iterator[Variable]) -> Rule:
    """Each condition comes after those that bind what it reads. Patterns are taken apart.

    One that can refuse the run comes as late as it can, so that the others guard it.
    """
    pending, bound = list(rule.conditions), set(atom_variables(*rule.body))
    ordered: list[Comparison] = []
    may_refuse = False
    while pending:
        waiting: list[Comparison] = []
        is_stuck = True
        for condition in pending:
            if condition.operator == "=" and bound.issuperset(variables(condition.left)):
                turned = compare("=", condition.right, condition.left)
                condition = turned if assigned(turned, bound) is not None else condition
            if not (may_refuse and is_stuck) and requirements(condition.left, condition.right):
                waiting.append(condition)
            elif readable([condition], bound):
                ordered.append(condition)
                is_stuck = False
            elif parts := _taken_apart(condition, bound, fresh):
                waiting += parts
                is_stuck = False
            else:
                waiting.append(condition)
        if is_stuck and may_refuse:
            bound.add(_cause_of_deadlock(waiting, bound))
        pending, may_refuse = waiting, is_stuck and not may_refuse
    return rule.model_copy(update={"conditions": tuple(ordered)})


def _taken_apart(
    condition: Comparison, bound: set[str], fresh: Iterator[Variable]
) -> Sequence[Comparison]:
    """An equation for each argument of a pattern, if the other side is known or has its shape."""
    sides = condition.left, condition.right
    for pattern, other in (sides, sides[::-1]) if condition.operator == "=" else ():
        if not isinstance(pattern, Compound):
            continue
        name, arity = pattern.constructor, len(pattern.terms)
        if isinstance(other, Compound) and (other.constructor, len(other.terms)) == (name, arity):
            return [compare("=", *pair) for pair in zip(pattern.terms, other.terms, strict=True)]
        if bound.issuperset(variables(other)):
            value = other if isinstance(other, Variable | Constant) else next(fresh)
            parts = [] if value is other else [comparison("=", value, other)]
            for at, term in enumerate(pattern.terms):
                field = Field.model_construct(
                    constructor=name, arity=arity, index=at, operand=value
                )
                parts.append(comparison("=", term, field))
            return parts
    return ()


def _cause_of_deadlock(waiting: list[Comparison], bound: set[str]) -> str:
    """The rule is unsafe. Blame a variable that no equation could assign, if there is one."""
    sides = [(c.operator, side) for c in waiting for side in (c.left, c.right)]
    assignable = {s.variable for op, s in sides if op == "=" and isinstance(s, Variable)}
    unbound = [name for _, side in sides for name in variables(side) if name not in bound]
    return min(unbound, key=assignable.__contains__)
