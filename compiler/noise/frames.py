"""Cancels known coherent errors against each other, and leaves the ideal circuit as it is.

A native gate is the same with certain one-qubit gates before it and their counterparts after it. Its
error is not: each such frame turns the error another way. Gate by gate, this takes the frame that
brings the state with all errors so far closest to the ideal one.
"""

import functools
import itertools
from dataclasses import dataclass, replace

import numpy as np

from ..ir.flat import IDENTITY, ROUNDING, TWO_QUBIT_MATRICES, inverse
from ..ir.segments import Segments
from ..options import Options
from .idling import GATE_TOLL
from .rates import QubitRates
from .tracking import can_track, side_by_side, steps, turned
from .vector import Vector

_FLIP = np.array([[0, 1], [1, 0j]])
_SINGLES = np.array([np.diag([1, 1j**power]) @ flip for flip in (IDENTITY, _FLIP) for power in range(4)])
_TIE = 1e-5  # above the rounding of single precision, so that rounding decides nothing
_UNCANCELLED = 0.3  # about this share of the coherent error is left in good frames


@dataclass(frozen=True, eq=False)
class _Frames:
    """The first is to do nothing."""

    choices: np.ndarray  # frames x 2: each side's entry of `_SINGLES`, which goes before the gate
    after: np.ndarray  # frames x 2 x 2 x 2
    whole: np.ndarray  # frames x 4 x 4: both sides of `after`


@dataclass(frozen=True, eq=False)
class Reframed:
    segments: Segments
    states: np.ndarray
    coherent_fidelity: float


def coherent_share(width: int, gates: int, options: Options) -> float:
    """Of the coherent error, what will be left in a circuit of this size."""
    return _UNCANCELLED if can_track(width, gates, options) else 1.0


def reframe(
    segments: Segments,
    states: np.ndarray,
    errors: np.ndarray,
    used: np.ndarray,
    rates: QubitRates,
    gate_ns: float,
) -> Reframed:
    """`errors` has a unitary for each ordered pair of qubits, and `used` says which each gate is on."""
    frames, pairs = _frames(int(segments.kinds[0])), segments.pairs
    turned_errors = turned(errors[:, None], frames.whole)
    # A frame may cost a gate where there was none, and a flip changes how much there is to decay.
    flip_losses = (1 - 2 * states[:, 1, 1].real.reshape(-1, 2)) * gate_ns * rates.damping[pairs]
    tolls = rates.gate[pairs] + GATE_TOLL
    undo = np.tile(IDENTITY, (pairs.size + 1, 1, 1))  # after each gate; the last is for no gate
    ideal, noisy, chosen = Vector(segments.width), Vector(segments.width), []
    for gate, (pair, matrix) in enumerate(steps(segments)):
        ideal.select(pair)
        noisy.select(pair)
        sides, options = slice(2 * gate, 2 * gate + 2), turned_errors[used[gate]]
        before = segments.turns[sides] @ undo[segments.follows[sides]]
        costs = _single_costs(before, tolls[gate], flip_losses[gate])
        chosen.append(
            _best_frame(options, matrix @ noisy.overlap(ideal) @ matrix.conj().T, frames.choices, costs)
        )
        ideal.apply(matrix)
        noisy.apply(options[chosen[-1]] @ matrix)
        undo[sides] = frames.after[chosen[-1]]
    turns = segments.turns @ undo[segments.follows]
    turns[: pairs.size] = _SINGLES[frames.choices[chosen].ravel()] @ turns[: pairs.size]
    fidelity = _fidelity(ideal, noisy, pair)
    return Reframed(replace(segments, turns=turns), turned(states, inverse(undo[:-1])), fidelity)


def coherent_fidelity(segments: Segments, errors: np.ndarray) -> float:
    """The overlap, squared, of the ideal state with the one that has each gate's error and no other."""
    ideal, noisy, pair = Vector(segments.width), Vector(segments.width), [0, 1]
    for (pair, matrix), error in zip(steps(segments), errors, strict=True):
        for vector, applied in ((ideal, matrix), (noisy, error @ matrix)):
            vector.select(pair)
            vector.apply(applied)
    return _fidelity(ideal, noisy, pair)


def _fidelity(first: Vector, second: Vector, pair: list[int]) -> float:
    first.select(pair)
    second.select(pair)
    norms = first.overlap(first).trace() * second.overlap(second).trace()
    return min(1.0, float(abs(first.overlap(second).trace()) ** 2 / norms.real))


@functools.cache
def _frames(kind: int) -> _Frames:
    """Those pairs of `_SINGLES` that one-qubit gates can undo on the gate's other side."""
    choices = np.array(list(itertools.product(range(len(_SINGLES)), repeat=2)))
    undo = turned(inverse(side_by_side(*_SINGLES[choices.T])), TWO_QUBIT_MATRICES[kind])
    by_side = undo.reshape(-1, 2, 2, 2, 2).transpose(0, 1, 3, 2, 4).reshape(-1, 4, 4)
    left, values, right = np.linalg.svd(by_side)
    local = values[:, 1] < 1e-9
    after = np.sqrt(2) * np.stack([left[local, :, 0], right[local, 0]], axis=1).reshape(-1, 2, 2, 2)
    return _Frames(choices[local], after, undo[local])


def _single_costs(turns: np.ndarray, tolls: np.ndarray, flip_losses: np.ndarray) -> np.ndarray:
    """For each side and each of `_SINGLES`, what it costs to follow that side's turn with it."""
    both = _SINGLES @ turns[:, None]
    is_gate = abs(both[..., 0, 1]) + abs(both[..., 0, 0] - both[..., 1, 1]) >= ROUNDING
    return is_gate * tolls[:, None] + abs(_SINGLES[:, 0, 1]) * flip_losses[:, None]


def _best_frame(errors: np.ndarray, overlap: np.ndarray, choices: np.ndarray, costs: np.ndarray) -> int:
    """A frame must gain more than `_TIE` to take the place of an earlier one."""
    kept = np.einsum("frc,cr->f", errors, overlap)
    losses = (costs[0, choices[:, 0]] + costs[1, choices[:, 1]] - abs(kept) ** 2).tolist()
    best = 0
    for frame, loss in enumerate(losses):
        if loss < losses[best] - _TIE:
            best = frame
    return best
