"""What there is to say about a verdict, apart from how it is shown. Nothing here decides it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from datalog_verify.reports.graph import Graph

FINITE_DOMAIN = "unsafe variables range over the constants of the input"

_MOST_NAMED = 10


class Detail(NamedTuple):
    label: str
    lines: Sequence[str]


class Counts(NamedTuple):
    columns: Sequence[str] = ()
    rows: Mapping[str, Sequence[int | None]] = {}
    """For each relation, a number for each column."""
    alarming: Sequence[str] = ()
    """The columns in which any number but 0 is a fault. With none, the counts are background."""


class Outline(NamedTuple):
    """What a reader with little room should see of the graph: a tree for each root."""

    graph: Graph
    title: str = ""
    """With a title it is a list of findings, of which only the top of each tree is needed."""
    more: int = 0
    """The findings that are left out."""


class Report(NamedTuple):
    verdict: str
    holds: bool | None
    """None for a proof that nothing has checked."""
    headline: str = ""
    details: Sequence[Detail] = ()
    lines: Sequence[str] = ()
    """The answer itself, such as a unifier."""
    lines_suffice: bool = False
    """The lines state the verdict too, in a form that other programs read."""
    counts: Counts = Counts()
    notes: Sequence[str] = ()
    outlines: Sequence[Outline] = ()
    graph: Graph | None = None
    graph_title: str = "Proof"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def first_names(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more:,} more" * (more > 0)
