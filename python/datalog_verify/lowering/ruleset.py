"""The list of rules in one request, and the way back to the rules that the user wrote."""

from collections.abc import Collection, Mapping, Sequence

from datalog_verify.lowering.aggregates import hidden_rules
from datalog_verify.lowering.binding import rule_error
from datalog_verify.lowering.problem import Problem
from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import InputError, UnsupportedError
from datalog_verify.model.programs import Dialect, Rule
from datalog_verify.model.rules import aggregated_atoms, atoms_of, is_unsupported
from datalog_verify.readers.dialects import language_of
from datalog_verify.readers.quoting import visible
from datalog_verify.readers.spelling import spell_rule


class RuleSet:
    """A problem's rules, its aggregates' rules, and those that watch the `evaluated` relations."""

    def __init__(self, problem: Problem, evaluated: Collection[Relation] | None = None) -> None:
        self.problem = problem
        self.rules = list(problem.rules.values())
        self.origins = list(problem.rules)
        """For each of `rules`, an index into the program."""
        self.hidden: set[Relation] = set()
        """The relations that were added, as far as they follow from the evaluated ones."""
        self._alarms: dict[Relation, tuple[int, str | None]] = {}
        self._word = language_of(problem.program.dialect).integers(problem.program)
        watched = {
            position: problem.guarded(index)
            for position, (index, rule) in enumerate(problem.rules.items())
            if rule.conditions and rule.head.relation in (evaluated or ())
        }
        for index, rule in problem.aggregating.items():
            is_evaluated = evaluated is not None and (
                rule.head.relation in evaluated
                or all(atom.relation in evaluated for atom in aggregated_atoms(rule))
            )
            if is_evaluated:
                watched.update(enumerate(hidden_rules(rule), len(self.rules)))
            self._add(hidden_rules(rule), index, is_evaluated=is_evaluated)
        if watched:
            self._watch(watched)

    def written(self, position: int) -> Rule:
        return self.problem.program.rules[self.origins[position]]

    def refuse_on_alarm(self, sizes: Mapping[Relation, int]) -> None:
        """`sizes` are those of the relations that the kernel evaluated."""
        for alarm, (position, message) in self._alarms.items():
            if sizes.get(alarm):
                rule = self.written(position)
                if message is None:
                    raise self._overflow_error(rule)
                raise refusal_error(rule, message, self.problem.program.dialect)

    def _overflow_error(self, rule: Rule) -> InputError:
        program, word = self.problem.program, self._word
        language, advice = language_of(program.dialect), ""
        assert word is not None
        if language.has_variants and program.word_size is None:
            advice = " If it has words of 64 bits, pass --word-size 64"
        elif program.word_size == 64:
            advice = " A power is exact only up to 53 bits"
        cause = (
            f"arithmetic leaves the {(word[-1] - word[0]).bit_length()}-bit range, where "
            f"{language.engine} wraps around, in the rule {spell_rule(rule, program.dialect)}"
        )
        return rule_error(rule, cause + advice, UnsupportedError)

    def _add(self, rules: Sequence[Rule], origin: int, *, is_evaluated: bool = True) -> None:
        self.rules += rules
        self.origins += [origin] * len(rules)
        self.hidden.update(rule.head.relation for rule in rules if is_evaluated)

    def _watch(self, safe: Mapping[int, Rule]) -> None:
        """`safe` has the rules to watch by their positions, with their atoms of the domain."""
        from datalog_verify.lowering.overflow import alarm_rules, bounded, calculates
        from datalog_verify.lowering.requirements import watches

        prefix, word = self._unused_prefix(), self._word
        for position, rule in safe.items():
            name, origin = f"{prefix}{position}", self.origins[position]
            if word and calculates(*rule.conditions):
                self._alarms[Relation(name, 0)] = position, None
                self._add(list(alarm_rules(rule, word, name)), origin)
                self.rules[position] = bounded(self.rules[position], word)
            for message, rules in watches(rule, name, may_overflow=bool(word)):
                self._alarms[rules[-1].head.relation] = position, message
                self._add(rules, origin)

    def _unused_prefix(self) -> str:
        """No rule, fact or proof step of the user's may name a hidden relation."""
        names = {atom.symbol for rule in self.rules for atom in atoms_of(rule)}
        names.update(table.relation.name for table in self.problem.database)
        names.update(relation.name for relation in self.problem.vocabulary.relations)
        prefix = "#watch"
        while any(name.startswith(prefix) for name in names):
            prefix += "'"
        return prefix


def refusal_error(written: Rule, message: str, dialect: Dialect) -> InputError:
    """For a `Required` with no value. A rule that stands for an unsupported one is not spelled."""
    message = visible(message)
    if not is_unsupported(written):
        message += f", in the rule {spell_rule(written, dialect)}"
    return rule_error(written, message, UnsupportedError)
