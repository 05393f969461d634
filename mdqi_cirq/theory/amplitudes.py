"""Choices of the amplitudes w, each a unit vector over the layers."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import eigh_tridiagonal
from scipy.sparse import csr_array
from scipy.sparse.linalg import eigsh
from scipy.special import gammaln


def optimal(matrix: csr_array) -> np.ndarray:
    """The top eigenvector. Weights are positive here, so by Perron–Frobenius it is unique and positive."""
    if matrix.shape[0] == 1:
        return np.ones(1)
    # A fixed start makes the digits, and so the circuit, the same in every run.
    start = np.ones(matrix.shape[0])
    return abs(eigsh(matrix / matrix.max(), k=1, which="LA", v0=start, tol=0)[1][:, 0])


def univariate(layers: np.ndarray, block_sizes: Sequence[int]) -> np.ndarray:
    """Plain DQI, which ignores the weights: errors of equal Hamming weight have equal amplitudes."""
    totals, length = layers.sum(axis=1), sum(block_sizes)
    steps = np.arange(1.0, totals.max() + 1)
    by_total = abs(_top_of_tridiagonal(np.sqrt(steps * (length - steps + 1))))
    return by_total[totals] * np.exp((log_layer_sizes(layers, block_sizes) - _log_choose(length, totals)) / 2)


def weight_aware(matrix: csr_array, degree: int) -> np.ndarray:
    """The best polynomial of degree l in F alone, which is l + 1 Lanczos steps on A from the empty layer."""
    basis, steps = np.eye(1, matrix.shape[0]), []
    for _ in range(degree):
        vector = matrix @ basis[-1]
        for _ in range(2):  # once is not enough to keep the basis orthogonal
            vector -= basis @ vector @ basis
        steps.append(np.linalg.norm(vector))
        basis = np.vstack([basis, vector / steps[-1]])
    return _top_of_tridiagonal(np.array(steps)) @ basis


def log_layer_sizes(layers: np.ndarray, block_sizes: Sequence[int]) -> np.ndarray:
    """The logarithm of the number of errors in each layer."""
    rows, blocks = np.nonzero(layers)
    return np.bincount(rows, _log_choose(np.array(block_sizes)[blocks], layers[rows, blocks]), len(layers))


def _log_choose(size: np.ndarray | int, count: np.ndarray) -> np.ndarray:
    return gammaln(size + 1) - gammaln(count + 1) - gammaln(size - count + 1)


def _top_of_tridiagonal(steps: np.ndarray) -> np.ndarray:
    if not len(steps):
        return np.ones(1)
    top = (len(steps), len(steps))
    return eigh_tridiagonal(np.zeros(len(steps) + 1), steps / steps.max(), select="i", select_range=top)[1][
        :, 0
    ]
