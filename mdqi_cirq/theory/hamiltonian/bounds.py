"""Polynomials near exp(-β H / 2) when H's spectrum is not known, each with a proven bound.

If P(H) is off by ε in the root mean square, the state is off by at most 2ε in trace norm, since the mean of
exp(-β H) is at least 1.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np
from scipy.special import gammaln, ive

from ...problems.hamiltonian import HIGHEST_DEGREE
from .gibbs import Fit

WORST = 2.0  # no two states are further apart

_ROUNDING = 1e-15  # of the terms that are kept
_LARGEST_REACH = 600  # whose exponential is still a float
_TAYLOR_TERMS = 4 * HIGHEST_DEGREE


class BoundedFits:
    """Taylor's series or Chebyshev's on |x| ≤ Σ |g|, whichever has the better bound when it is cut off."""

    highest = HIGHEST_DEGREE

    def __init__(self, weights: np.ndarray, distance: int | None, beta: float, delta: float) -> None:
        self.width, self.beta, self.delta = float(weights.sum()), beta, delta
        self.reach = -beta * self.width / 2
        self._taylor_bounds = _taylor_bounds(weights / self.width, distance, abs(self.reach))

    def meets(self, degree: int) -> bool:
        return min(self._taylor_bounds[degree], self._chebyshev_bound(degree)) <= self.delta

    def at(self, degree: int) -> Fit:
        if (bound := self._chebyshev_bound(degree)) >= self._taylor_bounds[degree]:
            powers = (Fraction(-self.beta / 2) ** k / math.factorial(k) for k in range(degree + 1))
            return Fit(float(self._taylor_bounds[degree]), powers=tuple(powers))
        scaled = np.where(np.arange(degree + 1), 2, 1) * ive(np.arange(degree + 1), self.reach)
        total = np.zeros(degree + 1, object)
        for share, terms in zip(scaled.tolist(), _chebyshev_polynomials(degree), strict=False):
            total += Fraction(share) * terms
        return Fit(bound, powers=tuple(value / Fraction(self.width) ** k for k, value in enumerate(total)))

    def _chebyshev_bound(self, degree: int) -> float:
        if (size := abs(self.reach)) > _LARGEST_REACH:
            return WORST
        tail = 2 * ive(np.arange(degree + 1, degree + 60 + 2 * int(size)), size).sum()
        return min(WORST, 2 * math.exp(size) * float(tail + _ROUNDING))


def _taylor_bounds(weights: np.ndarray, distance: int | None, reach: float) -> np.ndarray:
    """For each degree, with weights that add up to 1.

    While 2k is below the code's distance, the mean of H^2k is that for independent terms, and so at most a
    Gaussian's. No further factor H can raise it.
    """
    orders = np.arange(_TAYLOR_TERMS)
    if not reach:
        return np.zeros(_TAYLOR_TERMS)
    gaussian = gammaln(2 * orders + 1) - gammaln(orders + 1) + orders * math.log(weights @ weights / 2)
    moments = np.minimum.accumulate(np.where(2 * orders < (distance or math.inf), gaussian, np.inf))
    terms = orders * math.log(reach) - gammaln(orders + 1) + moments / 2
    # The terms past the last are at most a geometric series.
    rest = (
        terms[-1] + math.log(reach) - math.log(_TAYLOR_TERMS - reach) if reach < _TAYLOR_TERMS else math.inf
    )
    tails = np.logaddexp.accumulate(np.append(terms[1:], rest)[::-1])[::-1]
    return WORST * np.exp(np.minimum(tails, 0))


def _chebyshev_polynomials(degree: int) -> Iterator[np.ndarray]:
    """The whole coefficients of T_0, T_1, …, of which the first degree + 1 are right."""
    current, following = np.eye(2, degree + 1, dtype=int).astype(object)
    while True:
        yield current
        current, following = following, 2 * np.append(0, following[:-1]) - current
