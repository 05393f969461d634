"""Chooses the lines and trees that errors spread along, from the distances between wires."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

_RESTARTS = 6
# What a tree pays for an edge: for each step of its length, and each edge that it must wait for. The wire of
# most worth has the third off that. The last is for a step between roots, against one from a root to a wire.
_STEP, _TURN, _PULL, _ROOT_STEP = 5.0, 0.5, 0.5, 12.0


Tree = list[tuple[int, int]]  # (parent, child), in the order of use


@dataclass(frozen=True, eq=False)
class Forest:
    """A tree and its root for each block, an order in which the roots lie close, and a tree of all wires."""

    trees: list[Tree]
    roots: list[int]
    order: list[int]
    whole: Tree


def grow_tree(
    wires: Sequence[int], distances: np.ndarray | None, worth: np.ndarray, root: int | None = None
) -> Tree:
    """A shortest tree, and among those one that is shallow, and early at the wires of most `worth`.

    Only a distance's whole part counts as length. Without distances, the wires lie in a row.
    """
    wires = list(wires)
    if distances is None:
        at = (len(wires) - 1) // 2 if root is None else wires.index(root)
        return [*itertools.pairwise(wires[at::-1]), *itertools.pairwise(wires[at:])]
    first = int(_remoteness(wires, distances, worth).argmin()) if root is None else wires.index(root)
    fractions, steps = np.modf(distances[np.ix_(wires, wires)])
    costs = _STEP * steps + fractions - _PULL * _relative(worth)[wires]
    return [(wires[parent], wires[child]) for parent, child in _cheapest_edges(costs, first)]


def _cheapest_edges(costs: np.ndarray, root: int) -> Iterator[tuple[int, int]]:
    """By Prim's method, with a price on the edges that a parent has had to wait for."""
    turns, parents = np.full(len(costs), np.inf), np.full(len(costs), root)
    turns[root], outside = 0, np.delete(np.arange(len(costs)), root)
    while len(outside):
        offers = costs[parents[outside], outside] + _TURN * turns[parents[outside]]
        child = int(outside[offers.argmin()])
        parent = int(parents[child])
        yield parent, child
        turns[[parent, child]] = turns[parent] + 1
        # Only the wires that hung on this parent, or that the child is nearer to, can have a better one now.
        is_open = (parents[outside] == parent) | (costs[child, outside] + _TURN * turns[child] < offers)
        changed, outside = outside[is_open], outside[outside != child]
        parents[changed] = (costs[:, changed] + _TURN * turns[:, None]).argmin(axis=0)


def grow_forest(blocks: Sequence[Sequence[int]], distances: np.ndarray | None, worth: np.ndarray) -> Forest:
    if distances is None:
        order, roots = list(range(len(blocks))), [block[len(block) // 2] for block in blocks]
    else:
        orders = itertools.islice(itertools.permutations(range(len(blocks))), _RESTARTS)
        _, order, roots = min(_close_roots(blocks, list(one), distances, worth) for one in orders)
    trees = [grow_tree(block, distances, worth, root) for block, root in zip(blocks, roots, strict=True)]
    return Forest(trees, roots, order, grow_tree(range(len(worth)), distances, worth, roots[order[-1]]))


def _close_roots(
    blocks: Sequence[Sequence[int]], order: list[int], distances: np.ndarray, worth: np.ndarray
) -> tuple[float, list[int], list[int]]:
    """The cheapest path through one wire of each block in turn: its cost, the order, and those wires."""
    costs, paths = np.zeros(1), np.zeros((1, 0), int)
    for block in (list(blocks[index]) for index in order):
        steps = distances[paths[:, -1:], block] if paths.size else np.zeros((1, len(block)))
        totals = costs[:, None] + _ROOT_STEP * steps + _remoteness(block, distances, worth)
        costs, paths = totals.min(axis=0), np.column_stack([paths[totals.argmin(axis=0)], block])
    return float(costs.min()), order, paths[costs.argmin(), np.argsort(order)].tolist()


def _remoteness(wires: list[int], distances: np.ndarray, worth: np.ndarray) -> np.ndarray:
    """Of each wire from the others, of which those of more worth count for more."""
    return np.asarray(distances[np.ix_(wires, wires)] @ (_relative(worth)[wires] + 0.5))


def _relative(worth: np.ndarray) -> np.ndarray:
    return worth / (worth.max() or 1)


def short_lines(blocks: Sequence[Sequence[int]], distances: np.ndarray) -> list[list[int]]:
    """An order for each block's wires with short steps, all starting near one hub.

    The first wires of all blocks interact while the weights are prepared.
    """
    farthest_block = np.sum([distances[:, list(block)].min(axis=1) for block in blocks], axis=0)
    hubs = np.argsort(farthest_block, kind="stable")[:_RESTARTS].tolist()
    options = [[_line_from(hub, block, distances) for block in blocks] for hub in hubs]
    best = min(options, key=lambda lines: sum(distances[line[:-1], line[1:]].sum() for line in lines))
    return [line[1:] for line in best]


def _line_from(hub: int, wires: Sequence[int], distances: np.ndarray) -> list[int]:
    """The hub, then the wires: nearest first, improved by reversing stretches (2-opt)."""
    line, left = [hub], list(wires)
    while left:
        line.append(left.pop(int(distances[line[-1], left].argmin())))
    while True:
        # Reversing line[i + 1 : j + 1] changes only the steps out of i and out of j.
        between = np.pad(distances[np.ix_(line, line)].astype(float), (0, 1))
        steps = between.diagonal(1)
        saving = np.triu(steps[:, None] + steps - between[:-1, :-1] - between[1:, 1:], 2)
        i, j = divmod(int(saving.argmax()), len(line))
        if saving[i, j] < 1e-9:
            return line
        line[i + 1 : j + 1] = line[j:i:-1]
