"""A slow reference for constructors, functions, intervals and aggregates, and random programs.

It reads rules as they are written, and shares no code with lowering or the kernel.
"""

import operator
import re
from itertools import product

from datalog_verify import Atom, Comparison, Constructed, Operation, Rule, String, Variable
from datalog_verify.model.programs import Aggregate, Call, Compound, Element, Interval, Wrap

from support.reference import TESTS

ANY = Variable(variable="_")
CONSTANTS = [
    *(-3, 0, 1, 2, 5, "a", "ab", String("7")),
    *(Constructed("f", (1,)), Constructed("f", ("a",)), Constructed("g", (1, 2))),
    Constructed("g", (Constructed("f", (2,)), 0)),
]
_ON_INTEGERS = {
    **{"+": operator.add, "-": operator.sub, "*": operator.mul},
    **{"and": operator.and_, "or": operator.or_, "xor": operator.xor},
}


class UnboundError(Exception):
    """The goal must wait for another."""


def key(value):
    if isinstance(value, Constructed):
        return 4, len(value.arguments), value.constructor, [*map(key, value.arguments)]
    return (2, value.string) if isinstance(value, String) else (isinstance(value, str), value)


def _text(value):
    return value.string if isinstance(value, String) else value if isinstance(value, str) else None


def _apply(function, first, second=None):
    text, other = _text(first), _text(second)
    if function in _ON_INTEGERS:
        return _ON_INTEGERS[function](first, second) if type(first) is type(second) is int else None
    if function in ("min", "max"):
        return {"min": min, "max": max}[function](first, second, key=key)
    if function == "kind":
        return int(key(first)[0])
    if function == "symbol":
        return str(first) if isinstance(first, int) else text
    if text is None:
        return None
    if function == "cat":
        return None if other is None else type(first)(text + other)
    if function == "integer":
        return int(text) if re.fullmatch("[-+]?[0-9]+", text) else None
    return {"bytes": len(text.encode())}[function]


def values(term, bindings, known, outer):
    """All the values of a term. `outer` names the variables that an aggregate shares."""

    def each(*terms):
        return product(*[values(below, bindings, known, outer) for below in terms])

    match term:
        case Variable(variable=name):
            if name not in bindings:
                raise UnboundError
            found = [bindings[name]]
        case Operation():
            found = [_apply(term.operator, *pair) for pair in each(term.left, term.right)]
        case Call():
            found = [_apply(term.function, *operands) for operands in each(*term.operands)]
        case Wrap():
            shift = 2 ** (term.bits - 1) * term.signed
            numbers = [n for (n,) in each(term.operand) if isinstance(n, int)]
            found = [(n + shift) % 2**term.bits - shift for n in numbers]
        case Compound():
            found = [Constructed(term.constructor, row) for row in each(*term.terms)]
        case Interval():
            ends = [(a, b) for a, b in each(term.low, term.high) if type(a) is type(b) is int]
            found = [n for low, high in ends for n in range(low, high + 1)]
        case Aggregate():
            found = [_aggregate(term, bindings, known, outer)]
        case _:
            found = [term]
    return [value for value in found if value is not None]


def _names(part, deep):
    """The variables of any part of a rule; without `deep`, not those inside aggregates."""
    if isinstance(part, Variable):
        return {part.variable} - {"_"}
    if isinstance(part, Aggregate) and not deep:
        return set()
    below = part if isinstance(part, tuple) else getattr(part, "__dict__", {}).values()
    return set().union(*(_names(each, deep) for each in below))


def _aggregate(term, bindings, known, outer):
    if not (_names(term, True) & outer).issubset(bindings):
        raise UnboundError
    rows = {
        row for each in term.elements for row in _rows(each.terms, each, bindings, known, outer)
    }
    if term.function == "count":
        return len(rows)
    firsts = [row[0] for row in rows]
    if term.function == "sum":
        return sum(firsts) if all(isinstance(first, int) for first in firsts) else None
    return {"min": min, "max": max}[term.function](firsts, key=key, default=None)


def _unify(terms, row, bindings, known, outer):
    """The extensions of the bindings under which the terms are the row."""
    if not terms:
        return [bindings]
    term, value = terms[0], row[0]
    if isinstance(term, Compound):
        shape = isinstance(value, Constructed) and (value.constructor, len(value.arguments))
        if shape != (term.constructor, len(term.terms)):
            return []
        return _unify(
            (*term.terms, *terms[1:]), (*value.arguments, *row[1:]), bindings, known, outer
        )
    if isinstance(term, Variable) and term.variable not in bindings:
        bindings = bindings if term == ANY else {**bindings, term.variable: value}
    elif value not in values(term, bindings, known, outer):
        return []
    return _unify(terms[1:], row[1:], bindings, known, outer)


def _solutions(goal, bindings, known, outer):
    context = known, outer
    if isinstance(goal, Atom):
        rows = [fact[1:] for fact in known if (fact[0], len(fact) - 1) == goal.relation]
        return [found for row in rows for found in _unify(goal.terms, row, bindings, *context)]
    if goal.operator != "=":
        pairs = product(*(values(side, bindings, *context) for side in (goal.left, goal.right)))
        return [bindings] * any(TESTS[goal.operator](key(a), key(b)) for a, b in pairs)
    try:
        pattern, found = goal.left, values(goal.right, bindings, *context)
    except UnboundError:
        pattern, found = goal.right, values(goal.left, bindings, *context)
    return [each for value in found for each in _unify([pattern], [value], bindings, *context)]


def _solve(goals, bindings, known, outer):
    for place, goal in enumerate(goals):
        try:
            found = _solutions(goal, bindings, known, outer)
        except UnboundError:
            continue
        rest = goals[:place] + goals[place + 1 :]
        return [whole for each in found for whole in _solve(rest, each, known, outer)]
    assert not goals, "the rule is unsafe"
    return [bindings]


def _rows(terms, clause, bindings, known, outer):
    outer = outer | _names((terms, clause.body, clause.negated, clause.conditions), False)
    for found in _solve([*clause.body, *clause.conditions], bindings, known, outer):
        if not any(_solutions(atom, found, known, outer) for atom in clause.negated):
            yield from product(*(values(term, found, known, outer) for term in terms))


def model(strata, facts):
    """`strata` are lists of rules, the lowest first."""
    known = set(facts)
    for rules in strata:
        size = None
        while size != len(known):
            size = len(known)
            for rule in rules:
                rows = list(_rows(rule.head.terms, rule, {}, known, set()))
                known.update((rule.head.symbol, *row) for row in rows)
    return known


def random_case(random):
    """Strata of safe rules, and facts from which several follow. Relations have two columns."""
    while True:
        strata, facts = _any_case(random)
        if len(model(strata, facts) - facts) > 3:
            return strata, facts


def _any_case(random):
    writer, strata, lower = _Writer(random), [], "ef"
    for name in "pqr":
        strata.append([writer.rule(name, lower) for _ in range(2)])
        if random.random() < 0.4:
            strata[-1].append(writer.recursive_rule(name, lower))
        lower += name
    pools = [CONSTANTS, CONSTANTS[:5], CONSTANTS[1:4]]
    return strata, {(n, *random.choices(random.choice(pools), k=2)) for n in "ef" * 7}


class _Writer:
    def __init__(self, random):
        self.random, self.count = random, 0

    def new(self):
        self.count += 1
        return Variable(variable=f"V{self.count}")

    def rule(self, name, lower):
        bound, goals = self.goals([], lower, 2)
        terms = self.term(bound, lower, 1), self.random.choice(bound)
        return Rule(head=Atom(symbol=name, terms=terms), **goals)

    def recursive_rule(self, name, lower):
        """Its aggregate shares only a variable that a lower relation binds."""
        x, y, z = self.new(), self.new(), self.new()
        body = Atom(symbol=name, terms=(x, y)), Atom(symbol="e", terms=(y, z))
        test = Comparison(operator=">=", left=self.aggregate([z], lower, 1), right=1)
        return Rule(head=Atom(symbol=name, terms=(x, z)), body=body, conditions=[test])

    def goals(self, outer, lower, depth):
        random, bound, body, conditions = self.random, list(outer), [], []
        for _ in range(random.choice([1, 1, 2])):
            bound.append(first := self.new())
            terms = random.sample([first, self.pattern(bound)], 2)
            body.append(Atom(symbol=random.choice(lower), terms=terms))
        for _ in range(random.choice([0, 1, 1, 2])):
            known, test = self.term(bound, lower, depth), random.choice(["=", "=", "=", "<", "!="])
            other = self.pattern(bound) if test == "=" else random.choice(bound)
            left, right = random.sample([known, other], 2)
            conditions.append(Comparison(operator=test, left=left, right=right))
        terms = random.choice(bound), self.pattern(bound, may_bind=False)
        negated = [Atom(symbol=random.choice(lower), terms=terms)] * (random.random() < 0.3)
        random.shuffle(conditions)
        return bound, {"body": body, "conditions": conditions, "negated": negated}

    def pattern(self, bound, may_bind=True):
        draw = self.random.random()
        if draw < 0.2:
            name, arity = self.random.choice([("f", 1), ("g", 2)])
            terms = [self.pattern(bound, may_bind) for _ in range(arity)]
            return Compound(constructor=name, terms=terms)
        if draw < 0.4:
            return self.random.choice(bound)
        if draw < 0.5 or not may_bind:
            return ANY
        bound.append(self.new())
        return bound[-1]

    def term(self, bound, lower, depth):
        random = self.random
        if not depth:
            return random.choice([*bound, *bound, 2, "b"])
        a, b = (self.term(bound, lower, random.randrange(depth)) for _ in range(2))
        small = Wrap(bits=3, signed=random.random() < 0.5, operand=a)
        if random.random() < 0.4:
            return self.aggregate(bound, lower, depth)
        return random.choice(
            [
                Operation(operator=random.choice("+-*"), left=a, right=b),
                Call(
                    function=random.choice(["and", "or", "xor", "min", "max", "cat"]),
                    operands=(a, b),
                ),
                Call(function=random.choice(["kind", "symbol", "integer", "bytes"]), operands=(a,)),
                Compound(constructor="f", terms=(a,)),
                Compound(constructor="g", terms=(a, b)),
                Interval(low=small, high=2),
                small,
            ]
        )

    def aggregate(self, bound, lower, depth):
        random, elements = self.random, []
        for _ in range(random.choice([1, 1, 2])):
            inner, goals = self.goals([random.choice(bound)], lower, depth - 1)
            elements.append(Element(terms=random.choices(inner, k=random.randint(1, 2)), **goals))
        return Aggregate(function=random.choice(["count", "sum", "min", "max"]), elements=elements)
