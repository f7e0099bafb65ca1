"""Dependencies between relations: strata for the kernel to check, or the cycle that has none."""

from collections import deque
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import TypeVar

from datalog_verify.lowering.binding import rule_error
from datalog_verify.model.constants import Relation
from datalog_verify.model.errors import InputError, UnsupportedError
from datalog_verify.model.programs import Rule, Tally
from datalog_verify.model.rules import closed_atoms

Node = TypeVar("Node", bound=Hashable)
Dependencies = dict[Relation, dict[Relation, Rule | None]]
"""What each derived relation reads, each with a rule that negates or aggregates it, if any."""

_AGGREGATE = "an aggregate of "


def stratify(rules: Iterable[Rule]) -> dict[Relation, int]:
    """A stratum from 1 for each recursive group of derived relations, after all that it reads."""
    graph = _dependencies(rules)
    strata: dict[Relation, int] = {}
    groups = (group for group in _components(graph) if group[0] in graph)
    for stratum, group in enumerate(groups, 1):
        strata.update(dict.fromkeys(group, stratum))
        for relation in group:
            for read, negating in graph[relation].items():
                if negating is not None and strata.get(read) == stratum:
                    raise _cycle_error(graph, negating, read)
    return strata


def dependency_closure(rules: Iterable[Rule], relations: Iterable[Relation]) -> set[Relation]:
    """The relations, and all that their rules read, directly or not."""
    graph = _dependencies(rules)
    closure = set(relations)
    unvisited = list(closure)
    while unvisited:
        new = graph.get(unvisited.pop(), {}).keys() - closure
        closure |= new
        unvisited.extend(new)
    return closure


def shortest_path(
    start: Node, goal: Node, successors: Callable[[Node], Iterable[Node]]
) -> list[Node] | None:
    """The nodes from `start` to `goal`, both included."""
    came_from = {start: start}
    queue = deque([start])
    while queue and goal not in came_from:
        node = queue.popleft()
        for successor in successors(node):
            if successor not in came_from:
                came_from[successor] = node
                queue.append(successor)
    if goal not in came_from:
        return None
    path = [goal]
    while path[-1] != start:
        path.append(came_from[path[-1]])
    return path[::-1]


def _dependencies(rules: Iterable[Rule]) -> Dependencies:
    graph: Dependencies = {}
    tallies: list[tuple[Rule, Tally]] = []
    for rule in rules:
        reads = graph.setdefault(rule.head.relation, {})
        for atom in rule.body:
            reads.setdefault(atom.relation, None)
        for atom in closed_atoms(rule):
            reads[atom.relation] = rule
        tallies += ((rule, c.right) for c in rule.conditions if isinstance(c.right, Tally))
    for rule, tally in tallies:
        if tally.relation in graph:
            graph[rule.head.relation][tally.relation] = rule
    return graph


def _components(graph: Dependencies) -> Iterator[list[Relation]]:
    """Tarjan's algorithm with a stack of its own, as a chain of relations can be long."""
    lowest: dict[Relation, int] = {}
    finished: set[Relation] = set()
    unfinished: list[Relation] = []

    def enter(relation: Relation) -> tuple[Relation, int, Iterator[Relation]]:
        lowest[relation] = len(unfinished)
        unfinished.append(relation)
        return relation, lowest[relation], iter(graph.get(relation, ()))

    for root in graph:
        walk = [] if root in lowest else [enter(root)]
        while walk:
            relation, position, reads = walk[-1]
            unseen = next((read for read in reads if read not in lowest), None)
            if unseen is not None:
                walk.append(enter(unseen))
                continue
            walk.pop()
            reached = (lowest[read] for read in graph.get(relation, ()) if read not in finished)
            lowest[relation] = min(position, min(reached, default=position))
            if lowest[relation] == position:
                finished.update(unfinished[position:])
                yield unfinished[position:]
                del unfinished[position:]


def _cycle_error(graph: Dependencies, rule: Rule, negated: Relation) -> InputError:
    head = rule.head.relation
    path = shortest_path(negated, head, lambda relation: graph.get(relation, ())) or []
    cycle, ways = str(head), []
    for reader, read in zip([head, *path], path, strict=False):
        ways.append(_way(graph[reader][read], read))
        cycle += f" -> {ways[-1]}{read}"
    if _AGGREGATE in ways:
        cause = f"recursion through an aggregate is not supported: {cycle}"
        return rule_error(rule, cause, UnsupportedError)
    return rule_error(rule, f"the program has a cycle through negation: {cycle}")


def _way(rule: Rule | None, read: Relation) -> str:
    if rule is None:
        return ""
    return "not " if any(atom.relation == read for atom in rule.negated) else _AGGREGATE
