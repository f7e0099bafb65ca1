"""Rules that notice where an engine's integers would wrap around. This is trusted code.

The kernel computes exactly. So each operation is bounded, and hidden rules derive an alarm from
each match in which one leaves its bounds, unless a part of the body that does not read the result
rejects that match. While there is no alarm, bounded, exact and wrapping arithmetic agree.
"""

from collections.abc import Iterator, Sequence

from datalog_verify.lowering.binding import assigned, atom_variables, comparison, variable
from datalog_verify.model.programs import (
    Atom,
    Comparison,
    Interval,
    Operation,
    Rule,
    Term,
    Within,
    Wrap,
)
from datalog_verify.model.rules import operands, requirements, variables, with_operands

_UNKNOWN = 1 << 65
"""Stands for a value that was computed from an overflow. No engine's word holds it."""


def calculates(*conditions: Comparison) -> bool:
    sides = (side for condition in conditions for side in (condition.left, condition.right))
    return any(isinstance(part, Operation) for side in sides for part in _watched(side))


def bounded(rule: Rule, word: range) -> Rule:
    """The normal rule, which no longer applies where an operation overflows."""
    conditions = tuple(_bounded_condition(condition, word) for condition in rule.conditions)
    return rule.model_copy(update={"conditions": conditions})


def alarm_rules(rule: Rule, word: range, alarm: str) -> Iterator[Rule]:
    """Rules that derive the fact `alarm` exactly if the safe, normal rule overflows.

    After each condition, one relation holds the suspects: the matches in which an operation has
    overflowed, and that nothing has rejected so far.
    """
    joined = set(atom_variables(*rule.body))
    passed: list[Comparison] = []
    pending: list[Comparison] = []
    for condition in rule.conditions:
        is_plain = not calculates(condition) and not requirements(condition.left, condition.right)
        is_filter = is_plain and joined.issuperset(_variables(condition))
        (passed if is_filter else pending).append(_bounded_condition(condition, word))
    bound = set(joined)
    suspects: tuple[Atom, ...] = ()
    for place, condition in enumerate(pending, 1):
        target = assigned(condition, bound)
        computed = sorted((bound - joined).intersection(_variables(condition)))
        bound.update(_variables(condition))
        live = bound.intersection([*_variables(*pending[place:]), *atom_variables(*rule.negated)])
        head = _atom(f"{alarm}.{place}", sorted(live))
        spoilt = [] if target is None else [_is_unknown(target)]
        overflows = list(_overflows(condition))
        yield from (_rule(head, rule.body, [*passed, test, *spoilt]) for test in overflows)
        if suspects:
            is_range = isinstance(condition.right, Interval)
            known = [comparison("!=", variable(name), _UNKNOWN) for name in computed if is_range]
            yield _rule(head, suspects, [*known, condition])
            if requirements(condition.left, condition.right):  # It refuses, and never rejects.
                yield _rule(head, suspects, spoilt)
            for excuse in (*overflows, *map(_is_unknown, computed)):
                yield _rule(head, suspects, [excuse, *spoilt])
        if suspects or overflows:
            suspects = (head,)
        passed.append(condition)
    yield Rule.model_construct(head=_atom(alarm, ()), body=suspects, negated=rule.negated)


def _bounded_condition(condition: Comparison, word: range) -> Comparison:
    left, right = _bounded_term(condition.left, word), _bounded_term(condition.right, word)
    return condition.model_copy(update={"left": left, "right": right})


def _bounded_term(term: Term, word: range) -> Term:
    """A `Within` around an operation names that operation's own word, such as an unsigned one."""
    match term:
        case Operation():
            whole = Within.model_construct(low=word[0], high=word[-1], operand=term)
            return _bounded_term(whole, word)
        case Within(operand=Operation(left=left, right=right) as operation):
            sides = {"left": _bounded_term(left, word), "right": _bounded_term(right, word)}
            return term.model_copy(update={"operand": operation.model_copy(update=sides)})
        case Wrap():
            return term
    return with_operands(term, lambda operand: _bounded_term(operand, word))


def _watched(term: Term) -> Iterator[Term]:
    """The subterms, but for those that wrap around as the engine does."""
    pending = [term]
    while pending:
        if not isinstance(term := pending.pop(), Wrap):
            yield term
            pending += reversed(operands(term))


def _overflows(condition: Comparison) -> Iterator[Comparison]:
    """For each operation of a bounded condition, the two tests that it leaves its bounds."""
    for part in (*_watched(condition.left), *_watched(condition.right)):
        if isinstance(part, Within) and isinstance(part.operand, Operation):
            yield comparison("<", part.operand, part.low)
            yield comparison(">", part.operand, part.high)


def _is_unknown(name: str) -> Comparison:
    return comparison("=", variable(name), _UNKNOWN)


def _variables(*conditions: Comparison) -> list[str]:
    return [name for each in conditions for name in variables(each.left, each.right)]


def _atom(name: str, names: Sequence[str]) -> Atom:
    return Atom.model_construct(symbol=name, terms=tuple(map(variable, names)))


def _rule(head: Atom, body: Sequence[Atom], conditions: Sequence[Comparison]) -> Rule:
    return Rule.model_construct(head=head, body=body, conditions=tuple(conditions))
