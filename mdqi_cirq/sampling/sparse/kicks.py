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
_WORK = 10**6  # terms times steps, in the run with coherent errors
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
    state, steps, loss = Terms(width, most_terms), 0, 0.0
    while steps < len(ideal) and state.count <= most_terms:
        kept = abs(np.trace(state.density(*ideal.pairs[steps]) @ kicks.unitaries[steps])) ** 2
        loss += kicks.chances[steps] * (1 - kept)
        steps = state.run(ideal, steps, steps + 1)
    turned = Terms(width, max(most_terms, _WORK // steps))
    turned.run_pruned(coherent, 0, steps)  # an error whose terms are dropped counts in full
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
