"""Finds checks that are orthogonal on a position: all contain it, and no two share another.

A check is a sum of columns of B, held as an integer with bit i set if it contains position i.
"""

import functools
import itertools
import operator
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.sparse import triu

from ..algebra import gf2
from ..algebra.gf2 import set_bits
from ..codes.code import Code

_LARGEST_LISTED_RANK = 12
_LONGEST_SEARCHED = 1000  # positions; a longer code has only B's own checks tried
_INFORMATION_SETS = 8
_CANDIDATES = 200  # the lightest checks through a position that packing considers
_PACKING_STEPS = 2000
_MOST_PAIR_BITS = 2e9  # in the checks between twins, for all positions together
_MOST_PAIRS = 100_000_000  # of variables that share a row


def orthogonal_checks(code: Code, enough: int | None = None) -> Iterator[list[int]]:
    """For each position in turn, as many orthogonal checks as can be found. On a graph, `enough` will do.

    A position that is in no codeword is a check by itself, and gets that check alone.
    """
    columns = gf2.as_integers(code.rows.T)
    is_graph = code.rows.sum(axis=1).max() <= 2
    is_long = code.length > _LONGEST_SEARCHED
    pool = [] if is_graph or is_long else _light_checks(code, columns)
    ends = [(*np.flatnonzero(row).tolist(), -1, -1)[:2] for row in code.rows] if is_graph else []
    # Rows of weight 1 are edges to one more vertex, whose cut is the sum of all the others.
    cuts = [*columns, functools.reduce(operator.xor, columns)]
    for position, (row, twins) in enumerate(zip(code.rows, _twins(code), strict=True)):
        if twins is None:
            yield [1 << position]
        elif is_graph:
            yield list(itertools.islice(_layer_cuts(cuts, ends, position), enough))
        else:
            own = (columns[variable] for variable in np.flatnonzero(row))
            through = own if is_long else (check for check in pool if check >> position & 1)
            packed = _pack(list(itertools.islice(through, _CANDIDATES)), 1 << position)
            others = itertools.islice(filter(position.__ne__, twins), int(_MOST_PAIR_BITS / code.length**2))
            yield max(packed, [1 << position | 1 << other for other in others], key=len)


def count_own_checks(code: Code) -> list[int]:
    """For each position of a sparse code, how many of B's own columns are found orthogonal on it.

    Two columns through a position are orthogonal on it unless they share another row too.
    """
    rows = code.checks.T.tocsr()
    counts = np.diff(rows.indptr).astype(np.int64)
    if counts @ counts > _MOST_PAIRS:
        return np.minimum(counts, 1).tolist()
    shared = triu(code.checks.astype(np.int32) @ rows, 1)
    clashes = set(zip(*(side[shared.data > 1].tolist() for side in shared.coords), strict=True))

    def count(variables: list[int]) -> int:
        kept: list[int] = []
        for variable in variables:
            if not any((other, variable) in clashes for other in kept):
                kept.append(variable)
        return len(kept)

    return list(map(count, gf2.supports(rows))) if clashes else counts.tolist()


def _twins(code: Code) -> list[list[int] | None]:
    """For each position, those in exactly the same codewords, or None if in none. Any two form a check."""
    reduced, pivots = gf2.row_reduce(code.rows.T)
    free = np.setdiff1d(np.arange(code.length), pivots)
    # Each free position has a basis codeword of its own, which holds the pivots that its column names.
    keys: dict[int, int | bytes] = dict(zip(free.tolist(), free.tolist(), strict=True))
    for pivot, row in zip(pivots, reduced, strict=True):
        held = free[row[free] > 0]
        keys[pivot] = int(held[0]) if len(held) == 1 else held.tobytes()
    classes = defaultdict(list)
    for position in range(code.length):
        classes[keys[position]].append(position)
    return [None if keys[position] == b"" else classes[keys[position]] for position in range(code.length)]


def _layer_cuts(cuts: list[int], ends: list[tuple[int, ...]], edge: int) -> Iterator[int]:
    """The cuts around balls that grow in turn from the edge's two ends, until the balls meet.

    There are g - 1 of them if the shortest cycle through the edge has length g.
    """
    balls = [{end} for end in ends[edge]]
    rims = [cuts[end] for end in ends[edge]]
    side = 0
    while not balls[0] & balls[1]:
        yield rims[side]
        crossing = set_bits(rims[side] ^ 1 << edge)
        reached = {end for other in crossing for end in ends[other]} - balls[side]
        balls[side] |= reached
        rims[side] = functools.reduce(operator.xor, (cuts[vertex] for vertex in reached), rims[side])
        side = 1 - side


def _light_checks(code: Code, columns: list[int]) -> list[int]:
    """All checks if they are few. Otherwise B's own, and those of some random systematic forms."""
    checks = set(columns)
    if code.rank <= _LARGEST_LISTED_RANK:
        checks = {0}
        for column in columns:
            checks |= {check ^ column for check in checks}
    else:
        rng = np.random.default_rng(0)
        for _ in range(_INFORMATION_SETS):
            order = rng.permutation(code.length)
            checks.update(gf2.as_integers(gf2.row_reduce(code.rows.T[:, order])[0][:, np.argsort(order)]))
    return sorted(checks, key=lambda check: (check.bit_count(), check))


def _pack(candidates: list[int], shared: int) -> list[int]:
    """The most candidates that meet only in `shared`, by a bounded depth-first search."""
    best: list[int] = []
    steps = iter(range(_PACKING_STEPS))
    # Each check takes up positions of its own, so no search can pass this many.
    room = (functools.reduce(operator.or_, candidates, shared) ^ shared).bit_count()
    taken = itertools.accumulate(sorted(check.bit_count() - 1 for check in candidates))
    most = sum(total <= room for total in taken)

    def extend(chosen: list[int], left: list[int]) -> None:
        nonlocal best
        best = max(best, chosen, key=len)
        for index, check in enumerate(left):
            if min(len(chosen) + len(left) - index, most) <= len(best) or next(steps, None) is None:
                return
            extend([*chosen, check], [other for other in left[index + 1 :] if other & check == shared])

    extend([], candidates)
    return best
