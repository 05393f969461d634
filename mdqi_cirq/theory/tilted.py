"""Tilted amplitudes: their expected objective, and the best tilts, with no list of layers.

Let each position have an error independently, at odds of its tilt squared. A tilted state is that
distribution's square root, rescaled for each number k of errors. So A becomes tridiagonal in k, and its
entries are coefficients of Π (q + p z) times simple sums. They are read off the unit circle, where
all but a few dozen points are negligible, whatever the size.
"""

import dataclasses
import math

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit, logit

from ..compiler.frozen import frozen_array
from ..compiler.program import Independent, Tilted
from .asymptotic import gamma_of
from .blocks import Blocks
from .layers import log_choose, top_of_tridiagonal

_RARE = 1e-9  # of the likeliest k; rounding spoils the entries of rarer ones, which get no amplitude
_NEGLIGIBLE_LOG, _SMALLEST_TILT = 50, 1e-100
_LARGEST_MOVE = 8  # in log-odds, from the asymptotic optimum
_MOST_STEPS, _STEP_BUDGET = 300, 300_000  # the budget is in steps times blocks


def univariate(blocks: Blocks, degree: int) -> Tilted:
    """Plain DQI: errors of equal Hamming weight have equal amplitudes, the best for the unweighted sum."""
    unweighted = dataclasses.replace(blocks, weights=np.ones(len(blocks)))
    return _frozen(abs(top_of_tridiagonal(*_even_matrix(unweighted, degree))[1]), np.ones(len(blocks)))


def best_tilted(blocks: Blocks, degree: int) -> Tilted:
    """Starts from the tilts that are best in the limit, and climbs by L-BFGS."""
    if len(blocks) == 1 or not degree:
        return univariate(blocks, degree)
    start = logit(gamma_of(blocks, degree).alpha)
    if degree == blocks.length:
        return independent(blocks, np.exp(start / 2))
    circle = _Circle(blocks, odds := _climb(blocks, degree, start), degree)
    counts = np.zeros(degree + 1)
    counts[circle.counts] = abs(top_of_tridiagonal(*circle.matrix())[1])
    return _frozen(counts, np.exp(odds / 2))


def independent(blocks: Blocks, ratios: np.ndarray) -> Independent:
    """The ratios must share their sign."""
    tilts = np.maximum(abs(ratios), _SMALLEST_TILT)
    counts = np.sqrt(_count_distribution(blocks, 2 * np.log(tilts)))
    counts[1::2] *= -1 if ratios.sum() < 0 else 1
    return Independent(*(frozen_array(part, float) for part in (counts, tilts, ratios)))


def tilted_formula(blocks: Blocks, state: Tilted) -> float:
    """wᵀAw."""
    if isinstance(state, Independent):
        ratios = state.ratios
        return float(
            blocks.sizes / (1 + ratios**2) @ (blocks.means * (1 - ratios**2) + 2 * blocks.spreads * ratios)
        )
    degree = len(state.counts) - 1
    if np.ptp(state.tilts):
        circle = _Circle(blocks, 2 * np.log(state.tilts), degree)
        counts, (diagonal, steps) = state.counts[circle.counts], circle.matrix()
    else:
        counts, (diagonal, steps) = state.counts, _even_matrix(blocks, degree)
    return float(diagonal @ counts**2 + 2 * steps @ (counts[1:] * counts[:-1]))


def tilted_error_chances(blocks: Blocks, state: Tilted) -> np.ndarray:
    """For each block, the probability of an error at one given position."""
    degree = len(state.counts) - 1
    if not np.ptp(state.tilts):
        return np.full(len(blocks), state.counts**2 @ np.arange(degree + 1) / blocks.length)
    circle = _Circle(blocks, 2 * np.log(state.tilts), degree)
    return (circle.present @ (state.counts[circle.counts] ** 2 / circle.chances @ circle.readers)).real


def _frozen(counts: np.ndarray, tilts: np.ndarray) -> Tilted:
    return Tilted(frozen_array(counts, float), frozen_array(tilts, float))


def _even_matrix(blocks: Blocks, degree: int) -> tuple[np.ndarray, np.ndarray]:
    counts, length = np.arange(degree + 1.0), blocks.length
    steps = np.sqrt(counts[1:] * (length - counts[:-1]))
    return blocks.means @ blocks.sizes * (
        1 - 2 * counts / length
    ), blocks.spreads @ blocks.sizes / length * steps


def _count_distribution(blocks: Blocks, odds: np.ndarray) -> np.ndarray:
    distribution = np.ones(1)
    for size, log_odds in zip(blocks.sizes.tolist(), odds.tolist(), strict=True):
        logs = log_choose(size, np.arange(size + 1)) + log_odds * np.arange(size + 1)
        distribution = np.convolve(distribution, np.exp(logs - np.logaddexp.reduce(logs)))
    return distribution / distribution.sum()


def _climb(blocks: Blocks, degree: int, start: np.ndarray) -> np.ndarray:
    # In these units the objective is near 1, and curves about equally in each direction.
    gains = blocks.sizes * blocks.spreads / np.cosh(start / 2)
    scales = np.sqrt(gains / gains.sum())

    def loss(moves: np.ndarray) -> tuple[float, np.ndarray]:
        value, slope = _Circle(blocks, start + moves / scales, degree).top_and_slope()
        return (blocks.means @ blocks.sizes - value) / gains.sum(), -slope / scales / gains.sum()

    steps = int(np.clip(_STEP_BUDGET / len(blocks), 5, _MOST_STEPS))
    bounds = np.outer(scales, [-_LARGEST_MOVE, _LARGEST_MOVE])
    options = {"maxfun": steps, "ftol": 1e-13, "gtol": 1e-9}
    found = minimize(loss, np.zeros(len(blocks)), jac=True, method="L-BFGS-B", bounds=bounds, options=options)
    return np.asarray(start + found.x / scales)


class _Circle:
    """The generating function of the number of errors, on the upper half of the unit circle.

    `readers[k] @ f(z)` has the coefficient of z^counts[k] in f(z) Π (q + p z) as its real part.
    """

    def __init__(self, blocks: Blocks, odds: np.ndarray, degree: int) -> None:
        self.blocks, sizes = blocks, blocks.sizes
        self.p, q = expit(odds)[:, None], expit(-odds)[:, None]
        mean, deviation = float(sizes @ self.p[:, 0]), math.sqrt(sizes @ (self.p * q)[:, 0])
        points = min(blocks.length + 1, int(20 * deviation) + 41) | 1  # odd, as q + p z can be 0 at z = -1
        angles = 2 * np.pi * np.arange(points // 2 + 1) / points
        angles = angles[deviation**2 * (1 - np.cos(angles)) < _NEGLIGIBLE_LOG]
        factors = q + self.p * np.exp(1j * angles)
        logs = np.log1p(-4 * self.p * q * np.sin(angles / 2) ** 2) / 2 + 1j * np.angle(factors)
        self.present, self.linked = self.p * np.exp(1j * angles) / factors, np.sqrt(self.p * q) / factors
        reach = 8 * deviation + 10
        counts = np.arange(int(np.clip(mean - reach, 0, degree)), min(degree, int(mean + reach)) + 1)
        readers = np.exp(sizes @ logs - 1j * np.outer(counts, angles)) * np.where(angles, 2, 1) / points
        chances = readers.sum(axis=1).real
        common = chances > max(_RARE / (1 + deviation), _RARE * chances.max())
        self.counts, self.readers, self.chances = counts[common], readers[common], chances[common]
        self.level = sizes * blocks.means @ (1 - 2 * self.present)
        self.link = sizes * blocks.spreads @ self.linked

    def matrix(self) -> tuple[np.ndarray, np.ndarray]:
        steps = (self.readers[:-1] @ self.link).real / np.sqrt(self.chances[1:] * self.chances[:-1])
        return (self.readers @ self.level).real / self.chances, steps

    def top_and_slope(self) -> tuple[float, np.ndarray]:
        """The best objective for these tilts, and its derivative by each block's log-odds."""
        blocks = self.blocks
        if not len(self.counts):  # a trial step left nearly all the weight past the degree
            return float(blocks.means @ blocks.sizes), np.zeros(len(blocks))
        value, vector = top_of_tridiagonal(*self.matrix())
        scaled = vector / np.sqrt(self.chances)
        same, next_to = scaled**2 @ self.readers, 2 * scaled[1:] * scaled[:-1] @ self.readers[:-1]
        slope = (
            (self.present - self.p) @ (same * (self.level - value) + next_to * self.link)
            - 2 * blocks.means * (self.present * (1 - self.present) @ same)
            + blocks.spreads * (self.linked * (0.5 - self.present) @ next_to)
        )
        return value, blocks.sizes * slope.real
