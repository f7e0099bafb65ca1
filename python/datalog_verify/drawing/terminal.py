"""A graph as a tree of text. A shared part is printed once, and a deep one goes on at the left."""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from datalog_verify.drawing.graph import Graph

DEEPEST = 10


class Strokes(NamedTuple):
    branch: str
    last: str
    through: str


BOXES = Strokes("├─ ", "└─ ", "│  ")
ASCII = Strokes("|- ", "`- ", "|  ")
_BLANK = "   "


class _Row(NamedTuple):
    node: int
    lead: str
    indent: str
    """What the lines below this one start with."""
    refers: bool
    """The node's premises are printed elsewhere."""


def tree_lines(graph: Graph, strokes: Strokes = BOXES) -> Iterator[str]:
    rows = list(_rows(graph, strokes))
    referred = {row.node for row in rows if row.refers}
    numbers: dict[int, int] = {}
    for position, (index, lead, indent, refers) in enumerate(rows):
        label, caption, premises = graph.nodes[index]
        if position and not lead:
            yield ""
        mark = f"[{numbers.setdefault(index, len(numbers) + 1)}]" if index in referred else ""
        if refers:
            yield f"{lead}{label}  see {mark}"
            continue
        line = f"{lead}{mark} {label}" if mark else lead + label
        if caption.kind == "derived" and caption.rule:
            yield line
            yield f"{indent}{strokes.through if premises else _BLANK}{caption.note}  {caption.rule}"
        else:
            yield f"{line}  {caption.note}" if caption.note else line


def _rows(graph: Graph, strokes: Strokes) -> Iterator[_Row]:
    placed = set(graph.roots)
    trees = deque(graph.roots)
    while trees:
        stack = [(trees.popleft(), "", "")]
        while stack:
            index, lead, indent = stack.pop()
            premises = graph.nodes[index].premises
            refers = False
            if lead and premises:
                refers = index in placed
                placed.add(index)
                if not refers and len(indent) >= DEEPEST * len(_BLANK):
                    trees.append(index)
                    refers = True
            yield _Row(index, lead, indent, refers)
            if premises and not refers:
                stack.append((premises[-1], indent + strokes.last, indent + _BLANK))
                lead, indent = indent + strokes.branch, indent + strokes.through
                stack += [(premise, lead, indent) for premise in reversed(premises[:-1])]
