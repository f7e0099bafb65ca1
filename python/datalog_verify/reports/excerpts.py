"""Choose the part of a large proof that a page can hold."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from datalog_verify.reports.graph import Graph, Node

PAGE_STEPS = 250_000
NOTEBOOK_STEPS = 5_000
_PREMISES_FOR_EACH_STEP = 4

Premises = Callable[[int], Sequence[int]]


class Excerpt(NamedTuple):
    position: dict[int, int]
    """The steps that are shown, in order, each with its index among them."""
    opened: set[int]
    """Those that are shown with their premises."""
    size: int

    def node(self, step: int, whole: Node) -> Node:
        if step in self.opened or not whole.premises:
            return Node(whole.label, whole.caption, [self.position[p] for p in whole.premises])
        note = f"{whole.caption.note}; its premises are left out".removeprefix("; ")
        return Node(whole.label, whole.caption._replace(note=note))

    def remarks(self, advice: str = "") -> list[str]:
        if len(self.opened) == self.size:
            return []
        return [
            f"This proof is too large to draw in full, and is cut: {len(self.position):,} of its "
            f"{self.size:,} steps are shown and searched.{advice}"
        ]


def choose(size: int, premises: Premises, first: Iterable[int], most: int) -> Excerpt:
    """Open the steps of `first`, then what they rest on, then the latest of the others."""
    shown: set[int] = set()
    opened: set[int] = set()
    uses = 0
    queue = deque(first)
    latest = reversed(range(size))
    while (step := queue.popleft() if queue else next(latest, None)) is not None:
        if step not in opened:
            below = premises(step)
            new = {step, *below} - shown
            uses += len(below)
            if len(shown) + len(new) > most or uses > most * _PREMISES_FOR_EACH_STEP:
                shown.update(() if shown else (step,))
                break
            opened.add(step)
            shown |= new
            queue += below
    return Excerpt({step: index for index, step in enumerate(sorted(shown))}, opened, size)


def users_of(step: int, size: int, premises: Premises) -> Iterator[int]:
    """A later step that uses this one, then one that uses that, and so on."""
    for later in range(step + 1, size):
        if step in premises(later):
            step = later
            yield later


def cut(graph: Graph, most: int, advice: str = "") -> Graph:
    """The graph, or the part of it that is nearest to its focus and its roots."""
    nodes = graph.nodes
    if len(nodes) <= most:
        return graph
    first = chain(() if graph.focus is None else (graph.focus,), graph.roots)
    excerpt = choose(len(nodes), lambda index: nodes[index].premises, first, most)
    position = excerpt.position
    return Graph(
        [excerpt.node(index, nodes[index]) for index in position],
        [position[root] for root in graph.roots if root in position],
        None if graph.focus is None else position[graph.focus],
        graph.remarks + excerpt.remarks(advice),
    )
