"""A program and its facts, as the kernel is told of them. This is trusted code."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import chain
from typing import NamedTuple, cast

from datalog_verify.lowering.aggregates import HIDDEN
from datalog_verify.lowering.domain import domain_atoms, finite_domain
from datalog_verify.lowering.normal_form import normalise
from datalog_verify.lowering.scale import Scale
from datalog_verify.lowering.strata import dependency_closure, stratify
from datalog_verify.model.columns import Table, Vocabulary, tables_of
from datalog_verify.model.constants import Constant, Relation
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import Program, Rule, Tally
from datalog_verify.model.rules import atoms_of, is_fact
from datalog_verify.readers.spelling import spell_rule


class Problem(NamedTuple):
    program: Program
    """As written."""
    vocabulary: Vocabulary
    rules: Mapping[int, Rule]
    """In normal form, by their index in the program. Its ground facts are not among them."""
    database: Sequence[Table]
    """The given facts, and those of the program."""
    domain: Table | None = None
    scale: Scale = Scale()
    asked: Mapping[int, Rule] = {}
    """Further normal rules, of which only the aggregates are evaluated, for questions."""
    tallied: Sequence[Table] | None = None
    """The facts of the aggregates' hidden relations, if they are given in place of their rules."""

    @property
    def facts(self) -> Sequence[Table]:
        """All that the kernel takes as given."""
        domain = () if self.domain is None else (self.domain,)
        return [*self.database, *domain, *(self.tallied or ())]

    @property
    def aggregating(self) -> dict[int, Rule]:
        """The rules whose aggregates the kernel is to derive."""
        if self.tallied is not None:
            return {}
        rules = {**self.asked, **self.rules}.items()
        found = {n: r for n, r in rules if any(isinstance(c.right, Tally) for c in r.conditions)}
        used = (atom.relation for _, rule in rules for atom in atoms_of(rule))
        for relation in chain(used, (table.relation for table in self.database)) if found else ():
            if relation.name.startswith(HIDDEN):
                raise InputError(f"the relation {relation} is reserved for an aggregate")
        return found

    @property
    def derived(self) -> set[Relation]:
        return {rule.head.relation for rule in self.rules.values()}

    def over_finite_domain(self) -> "Problem":
        domain = finite_domain(list(self.rules.values()), self.vocabulary, self.database)
        return self._replace(domain=domain)

    def guarded(self, index: int) -> Rule:
        """The rule as the kernel reads it: over a finite domain, it is made safe."""
        rule = self.rules[index]
        guards = () if self.domain is None else domain_atoms(rule)
        return rule.model_copy(update={"body": (*rule.body, *guards)}) if guards else rule

    def closure(self, relations: Iterable[Relation]) -> set[Relation]:
        """The relations, and all that their rules read, directly or not."""
        return dependency_closure(self.rules.values(), relations)

    def restricted(self, closure: Collection[Relation]) -> "Problem":
        """Only the rules and the facts of these relations, which must read no others."""
        return self._replace(
            rules={n: rule for n, rule in self.rules.items() if rule.head.relation in closure},
            database=[table for table in self.database if table.relation in closure],
        )

    def unfed(self, relations: Iterable[Relation]) -> list[Relation]:
        """Those of `relations` that no rule derives and no table was given for."""
        return sorted({*relations} - self.derived - {table.relation for table in self.database})

    def listing(self) -> str:
        """The whole program, a rule a line."""
        rules = enumerate(self.program.rules)
        sent = (self.guarded(index) if index in self.rules else fact for index, fact in rules)
        return "\n".join(spell_rule(rule, self.program.dialect) for rule in sent)


def require_meaning(program: Program, *, allow_unsafe: bool) -> None:
    """Refuse an unsafe or unstratified program before its tables are read."""
    stratify([rule for rule in normalise(program, allow_unsafe=allow_unsafe) if not is_fact(rule)])


def lower(
    program: Program, vocabulary: Vocabulary, facts: Sequence[Table], *, allow_unsafe: bool = False
) -> Problem:
    normal = normalise(program, allow_unsafe=allow_unsafe)
    rules = {index: rule for index, rule in enumerate(normal) if not is_fact(rule)}
    heads = (rule.head for index, rule in enumerate(normal) if index not in rules)
    stated = (vocabulary.encode(h.symbol, cast("Sequence[Constant]", h.terms)) for h in heads)
    return Problem(program, vocabulary, rules, [*facts, *tables_of(stated, vocabulary)])
