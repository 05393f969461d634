"""Estimates each qubit's state at any width, by following random branches that are product states.

Where a CZ would entangle two qubits, the one that is nearer to a bit is measured. That loses nothing while
the circuit draws errors and adds up their bits, which is when qubits are far from mixed. Elsewhere it errs
on the side of mixed states.
"""

import numpy as np

from ..ir.flat import Kind, inverse
from ..ir.segments import Segments
from .bloch import density_matrices, rotations
from .tracking import ZERO, turned

_BRANCHES = 256
_MOST_GATES = 4000  # nothing is left of a larger circuit's signal


def estimated_states(segments: Segments) -> np.ndarray:
    """As `tracked_states`. Other gates than CZ leave qubits fully mixed. A flag is known to end in 0."""
    is_followed = len(segments.pairs) <= _MOST_GATES and (segments.kinds == Kind.CZ).all()
    states = density_matrices(_mean_vectors(segments) if is_followed else np.zeros((segments.pairs.size, 3)))
    last = segments.pairs.size + np.array(segments.flags, int)
    last = last[segments.follows[last] >= 0]
    states[segments.follows[last]] = turned(ZERO, inverse(segments.turns[last]))
    return states


def _mean_vectors(segments: Segments) -> np.ndarray:
    turns = rotations(segments.turns[: segments.pairs.size]).reshape(-1, 2, 3, 3)
    points, sums = np.zeros((segments.width, 3, _BRANCHES)), np.empty((len(turns), 2, 3))
    points[:, 2] = 1
    draws = np.random.default_rng(0).uniform(-1, 1, (len(turns), _BRANCHES))
    for gate, pair in enumerate(segments.pairs):
        both = turns[gate] @ points[pair]
        heights = both[:, 2]
        # The mean after the gate is exact for these branches, as it is taken before the measurement.
        sums[gate, :, 2], sums[gate, :, :2] = (
            heights.sum(axis=1),
            (both[:, :2] @ heights[::-1, :, None])[..., 0],
        )
        is_first = abs(heights[0]) >= abs(heights[1])
        outcomes = np.sign(np.where(is_first, *heights) - draws[gate])
        is_measured = np.array([is_first, ~is_first])
        both[:, :2] *= (outcomes * ~is_measured)[:, None]
        both[:, 2] = np.where(is_measured, outcomes, heights)
        points[pair] = both
    return sums.reshape(-1, 3) / _BRANCHES
