"""What a qubit stands to lose to each channel, from its state and the harm of each Pauli error.

A jump operator Σ l_a σ_a at the rate r costs r · l† K l in each unit of time, for the qubit's *risk* K. That
is the covariance of its Pauli operators, whatever it is entangled with, and then each of its rows and
columns is weighted by the root of a harm. Without harms the cost is one of fidelity.
"""

import numpy as np

from .bloch import rotations, vectors

_CROSS = np.cross(np.eye(3)[:, None], np.eye(3))
_LOWERING = np.array([0.5, 0.5j, 0])


def risks_of(states: np.ndarray, harms: np.ndarray | None) -> np.ndarray:
    """One for each of a circuit's states, and a last one for a qubit that no gate has touched."""
    points = np.vstack([vectors(states), [0, 0, 1]])
    covariance = np.eye(3) + 1j * np.tensordot(points, _CROSS, 1) - points[:, :, None] * points[:, None]
    if harms is None:
        return np.asarray(covariance)
    roots = np.sqrt(np.vstack([harms, [1, 1, 1]]))
    return np.asarray(covariance * roots[:, :, None] * roots[:, None])


def turned_risks(risks: np.ndarray, gates: np.ndarray) -> np.ndarray:
    turns = rotations(gates)
    return np.asarray(turns @ risks @ turns.swapaxes(-1, -2))


def decay_weights(risks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The loss over a short time t, in units of t / T1 and t / Tphi."""
    return (risks @ _LOWERING @ _LOWERING.conj()).real, risks[..., 2, 2].real / 2


def pauli_weights(risks: np.ndarray) -> np.ndarray:
    """The loss to an X, a Y or a Z, drawn at random."""
    return np.asarray(np.trace(risks, axis1=-2, axis2=-1).real / 3)
