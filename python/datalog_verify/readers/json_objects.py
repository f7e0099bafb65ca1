"""Python's JSON decoder keeps the last value of a repeated key, and so would lose the first."""

import json
from typing import Any


class RepeatedKeyError(ValueError):
    pass


def distinct_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """An `object_pairs_hook` that refuses a repeated key."""
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise RepeatedKeyError(f"the key {json.dumps(key[:60])} is repeated")
        fields[key] = value
    return fields
