"""The limit of many constraints: the paper's Γ, its two-block regimes, and weighted OPI."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from ..compiler.errors import InputError
from . import inputs
from .blocks import Blocks

_DOMINANT = 10  # times the other block's total weight


@dataclass(frozen=True, eq=False)
class Gamma:
    """Γ, and for each block the share α of its constraints that carry an error."""

    value: float
    alpha: np.ndarray


@dataclass(frozen=True)
class Regime:
    """`name` is weak, crossover or strong, and `leading_term` is what Γ tends to there."""

    name: str
    leading_term: float


def gamma(weights: ArrayLike, sizes: ArrayLike, mu: float, kappa: ArrayLike = 0.0) -> Gamma:
    """The most that Σ θ_t g_t (κ_t α_t + 2 √(α_t (1 - α_t))) can be while Σ θ_t α_t ≤ μ.

    θ is `sizes` over their sum, μ is l / m, and κ = (p - 2r) / √(r (p - r)) for sets of r values.

    >>> round(gamma([1], [1], 0.1).value, 12)
    0.6
    """
    heights = inputs.positive_list("weights", weights)
    widths = inputs.positive_list("sizes", sizes, len(heights))
    kappas, fractions = inputs.one_or_each("kappa", kappa, len(heights)), widths / widths.sum()
    alpha = _densities(heights, fractions, kappas, inputs.share("mu", mu))
    return Gamma(float(fractions * heights @ (kappas * alpha + 2 * np.sqrt(alpha * (1 - alpha)))), alpha)


def _densities(heights: np.ndarray, fractions: np.ndarray, kappas: np.ndarray, mu: float) -> np.ndarray:
    """The sum is concave, so at its top every block gains the same from one more error: the price."""
    if not mu:
        return np.zeros(len(heights))

    def at(log_price: float) -> np.ndarray:
        slopes = np.exp(log_price) * (heights.min() / heights) - kappas
        root = np.hypot(slopes, 2)
        smaller = 2 / root / (root + abs(slopes))  # (1 - |slope| / root) / 2, without cancellation
        return np.where(slopes > 0, smaller, 1 - smaller)

    if fractions @ at(-50) <= mu:
        return at(-np.inf)
    return at(brentq(lambda log_price: fractions @ at(log_price) - mu, -50, 700, xtol=1e-14, maxiter=500))


def gamma_of(blocks: Blocks, degree: int) -> Gamma:
    """With each block's spread in place of its weight, so that sets of different sizes can mix."""
    return gamma(blocks.spreads, blocks.sizes, degree / blocks.length, -2 * blocks.means / blocks.spreads)


def violated_shares(blocks: Blocks, alpha: np.ndarray) -> np.ndarray:
    """The paper's β, which over F_2 is 1/2 - √(α (1 - α))."""
    gains = blocks.means * (1 - 2 * alpha) + 2 * blocks.spreads * np.sqrt(alpha * (1 - alpha))
    return np.maximum(0, (1 - gains / blocks.weights) / 2)


def concentration_profile(alpha: ArrayLike) -> np.ndarray:
    """Over F_2, the share β of each block's constraints that nearly every shot violates."""
    listed = np.array([inputs.share("alpha", one) for one in np.ravel(inputs.numbers("alpha", alpha))])
    return 0.5 - np.sqrt(listed * (1 - listed))


def two_block_regime(weights: ArrayLike, sizes: ArrayLike, mu: float, kappa: ArrayLike = 0.0) -> Regime:
    """Whether the second block is weak or strong: its total weight a tenth of the first's, or ten times."""
    both = gamma(weights, sizes, mu, kappa)
    if len(both.alpha) != 2:
        raise InputError("weights", f"there are {len(both.alpha)}", "Give two")
    heights, fractions = np.asarray(weights, float), np.divide(sizes, np.sum(sizes))
    totals = heights * fractions
    if totals.max() < _DOMINANT * totals.min():
        return Regime("crossover", both.value)
    leader = int(totals.argmax())
    alone = gamma([1], [1], min(1, mu / fractions[leader]), np.broadcast_to(kappa, 2)[leader])
    return Regime(("weak", "strong")[leader], float(totals[leader] * alone.value))


def opi_ratio(weight: float, rate: float) -> float:
    """The share of all weight that MDQI satisfies on balanced OPI, with equal blocks of weights 1 and g.

    `rate` is n / p.
    """
    heights = np.append(1, inputs.positive_list("weight", [weight]))
    return 0.5 + gamma(heights, [1, 1], inputs.share("rate", rate) / 2).value / float(heights.sum())


def prange_ratio(weight: float, rate: float) -> float:
    """The same share for weighted Prange, which satisfies the n heaviest constraints and half of the rest."""
    heights = np.append(1, inputs.positive_list("weight", [weight]))
    balanced = Blocks(np.ones(2), heights, np.full(2, 0.5))
    return 0.5 + prange_limit(balanced, 2 * inputs.share("rate", rate)) / float(2 * heights.sum())


def prange_limit(blocks: Blocks, rank: float) -> float:
    """Its expected F, if any `rank` rows are independent and the others hold by chance."""
    gains = blocks.weights - blocks.means
    order = np.argsort(-gains)
    solved = np.diff(np.minimum(np.cumsum(blocks.sizes[order]), rank), prepend=0)
    return float(blocks.means @ blocks.sizes + gains[order] @ solved)
