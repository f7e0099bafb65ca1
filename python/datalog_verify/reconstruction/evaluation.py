"""Semi-naive evaluation, one recursive group of relations after another."""

from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import closing
from typing import TypeAlias

from datalog_verify.kernel.questions import Question
from datalog_verify.lowering.strata import components, dependency_closure
from datalog_verify.model.columns import Table, Vocabulary
from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import DatalogVerifyError, LimitError, UnsupportedError
from datalog_verify.model.limits import Limits
from datalog_verify.model.matrices import matrix_of
from datalog_verify.model.programs import Dialect, Location, Rule
from datalog_verify.readers.spelling import spell_rule
from datalog_verify.reconstruction.bindings import Arithmetic, Bindings
from datalog_verify.reconstruction.database import Database, suits_database
from datalog_verify.reconstruction.goals import Clause
from datalog_verify.reconstruction.matching import Matcher, OutOfRangeError
from datalog_verify.reconstruction.outcome import Reconstruction
from datalog_verify.reconstruction.planning import plan_joins
from datalog_verify.reconstruction.proof_log import ProofLog
from datalog_verify.reconstruction.store import Store
from datalog_verify.reconstruction.values import Codebook

Progress: TypeAlias = Callable[[int], None]
"""Called often, with the number of facts derived so far."""

MOST_DIGITS = 1000
_WRAPPING_ENGINES = {"souffle": "Soufflé", "clingo": "clingo"}


def reconstruct(
    rules: Sequence[Rule],
    vocabulary: Vocabulary,
    tables: Iterable[Table],
    *,
    relations: Collection[Relation] | None = None,
    dialect: Dialect = "plain",
    written: Sequence[Rule] | None = None,
    limits: Limits | None = None,
    progress: Progress | None = None,
) -> Reconstruction:
    """Derive all facts of `relations` and of what they read; by default, of every relation.

    The rules must be normalised, safe and stratifiable. Computed integers join `vocabulary`.
    Errors quote `written`, the same rules before they were normalised.
    """
    stated = Question(rules, vocabulary, list(tables))
    database, proper = stated.database, stated.sent_rules
    if relations is not None:
        needed = dependency_closure(list(proper.values()), relations)
        proper = {index: rule for index, rule in proper.items() if rule.head.relation in needed}
        database = [table for table in database if table.relation in needed]
    evaluation = _Evaluation(vocabulary, dialect, limits or Limits(), progress)
    # All constants of the rules have their codes before any constants are put in order.
    groups = _in_groups(
        [
            Clause(index, rule, (written or rules)[index], evaluation.codebook)
            for index, rule in proper.items()
        ]
    )
    try:
        with closing(evaluation.database):
            evaluation.give(database)
            for group in groups:
                evaluation.saturate(group)
        sizes = {relation: store.size for relation, store in evaluation.stores.items()}
        evaluation.stores.clear()
        return evaluation.log.finish(sizes)
    except MemoryError:
        raise LimitError("reconstruction ran out of memory") from None


def _in_groups(clauses: list[Clause]) -> list[list[Clause]]:
    """The clauses of each recursive group of relations, after all that the group reads."""
    order = components([clause.rule for clause in clauses])
    group_of = {relation: n for n, group in enumerate(order, 1) for relation in group}
    groups: list[list[Clause]] = [[] for _ in range(len(order) + 1)]
    for clause in clauses:
        groups[group_of.get(clause.head.relation, 0)].append(clause)
    return groups


class _Stores(dict[Relation, Store]):
    def __missing__(self, relation: Relation) -> Store:
        store = self[relation] = Store(relation.arity)
        return store


class _Evaluation:
    def __init__(
        self, vocabulary: Vocabulary, dialect: Dialect, limits: Limits, progress: Progress | None
    ) -> None:
        self.codebook = Codebook(vocabulary.constants)
        self.database = Database(self.codebook, limits.facts)
        self.stores = _Stores()
        self.log = ProofLog(vocabulary)
        self._dialect = dialect
        self._limits = limits
        self._progress = progress
        self._computations = 0
        wraps = dialect in _WRAPPING_ENGINES
        high = 2**31 - 1 if wraps else 10**MOST_DIGITS - 1
        self._arithmetic = Arithmetic(self.codebook, -high - 1 if wraps else -high, high, wraps)

    def give(self, tables: Iterable[Table]) -> None:
        for table in tables:
            cells = matrix_of([table])
            store = self.stores[table.relation]
            new = store.absent(list(cells.T), table.rows)
            columns = [column[new] for column in cells.T]
            store.append(columns, self.log.give(table.relation, columns, len(new)))

    def saturate(self, group: list[Clause]) -> None:
        """Apply the rules of one recursive group until none has anything new to read."""
        heads = {clause.head.relation for clause in group}
        for clause in group:
            if not clause.premises:
                self._apply(clause, [], unbounded=False)
        seen = {clause: [0] * len(clause.premises) for clause in group if clause.premises}
        unbounded = {
            clause
            for clause in seen
            if clause.invents_integers and any(p.relation in heads for p in clause.premises)
        }
        rounds = 0
        while True:
            before = self.log.derived_count
            inventor = None
            for clause, old in seen.items():
                now = [self.stores[premise.relation].size for premise in clause.premises]
                if now != old:
                    seen[clause] = now
                    count = self.log.derived_count
                    for visible in _unseen_combinations(old, now):
                        self._apply(clause, visible, unbounded=clause in unbounded)
                    if clause in unbounded and self.log.derived_count > count:
                        inventor = clause
            if self.log.derived_count == before:
                return
            if inventor is not None:
                rounds += 1
                if rounds > self._limits.rounds:
                    raise self._limit_error(inventor, "rounds", "rounds")

    def _apply(self, clause: Clause, visible: list[range], *, unbounded: bool) -> None:
        matcher = Matcher(clause, visible, self.stores, self._arithmetic)
        try:
            for bindings in self._matches(matcher):
                if unbounded:
                    self._computations += bindings.count
                    if self._computations > self._limits.computations:
                        raise self._limit_error(clause, "computations", "computed facts")
                self._add_heads(clause, bindings)
        except OutOfRangeError:
            raise self._range_error(clause) from None

    def _matches(self, matcher: Matcher) -> Iterable[Bindings]:
        plan = plan_joins(matcher)
        if suits_database(matcher, plan):
            return self.database.matches(matcher, plan)
        return matcher.matches(plan.order)

    def _add_heads(self, clause: Clause, bindings: Bindings) -> None:
        head = clause.head
        store = self.stores[head.relation]
        columns = [bindings.column(a, self.codebook, create=True) for a in head.arguments.values()]
        new = store.absent(columns, bindings.count)
        if len(new):
            if self.log.derived_count + len(new) > self._limits.facts:
                raise self._limit_error(clause, "facts", "derived facts")
            columns = [column[new] for column in columns]
            premises = [bindings.premises[premise.position][new] for premise in clause.premises]
            numbers = self.log.derive(clause.index, head.relation, columns, premises, len(new))
            store.append(columns, numbers)
        if self._progress is not None:
            self._progress(self.log.derived_count)

    def _limit_error(self, clause: Clause, limit: str, unit: str) -> LimitError:
        return LimitError(
            f"stopped at the limit of {getattr(self._limits, limit):,} {unit}, with "
            f"{self._describe(clause.written)} still deriving. If the program does end, "
            f"raise --max-{limit} (in Python, Limits.{limit})"
        )

    def _range_error(self, clause: Clause) -> DatalogVerifyError:
        if not self._arithmetic.wraps:
            return LimitError(
                f"{self._describe(clause.written)} computes an integer of more than "
                f"{MOST_DIGITS:,} digits, the limit of reconstruction; it may never stop deriving"
            )
        place = clause.written.location or Location()
        return UnsupportedError(
            f"arithmetic leaves the 32-bit range, where {_WRAPPING_ENGINES[self._dialect]} wraps "
            f"around, in the rule {spell_rule(clause.written, self._dialect)}",
            place.file,
            place.line,
        )

    def _describe(self, rule: Rule) -> str:
        place = rule.location or Location()
        spelled = f"the rule `{spell_rule(rule, self._dialect)}`"
        if place.line is None:
            return spelled
        return f"{spelled} (line {place.line}{f' of {place.file}' if place.file else ''})"


def _unseen_combinations(old: list[int], now: list[int]) -> Iterable[list[range]]:
    """Split the combinations of rows that hold a new row, by the first atom that has one."""
    for first in range(len(now)):
        visible = [*map(range, old[:first]), range(old[first], now[first])]
        visible += map(range, now[first + 1 :])
        if all(visible):
            yield visible
