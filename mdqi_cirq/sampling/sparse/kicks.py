"""Replaces coherent errors by rare large ones, which is the sampler's main approximation.

A coherent error turns every shot a little, and adds small terms at every gate. A *kick* turns a few shots
far about the same axis, either way. Kicks cannot cancel or build up as coherent errors do, so all their
probabilities are scaled by one factor, until they cost the state as much fidelity as the errors would.
"""

import math
from dataclasses import dataclass

import numpy as np

from .channels import transfer_matrix
from .terms import Terms, Unitaries

_SPREAD = math.pi / 2  # between the extreme eigenphases of a kick
_WORK = 2 * 10**6  # terms times steps, that the run with coherent errors may always take
_ENOUGH = 2**15  # terms, for a short circuit
_ROUNDING = 1e-12


@dataclass(frozen=True, eq=False)
class Kicks:
    """Before each step, its unitary or the inverse of that is applied with its chance."""

    unitaries: np.ndarray
    chances: np.ndarray

    def transfer_matrix(self, step: int, basis: np.ndarray) -> np.ndarray:
        """`basis` is the one in which the step's unitary is written."""
        kick, chance = basis @ self.unitaries[step] @ basis.conj().T, self.chances[step]
        either = (transfer_matrix(kick) + transfer_matrix(kick.conj().T)) / 2
        return (1 - chance) * np.eye(16) + chance * either


def matched_kicks(ideal: Unitaries, coherent: Unitaries, width: int, most_terms: int) -> Kicks:
    """The fidelities are compared after the last step before which the state has at most `most_terms`."""
    kicks = _kicks(ideal.matrices.conj().transpose(0, 2, 1) @ coherent.matrices)
    if kicks.chances.sum() < _ROUNDING:
        return kicks
    state, loss, counts = Terms(width, most_terms), 0.0, list[int]()
    while (step := len(counts)) < len(ideal) and state.count <= most_terms:
        kept = abs(np.trace(state.density(*ideal.pairs[step]) @ kicks.unitaries[step])) ** 2
        loss += kicks.chances[step] * (1 - kept)
        state.run(ideal, step, step + 1)
        counts.append(state.count)
    turned = _pruned_run(coherent, width, counts)
    wanted = -math.log(np.clip(abs(state.overlap(turned)) ** 2, 1e-300, 1))
    factor = wanted / loss if loss > _ROUNDING else 1
    return Kicks(kicks.unitaries, np.minimum(factor * kicks.chances, 1))


def _kicks(errors: np.ndarray) -> Kicks:
    """Each costs about as much fidelity as its error would alone."""
    errors = errors * np.exp(-1j * np.angle(np.trace(errors, axis1=1, axis2=2)))[:, None, None]
    sines, axes = np.linalg.eigh((errors - errors.conj().transpose(0, 2, 1)) / 2j)
    angles = np.arcsin(np.clip(sines, -1, 1))
    shares = np.clip(np.ptp(angles, axis=1) / _SPREAD, _ROUNDING, 1)
    turned = axes * np.exp(1j * angles / shares[:, None])[:, None]
    return Kicks(turned @ axes.conj().transpose(0, 2, 1), shares**2)


def _pruned_run(gates: Unitaries, width: int, ideal_counts: list[int]) -> Terms:
    """Keeps about twice the ideal state's terms. An error whose terms are dropped can no longer cancel."""
    allowed = [max(2 * count, min(_ENOUGH, _WORK // len(ideal_counts))) for count in ideal_counts]
    state = Terms(width, max(allowed))
    for step, most in enumerate(allowed):
        state.run(gates, step, step + 1)
        if state.count > most:
            state.keep_largest(3 * most // 4)
    return state
