"""In Nemo and Prolog, a variable that occurs in one negated atom alone means "for no value"."""

from collections import Counter
from collections.abc import Iterable, Sequence

from datalog_verify.model.programs import Atom, Location, Rule, TableDeclaration, Variable
from datalog_verify.model.rules import ANONYMOUS, atoms_of, names_in, terms_of

_ANY = Variable.model_construct(variable=ANONYMOUS)


def with_local_negation(rules: Sequence[Rule], tables: Iterable[TableDeclaration]) -> list[Rule]:
    """Write each such variable as `_`.

    `_` cannot say that two arguments are equal. So `not r(X, Y, Y)` becomes `not r#2=3(X, _, _)`,
    and a rule added at the end gives that relation the rows of `r` in which they are.
    """
    if not any(rule.negated for rule in rules):
        return list(rules)
    taken = {atom.symbol for rule in rules for atom in atoms_of(rule)}
    taken.update(table.name for table in tables)
    added: dict[Atom, Rule] = {}

    def rewritten(rule: Rule) -> Rule:
        everywhere = Counter(name for term in terms_of(rule) for name in names_in(term))
        negated = []
        for atom in rule.negated:
            groups = _local_columns(atom, everywhere)
            symbol = atom.symbol
            if repeats := [columns for columns in groups if len(columns) > 1]:
                selection = _selection(atom, repeats, taken, rule.location)
                symbol = added.setdefault(selection.head, selection).head.symbol
            hidden = {column for columns in groups for column in columns}
            terms = tuple(_ANY if at in hidden else t for at, t in enumerate(atom.terms, 1))
            negated.append(Atom.model_construct(symbol=symbol, terms=terms))
        return rule.model_copy(update={"negated": tuple(negated)})

    written = [rewritten(rule) if rule.negated else rule for rule in rules]
    return [*written, *added.values()]


def _local_columns(atom: Atom, everywhere: Counter[str]) -> list[list[int]]:
    """The columns, from 1, of each variable that occurs only as an argument of this atom."""
    columns: dict[str, list[int]] = {}
    for column, term in enumerate(atom.terms, 1):
        if isinstance(term, Variable):
            columns.setdefault(term.variable, []).append(column)
    return [found for name, found in columns.items() if len(found) == everywhere[name]]


def _selection(
    atom: Atom, repeats: list[list[int]], taken: set[str], location: Location | None
) -> Rule:
    """The rule that copies the rows of the atom's relation that agree within each group."""
    symbol = "#".join([atom.symbol, *("=".join(map(str, columns)) for columns in repeats)])
    while symbol in taken:
        symbol += "#"
    first = {column: columns[0] for columns in repeats for column in columns}
    terms = tuple(
        Variable.model_construct(variable=f"X{first.get(column, column)}")
        for column in range(1, len(atom.terms) + 1)
    )
    return Rule.model_construct(
        head=Atom.model_construct(symbol=symbol, terms=terms),
        body=(Atom.model_construct(symbol=atom.symbol, terms=terms),),
        location=location,
    )
