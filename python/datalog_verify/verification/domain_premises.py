"""Over a finite domain, a step needs a premise for each unsafe variable. Engines give none."""

from datalog_verify.kernel.checks import Check
from datalog_verify.kernel.instances import find_instances
from datalog_verify.kernel.models import ProvedModel
from datalog_verify.lowering.domain import DOMAIN, domain_atoms
from datalog_verify.model.columns import NO_STEP, Steps, Table


def with_domain_premises(check: Check, domain: Table, known: ProvedModel) -> Check:
    """The domain comes first among the steps. `known` has the facts of what the rules negate."""
    problem, vocabulary, result = check.problem, check.problem.vocabulary, Steps()
    step_of = {
        code: result.append((vocabulary.relations[DOMAIN], code), ()) for code in domain.cells
    }
    rules = problem.rules.values()
    unsafe = {vocabulary.relations[rule.head.relation] for rule in rules if domain_atoms(rule)}
    atoms, premises = list(check.steps.each_atom(vocabulary)), list(check.steps.each_premises())
    in_need = {
        step: [vocabulary.decode(atoms[each]) for each in (step, *premises[step])]
        for step, atom in enumerate(atoms)
        if atom[0] in unsafe and all(premise < len(atoms) for premise in premises[step])
    }
    found = find_instances(known, problem, in_need)
    for step, atom in enumerate(atoms):
        shifted = [min(premise + domain.rows, NO_STEP) for premise in premises[step]]
        values = found[step].unsafe_values if step in found else ()
        result.append(atom, shifted + [step_of[vocabulary.constants[value]] for value in values])
    return check._replace(steps=result)
