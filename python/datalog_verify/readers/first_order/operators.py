"""The operators of standard Prolog, and SWI-Prolog's that programs commonly use."""

from typing import NamedTuple

TOP_PRIORITY = 1200
ARGUMENT_PRIORITY = 999


class Operator(NamedTuple):
    """An operator's priority, and the highest that each operand may have without parentheses."""

    priority: int
    left: int
    right: int


def _table(*rows: tuple[int, str, str]) -> dict[str, Operator]:
    return {
        name: Operator(priority, priority - (kind[0] != "y"), priority - (kind[-1] != "y"))
        for priority, kind, names in rows
        for name in names.split()
    }


INFIX = _table(
    (1200, "xfx", ":- --> =>"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (700, "xfx", r"= \= == \== =@= \=@= @< @> @=< @>= =.. is as =:= =\= < > =< >="),
    (600, "xfy", ":"),
    (500, "yfx", r"+ - /\ \/"),
    (400, "yfx", "* / // mod rem div rdiv xor << >>"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
)

PREFIX = _table(
    (1200, "fx", ":- ?-"),
    (1150, "fx", "discontiguous dynamic initialization multifile table"),
    (900, "fy", r"\+"),
    (200, "fy", "- + \\"),
)
