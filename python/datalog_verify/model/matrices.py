"""Columns as numpy matrices. Only the large path imports this."""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from datalog_verify.model.columns import Steps, Table, Vocabulary

Matrix = NDArray[np.uint32]

_SCALAR_BATCH = 256


def matrix_of(tables: Iterable[Table]) -> Matrix:
    """The rows of one or more tables of the same relation."""
    parts = [
        np.frombuffer(table.cells, np.uint32).reshape(table.rows, table.relation.arity)
        for table in tables
    ]
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def tables_of_steps(steps: Steps, vocabulary: Vocabulary) -> list[Table]:
    """The steps' atoms, gathered in one table for each relation."""
    atoms = np.frombuffer(steps.atoms, np.uint32)
    relations = vocabulary.relations.by_code
    widths = [relation.arity + 1 for relation in relations]
    tables = [Table(relation) for relation in relations]
    scattered: list[int] = []
    cells, start, end = steps.atoms, 0, len(atoms)
    while start < end:
        code = cells[start]
        width = widths[code]
        length = _run_length(atoms[start::width], code)
        run = atoms[start : start + length * width].reshape(length, width)
        _extend(tables[code], run[:, 1:])
        start += length * width
        # Where relations alternate, a vector operation for each run would cost more than a loop.
        for _ in range(_SCALAR_BATCH if length < _SCALAR_BATCH else 0):
            if start >= end:
                break
            scattered.append(start)
            start += widths[cells[start]]
    starts = np.array(scattered, np.int64)
    starts = starts[np.argsort(atoms[starts], kind="stable")]
    for group in np.split(starts, np.flatnonzero(np.diff(atoms[starts])) + 1):
        if len(group):
            code = cells[group[0]]
            _extend(tables[code], atoms[group[:, None] + np.arange(1, widths[code])])
    return [table for table in tables if table.rows]


def _run_length(codes: Matrix, code: int) -> int:
    """How many of the first codes are `code`, looking only about that far."""
    done, window = 0, _SCALAR_BATCH
    while done < len(codes):
        differs = codes[done : done + window] != code
        if differs.any():
            return done + int(differs.argmax())
        done += window
        window *= 2
    return len(codes)


def _extend(table: Table, rows: Matrix) -> None:
    table.rows += len(rows)
    table.cells.frombytes(rows.tobytes())


def used_codes(tables: Sequence[Table]) -> list[int]:
    """The codes of the constants that occur in the tables."""
    cells = np.concatenate([np.frombuffer(table.cells, np.uint32) for table in tables])
    return np.flatnonzero(np.bincount(cells)).tolist()


def sorted_rows(tables: Sequence[Table], ranks: Sequence[int]) -> bytes:
    """The distinct rows of one relation, with each code's rank in its place, big-endian."""
    rows = np.array(ranks, np.uint32)[matrix_of(tables)]
    bits = len(ranks).bit_length()
    if bits * rows.shape[1] <= 64:
        shifts = np.arange(rows.shape[1], dtype=np.uint64)[::-1] * np.uint64(bits)
        keys = np.zeros(len(rows), np.uint64)
        for column, shift in zip(rows.T, shifts, strict=True):
            keys |= column.astype(np.uint64) << shift
        keys.sort()
        keys = keys[np.append(True, keys[1:] != keys[:-1])]
        distinct: Matrix = (keys[:, None] >> shifts) & np.uint64(2**bits - 1)
    else:
        rows = rows[np.lexsort(rows.T[::-1])]
        distinct = rows[np.append(True, (rows[1:] != rows[:-1]).any(axis=1))]
    return distinct.astype(">u4").tobytes()
