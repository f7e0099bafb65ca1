"""Where evaluation gives up."""

from dataclasses import dataclass, fields

from datalog_verify.model.errors import InputError


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Bounds on evaluation; passing one raises `LimitError`.

    Only a recursion that computes new values can go on for ever, so `rounds` and `computations`
    count nothing else.
    """

    facts: int = 50_000_000
    """Derived facts, in all relations together."""
    rounds: int = 100_000
    """Rounds of one such recursion."""
    computations: int = 10_000_000
    """Facts that such recursions compute, each repeat counted."""

    def __post_init__(self) -> None:
        for limit in fields(self):
            value = getattr(self, limit.name)
            if type(value) is not int or value < 1:
                raise InputError(f"the limit on {limit.name} must be a positive integer: {value!r}")
