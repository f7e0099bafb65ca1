"""Large joins, on an embedded DuckDB.

Queries are made of generated names and integer codes alone. No text of the user's enters one.
"""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TYPE_CHECKING

from datalog_verify.model.errors import CheckerError, LimitError
from datalog_verify.model.programs import Operation, Term, Variable, Within
from datalog_verify.reconstruction.arrays import Codes
from datalog_verify.reconstruction.bindings import Bindings
from datalog_verify.reconstruction.goals import Clause, Condition, Negation, Pattern, Premise
from datalog_verify.reconstruction.matching import Matcher
from datalog_verify.reconstruction.planning import Plan
from datalog_verify.reconstruction.store import Store
from datalog_verify.reconstruction.values import Codebook

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

LARGE_JOIN = 100_000
"""Below this many rows, the fixed cost of a query outweighs its speed."""
JOIN_TO_TABLES = 1
PAIR_TO_TABLES = 16
"""A join of two atoms gains only where many matches have the same head."""

_PIECE = 500_000
_PIECE_TO_TABLES = 16
_HUGE_JOIN = 100_000_000
_LONG_BODY = 8
_BYTES_FOR_EACH_FACT = 100
_SECONDS_BETWEEN_INTERRUPTS = 0.05
_LEAST_MEMORY = 1 << 30


def suits_database(matcher: Matcher, plan: Plan) -> bool:
    """Whether the rule is a large equi-join that tests codes alone.

    DuckDB reads and hashes each table anew for each query. That pays only if the join is large
    beside its tables; a round that adds little must not cost what the tables hold.
    """
    if plan.cost < LARGE_JOIN:
        return False
    clause = matcher.clause
    joined = frozenset().union(*(premise.variables for premise in clause.premises))
    order = _linked_order(clause, plan)
    may_explode = plan.cost > _HUGE_JOIN or len(order) > _LONG_BODY
    return (
        plan.cost >= (JOIN_TO_TABLES if len(order) > 2 else PAIR_TO_TABLES) * _rows_read(matcher)
        and clause.head.variables <= joined
        and all(
            negation.variables and negation.variables <= joined for negation in clause.negations
        )
        and all(test.compares_codes and test.variables <= joined for test in clause.conditions)
        and len(order) == len(clause.premises)
        and not (may_explode and _has_repeats_midway(clause, order))
    )


def _rows_read(matcher: Matcher) -> int:
    negated = sum(matcher.stores[negation.relation].size for negation in matcher.clause.negations)
    return sum(map(len, matcher.visible)) + negated


def _has_repeats_midway(clause: Clause, order: list[Premise]) -> bool:
    """Whether a column is done with before the last join. Only the other path drops its repeats."""
    later = clause.head.variables | order[-1].variables
    for premise in reversed(order[:-1]):
        if not premise.variables <= later or len(premise.arguments) < premise.relation.arity:
            return True
        later |= premise.variables
    return False


def _linked_order(clause: Clause, plan: Plan) -> list[Premise]:
    """The plan made whole, with filters early. It stops short of a cross product."""
    waiting = [*plan.order, *(p for p in clause.premises if p not in plan.order)]
    order = [waiting.pop(0)]
    bound = set(order[0].variables)
    while linked := [premise for premise in waiting if premise.variables & bound]:
        order.append(next((p for p in linked if p.variables <= bound), linked[0]))
        waiting.remove(order[-1])
        bound |= order[-1].variables
    return order


class Database:
    """Connects on first use, since a small program never needs it."""

    def __init__(self, codebook: Codebook, most_facts: int) -> None:
        self._codebook = codebook
        self._memory = max(_LEAST_MEMORY, _BYTES_FOR_EACH_FACT * min(most_facts, 2**32))
        self._connection: DuckDBPyConnection | None = None

    def close(self) -> None:
        if self._connection is not None:
            self._connection.close()

    def matches(self, matcher: Matcher, plan: Plan) -> Iterator[Bindings]:
        """At least one match of the rule's body for each head that it yields.

        The first table is cut into pieces, so that a query's set of heads stays in the cache.
        """
        order = _linked_order(matcher.clause, plan)
        first = matcher.visible[order[0].position]
        hashed = _rows_read(matcher) - len(first)
        length = int(len(first) * max(_PIECE, _PIECE_TO_TABLES * hashed) // plan.cost) + 1
        for start in range(0, len(first), length):
            yield self._join(matcher, order, first[start : start + length])

    def _join(self, matcher: Matcher, order: list[Premise], first: range) -> Bindings:
        clause, stores = matcher.clause, matcher.stores
        query = _Query(self._codebook)
        for premise in order:
            among = first if premise is order[0] else matcher.visible[premise.position]
            query.join(premise, stores[premise.relation], among)
        for negation in clause.negations:
            query.exclude(negation, stores[negation.relation])
        for condition in clause.conditions:
            query.test(condition)
        names = sorted(clause.head.variables)
        columns = self._run(query.text(names), query.tables)
        return Bindings(
            len(columns[0]),
            codes=dict(zip(names, columns, strict=False)),
            premises=dict(zip(query.premises, columns[len(names) :], strict=True)),
        )

    def _run(self, text: str, tables: Mapping[str, dict[str, Codes]]) -> list[Codes]:
        import duckdb

        try:
            if self._connection is None:
                self._connection = duckdb.connect(
                    config={
                        "memory_limit": f"{self._memory}B",
                        "temp_directory": "",
                        "preserve_insertion_order": False,
                        "disabled_optimizers": "join_order,build_side_probe_side",
                    }
                )
                self._connection.execute(
                    "SET enable_progress_bar = false; SET enable_external_access = false"
                )
            for name, columns in tables.items():
                self._connection.register(name, columns)
            return _interruptibly(self._connection, text)
        except duckdb.OutOfMemoryException:
            raise LimitError(
                f"one join needs more than {self._memory >> 20:,} MiB of memory; "
                "--max-facts (Limits.facts) raises that in proportion"
            ) from None
        except duckdb.Error as error:
            raise CheckerError(f"DuckDB failed during reconstruction: {error}") from error


def _interruptibly(connection: "DuckDBPyConnection", text: str) -> list[Codes]:
    """DuckDB seldom looks for signals inside a join, so this thread waits and another one works."""
    with ThreadPoolExecutor(1) as worker:
        query = worker.submit(lambda: list(connection.execute(text).fetchnumpy().values()))
        try:
            return query.result()
        finally:
            while not query.done():
                connection.interrupt()
                wait([query], _SECONDS_BETWEEN_INTERRUPTS)


class _Query:
    """A query under construction, and the arrays that it reads in place."""

    def __init__(self, codebook: Codebook) -> None:
        self.tables: dict[str, dict[str, Codes]] = {}
        self.premises: dict[int, str] = {}
        self._codebook = codebook
        self._variables: dict[str, str] = {}
        self._joins = ""
        self._tests = ["true"]

    def join(self, premise: Premise, store: Store, among: range) -> None:
        arrays = [*map(store.column, premise.arguments), store.numbers]
        table, columns = self._add_table([array[among.start : among.stop] for array in arrays])
        self.premises[premise.position] = columns.pop()
        equalities = self._equalities(premise, columns)
        if self._joins:
            self._joins += f" JOIN {table} ON {' AND '.join(equalities)}"
        else:
            self._joins = table
            self._tests += equalities

    def exclude(self, negation: Negation, store: Store) -> None:
        table, columns = self._add_table([*map(store.column, negation.arguments)])
        equalities = " AND ".join(self._equalities(negation, columns))
        self._tests.append(f"NOT EXISTS (SELECT 1 FROM {table} WHERE {equalities})")

    def test(self, condition: Condition) -> None:
        comparison = condition.comparison
        sign = "=" if comparison.operator == "=" else "<>"
        self._tests.append(f"{self._term(comparison.left)} {sign} {self._term(comparison.right)}")

    def text(self, head: Sequence[str]) -> str:
        keys = [self._variables[name] for name in head]
        selected = ", ".join(f"{c} AS r{i}" for i, c in enumerate([*keys, *self.premises.values()]))
        rest = f"{selected} FROM {self._joins} WHERE {' AND '.join(self._tests)}"
        return (
            f"SELECT DISTINCT ON ({', '.join(keys)}) {rest}" if keys else f"SELECT {rest} LIMIT 1"
        )

    def _add_table(self, arrays: Sequence[Codes]) -> tuple[str, list[str]]:
        name = f"t{len(self.tables)}"
        self.tables[name] = {f"c{place}": array for place, array in enumerate(arrays)}
        return name, [f"{name}.{column}" for column in self.tables[name]]

    def _equalities(self, pattern: Pattern, columns: Sequence[str]) -> list[str]:
        """The tests that an atom sets; a variable that is new is bound to its column instead."""
        tests = []
        for argument, column in zip(pattern.arguments.values(), columns, strict=True):
            if isinstance(argument, int):
                tests.append(f"{column} = {argument:d}")
            elif self._variables.setdefault(argument, column) != column:
                tests.append(f"{column} = {self._variables[argument]}")
        return tests

    def _term(self, term: Term) -> str:
        assert not isinstance(term, Operation | Within)
        if isinstance(term, Variable):
            return self._variables[term.variable]
        return f"{self._codebook.code(term):d}"
