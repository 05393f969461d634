"""The reference state: the coefficients r_j of P(H) on products of terms, times √|layer|.

Multiplying by H adds or removes one term, so the state is P(A) on the empty layer, by Horner's rule.
The paper's Krawtchouk sum is never formed. Horner's rule runs in floats beside a bound on its rounding,
and again in whole numbers if P's own coefficients cancel too much for that.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array

from ...compiler.errors import InputError
from ..blocks import Blocks
from ..layers import layer_steps, log_layer_sizes, objective_matrix

_ACCURACY = 1e-11  # of the unit vector
_MOST_EXACT_WORK = 3e11  # products of a whole number by a weight, times its bits


def reference_amplitudes(
    layers: np.ndarray, blocks: Blocks, constant: float, polynomial: Sequence[float | Fraction]
) -> np.ndarray:
    """A unit vector, for H = constant + the blocks' terms."""
    values = _in_floats(objective_matrix(layers, blocks), constant, polynomial)
    values = _exactly(layers, blocks, constant, polynomial) if values is None else values
    return values / np.linalg.norm(values)


def _in_floats(
    matrix: csr_array, constant: float, polynomial: Sequence[float | Fraction]
) -> np.ndarray | None:
    if not all(not value or 1e-300 < abs(Fraction(value)) < 1e300 for value in polynomial):
        return None
    values, sizes = np.zeros((2, matrix.shape[0]))
    with np.errstate(all="ignore"):
        for coefficient in map(float, reversed(polynomial)):
            values, sizes = matrix @ values + constant * values, matrix @ sizes + abs(constant) * sizes
            values[0], sizes[0] = values[0] + coefficient, sizes[0] + abs(coefficient)
        if not 1e-280 < (scale := sizes.max()) < 1e280:
            return None
    rounding = np.finfo(float).eps * len(polynomial) * (4 + np.diff(matrix.indptr).max())
    trusted = rounding * np.linalg.norm(sizes / scale) < _ACCURACY * np.linalg.norm(values / scale)
    return values / scale if trusted else None


def _exactly(
    layers: np.ndarray, blocks: Blocks, constant: float, polynomial: Sequence[float | Fraction]
) -> np.ndarray:
    """With all denominators cleared: r_j becomes Σ_t g_t (j_t r_(j - e_t) + (m_t - j_t) r_(j + e_t))."""
    (shift, *weights), unit = _whole([constant, *blocks.weights.tolist()])
    coefficients = _whole([Fraction(value) / unit**power for power, value in enumerate(polynomial)])[0]
    uppers, lowers, changed = layer_steps(layers)
    bits = max(map(int.bit_length, coefficients)) + len(polynomial) * max(weights).bit_length()
    if len(uppers) * len(polynomial) * bits > _MOST_EXACT_WORK:
        cause = "its terms cancel so much that it needs exact arithmetic, which is too slow for these blocks"
        raise InputError("polynomial", cause, "Lower its degree, or use fewer distinct weights")
    counts, factors, totals = layers[uppers, changed], np.array(weights, object)[changed], layers.sum(axis=1)
    up, down = factors * counts.astype(object), factors * (blocks.sizes[changed] - counts + 1).astype(object)
    values = np.zeros(len(layers), object)
    for done, coefficient in enumerate(reversed(coefficients)):
        near, previous, values = np.flatnonzero(totals[uppers] <= done), values, shift * values
        np.add.at(values, uppers[near], up[near] * previous[lowers[near]])
        np.add.at(values, lowers[near], down[near] * previous[uppers[near]])
        values[0] += coefficient
    if not values.any():
        raise InputError("polynomial", "P(H) is 0, so there is no such state", "Give another")
    logs = np.array([math.log(abs(value)) if value else -math.inf for value in values])
    logs += log_layer_sizes(layers, blocks.sizes) / 2
    return np.where(values < 0, -1, 1) * np.exp(logs - logs.max())


def _whole(numbers: Sequence[float | Fraction]) -> tuple[list[int], int]:
    """The numbers times their common denominator, and that."""
    unit = math.lcm(*(Fraction(number).denominator for number in numbers))
    return [int(Fraction(number) * unit) for number in numbers], unit
