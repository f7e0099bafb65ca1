"""Digests that do not depend on the order, repetition or coding of facts."""

import hashlib
import struct
from collections.abc import Iterable, Sequence
from typing import Any

from datalog_verify.lowering.aggregates import hidden_rules
from datalog_verify.lowering.scale import ByValue
from datalog_verify.model.columns import LARGE, Table, Vocabulary
from datalog_verify.model.constants import Relation, constant_order
from datalog_verify.model.programs import Rule
from datalog_verify.model.rules import unwatched
from datalog_verify.model.wire import encode_constants, encode_json, encode_rule


def hash_rules(rules: Iterable[Rule]) -> str:
    return hashlib.sha256(encode_json(list(map(_with_order, rules)))).hexdigest()


def _with_order(rule: Rule) -> dict[str, Any]:
    by_value = [at for at, each in enumerate(rule.conditions) if isinstance(each, ByValue)]
    additions = {
        "by_value": by_value,
        "hidden": [encode_rule(unwatched(r)) for r in hidden_rules(rule)],
    }
    return encode_rule(unwatched(rule)) | {key: part for key, part in additions.items() if part}


def hash_tables(tables: Iterable[Table], vocabulary: Vocabulary) -> str:
    """The digest of a set of facts, as docs/python.md defines it."""
    grouped: dict[Relation, list[Table]] = {}
    for table in tables:
        if table.rows:
            grouped.setdefault(table.relation, []).append(table)
    every = [table for group in grouped.values() for table in group]
    used_codes, sorted_rows = _used_codes, _sorted_rows
    if sum(table.rows for table in every) >= LARGE:
        from datalog_verify.model import matrices

        used_codes, sorted_rows = matrices.used_codes, matrices.sorted_rows
    constants = vocabulary.constants.by_code
    codes = sorted(used_codes(every), key=lambda code: constant_order(constants[code]))
    ranks = [0] * len(constants)
    for rank, code in enumerate(codes):
        ranks[code] = rank
    digest = hashlib.sha256(encode_json(encode_constants([constants[code] for code in codes])))
    for relation in sorted(grouped):
        rows = sorted_rows(grouped[relation], ranks) if relation.arity else b""
        digest.update(encode_json([*relation, len(rows)]))
        digest.update(rows)
    return digest.hexdigest()


def _used_codes(tables: Sequence[Table]) -> list[int]:
    return list(set().union(*(table.cells for table in tables)))


def _sorted_rows(tables: Sequence[Table], ranks: Sequence[int]) -> bytes:
    pack = struct.Struct(f">{tables[0].relation.arity}I").pack
    rank = ranks.__getitem__
    return b"".join(sorted({pack(*map(rank, row)) for table in tables for row in table}))
