"""The paper's index set T_l and its matrix A, which gives the expected objective of amplitudes on it."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array, csr_array, diags_array


def layer_count(block_sizes: Sequence[int], degree: int) -> float:
    """|T_l|, as a float so that it cannot overflow."""
    by_total = np.ones(1)
    for size in block_sizes:
        by_total = np.minimum(np.convolve(by_total, np.ones(min(size, degree) + 1))[: degree + 1], 1e200)
    return float(by_total.sum())


def list_layers(block_sizes: Sequence[int], degree: int) -> np.ndarray:
    """Every way to put at most `degree` errors in the blocks, one in each row. The first has none."""
    totals, steps = np.zeros(1, int), []
    for size in block_sizes:
        choices = np.minimum(size, degree - totals) + 1
        parents = np.repeat(np.arange(len(totals)), choices)
        counts = np.arange(len(parents)) - (np.cumsum(choices) - choices)[parents]
        totals = totals[parents] + counts
        steps.append((parents, counts))
    layers, rows = np.empty((len(totals), len(steps)), np.int32), np.arange(len(totals))
    for block, (parents, counts) in reversed(list(enumerate(steps))):
        layers[:, block], rows = counts[rows], parents[rows]
    return layers


def layer_keys(layers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A random number for each block, and for each layer the sum of its errors' numbers.

    The sums tell layers apart, and sort far faster than rows.
    """
    marks = np.random.default_rng(0).integers(2**64, size=(layers.shape[1],), dtype=np.uint64)
    return marks, layers.astype(np.uint64) @ marks


def find_keys(keys: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    order = np.argsort(keys)
    return order[np.searchsorted(keys[order], wanted)]


def objective_matrix(
    layers: np.ndarray, block_sizes: Sequence[int], weights: Sequence[float], shares: Sequence[float]
) -> csr_array:
    """The expected objective of amplitudes w is wᵀAw, if 2l + 1 is less than the code's distance.

    The constraints of block t accept the share ρ_t of all values. Adding an error to it has the entry
    2 g_t √(ρ_t (1 - ρ_t)) √(j_t (m_t - j_t + 1)), where j_t counts its errors afterwards. The diagonal
    is Σ g_t (2 ρ_t - 1) (m_t - 2 j_t), which is 0 over F_2.
    """
    (marks, keys), (uppers, blocks) = layer_keys(layers), np.nonzero(layers)
    sizes, share = np.array(block_sizes), np.array(shares)
    spreads, means = 2 * np.sqrt(share * (1 - share)) * weights, (2 * share - 1) * weights
    counts = layers[uppers, blocks].astype(float)
    steps = spreads[blocks] * np.sqrt(counts * (sizes[blocks] - counts + 1))
    half = coo_array(
        (steps, (uppers, find_keys(keys, keys[uppers] - marks[blocks]))), shape=(len(layers),) * 2
    )
    return (half + half.T + diags_array(means @ sizes - 2 * (layers @ means))).tocsr()
