"""The list of rules in one request, and the way back to the rules that the user wrote."""

from collections.abc import Collection, Mapping

from datalog_verify.lowering.problem import Problem
from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import UnsupportedError
from datalog_verify.model.programs import Location, Rule
from datalog_verify.model.rules import atoms_of
from datalog_verify.readers.dialects import language_of
from datalog_verify.readers.spelling import spell_rule


class RuleSet:
    """A problem's rules, and hidden ones that watch for overflow in the `evaluated` relations."""

    def __init__(self, problem: Problem, evaluated: Collection[Relation] = ()) -> None:
        self.problem = problem
        self.rules = list(problem.rules.values())
        self.origins = list(problem.rules)
        """For each of `rules`, an index into the program."""
        self._alarms: dict[Relation, int] = {}
        if evaluated and (word := language_of(problem.program.dialect).integers(problem.program)):
            self._watch(evaluated, word)
        self.hidden = {rule.head.relation for rule in self.rules[len(problem.rules) :]}

    def written(self, position: int) -> Rule:
        return self.problem.program.rules[self.origins[position]]

    def refuse_overflow(self, sizes: Mapping[Relation, int]) -> None:
        """`sizes` are those of the relations that the kernel evaluated."""
        program = self.problem.program
        dialect = program.dialect
        for alarm, position in self._alarms.items():
            if sizes.get(alarm):
                rule, language = self.written(position), language_of(dialect)
                word, place = language.integers(program), rule.location or Location()
                assert word is not None
                advice = ""
                if language.has_variants and program.word_size is None:
                    advice = " If it has words of 64 bits, pass --word-size 64"
                elif program.word_size == 64:
                    advice = " A power is exact only up to 53 bits"
                raise UnsupportedError(
                    f"arithmetic leaves the {(word[-1] - word[0]).bit_length()}-bit range, where "
                    f"{language.engine} wraps around, in the rule {spell_rule(rule, dialect)}"
                    + advice,
                    place.file,
                    place.line,
                )

    def _watch(self, evaluated: Collection[Relation], word: range) -> None:
        from datalog_verify.lowering.overflow import alarm_rules, bounded, calculates

        prefix = self._unused_prefix()
        for position, (index, rule) in enumerate(self.problem.rules.items()):
            if rule.head.relation in evaluated and calculates(*rule.conditions):
                alarm = Relation(f"{prefix}{index}", 0)
                hidden = list(alarm_rules(self.problem.guarded(index), word, alarm.name))
                self._alarms[alarm] = position
                self.rules[position] = bounded(rule, word)
                self.rules += hidden
                self.origins += [index] * len(hidden)

    def _unused_prefix(self) -> str:
        """No rule, fact or proof step of the user's may name a hidden relation."""
        names = {atom.symbol for rule in self.rules for atom in atoms_of(rule)}
        names.update(table.relation.name for table in self.problem.database)
        names.update(relation.name for relation in self.problem.vocabulary.relations)
        prefix = "#overflow"
        while any(name.startswith(prefix) for name in names):
            prefix += "'"
        return prefix
