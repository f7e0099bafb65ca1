"""Facts and claimed results, from files, folders and Python values.

The modules that do the work are imported only if there is something to read.
"""

from typing import TYPE_CHECKING

from datalog_verify.model.columns import Table, Vocabulary
from datalog_verify.model.programs import Program
from datalog_verify.readers.dialects import language_of, languages
from datalog_verify.readers.tables.options import TableOptions
from datalog_verify.readers.tables.paths import Sources, paths_in

if TYPE_CHECKING:
    from datalog_verify.readers.tables.sources import Given

__all__ = ["Sources", "TableOptions", "paths_in", "read_facts", "read_result", "sort_sources"]


def read_facts(
    program: Program,
    sources: Sources,
    vocabulary: Vocabulary,
    options: TableOptions | None = None,
    *,
    results: Sources = None,
) -> list[Table]:
    """The sources and the program's declared inputs: a table for each relation. Rows may repeat.

    `results` are the sources of the claim. They are left out of any folder of facts.
    """
    tables = []
    if program.inputs or not (
        sources is None or (isinstance(sources, list | tuple) and not sources)
    ):
        from datalog_verify.readers.tables.inputs import collect_facts

        given = sort_sources(program, sources, vocabulary, options, claimed=False)
        collect_facts(given, paths_in(results))
        tables = list(given.collector.tables.values())
    language_of(program.dialect).check_facts(program, vocabulary, tables)
    return tables


def read_result(
    program: Program,
    sources: Sources,
    vocabulary: Vocabulary,
    options: TableOptions | None = None,
    *,
    facts: Sources = None,
) -> list[Table]:
    """A table for each claimed relation, also if it is claimed to be empty. Rows may repeat.

    Read the facts first, into the same vocabulary: where an engine writes two values alike, the
    known one is meant. `facts` are their sources, which are left out of any folder of results.
    """
    from datalog_verify.readers.tables.claim import collect_claim

    given = sort_sources(program, sources, vocabulary, options, claimed=True)
    collect_claim(given, paths_in(facts))
    return list(given.collector.tables.values())


def sort_sources(
    program: Program,
    sources: Sources,
    vocabulary: Vocabulary,
    options: TableOptions | None,
    *,
    claimed: bool,
) -> "Given":
    """Begin one reading, under the conventions of the program's dialect."""
    from datalog_verify.readers.tables.collector import Collector
    from datalog_verify.readers.tables.sources import Given

    conventions = language_of(program.dialect).conventions
    outputs = [language.output for language in languages()]
    collector = Collector(
        program, vocabulary, options or TableOptions(), conventions, outputs, claimed=claimed
    )
    return Given.sort(sources, collector)
