"""`#show f(X) : body.` An answer prints such a term just as it prints an atom.

So the terms are claimed as the relation `f/1`, as long as the two cannot be confused.
"""

from collections.abc import Iterator, Sequence

from datalog_verify.model.constants import Constructed, Relation
from datalog_verify.model.programs import Atom, Compound, Location, Rule, Term, Variable
from datalog_verify.model.rules import atoms_of, refusal
from datalog_verify.readers.syntax.lexicon import unsupported
from datalog_verify.readers.syntax.operands import at_rule
from datalog_verify.readers.syntax.reader import make_atom

_CLASH = "#show statements of terms that look like the atoms of a relation"


def shown_atom(term: Term) -> Atom:
    match term:
        case str() if term:
            return make_atom(term, ())
        case Constructed(name, terms) | Compound(constructor=name, terms=terms) if name:
            return make_atom(name, terms)
    raise unsupported("#show statements of terms that have no name")


def hidden_name(name: str) -> str:
    return f"{name}#shown 1"


def showing(
    relation: Relation, location: Location, rules: Sequence[Rule], *, hides_atoms: bool
) -> Iterator[Rule]:
    """The rules that copy the terms to the relation, and that refuse hidden atoms among them."""
    for rule in rules:
        if any(atom.relation == relation for atom in atoms_of(rule)[1:]):
            raise at_rule(rule, unsupported(_CLASH, f"this rule reads {relation}"))
    terms = tuple(Variable.model_construct(variable=f"X{at}") for at in range(relation.arity))
    atom, term = make_atom(relation.name, terms), make_atom(hidden_name(relation.name), terms)
    yield Rule.model_construct(head=atom, body=(term,), location=location)
    if hides_atoms:
        refused = (refusal(f"{_CLASH} are not supported"),)
        yield Rule.model_construct(
            head=atom, body=(atom,), negated=(term,), conditions=refused, location=location
        )
