"""Chooses the lines and trees that errors spread along, from the distances between wires."""

from collections.abc import Sequence

import numpy as np

_RESTARTS = 6


def spanning_tree(distances: np.ndarray) -> list[tuple[int, int]]:
    """A shortest tree, as (parent, child) with parents first. It grows from the most central wire."""
    root = int(distances.sum(axis=1).argmin())
    parents, gaps = np.full(len(distances), root), distances[root].astype(float)
    outside = np.arange(len(distances)) != root
    edges = []
    while outside.any():
        child = int(np.where(outside, gaps, np.inf).argmin())
        edges.append((int(parents[child]), child))
        outside[child] = False
        closer = distances[child] < gaps
        parents[closer], gaps[closer] = child, distances[child][closer]
    return edges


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
