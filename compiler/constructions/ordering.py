"""The order in which a construction that reuses qubits visits the constraints."""

from collections.abc import Sequence

import numpy as np
from scipy.sparse import csr_array

from ..codes.code import Code

_FADING = 0.7  # of a variable's recency, at each step
_NOISE = 0.3


def visiting_order(code: Code, groups: Sequence[Sequence[int]], rng: np.random.Generator) -> list[int]:
    """One group after another. Next comes a constraint with few new variables, and many recent ones.

    That closes each cycle of a graph while the graph is small, and keeps the work in one place.
    """
    uses = csr_array(code.rows != 0).astype(float)
    unseen, recency, order = np.ones(code.variables), np.zeros(code.variables), []
    for group in groups:
        barred = np.where(np.isin(np.arange(code.length), group), 0, np.inf)
        for _ in group:
            prices = uses @ (2 * unseen - recency) + _NOISE * rng.random(code.length)
            order.append(position := int(np.argmin(prices + barred)))
            barred[position], variables = np.inf, code.rows[position] != 0
            recency *= _FADING
            unseen[variables], recency[variables] = 0, 1
    return order
