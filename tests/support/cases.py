"""Random programs with their true models, damaged proofs of them, and ways to write those down."""

import json
import zlib
from dataclasses import dataclass
from functools import cached_property

from datalog_verify.kernel.checks import Check, build_request
from datalog_verify.lowering.normal_form import normalise
from datalog_verify.lowering.problem import lower
from datalog_verify.lowering.ruleset import RuleSet
from datalog_verify.model.columns import NO_STEP, Steps, Vocabulary, tables_of
from datalog_verify.model.wire import encode_rule

from support import reference
from support.campaign import damaged_json, damaged_words
from support.reference import without


@dataclass
class Case:
    rules: list
    facts: list
    proof: list

    @cached_property
    def program(self):
        return reference.as_program(self.rules)

    @cached_property
    def given(self):
        return list(map(reference.atom, self.facts))

    @cached_property
    def model(self):
        return dict.fromkeys(fact for fact, _ in self.proof)

    @cached_property
    def relations(self):
        atoms = (atom for rule in self.rules for atom in (rule.head, *rule.body, *rule.negated))
        return sorted({tuple(atom.relation) for atom in atoms})

    @cached_property
    def inferences(self):
        """Every right step: a fact of the model, with the facts of its premises."""
        found = {step for rule in self.rules for step in reference.consequences(rule, self.model)}
        return found | {(fact, ()) for fact in self.facts}

    @cached_property
    def near_misses(self):
        """The wrong steps of an engine that ignores negation and tests."""
        found = []
        for rule in self.rules:
            assignments = [c for c in rule.conditions if getattr(c.left, "variable", "") == "V"]
            careless = rule.model_copy(update={"negated": (), "conditions": assignments})
            found += reference.consequences(careless, self.model)
        return [step for step in found if step not in self.inferences]

    def accepts(self, proof, complete):
        """The reference's verdict."""
        for at, (fact, premises) in enumerate(proof):
            if not all(0 <= premise < at for premise in premises):
                return False
            if (fact, tuple(proof[premise][0] for premise in premises)) not in self.inferences:
                return False
        return self.is_true([fact for fact, _ in proof], complete)

    def is_true(self, proved, complete):
        certified = {*self.facts, *proved}
        return certified == self.model.keys() if complete else certified <= self.model.keys()

    def rows(self, relations):
        return [fact for fact in self.model if (fact[0], len(fact) - 1) in relations]


def random_case(random):
    if random.random() < 0.3:
        return Case(*reference.random_positive_case(random))
    while True:
        strata, facts = reference.random_stratified_case(random)
        proof = reference.prove_all(strata, facts)
        if len(proof) > len(facts):
            rules = [rule for stratum in strata for rule in stratum]
            return Case(random.sample(rules, len(rules)), facts, proof)


def damaged_proof(random, case):
    """It may happen to stay right."""
    proof, kind = case.proof, random.random()
    if kind < 0.25:
        return without(proof, random.randrange(len(proof)))
    if kind < 0.5 and case.near_misses:
        # Losing a fact first is what makes a wrong step through negation look right.
        if random.random() < 0.5:
            proof = without(proof, random.randrange(len(case.facts), len(proof)))
        index = {fact: at for at, (fact, _) in enumerate(proof)}
        fact, premises = random.choice(case.near_misses)
        return [*proof, (fact, [index.get(premise, 0) for premise in premises])]
    return reference.damaged(random, proof, random.choice(reference.DAMAGES))


def damaged_rows(random, case, relations):
    """The relations' true rows, with some lost, added, changed or repeated."""
    rows = case.rows(relations)
    for _ in range(random.randint(1, 2)):
        name, arity = random.choice(relations)
        at = random.randrange(len(rows) + 1)
        match random.randrange(5):
            case 0:
                del rows[at : at + 1]
            case 1:
                rows.append((name, *random.choices(reference.CONSTANTS, k=arity)))
            case 2:
                rows[at : at + 1] = [(row[0], *row[:0:-1]) for row in rows[at : at + 1]]
            case 3 if case.near_misses:
                fact, _ = random.choice(case.near_misses)
                rows += [fact] * ((fact[0], len(fact) - 1) in relations)
            case _:
                rows += rows[at : at + 1]
    return random.sample(rows, len(rows))


def forged(random, saved):
    """A damaged copy of a saved certificate, under a checksum that fits."""
    first, header, body = saved[:-4].split(b"\n", 2)
    if random.random() < 0.5:
        header = json.dumps(damaged_json(random, json.loads(header))).encode()
    else:
        body = damaged_words(random, body)
    data = b"\n".join([first, header, body])
    return data + zlib.crc32(data).to_bytes(4, "little")


def points_back(proof):
    return all(0 <= p < at for at, (_, premises) in enumerate(proof) for p in premises)


def _folded(proof, node):
    nodes = []
    for fact, premises in proof:
        nodes.append(node(fact, [nodes[premise] for premise in premises]))
    return nodes


def _printed(fact, spell):
    return f"{fact[0]}({', '.join(map(spell, fact[1:]))})"


def ordered_json(proof):
    edges = [{"label": reference.json_atom(f), "predecessors": p} for f, p in proof]
    return json.dumps({"graph": {"edges": edges}})


def graph_json(proof):
    atoms = [reference.json_atom(fact) for fact, _ in proof]
    edges = [
        {"vertex": atom, "predecessors": [atoms[p % len(atoms)] for p in premises]}
        for atom, (_, premises) in zip(atoms, proof, strict=True)
    ]
    return json.dumps({"graph": {"edges": edges[::-1]}})


def trees_json(proof):
    return json.dumps({"trees": _folded(proof, lambda f, below: reference.json_tree(f, *below))})


def nemo_json(proof):
    atoms = [_printed(fact, str) for fact, _ in proof]
    inferences = [
        {"rule": "", "conclusion": atom, "premises": [atoms[p % len(atoms)] for p in premises]}
        for atom, (_, premises) in zip(atoms, proof, strict=True)
    ]
    return json.dumps({"finalConclusion": atoms[-1:], "inferences": inferences})


def souffle_json(proof):
    def node(fact, children):
        atom = _printed(fact, json.dumps)
        inner = {"premises": atom, "rule-number": "(R1)", "children": children}
        return inner if children else {"axiom": atom}

    return "\n".join(json.dumps({"proof": tree, "rules": []}) for tree in _folded(proof, node))


def compact_request(case, proof, claimed=(), claim=()):
    """A request for completeness, with the hints that Python would give, and its sections."""
    vocabulary, steps = Vocabulary(), Steps()

    def encode(fact):
        return vocabulary.encode(fact[0], fact[1:])

    for fact, premises in proof:
        steps.append(encode(fact), [p if 0 <= p < NO_STEP else NO_STEP for p in premises])
    facts, rows = (tables_of(map(encode, atoms), vocabulary) for atoms in (case.facts, claim))
    problem = lower(case.program, vocabulary, facts)
    request, sections = build_request(Check(problem, steps, True, claim=rows), RuleSet(problem))
    # The checker still accepts a rank for each literal of each rule.
    sizes = (len((r.head, *r.body, *r.conditions, *r.negated)) for r in problem.rules.values())
    request["plans"] = [list(range(size)) for size in sizes]
    return json.loads(json.dumps({**request, "claimed": claimed})), b"".join(sections)


def plain_request(case, proof, claimed=(), claim=()):
    request, _ = compact_request(case, proof, claimed, claim)
    for key in ("constants", "relations", "sections"):
        del request[key]
    request["facts"], request["claim"] = list(map(list, case.facts)), list(map(list, claim))
    request["steps"] = [{"atom": list(fact), "premises": premises} for fact, premises in proof]
    return request, b""


def trees_request(case, proof):
    trees = _folded(proof, lambda fact, children: {"atom": list(fact), "children": children})
    rules, facts = list(map(encode_rule, normalise(case.program))), list(map(list, case.facts))
    return {"command": "check", "rules": rules, "facts": facts, "trees": trees}, b""
