"""A Y rotation whose angle depends on control qubits, for a target that starts in 0.

The target stays in the real plane, at some angle φ. RY(θ) adds θ to φ, and a CZ negates φ when its
control is 1. So a row of rotations with CZs between them ends at

    φ(x) = Σ_S θ_S · (-1)^(parity of x on S),

where the sets S are the corners that a walk on the controls' hypercube visits, one CZ for each
step. Control patterns that never occur are free, and are spent on making the sum short.
"""

import functools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..algebra.gf2 import set_bits
from ..ir.builder import Builder
from ..ir.circuit import Op

# From a pattern of the controls (bit i is control i) to a number.
Table = Mapping[int, float]

_TOLERANCE = 1e-10
_ORDERING_BUDGET = 200  # table entries to spend on trying other orders of the controls
_GREEDY_TOUR_LIMIT = 200
_MOST_HELD = 1 << 21  # terms times patterns
_LARGEST_REMEMBERED = 64  # patterns


@dataclass(frozen=True)
class Walk:
    """Sets of controls with their angles, from the last rotation in time to the first."""

    stops: tuple[tuple[int, float], ...]

    @property
    def cz_count(self) -> int:
        corners = [corner for corner, _ in self.stops]
        return sum((a ^ b).bit_count() for a, b in zip([0, *corners], corners, strict=False))

    def emit(self, builder: Builder, controls: Sequence[int], target: int) -> None:
        """Appends gates that take the target from 0 to cos(φ/2)|0⟩ + sin(φ/2)|1⟩."""
        for index in reversed(range(len(self.stops))):
            corner, angle = self.stops[index]
            builder.add(Op.RY, target, angle=angle)
            for bit in set_bits(corner ^ (self.stops[index - 1][0] if index else 0)):
                builder.add(Op.CZ, controls[bit], target)


def plan_walk(angles: Table) -> Walk:
    """A short walk that gives each listed pattern its angle."""
    return _remembered_walk(tuple(angles.items())) if len(angles) <= _LARGEST_REMEMBERED else _walk(angles)


@functools.lru_cache(maxsize=4096)
def _remembered_walk(entries: tuple[tuple[int, float], ...]) -> Walk:
    """The trials of a search ask for the same small tables many times."""
    return _walk(dict(entries))


def _walk(angles: Table) -> Walk:
    table, bits = _drop_idle_controls(angles)
    if len(table) == 2 ** len(bits):  # with no free pattern, every order gives the same terms
        return _tour(_expand(table, bits), bits)
    rng = np.random.default_rng(0)
    shuffles = min(_ORDERING_BUDGET // len(table), 2 ** len(bits)) if len(bits) > 1 else 0
    orders = [bits, bits[::-1], *(rng.permutation(bits).tolist() for _ in range(shuffles))]
    return min((_tour(_expand(table, order), order) for order in orders), key=lambda walk: walk.cz_count)


def _drop_idle_controls(table: Table) -> tuple[Table, list[int]]:
    """Forgets each control that the others make unnecessary, lowest first."""
    needed = []
    for bit in range(max(table).bit_length()):
        merged: dict[int, float] = {}
        keep = ~(1 << bit)
        if all(abs(merged.setdefault(x & keep, value) - value) < _TOLERANCE for x, value in table.items()):
            table = merged
        else:
            needed.append(bit)
    return table, needed


def _expand(table: Table, order: Sequence[int]) -> dict[int, float]:
    """The coefficients θ_S, at most one for each entry of the table.

    Writes φ = even + (-1)^x · odd for the first control x. Only patterns that occur with both values
    of x constrain `odd`, so it is solved first, and `even` makes up the rest.
    """
    values = list(table.values())
    if not values or max(values) - min(values) < _TOLERANCE:
        return {0: values[0]} if values and abs(values[0]) >= _TOLERANCE else {}
    bit = 1 << order[0]
    halves = {
        x: (value - table[x | bit]) / 2 for x, value in table.items() if not x & bit and x | bit in table
    }
    odd = {corner | bit: angle for corner, angle in _expand(halves, order[1:]).items()}
    rest = np.array(values) - _evaluate(odd, list(table))
    return _expand(dict(zip((x & ~bit for x in table), rest.tolist(), strict=True)), order[1:]) | odd


def _evaluate(terms: Table, patterns: list[int]) -> np.ndarray:
    if len(terms) * len(patterns) < 100:  # quicker than setting up arrays
        return np.array(
            [sum(-a if (x & s).bit_count() & 1 else a for s, a in terms.items()) for x in patterns]
        )
    if len(terms) * len(patterns) > _MOST_HELD:
        half = len(patterns) // 2
        return np.append(_evaluate(terms, patterns[:half]), _evaluate(terms, patterns[half:]))
    dtype = np.uint64 if max(*patterns, *terms, 0) < 2**64 else object
    overlaps = np.array(patterns, dtype)[:, None] & np.array(list(terms), dtype)
    return (1.0 - 2.0 * (np.bitwise_count(overlaps) & 1).astype(float)) @ np.array(list(terms.values()))


def _tour(terms: Table, order: Sequence[int]) -> Walk:
    """The shorter of two ways through the terms: Gray code order, and always to the nearest."""
    tours = [sorted(terms, key=lambda corner: _gray_rank(corner, order))]
    if len(terms) <= _GREEDY_TOUR_LIMIT:
        left, tour, here = list(tours[0]), [], 0
        while left:
            steps = [(corner ^ here).bit_count() for corner in left]
            here = left.pop(steps.index(min(steps)))
            tour.append(here)
        tours.append(tour)
    walks = (Walk(tuple((corner, terms[corner]) for corner in tour)) for tour in tours)
    return min(walks, key=lambda walk: walk.cz_count)


def _gray_rank(corner: int, order: Sequence[int]) -> int:
    rank = 0
    for bit in order:
        rank = rank << 1 | (rank ^ corner >> bit) & 1
    return rank
