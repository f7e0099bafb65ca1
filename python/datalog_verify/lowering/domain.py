"""The finite domain over which the kernel makes unsafe rules safe."""

from collections.abc import Iterable, Sequence

from datalog_verify.lowering.binding import unbound_variables, variable
from datalog_verify.model.columns import Table, Vocabulary, words
from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Atom, Rule
from datalog_verify.model.rules import atoms_of, rule_constants

DOMAIN = Relation("#domain", 1)


def finite_domain(rules: Sequence[Rule], vocabulary: Vocabulary, facts: Iterable[Table]) -> Table:
    """Every constant of the program and the facts. Proofs and claims add none."""
    codes: set[int] = set()
    relations = {atom.relation for rule in rules for atom in atoms_of(rule)}
    for table in facts:
        relations.add(table.relation)
        codes.update(table.cells)
    codes.update(map(vocabulary.constants.__getitem__, rule_constants(*rules)))
    if DOMAIN in relations:
        raise InputError(f"the relation {DOMAIN} is reserved for the finite domain")
    return Table(DOMAIN, len(codes), words(sorted(codes)))


def domain_atoms(rule: Rule) -> tuple[Atom, ...]:
    """What the kernel adds to the body of a normal rule: an atom for each unsafe variable."""
    unsafe = map(variable, unbound_variables(rule))
    return tuple(Atom.model_construct(symbol=DOMAIN.name, terms=(each,)) for each in unsafe)
