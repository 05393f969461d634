"""The reference state of commuting terms on Dicke states, from the polynomial alone."""

import numpy as np
from scipy.sparse import csr_array

from ..polynomials import LayeredPolynomial
from .polynomial import EXHAUSTED, Polynomial


def reference_table(weights: np.ndarray, polynomial: Polynomial) -> LayeredPolynomial:
    """For positive weights. Terms of equal weight form a block, and a layer counts each block's factors."""
    values, block_of, sizes = np.unique(weights, return_inverse=True, return_counts=True)
    layers, energy = _layers(values.tolist(), sizes.tolist(), polynomial.degree)
    vectors, levels, steps = np.eye(1, len(layers)), [0.0], []
    while len(vectors) <= polynomial.degree:
        following = energy @ vectors[-1]
        for _ in range(2):
            following -= vectors.T @ (vectors @ following)
        if (step := float(np.linalg.norm(following))) < EXHAUSTED * weights.sum():
            break
        vectors = np.vstack([vectors, following / step])
        levels.append(0.0)  # each factor changes the parity of their number
        steps.append(step)
    amplitudes = polynomial.on_lanczos_vectors(levels, steps) @ vectors
    return LayeredPolynomial(block_of, layers, amplitudes / np.linalg.norm(amplitudes))


def _layers(weights: list[float], sizes: list[int], degree: int) -> tuple[np.ndarray, csr_array]:
    """Those of up to `degree` factors, and H between their normalised sums of products."""
    layers, entries, places = [(0,) * len(sizes)], [], {(0,) * len(sizes): 0}
    for lower, layer in enumerate(layers):
        for block, count in enumerate(layer if sum(layer) < degree else ()):
            if count < sizes[block]:
                raised = (*layer[:block], count + 1, *layer[block + 1 :])
                if places.setdefault(raised, len(layers)) == len(layers):
                    layers.append(raised)
                size = weights[block] * ((count + 1) * (sizes[block] - count)) ** 0.5
                entries.append((size, lower, places[raised]))
    values, lowers, uppers = np.reshape(entries, (-1, 3)).T
    raising = csr_array((values, (uppers.astype(int), lowers.astype(int))), (len(layers),) * 2)
    return np.array(layers), raising + raising.T
