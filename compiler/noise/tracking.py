"""Follows a small circuit's state from gate to gate, to learn what each qubit has to lose.

What it learns only chooses among circuits that prepare the same state: it picks frames, and gives the
gates that turn a qubit to rest and back.
A circuit's `states` are density matrices: entry 2g + side is that qubit of gate g, just after the gate.
"""

from collections.abc import Iterator

import numpy as np

from ..ir.flat import TWO_QUBIT_MATRICES, inverse
from ..ir.segments import Segments
from ..options import Options
from .vector import Vector

ZERO = np.diag([1, 0j])

_BUDGET = 16_000_000  # amplitudes times gates at effort 1, and 8 times as many for each level
_FEWEST_GATES = 256  # counted for any circuit, which bounds the memory


def can_track(width: int, gates: int, options: Options) -> bool:
    work = max(gates, _FEWEST_GATES) << width
    return work <= _BUDGET * 8.0 ** (options.effort - 1)


def steps(segments: Segments) -> Iterator[tuple[list[int], np.ndarray]]:
    """Each gate's pair, and its matrix with the turns before it."""
    before = segments.turns[: segments.pairs.size].reshape(-1, 2, 2, 2)
    gates = np.array([TWO_QUBIT_MATRICES[kind] for kind in segments.kinds.tolist()]).reshape(-1, 4, 4)
    return zip(segments.pairs.tolist(), gates @ side_by_side(before[:, 0], before[:, 1]), strict=True)


def side_by_side(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The Kronecker product of each two one-qubit gates."""
    return np.einsum("nij,nkl->nikjl", first, second).reshape(-1, 4, 4)


def tracked_states(segments: Segments) -> np.ndarray:
    vector, (matrices, before) = Vector(segments.width), np.empty((2, len(segments.pairs), 4, 4), complex)
    for gate, (pair, matrix) in enumerate(steps(segments)):
        vector.select(pair)
        matrices[gate], before[gate] = matrix, vector.overlap(vector)
        vector.apply(matrix)
    joint = turned(before, matrices).reshape(-1, 2, 2, 2, 2)
    states = np.stack([np.einsum("nikjk->nij", joint), np.einsum("nkikj->nij", joint)], 1).reshape(-1, 2, 2)
    return states / np.trace(states, axis1=1, axis2=2)[:, None, None]


def turned(states: np.ndarray, gates: np.ndarray) -> np.ndarray:
    return gates @ states @ inverse(gates)
