"""Seeded random programs, as the plain documents of format 1. docs/generate.md describes them."""

import math
import random
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..compiler.errors import InputError
from .limits import MOST_ENTRIES, check_entries, check_prime, check_ratio, check_weight

Document = dict[str, Any]
Edge = tuple[int, int]

_MOST_ONES = 200_000  # of an LDPC matrix, whose ones are placed one at a time
# A search counts the vertices that it visits, not seconds, so that its result is the same on any machine.
_VISITS_PER_EDGE = 100_000
_MOST_VISITS = 20_000_000
_VISITS_PER_TRIAL = 10  # what a trial costs before it visits anything


def opi(
    *,
    p: int,
    weights: Sequence[float],
    seed: int = 0,
    variables: int | None = None,
    constraints: int | None = None,
    set_size: int | None = None,
    degree: int | None = None,
) -> Document:
    """Optimal Polynomial Intersection: distinct non-zero points, each with a random set of values."""
    check_prime("--p", p)
    constraints = _in_range("--constraints", p - 1 if constraints is None else constraints, 1, p - 1)
    variables = _in_range("--variables", max(constraints // 2, 3) if variables is None else variables, 1)
    set_size = _in_range("--set-size", p // 2 if set_size is None else set_size, 1, p - 1)
    check_entries("--constraints", constraints, p, "values")
    check_entries("--variables", constraints, variables, "variables")
    _check_shared(constraints, weights, seed, degree)
    rng = np.random.default_rng(seed)
    points = rng.permutation(p - 1)[:constraints] + 1
    # All the lists share these p integers. An object for each entry would take five times the memory.
    values = np.arange(p).astype(object)
    blocks = [
        {
            "weight": _number(weight),
            "points": sorted(share.tolist()),
            "targets": [values[_subsets(rng, 1, p, set_size)[0]].tolist() for _ in share],
        }
        for weight, share in zip(weights, np.array_split(points, len(weights)), strict=True)
    ]
    degree = min((variables - 1) // 2, constraints) if degree is None else degree
    return _document(f"opi{p}", "opi", p, variables, degree, blocks)


def maxcut(
    *,
    vertices: int,
    weights: Sequence[float],
    seed: int = 0,
    valence: int = 3,
    girth: int | None = None,
    degree: int | None = None,
) -> Document:
    """MaxCut on a random regular graph with no cycle shorter than `girth`."""
    _in_range("--vertices", vertices, 2)
    _in_range("--valence", valence, 1, vertices - 1)
    if vertices * valence % 2:
        cause = f"no graph has {vertices} vertices of valence {valence}"
        raise InputError("--vertices", cause, "Make the vertices or the valence even")
    constraints = vertices * valence // 2
    check_entries("--vertices", constraints, vertices, "variables")
    _check_shared(constraints, weights, seed, degree)
    if girth is not None:
        place, girths = "--girth", [_in_range("--girth", girth, 3)]
    elif degree is not None:
        # The decoder needs 2l + 1, but the amplitudes are the best only from 2l + 2.
        place, girths = "--degree", [max(2 * degree + 2, 3), max(2 * degree + 1, 3)]
    else:
        place, girths = "--valence", [6, 5, 4, 3]
    rng = np.random.default_rng(seed)
    for least in girths:
        if edges := _regular_graph(rng, vertices, valence, least):
            rows = np.zeros((constraints, vertices), bool)
            np.put_along_axis(rows, np.array(edges), True, axis=1)
            return _binary(f"maxcut{vertices}", rng, rows, np.ones(constraints, int), weights, degree)
    wanted = f"{vertices:,} vertices, valence {valence} and girth {girths[-1]:,} or more"
    if _too_few_vertices(vertices, valence, girths[-1]):
        raise InputError(place, f"no graph has {wanted}", "Lower it, or give more vertices")
    remedy = "Lower it, give more vertices, or try another seed"
    raise InputError(place, f"the search found no graph with {wanted}", remedy)


def xorsat(
    *,
    variables: int,
    constraints: int,
    weights: Sequence[float],
    seed: int = 0,
    arity: int = 3,
    degree: int | None = None,
) -> Document:
    """Max-k-XORSAT with distinct random rows and random targets."""
    _in_range("--variables", variables, 1)
    _in_range("--constraints", constraints, 1)
    _in_range("--arity", arity, 1, variables)
    check_entries("--constraints", constraints, variables, "variables")
    _check_enough_rows(constraints, variables, arity, "Give fewer constraints or more variables")
    _check_shared(constraints, weights, seed, degree)
    rng = np.random.default_rng(seed)
    distinct: dict[bytes, None] = {}
    # Whole batches, so that even a request for every possible row takes only about log m rounds.
    while len(distinct) < constraints:
        distinct |= dict.fromkeys(map(bytes, _subsets(rng, constraints, variables, arity)))
    rows = np.frombuffer(b"".join(distinct), bool).reshape(-1, variables)[:constraints]
    return _binary(f"xorsat{constraints}", rng, rows, rng.integers(2, size=constraints), weights, degree)


def ldpc(
    *,
    constraints: int,
    weights: Sequence[float],
    seed: int = 0,
    arity: int = 3,
    occurrences: int = 4,
    degree: int | None = None,
) -> Document:
    """Max-XORSAT whose B has distinct rows, `arity` ones in each row and `occurrences` in each column."""
    _in_range("--constraints", constraints, 1)
    _in_range("--arity", arity, 1)
    _in_range("--occurrences", occurrences, 1, constraints)
    variables, spare = divmod(ones := constraints * arity, occurrences)
    if spare:
        cause = f"{constraints:,} rows of {arity} ones cannot be shared among columns of {occurrences}"
        step = occurrences // math.gcd(arity, occurrences)
        raise InputError("--constraints", cause, f"Give a multiple of {step}")
    if ones > _MOST_ONES:
        remedy = f"Keep constraints × arity at most {_MOST_ONES:,}"
        raise InputError("--constraints", f"B would have {ones:,} ones", remedy)
    check_entries("--constraints", constraints, variables, "variables")
    _check_enough_rows(constraints, variables, arity, "Give more constraints or fewer occurrences")
    _check_shared(constraints, weights, seed, degree)
    rng = np.random.default_rng(seed)
    rows = _regular_matrix(rng, constraints, variables, arity, occurrences)
    return _binary(f"ldpc{constraints}", rng, rows, rng.integers(2, size=constraints), weights, degree)


def _subsets(rng: np.random.Generator, count: int, size: int, chosen: int) -> np.ndarray:
    """`count` uniform masks of length `size`, each with `chosen` entries set."""
    masks = np.zeros((count, size), bool)
    masks[:, :chosen] = True
    return rng.permuted(masks, axis=1, out=masks)


def _binary(
    name: str,
    rng: np.random.Generator,
    rows: np.ndarray,
    targets: np.ndarray,
    weights: Sequence[float],
    degree: int | None,
) -> Document:
    shares = np.array_split(rng.permutation(len(rows)), len(weights))
    blocks = [
        {
            "weight": _number(weight),
            "rows": rows[share].view(np.uint8).tolist(),
            "targets": targets[share].tolist(),
        }
        for weight, share in zip(weights, shares, strict=True)
    ]
    return _document(name, "linsat", 2, rows.shape[1], degree, blocks)


def _document(
    name: str, kind: str, p: int, variables: int, degree: int | None, blocks: list[Document]
) -> Document:
    head = {"format": 1, "name": name, "kind": kind, "p": p, "variables": variables}
    return {**head, **({} if degree is None else {"degree": degree}), "decoder": "auto", "blocks": blocks}


def _number(weight: float) -> float:
    """3 rather than 3.0, but 1e+30 rather than its digits."""
    return int(weight) if abs(weight) < 2**53 and weight == int(weight) else float(weight)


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


def _too_few_vertices(vertices: int, valence: int, girth: int) -> bool:
    """Moore's bound: the graph looks like a tree for half the girth around any vertex or edge."""
    if valence <= 2:
        return valence == 2 and vertices < girth
    # Past 64 levels the tree already outgrows any graph.
    tree = sum((valence - 1) ** level for level in range(min(girth // 2, 64)))
    return vertices < (1 + valence * tree if girth % 2 else 2 * tree)


def _regular_graph(rng: np.random.Generator, vertices: int, valence: int, girth: int) -> list[Edge] | None:
    if _too_few_vertices(vertices, valence, girth):
        return None
    if valence == 2 and 2 * girth > vertices:  # there is room for only one ring
        ring = rng.permutation(vertices).tolist()
        return list(zip(ring, ring[1:] + ring[:1], strict=True))
    if 2 * valence > vertices:  # a dense graph leaves the search no room, but its complement does
        if (absent := _regular_graph(rng, vertices, vertices - 1 - valence, 3)) is None:
            return None
        skipped = {(min(edge), max(edge)) for edge in absent}
        return [(a, b) for b in range(vertices) for a in range(b) if (a, b) not in skipped]
    pairs = rng.permutation(np.repeat(np.arange(vertices), valence)).reshape(-1, 2)
    return _rewire(rng, _Graph(vertices, girth), pairs, bipartite=False)


def _regular_matrix(
    rng: np.random.Generator, constraints: int, variables: int, arity: int, occurrences: int
) -> np.ndarray:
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
    cause = f"the search found no {constraints:,} distinct rows on {variables:,} variables"
    raise InputError("--occurrences", cause, "Lower it, give more constraints, or try another seed")


def _in_range(place: str, value: int, least: int, most: int = MOST_ENTRIES) -> int:
    if not least <= value <= most:
        raise InputError(place, f"{value} is out of range", f"Give a number from {least} to {most:,}")
    return value


def _check_enough_rows(constraints: int, variables: int, arity: int, remedy: str) -> None:
    # Past 64 the count is beyond any request, and slow to work out.
    if constraints > (possible := math.comb(variables, min(arity, variables - arity, 64))):
        cause = (
            f"{constraints:,} distinct rows are needed, "
            f"but arity {arity} on {variables:,} variables allows only {possible:,}"
        )
        raise InputError("--constraints", cause, remedy)


def _check_shared(constraints: int, weights: Sequence[float], seed: int, degree: int | None) -> None:
    if seed < 0:
        raise InputError("--seed", f"{seed} is negative", "Give a whole number of 0 or more")
    if degree is not None:
        _in_range("--degree", degree, 0, constraints)
    if not 1 <= len(weights) <= constraints:
        cause = f"there are {len(weights)} weights, and each needs a constraint of its own"
        raise InputError("--weights", cause, f"Give at least one and at most {constraints:,}")
    for weight in weights:
        check_weight("--weights", weight)
    check_ratio("--weights", np.array(weights))
