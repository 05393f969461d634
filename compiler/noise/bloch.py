"""One-qubit states as Bloch vectors, and one-qubit gates as their rotations."""

import numpy as np

PAULIS = np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]])

# Takes the products of a gate's entries with their conjugates to the entries of its rotation.
_TO_ROTATION = np.einsum("aki,bjl->ijklab", PAULIS, PAULIS).reshape(16, 9) / 2


def rotations(gates: np.ndarray) -> np.ndarray:
    products = gates[..., :, :, None, None] * gates.conj()[..., None, None, :, :]
    return (products.reshape(-1, 16) @ _TO_ROTATION).real.reshape(*gates.shape[:-2], 3, 3)


def vectors(states: np.ndarray) -> np.ndarray:
    return np.einsum("aij,...ji->...a", PAULIS, states).real


def density_matrices(points: np.ndarray) -> np.ndarray:
    return (np.eye(2) + np.tensordot(points, PAULIS, 1)) / 2
