"""Searches for random regular graphs and matrices without short cycles. A search that fails gives None."""

import random

import numpy as np

Edge = tuple[int, int]

# A search counts the vertices that it visits, not seconds, so that its result is the same on any machine.
_VISITS_PER_EDGE = 100_000
_MOST_VISITS = 20_000_000
_VISITS_PER_TRIAL = 10  # what a trial costs before it visits anything


class _Graph:
    """A graph that takes an edge only if it closes no cycle shorter than `girth`."""

    def __init__(self, vertices: int, girth: int) -> None:
        self.neighbours: list[set[int]] = [set() for _ in range(vertices)]
        self.girth, self.visits = girth, 0

    def allows(self, a: int, b: int) -> bool:
        # The ends must be at least girth - 1 apart. Two balls of half that radius are far smaller than one.
        near, far = self._ball(a, (self.girth - 2) // 2), self._ball(b, (self.girth - 3) // 2)
        self.visits += _VISITS_PER_TRIAL + len(near) + len(far)
        return a != b and all(near.isdisjoint(self.neighbours[vertex]) for vertex in far)

    def _ball(self, centre: int, radius: int) -> set[int]:
        ball, rim = {centre}, {centre}
        for _ in range(radius):
            if not (rim := set().union(*(self.neighbours[vertex] for vertex in rim)) - ball):
                break
            ball |= rim
        return ball

    def toggle(self, a: int, b: int) -> None:
        self.neighbours[a] ^= {b}
        self.neighbours[b] ^= {a}


class _DistinctRows(_Graph):
    """A Tanner graph, with edges from row to column, that may have 4-cycles but no two equal rows."""

    def __init__(self, vertices: int, arity: int) -> None:
        super().__init__(vertices, girth=3)
        self.arity = arity

    def allows(self, a: int, b: int) -> bool:
        if not super().allows(a, b):
            return False
        if len(self.neighbours[a]) < self.arity - 1:
            return True
        self.visits += self.arity + len(self.neighbours[b]) // 10  # set operations are quick for their size
        return not self.neighbours[b].intersection(*(self.neighbours[c] for c in self.neighbours[a]))


def _rewire(rng: np.random.Generator, graph: _Graph, pairs: np.ndarray, bipartite: bool) -> list[Edge] | None:
    """Edges that the graph allows, with the valences of `pairs`, or None if the search runs out of steps.

    A pair that does not fit trades an end with a random edge. The trade stands if one of the two new pairs
    fits, so the number of misfits never grows, and each wanders until it finds room.
    """
    pick = random.Random(int(rng.integers(2**63))).random  # many times quicker than NumPy for one number
    budget = min(_VISITS_PER_EDGE * len(pairs), _MOST_VISITS)
    edges: list[Edge] = []
    loose: list[Edge] = [(a, b) for a, b in pairs.tolist()]
    while loose:
        if graph.visits > budget:
            return None
        turn = int(pick() * len(loose))
        loose[turn], loose[-1] = loose[-1], loose[turn]
        a, b = loose.pop()
        if graph.allows(a, b):
            graph.toggle(a, b)
            edges.append((a, b))
            continue
        if edges:
            index = int(pick() * len(edges))
            c, d = edges[index] if bipartite or pick() < 0.5 else edges[index][::-1]
            new, left = ((a, d), (c, b)) if pick() < 0.5 else ((c, b), (a, d))
            graph.toggle(c, d)
            if graph.allows(*new):
                edges[index], (a, b) = new, left
            graph.toggle(*edges[index])
        loose.append((a, b))
    return edges


def too_few_vertices(vertices: int, valence: int, girth: int) -> bool:
    """Moore's bound: the graph looks like a tree for half the girth around any vertex or edge."""
    if valence <= 2:
        return valence == 2 and vertices < girth
    # Past 64 levels the tree already outgrows any graph.
    tree = sum((valence - 1) ** level for level in range(min(girth // 2, 64)))
    return vertices < (1 + valence * tree if girth % 2 else 2 * tree)


def regular_graph(rng: np.random.Generator, vertices: int, valence: int, girth: int) -> list[Edge] | None:
    if too_few_vertices(vertices, valence, girth):
        return None
    if valence == 2 and 2 * girth > vertices:  # there is room for only one ring
        ring = rng.permutation(vertices).tolist()
        return list(zip(ring, ring[1:] + ring[:1], strict=True))
    if 2 * valence > vertices:  # a dense graph leaves the search no room, but its complement does
        if (absent := regular_graph(rng, vertices, vertices - 1 - valence, 3)) is None:
            return None
        skipped = {(min(edge), max(edge)) for edge in absent}
        return [(a, b) for b in range(vertices) for a in range(b) if (a, b) not in skipped]
    pairs = rng.permutation(np.repeat(np.arange(vertices), valence)).reshape(-1, 2)
    return _rewire(rng, _Graph(vertices, girth), pairs, bipartite=False)


def regular_matrix(
    rng: np.random.Generator, constraints: int, variables: int, arity: int, occurrences: int
) -> np.ndarray | None:
    """Found as its Tanner graph, whose vertices are the rows and then the columns."""
    columns = rng.permutation(np.repeat(np.arange(variables), occurrences))
    pairs = np.column_stack([np.repeat(np.arange(constraints), arity), constraints + columns])
    graphs: list[_Graph] = [_DistinctRows(constraints + variables, arity)]
    # Without 4-cycles, the rows through one column share no other column, and the same holds transposed.
    if occurrences * (arity - 1) < variables and arity * (occurrences - 1) < constraints:
        graphs.insert(0, _Graph(constraints + variables, girth=5))
    for graph in graphs:
        if edges := _rewire(rng, graph, pairs, bipartite=True):
            rows, ends = np.zeros((constraints, variables), bool), np.array(edges)
            rows[ends[:, 0], ends[:, 1] - constraints] = True
            return rows
    return None
