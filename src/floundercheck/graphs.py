"""Walks over graphs of any depth."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from typing import TypeVar

Node = TypeVar("Node")


def reachable(roots: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> list[Node]:
    """The roots and all that they lead to, nearest first."""
    return list(breadth_first(roots, successors))


def breadth_first(roots: Iterable[Node], successors: Callable[[Node], Iterable[Node]]) -> Iterator[Node]:
    found = list(dict.fromkeys(roots))
    seen = set(found)
    for node in found:
        yield node
        for successor in successors(node):
            if successor not in seen:
                seen.add(successor)
                found.append(successor)


def components(
    roots: Iterable[Node], successors: Callable[[Node], Iterable[Node]], done: Container[Node] = ()
) -> Iterator[list[Node]]:
    """Strongly connected components outside `done`, each after those it leads to (Tarjan's algorithm)."""
    position: dict[Node, int] = {}  # on `open_nodes`
    closed: set[Node] = set()
    open_nodes: list[Node] = []
    lowest: list[int] = [0]
    path: list[tuple[int, Iterator[Node]]] = [(-1, iter(roots))]
    while path:
        start, rest = path[-1]
        for node in rest:
            if node in closed or node in done:
                continue
            if node in position:
                lowest[-1] = min(lowest[-1], position[node])
                continue
            position[node] = len(open_nodes)
            path.append((len(open_nodes), iter(successors(node))))
            lowest.append(len(open_nodes))
            open_nodes.append(node)
            break
        else:
            path.pop()
            low = lowest.pop()
            if low == start:
                component = open_nodes[start:][::-1]
                del open_nodes[start:]
                closed.update(component)
                yield component
            elif path:
                lowest[-1] = min(lowest[-1], low)


def unreached(graph: Mapping[Node, Sequence[Node]]) -> list[list[Node]]:
    """The strongly connected components that no edge enters."""
    groups = list(components(graph, graph.__getitem__))
    number = {node: index for index, group in enumerate(groups) for node in group}
    entered = {number[to] for node, targets in graph.items() for to in targets if number[to] != number[node]}
    return [group for index, group in enumerate(groups) if index not in entered]
