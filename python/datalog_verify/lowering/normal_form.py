"""Bring rules into the form that the kernel reads. This is trusted code.

In a normal rule, atoms hold only constants and variables, `_` occurs only in negated atoms, and
the conditions are in an order in which each reads bound variables, but for one that it assigns.
"""

from collections.abc import Container, Iterable
from itertools import count
from typing import Any

from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import (
    Atom,
    Comparison,
    Operation,
    Program,
    Rule,
    Term,
    Variable,
    Within,
)
from datalog_verify.model.rules import ANONYMOUS, is_fact, variable_names, variables


def normalise(program: Program, *, allow_unsafe: bool = False) -> tuple[Rule, ...]:
    """One normal rule for each of the program's rules, in the same order.

    An unsafe rule is refused, unless `allow_unsafe` leaves that to the kernel.
    """
    return tuple(
        rule if is_fact(rule) else _normal_rule(rule, allow_unsafe) for rule in program.rules
    )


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


def unbound_variables(rule: Rule) -> list[str]:
    """The variables that a normal rule reads before they are bound, in the order of reading."""
    bound = set(atom_variables(*rule.body))
    unbound: list[str] = []

    def read(names: Iterable[str]) -> None:
        unbound.extend(name for name in dict.fromkeys(names) if name not in bound)
        bound.update(unbound)

    for condition in rule.conditions:
        target = assigned(condition, bound)
        if target is None:
            read(variables(condition.left, condition.right))
        else:
            read(variables(condition.right))
            bound.add(target)
    read(name for name in atom_variables(*rule.negated) if name != ANONYMOUS)
    read(atom_variables(rule.head))
    return unbound


def rule_error(rule: Rule, cause: str) -> InputError:
    """An error at the place where the rule was written."""
    if rule.location is None:
        return InputError(cause)
    return InputError(cause, rule.location.file, rule.location.line)


def unsafe_error(written: Rule, name: str) -> InputError:
    """The refusal of a rule. `name` is from its normal form, where `_` has been renamed."""
    name = name if name in variable_names(written) else ANONYMOUS
    return rule_error(
        written,
        f"the rule for {written.head.relation} is unsafe: no positive atom of its body and no "
        f"assignment binds the variable {name}",
    )


def _normal_rule(rule: Rule, allow_unsafe: bool) -> Rule:
    taken = variable_names(rule)
    fresh = (variable(f"_{n}") for n in count(1) if f"_{n}" not in taken)

    def named(term: Term) -> Term:
        if isinstance(term, Operation):
            return term.model_copy(update={"left": named(term.left), "right": named(term.right)})
        if isinstance(term, Within):
            return term.model_copy(update={"operand": named(term.operand)})
        return next(fresh) if isinstance(term, Variable) and term.variable == ANONYMOUS else term

    conditions = [_compare(c.operator, named(c.left), named(c.right)) for c in rule.conditions]

    def flat(atom: Atom, *, negated: bool = False) -> Atom:
        terms = list(atom.terms)
        for position, term in enumerate(terms):
            if isinstance(term, Operation | Within):
                terms[position] = next(fresh)
                conditions.append(_compare("=", terms[position], named(term)))
            elif not negated:
                terms[position] = named(term)
        unchanged = all(new is old for new, old in zip(terms, atom.terms, strict=True))
        return atom if unchanged else atom.model_copy(update={"terms": tuple(terms)})

    body = tuple(map(flat, rule.body))
    negated = tuple(flat(atom, negated=True) for atom in rule.negated)
    head = flat(rule.head)
    ordered = _in_binding_order(conditions, set(atom_variables(*body)))
    normal = rule.model_copy(
        update={"head": head, "body": body, "negated": negated, "conditions": ordered}
    )
    if not allow_unsafe and (unbound := unbound_variables(normal)):
        raise unsafe_error(rule, unbound[0])
    return normal


def _compare(operator: Any, left: Term, right: Term) -> Comparison:
    if operator == "=" and isinstance(right, Variable) and not isinstance(left, Variable):
        left, right = right, left  # Only a variable on the left can be assigned.
    return comparison(operator, left, right)


def _in_binding_order(pending: list[Comparison], bound: set[str]) -> tuple[Comparison, ...]:
    ordered = []
    while pending:
        waiting = []
        for condition in pending:
            if condition.operator == "=" and bound.issuperset(variables(condition.left)):
                turned = _compare("=", condition.right, condition.left)
                condition = turned if assigned(turned, bound) is not None else condition
            target = assigned(condition, bound)
            read = (condition.left, condition.right) if target is None else (condition.right,)
            if bound.issuperset(variables(*read)):
                ordered.append(condition)
                bound.update(variables(condition.left))
            else:
                waiting.append(condition)
        if len(waiting) == len(pending):
            bound.add(_cause_of_deadlock(waiting, bound))
        pending = waiting
    return tuple(ordered)


def _cause_of_deadlock(waiting: list[Comparison], bound: set[str]) -> str:
    """The rule is unsafe. Blame a variable that no equation could assign, if there is one."""
    sides = [(c.operator, side) for c in waiting for side in (c.left, c.right)]
    assignable = {s.variable for op, s in sides if op == "=" and isinstance(s, Variable)}
    unbound = [name for _, side in sides for name in variables(side) if name not in bound]
    return min(unbound, key=assignable.__contains__)
