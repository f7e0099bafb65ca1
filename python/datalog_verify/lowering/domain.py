"""The finite domain over which the kernel makes unsafe rules safe."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product

from datalog_verify.kernel.questions import Question
from datalog_verify.lowering.instances import KnownFacts, match_step
from datalog_verify.lowering.normal_form import unbound_variables
from datalog_verify.model.columns import NO_STEP, Fact, Steps, Table, Vocabulary, words
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.errors import InputError, LimitError
from datalog_verify.model.programs import Atom, Rule, Variable
from datalog_verify.model.rules import is_fact, rule_constants

DOMAIN = Relation("#domain", 1)

_MOST_TRIALS = 10_000_000


def finite_domain(rules: Sequence[Rule], vocabulary: Vocabulary, facts: Iterable[Table]) -> Table:
    """Every constant of the program and the facts. Proofs and claims add none."""
    codes: set[int] = set()
    relations = set()
    for table in facts:
        relations.add(table.relation)
        codes.update(table.cells)
    codes.update(map(vocabulary.constants.__getitem__, rule_constants(*rules)))
    relations.update(atom.relation for r in rules for atom in (r.head, *r.body, *r.negated))
    if DOMAIN in relations:
        raise InputError(f"the relation {DOMAIN} is reserved for the finite domain")
    return Table(DOMAIN, len(codes), words(sorted(codes)))


def with_domain(rules: Iterable[Rule], name: str = DOMAIN.name) -> tuple[Rule, ...]:
    """Normal rules as the kernel rewrites them, with an atom for each unsafe variable."""

    def guarded(rule: Rule) -> Rule:
        unbound = (Variable.model_construct(variable=v) for v in unbound_variables(rule))
        guards = [Atom.model_construct(symbol=name, terms=(variable,)) for variable in unbound]
        return rule.model_copy(update={"body": (*rule.body, *guards)}) if guards else rule

    return tuple(rule if is_fact(rule) else guarded(rule) for rule in rules)


def with_domain_premises(question: Question, domain: Table) -> Question:
    """Add the domain to the facts and as the first steps, and give steps the premises they lack."""
    steps, vocabulary = question.steps, question.vocabulary
    known = KnownFacts(lambda: question.database + question.proved, vocabulary)
    rules_for: dict[Relation, list[tuple[Rule, list[str]]]] = {}
    for rule in question.sent_rules.values():
        rules_for.setdefault(rule.head.relation, []).append((rule, unbound_variables(rule)))
    unsafe = {
        vocabulary.relations[relation]: choices
        for relation, choices in rules_for.items()
        if any(unbound for _, unbound in choices)
    }
    result = Steps()
    step_of = {
        vocabulary.constants.by_code[code]: result.append((vocabulary.relations[DOMAIN], code), ())
        for code in domain.cells
    }
    atoms = list(steps.each_atom(vocabulary))
    for atom, premises in zip(atoms, steps.each_premises(), strict=True):
        shifted = [min(premise + domain.rows, NO_STEP) for premise in premises]
        if atom[0] in unsafe and all(premise < len(atoms) for premise in premises):
            facts = [vocabulary.decode(atoms[premise]) for premise in premises]
            values = _witness(unsafe[atom[0]], vocabulary.decode(atom), facts, step_of, known)
            shifted += [step_of[value] for value in values]
        result.append(atom, shifted)
    closed = {*question.closed, DOMAIN} if question.closed else ()
    return replace(question, facts=[*question.facts, domain], steps=result, closed=closed)


def _witness(
    choices: list[tuple[Rule, list[str]]],
    conclusion: Fact,
    premises: list[Fact],
    domain: dict[Constant, int],
    known: KnownFacts,
) -> tuple[Constant, ...]:
    """Values of a rule's unsafe variables that justify the step; none if there are none."""
    for rule, unbound in choices:
        bindings = match_step(rule, conclusion, premises)
        if bindings is None or any(bindings[v] not in domain for v in unbound if v in bindings):
            continue
        ranges = [[bindings[name]] if name in bindings else domain for name in unbound]
        for trials, values in enumerate(product(*ranges)):
            if known.allow(rule, bindings | dict(zip(unbound, values, strict=True))):
                return values
            if trials > _MOST_TRIALS:
                raise LimitError(
                    f"gave up the search of the domain for {', '.join(unbound)} in a rule for "
                    f"{rule.head.relation} after {_MOST_TRIALS:,} trials"
                )
    return ()
