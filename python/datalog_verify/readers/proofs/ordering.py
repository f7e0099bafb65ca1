"""Turn trees and unordered graphs into ordered steps, keeping every fault for the kernel."""

from collections.abc import Iterable, Sequence

from datalog_verify.model.columns import NO_STEP, Numbering, Steps, Words, words

_UNSEEN, _OPEN = -1, -2


def step_index(index: int) -> int:
    """The index as a word. One that fits no word names no step, and the kernel will say so."""
    return index if 0 <= index < NO_STEP else NO_STEP


class TreeSteps:
    """Collects tree nodes from the leaves up. Only wholly equal subtrees are shared."""

    def __init__(self) -> None:
        self.steps = Steps()
        self._known: dict[tuple[int, ...], int] = {}

    def add(self, atom: Words, children: Sequence[int]) -> int:
        """The step of a node, given the steps of its children."""
        key = (*atom, *children)  # The relation's arity fixes where the atom ends.
        step = self._known.get(key)
        if step is None:
            step = self._known[key] = self.steps.append(atom, children)
        return step


class GraphSteps:
    """Collects the listings of a graph whose vertices are atoms, in any order.

    Each listing with premises becomes a step of its own. An atom with no such listing is a leaf.
    """

    def __init__(self) -> None:
        self.vertices: Numbering[Words] = Numbering()
        self._listings: dict[int, list[tuple[int, ...]]] = {}

    def add(self, atom: Words, premises: Iterable[Words] = ()) -> None:
        number = self.vertices.__getitem__
        vertex = number(atom)
        if listing := tuple(map(number, premises)):
            self._listings.setdefault(vertex, []).append(listing)

    def ordered(self) -> Steps:
        """The steps, premises first. On a cycle some premise comes too late, and is refused."""
        atoms, listings = self.vertices.by_code, self._listings
        step_of = [_UNSEEN] * len(atoms)
        steps = Steps()
        for root in range(len(atoms)):
            stack = [root]
            while stack:
                vertex = stack.pop()
                if vertex < 0:
                    vertex = ~vertex
                    step_of[vertex] = len(steps.premise_counts)
                    for premises in dict.fromkeys(listings.get(vertex, [()])):
                        steps.append(atoms[vertex], premises)
                elif step_of[vertex] == _UNSEEN:
                    step_of[vertex] = _OPEN
                    stack.append(~vertex)
                    for premises in listings.get(vertex, ()):
                        stack += premises[::-1]
        steps.premises = words(map(step_of.__getitem__, steps.premises))
        return steps
