"""Rows that an engine leaves out when it writes a relation. They are not missing from its model."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import NamedTuple

from datalog_verify.kernel.models import Difference, ProvedModel, model_of
from datalog_verify.lowering.problem import Problem
from datalog_verify.model.columns import Table, words
from datalog_verify.options import Options
from datalog_verify.readers.dialects import language_of
from datalog_verify.readers.notes import Note


class Comparison(NamedTuple):
    model: ProvedModel
    claim: Sequence[Table]
    """With the rows that its files cannot hold."""
    notes: tuple[str, ...] = ()


@contextmanager
def compared(problem: Problem, claim: Sequence[Table], options: Options) -> Iterator[Comparison]:
    """If there are such rows, they join the claim, and the kernel judges that in a second run."""
    with model_of(problem, options.checker, options.limits, claim) as model:
        left_out = [_left_out(model, table) for table in claim]
        if not any(left_out):
            yield Comparison(model, claim)
            return
    pairs = list(zip(claim, left_out, strict=True))
    whole = [_with_rows(table, rows) for table, rows in pairs]
    notes = tuple(_note(problem, table, rows) for table, rows in pairs if rows)
    with model_of(problem, options.checker, options.limits, whole) as model:
        yield Comparison(model, whole, notes)


def _left_out(model: ProvedModel, table: Table) -> list[tuple[int, ...]]:
    if not model.differences.get(table.relation, Difference()).missing:
        return []
    program, values = model.problem.program, model.problem.vocabulary.constants.by_code
    is_exported = language_of(program.dialect).conventions.exported_rows(program, table)
    if is_exported is None:
        return []
    missing = model.rows(table.relation, "missing")
    return [row for row in missing if not is_exported([values[code] for code in row])]


def _with_rows(table: Table, rows: list[tuple[int, ...]]) -> Table:
    cells = table.cells + words(chain.from_iterable(rows))
    return Table(table.relation, table.rows + len(rows), cells, table.source)


def _note(problem: Problem, table: Table, rows: list[tuple[int, ...]]) -> str:
    language, values = language_of(problem.program.dialect), problem.vocabulary.constants.by_code
    example = language.lexicon.spell_fact(table.relation.name, [values[code] for code in rows[0]])
    others = f" and {len(rows) - 1:,} more" if len(rows) > 1 else ""
    text = (
        f"{language.engine} writes only the rows that fit the export's format, which leaves out "
        f"{example}{others}; such rows were counted as claimed"
    )
    return str(Note(table.source or "", None, text))
