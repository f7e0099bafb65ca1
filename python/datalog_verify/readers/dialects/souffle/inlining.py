"""Puts the rules of an `inline` relation in the place of its atoms, if they are unsafe as written.

Other `inline` relations stay, since inlining does not change what they hold.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from itertools import count

from datalog_verify.model.constants import Literal
from datalog_verify.model.errors import InputError, UnsupportedError
from datalog_verify.model.programs import (
    Aggregate,
    Atom,
    Comparison,
    Compound,
    Field,
    Interval,
    Required,
    Rule,
    Term,
    Variable,
)
from datalog_verify.model.rules import (
    ANONYMOUS,
    aggregated_atoms,
    is_constant,
    names_in,
    refusal,
    subterms,
    terms_of,
    unsupported_rule,
    variable_names,
    variables,
    with_operands,
    with_terms,
)
from datalog_verify.readers.limits import MAX_NESTING, check_length, check_shape
from datalog_verify.readers.syntax.goals import (
    Alternatives,
    Goal,
    Negated,
    compare,
    conjoin,
    disjoin,
)
from datalog_verify.readers.syntax.lexicon import unsupported
from datalog_verify.readers.syntax.operands import at_rule

MAX_USES = 10_000
"""Rules of inlined relations that go into one rule."""


def inline(
    rules: list[Rule], marked: Collection[str], with_floats: Collection[str]
) -> tuple[list[Rule], set[str]]:
    """The rules, and the relations that are gone from them."""
    definitions = _unsafe_definitions(rules, marked) if marked else {}
    if not definitions:
        return rules, set()
    result = []
    for rule in rules:
        if rule.head.symbol in definitions:
            continue
        try:
            result += _Inliner(definitions, with_floats, rule).rules()
        except UnsupportedError as error:
            result.append(unsupported_rule(rule.head.relation, error.cause, rule.location))
        except InputError as error:
            raise at_rule(rule, error) from None
    return result, set(definitions)


def _unsafe_definitions(rules: list[Rule], marked: Collection[str]) -> dict[str, list[Rule]]:
    """An atom of such a relation may bind nothing, so it can make a further one unsafe."""
    written, readers = defaultdict(list), defaultdict(list)
    pending = [rule for rule in rules if rule.head.symbol in marked]
    for rule in pending:
        written[rule.head.symbol].append(rule)
        for atom in rule.body:
            readers[atom.symbol].append(rule)
    unsafe: dict[str, list[Rule]] = {}
    for rule in pending:
        if (name := rule.head.symbol) not in unsafe and not _is_safe(rule, unsafe):
            unsafe[name] = written[name]
            pending += readers[name]
    return unsafe


def _is_safe(rule: Rule, unsafe: Collection[str]) -> bool:
    def read(term: Term) -> set[str]:
        parts = subterms(term, in_aggregates=False)
        return {part.variable for part in parts if isinstance(part, Variable)}

    atoms = (atom for atom in rule.body if atom.symbol not in unsafe)
    bound = {name for atom in atoms for term in atom.terms for name in _matched(term)}
    equations = [(each.left, each.right) for each in rule.conditions if each.operator == "="]
    equations += [(right, left) for left, right in equations]
    while new := {x for a, b in equations if read(a) <= bound for x in _matched(b)} - bound:
        bound |= new
    return all(read(term) - {ANONYMOUS} <= bound for term in terms_of(rule))


def _matched(term: Term) -> Iterator[str]:
    """The variables that get a value if the term does."""
    if isinstance(term, Compound):
        for part in term.terms:
            yield from _matched(part)
    elif isinstance(term, Variable) and term.variable != ANONYMOUS:
        yield term.variable


class _Inliner:
    """For one rule that stays in the program."""

    def __init__(
        self, definitions: dict[str, list[Rule]], with_floats: Collection[str], rule: Rule
    ) -> None:
        self.definitions, self.with_floats, self.rule = definitions, with_floats, rule
        self.taken: set[str] = set()
        self.numbers, self.uses = count(1), count(1)

    def rules(self) -> list[Rule]:
        rule = self.rule
        if any(atom.symbol in self.definitions for atom in aggregated_atoms(rule)):
            raise InputError("an inline relation cannot stand in an aggregate")
        if not any(atom.symbol in self.definitions for atom in (*rule.body, *rule.negated)):
            return [rule]
        self.taken = variable_names(rule)
        return [_with_goals(rule, goals) for goals in self._all(_goals(rule), ())]

    def _all(self, goals: Sequence[Goal], within: tuple[str, ...]) -> Alternatives:
        bodies = conjoin([self._expand(goal, within) for goal in goals])
        check_length(max(map(len, bodies), default=0))
        return bodies

    def _expand(self, goal: Goal, within: tuple[str, ...]) -> Alternatives:
        """`within` are the relations whose rules the goal came from."""
        atom = goal.atom if isinstance(goal, Negated) else goal
        if isinstance(atom, Comparison) or (name := atom.symbol) not in self.definitions:
            return [(goal,)]
        if name in within:
            raise InputError(f"the inline relation {name} depends on itself")
        if len(within) >= MAX_NESTING:
            raise InputError(f"inline relations nest past the limit of {MAX_NESTING} levels")
        is_negated, within = isinstance(goal, Negated), (*within, name)
        if is_negated and ANONYMOUS in variables(*atom.terms):
            raise InputError(f"a negated atom of the inline relation {name} cannot hold _")
        computed: list[Goal] = []
        arguments = [self._pattern(term, computed) for term in atom.terms]
        bodies = [self._body(each, arguments, is_negated) for each in self.definitions[name]]
        if is_negated:
            parts = [disjoin([self._expand(_opposite(g), within) for g in body]) for body in bodies]
        else:
            parts = [disjoin([self._all(body, within) for body in bodies])]
        return conjoin([[tuple(computed)], *parts])

    def _pattern(self, term: Term, computed: list[Goal]) -> Term:
        """The argument in a form that can be copied: whatever is computed in it gets a name."""
        if isinstance(term, Compound):
            return with_operands(term, lambda part: self._pattern(part, computed))
        if is_constant(term) or (isinstance(term, Variable) and term.variable != ANONYMOUS):
            return term
        name = self._fresh("v")
        if not isinstance(term, Variable):
            computed.append(compare(name, "=", term))
        return name

    def _body(self, rule: Rule, arguments: list[Term], is_negated: bool) -> list[Goal]:
        """What must hold for the rule to derive the arguments."""
        if next(self.uses) > MAX_USES:
            raise InputError(f"the rule inlines more than the limit of {MAX_USES:,} rules")
        self._check(rule, is_negated)
        values: dict[str, Term] = {}
        unmatched = [*_match(rule.head.terms, arguments, values)]

        def value(name: str) -> Term:
            if name not in values:
                if is_negated:
                    raise unsupported("negated inline rules with variables of their own", name)
                values[name] = self._fresh(name)
            return values[name]

        tests = [compare(given, "=", _substituted(own, value)) for own, given in unmatched]
        body = with_terms(rule, lambda term: _substituted(term, value))
        check_shape(body)
        return [*tests, *_goals(body)]

    def _check(self, rule: Rule, is_negated: bool) -> None:
        parts = [part for term in terms_of(rule) for part in subterms(term)]
        for part in parts:
            if isinstance(part, Required) and refusal(part.message) in rule.conditions:
                raise UnsupportedError(part.message)  # its head may be a mere stand-in
        # Soufflé tells the two zeros apart in some places and not in others.
        if rule.head.symbol in self.with_floats or any(isinstance(p, Literal) for p in parts):
            raise unsupported("floats in inline rules that are unsafe as written")
        if any(isinstance(part, Aggregate) for part in parts):
            raise unsupported("aggregates in inline rules that are unsafe as written")
        sides = (side for each in rule.conditions for side in (each.left, each.right))
        has_choice = ANONYMOUS in variables(*rule.head.terms, *sides)
        if is_negated and (has_choice or any(isinstance(part, Interval | Field) for part in parts)):
            raise unsupported("negated inline rules with ranges, fields, or _ outside of atoms")

    def _fresh(self, stem: str) -> Variable:
        names = (f"{stem}_{number}" for number in self.numbers)
        return Variable.model_construct(variable=next(n for n in names if n not in self.taken))


def _match(
    terms: Sequence[Term], arguments: Sequence[Term], values: dict[str, Term]
) -> Iterator[tuple[Term, Term]]:
    """Give the head's variables their values, and yield the pairs that are left to be equal."""
    for own, given in zip(terms, arguments, strict=True):
        if isinstance(own, Variable) and own.variable not in values:
            values.update(dict.fromkeys(names_in(own), given))
        elif isinstance(own, Compound) and isinstance(given, Compound) and _alike(own, given):
            yield from _match(own.terms, given.terms, values)
        else:
            yield own, given


def _alike(one: Compound, other: Compound) -> bool:
    return (one.constructor, len(one.terms)) == (other.constructor, len(other.terms))


def _substituted(term: Term, value: Callable[[str], Term]) -> Term:
    if isinstance(term, Variable):
        return term if term.variable == ANONYMOUS else value(term.variable)
    return with_operands(term, lambda part: _substituted(part, value))


def _opposite(goal: Goal) -> Goal:
    if isinstance(goal, Comparison):
        return compare(goal.left, goal.operator, goal.right, negated=True)
    return Negated(goal) if isinstance(goal, Atom) else goal.atom


def _goals(rule: Rule) -> list[Goal]:
    return [*rule.body, *map(Negated, rule.negated), *rule.conditions]


def _with_goals(rule: Rule, goals: Sequence[Goal]) -> Rule:
    parts = {
        "body": tuple(goal for goal in goals if isinstance(goal, Atom)),
        "negated": tuple(goal.atom for goal in goals if isinstance(goal, Negated)),
        "conditions": tuple(goal for goal in goals if isinstance(goal, Comparison)),
    }
    return rule.model_copy(update=parts)
