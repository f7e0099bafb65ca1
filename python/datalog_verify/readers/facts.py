"""Facts and claimed results, from files, folders and Python values.

The modules that do the work are imported only if there is something to read.
"""

from collections.abc import Collection
from typing import TYPE_CHECKING, NamedTuple

from datalog_verify.model.columns import Table, Vocabulary
from datalog_verify.model.constants import Relation
from datalog_verify.model.programs import Program
from datalog_verify.readers.dialects import language_of, languages
from datalog_verify.readers.tables.options import TableOptions
from datalog_verify.readers.tables.paths import Sources, listed, named_paths, paths_in

if TYPE_CHECKING:
    from datalog_verify.readers.tables.conventions import Conventions
    from datalog_verify.readers.tables.sources import Given

__all__ = [
    "Data",
    "Sources",
    "TableOptions",
    "listed",
    "paths_in",
    "read_data",
    "sort_sources",
]


class Data(NamedTuple):
    """All that one command read. Rows may repeat."""

    program: Program
    """As the engine sees it, with what the files add to it."""
    vocabulary: Vocabulary
    facts: list[Table]
    claim: list[Table]
    """A table for each claimed relation, also if it is claimed to be empty."""
    notes: tuple[str, ...] = ()
    """Where the reading is not the engine's, or the engine loses data."""
    sizes: Collection[tuple[Relation, int]] = ()
    """Numbers of rows that the result claims without listing the rows."""


def read_data(
    program: Program,
    facts: Sources,
    options: TableOptions | None = None,
    *,
    result: Sources = None,
    has_result: bool = False,
    vocabulary: Vocabulary | None = None,
) -> Data:
    """The sources of facts and the program's declared inputs, and then any claimed result."""
    vocabulary, language = vocabulary or Vocabulary(), language_of(program.dialect)
    facts, result = listed(facts), listed(result)
    if not (facts or has_result or program.inputs or language.engine):
        return Data(program, vocabulary, [], [])
    conventions = language.conventions_under(options or TableOptions())
    fact_paths, result_paths = paths_in(facts), paths_in(result)
    program = conventions.prepare(program, named_paths(facts), named_paths(result))
    tables: list[Table] = []
    claim: list[Table] = []
    if facts or program.inputs:
        from datalog_verify.readers.tables.inputs import collect_facts

        given = sort_sources(program, facts, vocabulary, conventions, claimed=False)
        collect_facts(given, result_paths)
        tables = list(given.collector.tables.values())
    conventions.check_facts(program, vocabulary, tables)
    if has_result:  # after the facts: where an engine writes two values alike, a known one is meant
        from datalog_verify.readers.tables.claim import collect_claim

        given = sort_sources(program, result, vocabulary, conventions, claimed=True)
        collect_claim(given, fact_paths)
        claim = list(given.collector.tables.values())
    program = conventions.conclude(program, vocabulary, tables, claim)
    notes = tuple(map(str, dict.fromkeys(conventions.notes)))
    return Data(program, vocabulary, tables, claim, notes, conventions.sizes)


def sort_sources(
    program: Program,
    sources: Sources,
    vocabulary: Vocabulary,
    conventions: "Conventions",
    *,
    claimed: bool,
) -> "Given":
    """Begin one reading, under the conventions of the program's dialect."""
    from datalog_verify.readers.tables.collector import Collector
    from datalog_verify.readers.tables.sources import Given

    outputs = [language.output for language in languages()]
    collector = Collector(program, vocabulary, conventions, outputs, claimed=claimed)
    return Given.sort(sources, collector)
