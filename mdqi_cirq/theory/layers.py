"""The paper's index set T_l and its matrix A, which gives the expected objective of amplitudes on it."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import coo_array, csr_array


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


def layer_index(layers: np.ndarray) -> dict[bytes, int]:
    return {layer.tobytes(): index for index, layer in enumerate(layers)}


def objective_matrix(layers: np.ndarray, block_sizes: Sequence[int], weights: Sequence[float]) -> csr_array:
    """The expected objective of amplitudes w is wᵀAw, if 2l + 1 is less than the code's distance.

    Over F_2 the diagonal is 0, and adding an error to block t has the entry g_t √(j_t (m_t - j_t + 1)),
    where j_t counts the block's errors afterwards.
    """
    index, (uppers, blocks) = layer_index(layers), np.nonzero(layers)
    lowers = []
    for upper, block in zip(uppers.tolist(), blocks.tolist(), strict=True):
        lower = layers[upper].copy()
        lower[block] -= 1
        lowers.append(index[lower.tobytes()])
    counts = layers[uppers, blocks].astype(float)
    steps = np.array(weights)[blocks] * np.sqrt(counts * (np.array(block_sizes)[blocks] - counts + 1))
    half = coo_array((steps, (uppers, np.array(lowers, int))), shape=(len(layers),) * 2)
    return (half + half.T).tocsr()
