"""Rows over F_2 with one or two variables each are the edges of a graph, whose cycles are the codewords.

A row with one variable is an edge to one more vertex, the ground, which has the highest number.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components

from ..kernels import inlined, kernel

_MOST_LISTED = 20_000_000  # edges, in all the shortest cycles together


@dataclass(frozen=True, eq=False)
class Graph:
    ends: np.ndarray  # edges x 2
    ground: int

    @classmethod
    def of(cls, rows: csr_array) -> "Graph | None":
        sizes, ground = np.diff(rows.indptr), rows.shape[1]
        if sizes.min() < 1 or sizes.max() > 2:
            return None
        seconds = np.where(sizes == 2, rows.indices[rows.indptr[1:] - 1], ground)
        return cls(np.column_stack([rows.indices[rows.indptr[:-1]], seconds]).astype(np.int64), ground)

    def independent_vertices(self) -> list[int]:
        """All but the last of each connected part, which are the pivots that elimination would find."""
        links = coo_array((np.ones(len(self.ends), bool), tuple(self.ends.T)), shape=(self.ground + 1,) * 2)
        parts = connected_components(links, directed=False)[1]
        lasts = self.ground - np.unique(parts[::-1], return_index=True)[1]
        return np.delete(np.arange(self.ground + 1), lasts).tolist()

    @property
    def girth(self) -> int:
        """Of a graph that has a cycle."""
        return self._shortest[0]

    @property
    def odd_cycles(self) -> np.ndarray | None:
        """If the girth is odd, the edges of each cycle of that length in a row. None if they are too many."""
        girth, edges = self._shortest
        return None if len(edges) > _MOST_LISTED else edges.reshape(-1, girth)

    @cached_property
    def _shortest(self) -> tuple[int, np.ndarray]:
        degrees, halves = np.bincount(self.ends.ravel()), np.argsort(self.ends.ravel(), kind="stable")
        starts, hubs_first = np.append(0, np.cumsum(degrees)), np.argsort(-degrees, kind="stable")
        neighbours, count = self.ends.ravel()[halves ^ 1], len(degrees)
        scratch, gone = np.full((5, count), -1), np.zeros(count, bool)
        listed = np.empty(_MOST_LISTED + count + 1, np.int32)  # only what is filled takes memory
        girth, size = _shortest_cycles(
            starts, neighbours, halves // 2, hubs_first, degrees, gone, scratch, listed, _MOST_LISTED
        )
        return girth, listed[:size].copy()

    def satisfy_greedily(self, order: np.ndarray, targets: np.ndarray) -> np.ndarray:
        """Bits that give each edge its target, unless it closes a cycle with edges earlier in `order`."""
        bits = _join_in_order(self.ends[order], targets[order].astype(np.uint8), self.ground + 1)
        return bits[:-1] ^ bits[-1]


@kernel
def _shortest_cycles(
    starts: np.ndarray,
    neighbours: np.ndarray,
    edges: np.ndarray,
    roots: np.ndarray,
    degrees: np.ndarray,
    gone: np.ndarray,
    scratch: np.ndarray,
    listed: np.ndarray,
    most: int,
) -> tuple[int, int]:
    """Searches breadth first from each root, as deep as a shortest cycle can lie, and then removes the root.

    So each cycle is met from one root only. An odd one is closed by an edge between two equal depths.
    Gives the girth, and how many edges of odd cycles it `listed`, which stops once they are over `most`.
    """
    queue, seen_from, depths, parents, entered_by = scratch[0], scratch[1], scratch[2], scratch[3], scratch[4]
    girth, size = len(roots) + 1, 0
    for leaf in range(len(roots)):
        if degrees[leaf] <= 1:
            _remove(leaf, starts, neighbours, degrees, gone, queue)
    for root in roots:
        if gone[root]:
            continue
        seen_from[root], depths[root], entered_by[root], queue[0], head, tail = root, 0, -1, root, 0, 1
        while head < tail and 2 * depths[queue[head]] + 1 + (size > most) <= girth:
            here, head = queue[head], head + 1
            for slot in range(starts[here], starts[here + 1]):
                there = neighbours[slot]
                if gone[there] or edges[slot] == entered_by[here]:
                    continue
                if seen_from[there] != root:
                    seen_from[there], depths[there] = root, depths[here] + 1
                    parents[there], entered_by[there], queue[tail], tail = here, edges[slot], there, tail + 1
                    continue
                length = depths[here] + depths[there] + 1
                if length < girth:
                    girth, size = length, 0
                if length == girth and depths[here] == depths[there] and here < there and size <= most:
                    listed[size], size = edges[slot], size + 1
                    for vertex in (here, there):
                        while vertex != root:
                            listed[size], size = entered_by[vertex], size + 1
                            vertex = parents[vertex]
        _remove(root, starts, neighbours, degrees, gone, queue)
    return girth, size


@inlined
def _remove(
    first: int,
    starts: np.ndarray,
    neighbours: np.ndarray,
    degrees: np.ndarray,
    gone: np.ndarray,
    stack: np.ndarray,
) -> None:
    """With each vertex that is then left on no cycle, so that a long ring is searched once."""
    size = 0 if gone[first] else 1
    stack[0], gone[first] = first, True
    while size:
        size -= 1
        vertex = stack[size]
        for slot in range(starts[vertex], starts[vertex + 1]):
            there = neighbours[slot]
            degrees[there] -= 1
            if degrees[there] <= 1 and not gone[there]:
                stack[size], gone[there], size = there, True, size + 1


@kernel
def _join_in_order(ends: np.ndarray, targets: np.ndarray, count: int) -> np.ndarray:
    """Kruskal's algorithm. Each vertex keeps its bit as the difference from its parent's."""
    parents, sizes, flips = np.arange(count), np.ones(count, np.int64), np.zeros(count, np.uint8)
    for edge in range(len(ends)):
        small, first = _root(ends[edge, 0], parents, flips)
        large, second = _root(ends[edge, 1], parents, flips)
        if sizes[small] > sizes[large]:
            small, large = large, small
        if small != large:
            parents[small], flips[small] = large, first ^ second ^ targets[edge]
            sizes[large] += sizes[small]
    return np.array([_root(vertex, parents, flips)[1] for vertex in range(count)], np.uint8)


@inlined
def _root(vertex: int, parents: np.ndarray, flips: np.ndarray) -> tuple[int, int]:
    flip = 0
    while parents[vertex] != vertex:
        vertex, flip = parents[vertex], flip ^ flips[vertex]
    return vertex, flip
