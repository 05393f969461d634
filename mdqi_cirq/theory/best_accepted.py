"""The amplitudes whose accepted shots score highest, where a decoder may fail and errors can be listed.

The errors that a decoder finds have distinct syndromes. So on any basis of states with disjoint errors,
the score after postselection is wᵀMw / Σ_j a_j w_j², where a_j is the share of basis state j that is
accepted. Its top is an eigenvector. That could buy its score with next to no accepted shots, so the
acceptance has a floor.
"""

import numpy as np
from scipy.sparse import csr_array

from ..compiler.frozen import frozen_array
from ..compiler.program import Amplitudes, Tilted
from .accepted import Accepted
from .amplitudes import frozen_table
from .layers import find_keys, layer_keys, list_layers
from .states import state_of

_HALVINGS = 50


def best_accepted_table(accepted: Accepted, least_acceptance: float) -> Amplitudes:
    """With an amplitude for each layer."""
    layers = list_layers(accepted.constraints.blocks.sizes.tolist(), accepted.degree)
    layer_of = find_keys(layer_keys(layers), layer_keys(accepted.counts))
    forms = _forms(accepted, Amplitudes(layers, np.ones(len(layers))), layer_of, len(layers))
    return frozen_table(layers, _top_ratio(*forms, least_acceptance))


def best_accepted_counts(accepted: Accepted, tilts: np.ndarray, least_acceptance: float) -> Tilted:
    """With the given tilts, and the best amplitude for each number of errors."""
    size = accepted.degree + 1
    forms = _forms(accepted, Tilted(np.ones(size), tilts), accepted.counts.sum(axis=1), size)
    return Tilted(frozen_array(_top_ratio(*forms, least_acceptance), float), tilts)


def _forms(
    accepted: Accepted, each: Amplitudes | Tilted, basis_of: np.ndarray, size: int
) -> tuple[np.ndarray, np.ndarray]:
    """M and a. `each` is the sum of the basis states, and `basis_of` says which one holds each error."""
    constraints = accepted.constraints
    amplitudes = state_of(constraints.blocks, constraints.block_of, each).of_errors(accepted.counts)
    basis = csr_array((amplitudes, (np.arange(len(amplitudes)), basis_of)), (len(amplitudes), size))
    shares = np.bincount(basis_of, amplitudes**2 * accepted.shares, size)
    return (basis.T @ accepted.objective @ basis).toarray(), shares


def _top_ratio(matrix: np.ndarray, accepted: np.ndarray, least_acceptance: float) -> np.ndarray:
    """The unit vector w with the highest wᵀMw / Σ a w² among those with Σ a w² ≥ `least_acceptance`.

    The floor enters through a Lagrange multiplier, which is found by bisection.
    """
    used = np.flatnonzero(accepted)
    roots = np.sqrt(accepted[used])
    scores = matrix[np.ix_(used, used)] / np.outer(roots, roots)
    scores /= abs(scores).max() or 1
    losses = np.diag(1 / accepted[used])

    def top(penalty: float) -> np.ndarray:
        values = np.zeros(len(accepted))
        values[used] = np.linalg.eigh((1 - penalty) * scores - penalty * losses)[1][:, -1] / roots
        return values / np.copysign(np.linalg.norm(values), values[0])

    def is_enough(values: np.ndarray) -> bool:
        return bool(accepted @ values**2 > least_acceptance + 1e-9)

    if is_enough(free := top(0)):
        return free
    low, high = 0.0, 1.0
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if is_enough(top(middle)):
            high = middle
        else:
            low = middle
    return top(high)
