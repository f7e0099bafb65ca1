"""A slow, plain reference for the tests, and seeded random programs and proofs.

A fact is a tuple `(name, constant, ...)`. A proof is a list of `(fact, premise indices)`.
Nothing here shares code with the package or the kernel.
"""

import operator
from itertools import product

from datalog_verify import (
    Atom,
    Comparison,
    Inference,
    Operation,
    OrderedProofGraph,
    Program,
    ProofGraph,
    ProofTree,
    Rule,
    Step,
    Variable,
)

CONSTANTS = ["a", "b", "X", "1", 1, -2]
DAMAGES = [
    "changed constant",
    "dropped premise",
    "added premise",
    "swapped premises",
    "cycle",
    "forward index",
    "negative index",
    "wrong arity",
    "constant like a variable",
]
TESTS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def atom(fact):
    return Atom(symbol=fact[0], terms=fact[1:])


def matches(atoms, facts, bindings):
    """The bindings extended so that each atom is its fact, or None."""
    bindings = dict(bindings)
    if len(atoms) != len(facts):
        return None
    for pattern, fact in zip(atoms, facts, strict=True):
        if (pattern.symbol, len(pattern.terms)) != (fact[0], len(fact) - 1):
            return None
        for term, constant in zip(pattern.terms, fact[1:], strict=True):
            if isinstance(term, Variable):
                name = term.variable
                term = constant if name == "_" else bindings.setdefault(name, constant)
            if term != constant:
                return None
    return bindings


def value(term, bindings):
    if isinstance(term, Variable):
        return bindings[term.variable]
    if not isinstance(term, Operation):
        return term
    left, right = value(term.left, bindings), value(term.right, bindings)
    if not isinstance(left, int) or not isinstance(right, int):
        return None
    if term.operator in "+-*":
        return {"+": left + right, "-": left - right, "*": left * right}[term.operator]
    if right == 0:
        return None
    quotient = int(left / right)
    return quotient if term.operator == "/" else left - right * quotient


def passes(condition, bindings):
    left, right = condition.left, value(condition.right, bindings)
    if isinstance(left, Variable):
        bindings.setdefault(left.variable, right)
    sides = [value(left, bindings), right]
    keys = [(isinstance(side, str), side) for side in sides]
    return None not in sides and TESTS[condition.operator](*keys)


def consequences(rule, known):
    """Each fact that the rule yields from the known ones, with its premises."""
    candidates = [[f for f in known if matches([a], [f], {}) is not None] for a in rule.body]
    for premises in product(*candidates):
        bindings = matches(rule.body, premises, {})
        if bindings is None or not all(passes(c, bindings) for c in rule.conditions):
            continue
        if any(matches([a], [f], bindings) is not None for a in rule.negated for f in known):
            continue
        head = (rule.head.symbol, *(value(term, bindings) for term in rule.head.terms))
        if None not in head:
            yield head, premises


def prove_all(strata, facts):
    """A proof of the whole model. `strata` are lists of rules, the lowest first."""
    proof = [(fact, []) for fact in facts]
    index = {fact: position for position, fact in enumerate(facts)}
    for rules in strata:
        size = None
        while size != len(proof):
            size = len(proof)
            for rule in rules:
                for head, premises in consequences(rule, list(index)):
                    if head not in index:
                        index[head] = len(proof)
                        proof.append((head, [index[premise] for premise in premises]))
    return proof


def is_justified(rules, facts, fact, premises):
    """For rules of a head and a body only."""
    instances = (matches([rule.head, *rule.body], [fact, *premises], {}) for rule in rules)
    return (not premises and fact in facts) or any(found is not None for found in instances)


def first_fault(rules, facts, proof):
    """The index of the first bad step of an ordered proof, or None."""
    for position, (fact, premises) in enumerate(proof):
        if not all(0 <= premise < position for premise in premises):
            return position
        if not is_justified(rules, facts, fact, [proof[premise][0] for premise in premises]):
            return position
    return None


def graph_is_valid(rules, facts, listings):
    """`listings` are pairs of a fact and its premise facts."""
    real = [(fact, premises) for fact, premises in listings if premises]
    vertices = {f for fact, premises in listings for f in (fact, *premises)}
    leaves = vertices - {fact for fact, _ in real}
    if not all(is_justified(rules, facts, *pair) for pair in real + [(f, []) for f in leaves]):
        return False
    while vertices:
        waiting = {fact for fact, premises in real if vertices.intersection(premises)}
        if waiting == vertices:
            return False
        vertices = waiting
    return True


def random_positive_case(random):
    """Rules, facts and a proof with at least one derived fact."""
    while True:
        arities = {name: random.choice([0, 1, 2, 2, 3]) for name in "efpq"}
        facts = _random_facts(random, arities, "efp", CONSTANTS, 9)
        rules = [
            _random_rule(random, arities, random.choice("pq"), "efpq", CONSTANTS)
            for _ in range(random.randint(2, 4))
        ]
        proof = prove_all([rules], facts) if sum(arities.values()) < 9 else []
        if any(premises for _, premises in proof):
            return rules, facts, proof


def random_stratified_case(random):
    """Strata of rules with negation, comparisons and arithmetic, and facts."""
    constants = [-3, 0, 1, 2, "a"]
    arities = {name: random.randint(1, 2) for name in "efpqrst"}
    strata, lower = [], "ef"
    for names in ("pq", "rs", "t"):
        rules = []
        for name in names + random.choice(names):
            recursive = random.random() < 0.4
            rule = _random_rule(random, arities, name, lower + names * recursive, constants, 2)
            rules.append(_embellish(random, rule, arities, lower, constants, not recursive))
        strata.append(rules)
        lower += names
    return strata, _random_facts(random, arities, "eefp", constants, 10)


def _random_facts(random, arities, names, constants, count):
    chosen = random.choices(names, k=count)
    return list(dict.fromkeys((n, *random.choices(constants, k=arities[n])) for n in chosen))


def _random_atom(random, arities, name, variables, constants):
    terms = [
        random.choice(variables if variables and random.random() < 0.85 else constants)
        for _ in range(arities[name])
    ]
    return Atom(symbol=name, terms=terms)


def _bound(body):
    return list(dict.fromkeys(t for a in body for t in a.terms if isinstance(t, Variable)))


def _random_rule(random, arities, name, readable, constants, longest=3):
    variables = [Variable(variable=letter) for letter in "XYZ"]
    names = random.choices(readable, k=random.randint(1, longest))
    body = [_random_atom(random, arities, read, variables, constants) for read in names]
    return Rule(head=_random_atom(random, arities, name, _bound(body), constants), body=body)


def _embellish(random, rule, arities, lower, constants, may_compute):
    operands = [*_bound(rule.body), *_bound(rule.body), 2, -1]
    head, conditions, negated = rule.head, [], []

    def expression():
        left, right = random.choices(operands, k=2)
        return Operation(operator=random.choice("+-*/%"), left=left, right=right)

    if may_compute and random.random() < 0.5:
        term = expression()
        if random.random() < 0.5:
            conditions.append(Comparison(operator="=", left=Variable(variable="V"), right=term))
            term = Variable(variable="V")
        head = Atom(symbol=head.symbol, terms=(term, *head.terms[1:]))
    if random.random() < 0.3:
        right = expression() if random.random() < 0.5 else random.choice(constants)
        test = random.choice(list(TESTS))
        conditions.append(Comparison(operator=test, left=random.choice(operands), right=right))
    if random.random() < 0.5:
        variables = [*_bound(rule.body), Variable(variable="_")]
        negated.append(_random_atom(random, arities, random.choice(lower), variables, constants))
    return Rule(head=head, body=rule.body, conditions=conditions, negated=negated)


def damaged(random, proof, damage):
    """A copy of the proof with one derived step changed. It may happen to stay valid."""
    proof = [(fact, list(premises)) for fact, premises in proof]
    at = random.choice([position for position, (_, premises) in enumerate(proof) if premises])
    fact, premises = proof[at]
    slot = random.randrange(len(premises))
    if damage in ("changed constant", "constant like a variable"):
        column = random.randint(1, max(len(fact) - 1, 1))
        pool = CONSTANTS if damage == "changed constant" else ["X", "Y", "Z", "?X", "_"]
        fact = (*fact[:column], random.choice(pool), *fact[column + 1 :])
    elif damage == "wrong arity":
        fact = fact[:-1] if len(fact) > 1 and random.random() < 0.5 else (*fact, "a")
    elif damage == "dropped premise":
        del premises[slot]
    elif damage == "added premise":
        premises.insert(slot, random.randrange(at))
    elif damage == "swapped premises":
        premises.reverse()
    elif damage == "cycle":
        proof[premises[slot]][1].append(at)
    elif damage == "forward index":
        premises[slot] = random.choice([at, at + 1, len(proof), 2**32 + premises[slot], 2**70])
    else:
        premises[slot] -= random.choice([at, len(proof), 2**32])
    proof[at] = (fact, premises)
    return proof


def as_program(rules):
    return Program(rules=rules)


def as_ordered_graph(proof):
    return OrderedProofGraph(steps=[Step(atom=atom(f), premises=p) for f, p in proof])


def as_graph(listings):
    inferences = [Inference(atom=atom(f), premises=[*map(atom, p)]) for f, p in listings]
    return ProofGraph(inferences=inferences)


def as_trees(proof):
    """A tree for each step of a proof whose premises all point back."""
    trees = []
    for fact, premises in proof:
        trees.append(ProofTree(atom=atom(fact), children=[trees[p] for p in premises]))
    return trees


def json_atom(fact):
    return {"symbol": fact[0], "terms": [{"constant": str(constant)} for constant in fact[1:]]}


def json_tree(fact, *children):
    return {"node": {"label": json_atom(fact), "children": list(children)}}


def without(proof, position):
    """The proof less one step and all that rests on it."""
    kept, index = [], {}
    for at, (fact, premises) in enumerate(proof):
        if at != position and all(premise in index for premise in premises):
            index[at] = len(kept)
            kept.append((fact, [index[premise] for premise in premises]))
    return kept
