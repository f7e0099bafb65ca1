"""Read tables as a model. With no program to pick among them, every table in a folder counts."""

from collections.abc import Iterable

from datalog_verify.model.columns import Table, Vocabulary
from datalog_verify.model.constants import Relation
from datalog_verify.model.programs import Program
from datalog_verify.readers.dialects import language_of
from datalog_verify.readers.facts import Sources, TableOptions, sort_sources
from datalog_verify.readers.tables.catalogue import TableFile
from datalog_verify.readers.tables.printed import read_printed
from datalog_verify.readers.tables.sources import folder_files, one_of, table_file

_TRUE_WITHOUT_COLUMNS = b"()"
"""What Soufflé writes for a relation of arity 0 that holds."""


def read_tables(
    sources: Sources,
    vocabulary: Vocabulary,
    options: TableOptions | None,
    wanted: Iterable[Relation],
) -> tuple[list[Table], list[str]]:
    """A table for each relation, and the notes. A table with no rows has the arity 0.

    Empty columns at the right are left out, unless the relation is `wanted` with them.
    """
    conventions = language_of("plain").conventions_under(options or TableOptions())
    given = sort_sources(Program(), sources, vocabulary, conventions, claimed=False)
    collector = given.collector
    for name, arity in wanted:
        collector.catalogue.likely_arities.setdefault(name, set()).add(arity)
    for folder in given.folders:
        files: dict[str, list[TableFile]] = {}
        for path, is_table in folder_files(folder, collector):
            if is_table:
                file = table_file(path, collector)
                files.setdefault(file.name, []).append(file)
            else:
                given.printed.append(path)
        given.tables += [one_of(same_name, collector) for same_name in files.values()]
    for file in given.tables:
        if _has_no_columns(file):
            collector.catalogue.arities[file.name] = {0}
    given.read_tables()
    for path in given.printed:
        read_printed(path, collector)
    empty = [Table(Relation(name, 0)) for name in given.names - collector.names]
    return [*collector.tables.values(), *empty], list(map(str, conventions.notes))


def _has_no_columns(file: TableFile) -> bool:
    try:
        short = file.path.is_file() and file.path.stat().st_size < 8
        return short and file.path.read_bytes().strip() == _TRUE_WITHOUT_COLUMNS
    except OSError:
        return False  # The reader will say what is wrong.
