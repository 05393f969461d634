"""Choices of the amplitudes w, each a unit vector over the layers."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import eigh_tridiagonal
from scipy.sparse import csr_array
from scipy.sparse.linalg import eigsh
from scipy.special import gammaln

_MOST_KEPT = 4_000_000  # numbers in the Lanczos basis


def optimal(matrix: csr_array) -> np.ndarray:
    """The top eigenvector. Weights are positive here, so by Perron–Frobenius it is unique and positive."""
    if matrix.shape[0] == 1:
        return np.ones(1)
    # A fixed start makes the digits, and so the circuit, the same in every run.
    start = np.ones(matrix.shape[0])
    return abs(eigsh(matrix / abs(matrix).max(), k=1, which="LA", v0=start, tol=0)[1][:, 0])


def univariate(layers: np.ndarray, block_sizes: Sequence[int], unweighted: csr_array) -> np.ndarray:
    """Plain DQI: errors of equal Hamming weight have equal amplitudes, the best for the unweighted sum."""
    totals = layers.sum(axis=1)
    shares = np.exp((log_layer_sizes(layers, block_sizes) - _log_choose(sum(block_sizes), totals)) / 2)
    basis = csr_array((shares, (np.arange(len(layers)), totals)))
    reduced = basis.T @ unweighted @ basis
    return abs(_top_of_tridiagonal(reduced.diagonal(), reduced.diagonal(1))[1])[totals] * shares


def weight_aware(matrix: csr_array, degree: int) -> tuple[float, np.ndarray | None]:
    """The best polynomial of degree l in F alone, which is l + 1 Lanczos steps on A from the empty layer.

    Returns wᵀAw, and w if the steps fit in memory. The top eigenvalue needs only the last two.
    """
    keep = (degree + 1) * matrix.shape[0] <= _MOST_KEPT
    basis, diagonal, steps = np.eye(1, matrix.shape[0]), [], list[float]()
    while True:
        vector = matrix @ basis[-1]
        diagonal.append(vector @ basis[-1])
        if len(steps) == degree:
            value, mixture = _top_of_tridiagonal(np.array(diagonal), np.array(steps))
            return value, mixture @ basis if keep else None
        for _ in range(1 + keep):  # once is not enough to keep a whole basis orthogonal
            vector -= basis @ vector @ basis
        steps.append(float(np.linalg.norm(vector)))
        basis = np.vstack([basis if keep else basis[-1], vector / steps[-1]])


def log_layer_sizes(layers: np.ndarray, block_sizes: Sequence[int]) -> np.ndarray:
    """The logarithm of the number of errors in each layer."""
    rows, blocks = np.nonzero(layers)
    return np.bincount(rows, _log_choose(np.array(block_sizes)[blocks], layers[rows, blocks]), len(layers))


def _log_choose(size: np.ndarray | int, count: np.ndarray) -> np.ndarray:
    return gammaln(size + 1) - gammaln(count + 1) - gammaln(size - count + 1)


def _top_of_tridiagonal(diagonal: np.ndarray, steps: np.ndarray) -> tuple[float, np.ndarray]:
    if not len(steps):
        return float(diagonal[0]), np.ones(1)
    top, scale = (len(steps), len(steps)), steps.max()
    values, vectors = eigh_tridiagonal(diagonal / scale, steps / scale, select="i", select_range=top)
    return float(values[0] * scale), vectors[:, 0]
