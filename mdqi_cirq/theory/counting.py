"""The paper's finite-length bound on how many assignments violate given numbers of constraints."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..compiler.errors import InputError
from ..problems.arguments import checked_count
from . import inputs
from .layers import log_choose


def log2_profile_bound(sizes: ArrayLike, violated: ArrayLike, *, variables: int, distance: int) -> float:
    """Over F_2, at most 2 to this power assignments violate `violated[t]` constraints of each block t.

    It holds for any targets, if no fewer than `distance` rows are dependent. The bound is
    2^n Π C(m_t, k_t) / K_(k_t)(violated_t)², for the best degrees k with 2 Σ k_t < `distance`.
    """
    lengths = inputs.counts("sizes", sizes, 1)
    profile = inputs.counts("violated", violated, 0, len(lengths))
    if (profile > lengths).any():
        raise InputError("violated", "a block has fewer constraints than that", "Give at most its size")
    radius = min((checked_count("distance", distance, 1) - 1) // 2, int(lengths.sum()))
    best = np.zeros(radius + 1)  # the least sum of logarithms, for each limit on the degrees so far
    for size, count in zip(lengths.tolist(), profile.tolist(), strict=True):
        earlier, record = best.copy(), 0.0
        for degree, factor in enumerate(_log_factors(size, count, min(size, radius)).tolist()):
            if factor < record:  # else a lower degree does as well
                np.minimum(best[degree:], earlier[: len(best) - degree] + factor, out=best[degree:])
                record = factor
    return checked_count("variables", variables, 1) + float(best[-1]) / math.log(2)


def _log_factors(size: int, violated: int, most: int) -> np.ndarray:
    """Krawtchouk's recurrence cancels badly in floats, so it runs on whole numbers."""
    previous, current, logs = 0, 1, []
    for degree in range(most + 1):
        logs.append(math.log(abs(current)) if current else -math.inf)
        following = (size - 2 * violated) * current - (size - degree + 1) * previous
        previous, current = current, following // (degree + 1)
    return log_choose(size, np.arange(most + 1)) - 2 * np.array(logs)
