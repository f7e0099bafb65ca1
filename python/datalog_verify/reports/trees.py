"""A graph as a tree of text. A shared part is printed once, and a deep one goes on at the left."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from datalog_verify.reports.graph import Graph

DEEPEST = 10


class Strokes(NamedTuple):
    branch: str
    last: str
    through: str


BOXES = Strokes("├─ ", "└─ ", "│  ")
ASCII = Strokes("|- ", "`- ", "|  ")
_BLANK = "   "
_LINES_AT_THE_TOP = 12
_ALIGNED_UP_TO = 58


class _Row(NamedTuple):
    node: int
    lead: str
    indent: str
    """What the lines below this one start with."""
    folded: bool
    """The node has premises, and they are not printed below it."""


def strokes_for(encoding: str | None) -> Strokes:
    try:
        "".join(BOXES).encode(encoding or "utf-8")
    except UnicodeEncodeError:
        return ASCII
    return BOXES


def tree_lines(graph: Graph, strokes: Strokes = BOXES) -> Iterator[str]:
    rows = list(_rows(graph, strokes))
    referred = {row.node for row in rows if row.folded}
    numbers: dict[int, int] = {}
    for position, (index, lead, indent, folded) in enumerate(rows):
        label, caption, premises = graph.nodes[index]
        if position and not lead:
            yield ""
        mark = f"[{numbers.setdefault(index, len(numbers) + 1)}]" if index in referred else ""
        if folded:
            yield f"{lead}{label}  see {mark}"
            continue
        line = f"{lead}{mark} {label}" if mark else lead + label
        if caption.kind == "derived" and caption.rule:
            yield line
            yield f"{indent}{strokes.through if premises else _BLANK}{caption.note}  {caption.rule}"
        else:
            yield f"{line}  {caption.note}" if caption.note else line


def top_lines(graph: Graph, root: int, strokes: Strokes) -> list[str]:
    """The top of one tree, with its notes in a column. A node that occurs twice is opened once."""
    to_open = _nearest(graph, root)
    opened: set[int] = set()

    def opens(index: int, _indent: str) -> bool:
        if index not in to_open:
            return False
        to_open.remove(index)
        opened.add(index)
        return True

    lines = []
    for index, lead, _, folded in _walk(graph, root, strokes, opens):
        label, caption, _ = graph.nodes[index]
        rest = ", as above" if index in opened else ", ..."
        note = f"by {caption.rule}" if caption.note == "by" else caption.note
        lines.append((lead + label, note + (rest if folded else "")))
    width = min(max(len(text) for text, _ in lines), _ALIGNED_UP_TO)
    return [f"{text:<{width}}  {note}" if note else text for text, note in lines]


def _nearest(graph: Graph, root: int) -> set[int]:
    """The nodes nearest the root, as many as there is room to open."""
    found: set[int] = set()
    lines, queue = 1, deque([root])
    while queue and lines < _LINES_AT_THE_TOP:
        index = queue.popleft()
        if index not in found:
            found.add(index)
            lines += len(graph.nodes[index].premises)
            queue += graph.nodes[index].premises
    return found


def _rows(graph: Graph, strokes: Strokes) -> Iterator[_Row]:
    placed = set(graph.roots)
    trees = deque(graph.roots)

    def opens(index: int, indent: str) -> bool:
        if not indent:
            return True
        if index in placed:
            return False
        placed.add(index)
        if too_deep := len(indent) >= DEEPEST * len(_BLANK):
            trees.append(index)
        return not too_deep

    while trees:
        yield from _walk(graph, trees.popleft(), strokes, opens)


def _walk(
    graph: Graph, root: int, strokes: Strokes, opens: Callable[[int, str], bool]
) -> Iterator[_Row]:
    """`opens(node, indent)` decides, in printing order, whether a node's premises follow it."""
    stack = [(root, "", "")]
    while stack:
        index, lead, indent = stack.pop()
        premises = graph.nodes[index].premises
        folded = bool(premises) and not opens(index, indent)
        yield _Row(index, lead, indent, folded)
        if premises and not folded:
            stack.append((premises[-1], indent + strokes.last, indent + _BLANK))
            lead, indent = indent + strokes.branch, indent + strokes.through
            stack += [(premise, lead, indent) for premise in reversed(premises[:-1])]
