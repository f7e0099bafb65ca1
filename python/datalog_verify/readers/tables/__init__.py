"""Facts and claimed results, from files, folders and Python values.

The modules that do the work are imported only if there is something to read.
"""

import os
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from datalog_verify.model.columns import Table, Vocabulary
from datalog_verify.model.programs import Atom, Program
from datalog_verify.readers.tables.options import TableOptions

__all__ = ["Source", "Sources", "TableOptions", "read_facts", "read_result"]

Source: TypeAlias = str | os.PathLike[str] | Atom | Mapping[str, object]
"""A path, `NAME=PATH`, a ground atom, or for each relation a path, rows or a data frame."""
Sources: TypeAlias = Source | Iterable[Source] | None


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
        from datalog_verify.readers.tables.collector import Collector
        from datalog_verify.readers.tables.facts import collect_facts
        from datalog_verify.readers.tables.sources import Given, paths_in

        collector = Collector(program, vocabulary, options or TableOptions(), claimed=False)
        collect_facts(Given.sort(sources, collector), paths_in(results))
        tables = list(collector.tables.values())
    if program.dialect != "plain":
        from datalog_verify.readers.dialects.operands import check_against_facts

        check_against_facts(program, vocabulary, tables)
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
    from datalog_verify.readers.tables.collector import Collector
    from datalog_verify.readers.tables.sources import Given, paths_in

    collector = Collector(program, vocabulary, options or TableOptions(), claimed=True)
    collect_claim(Given.sort(sources, collector), paths_in(facts))
    return list(collector.tables.values())
