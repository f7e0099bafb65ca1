"""What is drawn: lines of text, each resting on others."""

import os
import typing
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from datalog_verify.model.programs import Location
from datalog_verify.readers.quoting import visible

Kind: typing.TypeAlias = typing.Literal[
    "derived", "given", "test", "assumed", "unchecked", "rule", "fault"
]


class Caption(NamedTuple):
    """What is said about a node. Many nodes share one."""

    kind: Kind
    note: str = ""
    rule: str = ""


GIVEN = Caption("given", "given")
TEST = Caption("test", "true")


class Node(NamedTuple):
    label: str
    caption: Caption
    premises: Sequence[int] = ()


@dataclass
class Graph:
    """Premises and roots are indices into `nodes`. A faulty proof may have cycles."""

    nodes: list[Node] = field(default_factory=list)
    roots: list[int] = field(default_factory=list)
    focus: int | None = None
    """The node that the reader should see first."""
    remarks: list[str] = field(default_factory=list)
    """What the reader must know about the drawing, such as that it is cut."""

    def add(self, label: str, caption: Caption, premises: Sequence[int] = ()) -> int:
        self.nodes.append(Node(label, caption, premises))
        return len(self.nodes) - 1

    def unused(self) -> list[int]:
        used = {premise for node in self.nodes for premise in node.premises}
        return [index for index in range(len(self.nodes)) if index not in used]


def place_of(location: Location | None) -> str:
    """`rules.dl:3`, or `line 3` for rule text."""
    if location is None or location.line is None:
        return ""
    file = "line " if location.file is None else f"{visible(os.path.basename(location.file))}:"
    return f"{file}{location.line}"


def by_rule(rule: str | None, location: Location | None) -> Caption:
    """The caption of a step that uses the rule, or of a given fact if there is none."""
    return GIVEN if rule is None else Caption("derived", f"by {place_of(location)}".rstrip(), rule)
