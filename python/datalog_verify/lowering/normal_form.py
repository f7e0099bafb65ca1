"""Bring rules into the form that the kernel reads. This is trusted code.

In a normal rule, atoms hold only constants and variables, `_` occurs only in negated atoms, and
the conditions are in an order in which each reads bound variables, but for one that it assigns.
An interval or an aggregate is the whole right side of an equation with a variable.
"""

from collections.abc import Callable, Mapping
from functools import cache
from itertools import count

from datalog_verify.lowering.aggregates import Tallies
from datalog_verify.lowering.binding import (
    in_binding_order,
    unbound_variables,
    unsafe_error,
    variable,
)
from datalog_verify.lowering.flattening import flattened
from datalog_verify.lowering.strata import stratify
from datalog_verify.model.constants import Relation
from datalog_verify.model.programs import Atom, Program, Rule, Tally
from datalog_verify.model.rules import is_fact, variable_names


def normalise(program: Program, *, allow_unsafe: bool = False) -> tuple[Rule, ...]:
    """One normal rule for each of the program's rules, in the same order.

    An unsafe rule is refused, unless `allow_unsafe` leaves that to the kernel.
    """
    strata = cache(lambda: stratify(rule for rule in program.rules if not is_fact(rule)))
    return tuple(
        rule if is_fact(rule) else _normal_rule(index, rule, strata, allow_unsafe)
        for index, rule in enumerate(program.rules)
    )


def _normal_rule(
    index: int, rule: Rule, strata: Callable[[], Mapping[Relation, int]], allow_unsafe: bool
) -> Rule:
    def is_lower(atom: Atom) -> bool:
        return strata().get(atom.relation) != strata()[rule.head.relation]

    taken = variable_names(rule)
    fresh = (variable(f"_{n}") for n in count(1) if f"_{n}" not in taken)
    normal = in_binding_order(flattened(rule, fresh), fresh)
    if not allow_unsafe and (unbound := unbound_variables(normal)):
        raise unsafe_error(rule, unbound[0])
    if any(isinstance(condition.right, Tally) for condition in normal.conditions):
        return Tallies(index, rule, fresh, is_lower).defined(normal)
    return normal
