"""Tables that are given in Python: rows, and pandas, Polars and Arrow tables.

None of those libraries is imported here. Their tables are known by the modules of their classes.
"""

import math
from collections.abc import Iterable, Iterator, Mapping, Set
from functools import partial
from itertools import chain, islice
from typing import Any

from datalog_verify.model.columns import Origin
from datalog_verify.model.constants import Constant, Constructed, Literal, Relation, String
from datalog_verify.model.errors import InputError
from datalog_verify.model.programs import ColumnType
from datalog_verify.readers.limits import check_value
from datalog_verify.readers.quoting import quoted
from datalog_verify.readers.tables.collector import (
    BadCell,
    Codes,
    Collector,
    append_rows,
    expected_columns,
)
from datalog_verify.readers.tables.conventions import Conventions
from datalog_verify.readers.tables.outputs import Output

_BATCH_ROWS = 1 << 15


class _Boxed:
    """Keeps a value from being looked up as an equal one of another type, as True is equal to 1."""

    __slots__ = ("value",)

    def __init__(self, value: object) -> None:
        self.value = value


def read_values(name: str, rows: object, collector: Collector) -> None:
    read = partial(constant_of, conventions=collector.conventions, outputs=collector.outputs)
    types = _column_types(name, collector)
    codes: dict[ColumnType, Codes] = {
        kind: Codes(partial(read, kind=kind), collector.vocabulary.constants)
        for kind in (*types, "any")
    }
    start = 0
    for cells, count, width in _batches(name, rows):
        table = collector.table(Relation(name, width), None)
        if not width:
            table.rows += count
            continue
        if boxed := not set(map(type, cells)) <= {int, str}:
            cells = [cell if type(cell) in (int, str) else _Boxed(cell) for cell in cells]
        kinds: Iterable[ColumnType] = types if len(types) == width else ["any"] * width
        try:
            append_rows(table, cells, width, list(enumerate(codes[kind] for kind in kinds)))
        except BadCell as bad:
            value = bad.cell.value if isinstance(bad.cell, _Boxed) else bad.cell
            place = f"row {start + bad.row + 1}, column {bad.column + 1} of {quoted(name)}"
            raise InputError(f"{place}: {value!r:.100} {bad.cause}") from None
        table.origins.append(Origin(table.rows - count, None, range(start + 1, start + count + 1)))
        start += count
        if boxed:
            for remembered in codes.values():
                remembered.clear()
    if name not in collector.names:
        collector.add_empty(name, None)


def _column_types(name: str, collector: Collector) -> list[ColumnType]:
    inputs = () if collector.claimed else collector.program.inputs
    imported = next((declared.types for declared in inputs if declared.name == name), None)
    types = collector.catalogue.types.get(name) or imported or ()
    return [kind for kind in types if kind != "skip"]


def _batches(name: str, rows: Any) -> Iterator[tuple[list[Any], int, int]]:
    """Cells, one row after another, with the number of rows and their width."""
    classes = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(rows).__mro__}
    if ("polars", "LazyFrame") in classes:
        yield from _batches(name, rows.collect())
    elif ("pyarrow", "RecordBatchReader") in classes:
        yield from _batches(name, rows.read_all())
    elif ("pandas", "DataFrame") in classes:
        for start in range(0, len(rows), _BATCH_ROWS):
            part = rows.iloc[start : start + _BATCH_ROWS]
            yield _interleaved([column.tolist() for _, column in part.items()], len(part))
    elif ("polars", "DataFrame") in classes:
        for part in rows.iter_slices(_BATCH_ROWS):
            yield _interleaved([column.to_list() for column in part.get_columns()], len(part))
    elif classes & {("pyarrow", "Table"), ("pyarrow", "RecordBatch")}:
        for start in range(0, len(rows), _BATCH_ROWS):
            part = rows.slice(start, _BATCH_ROWS)
            yield _interleaved([column.to_pylist() for column in part.columns], len(part))
    elif ("numpy", "ndarray") in classes and rows.ndim and rows.dtype.kind in "iuU":
        parts = (rows[at : at + _BATCH_ROWS].tolist() for at in range(0, len(rows), _BATCH_ROWS))
        yield from _row_batches(name, chain.from_iterable(parts))
    elif isinstance(rows, Iterable) and not isinstance(rows, Mapping | bytes):
        yield from _row_batches(name, iter(rows))
    else:
        raise InputError(
            f"the table for {quoted(name)} must be a path, rows, or a pandas, Polars or Arrow "
            f"table, not {type(rows).__name__}"
        )


def _interleaved(columns: list[list[Any]], count: int) -> tuple[list[Any], int, int]:
    return list(chain.from_iterable(zip(*columns, strict=True))), count, len(columns)


def _row_batches(name: str, rows: Iterator[Any]) -> Iterator[tuple[list[Any], int, int]]:
    start, width = 0, None
    while batch := list(islice(rows, _BATCH_ROWS)):
        if not set(map(type, batch)) <= {tuple, list}:
            batch = [_as_row(row) for row in batch]
        width = len(batch[0]) if width is None else width
        if set(map(len, batch)) != {width}:
            index = next(index for index, row in enumerate(batch) if len(row) != width)
            raise InputError(
                f"row 1 of {expected_columns(name, [width])}, "
                f"but row {start + index + 1} has {len(batch[index])}"
            )
        yield list(chain.from_iterable(batch)), len(batch), width
        start += len(batch)


def _as_row(row: object) -> tuple[Any, ...]:
    """A lone value is a row of one cell. Sets and mappings have no order of columns."""
    if isinstance(row, Iterable) and not isinstance(row, str | bytes | Mapping | Set):
        return tuple(row)
    return (row,)


def constant_of(
    value: Any, kind: ColumnType, conventions: Conventions, outputs: Iterable[Output]
) -> Constant:
    """The constant for a Python value. Raises ValueError if there is none."""
    if isinstance(value, _Boxed):
        value = value.value
    library = type(value).__module__.partition(".")[0]
    if library == "numpy" and value.shape == () and value.dtype.kind in "biufU":
        value = value.item()
    elif library == "pyarrow" and hasattr(value, "as_py"):
        value = value.as_py()
    if isinstance(value, String | Literal):
        return value
    if isinstance(value, Constructed):
        check_value(value)
        return value
    if _is_missing(value):
        raise ValueError("is a missing value; drop the row or fill it in")
    if isinstance(value, str | int | float):
        return _scalar(str.__str__(value) if isinstance(value, str) else value, kind, conventions)
    for output in outputs:
        if (constant := output.constant(value)) is not None:
            return constant
    raise ValueError(f"is a {type(value).__name__}; convert it to an integer or to text")


def _is_missing(value: object) -> bool:
    if isinstance(value, float):
        return math.isnan(value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _scalar(value: str | float, kind: ColumnType, conventions: Conventions) -> Constant:
    match value, kind:
        case str() | float() | bool(), "any" if (
            own := conventions.python_value(value)
        ) is not None:
            return own
        case str(text), _:
            return conventions.cell(text, kind)
        case bool(), _:
            raise ValueError("is a boolean; convert it to an integer or to text")
        case _, "string":
            raise ValueError("is a number, but the column is declared to hold text")
        case int(), _:
            return int(value) if kind == "any" else conventions.cell(str(int(value)), kind)
        case _, "float":
            return conventions.cell(repr(value), kind)
    raise ValueError(
        "is a float; convert it to an integer or to text "
        "(pandas turns integers into floats in a column with a missing value)"
    )
