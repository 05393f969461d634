"""Polynomials P for which P(H)² is near exp(-β H), with the trace norm that each is off by."""

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.polynomial import polynomial as powers
from scipy.sparse import diags_array

from ...problems.hamiltonian import HIGHEST_DEGREE
from ..lanczos import lanczos
from .spectrum import Spectrum

_MOST_HELD = 40_000_000  # energies times degrees
_POLISH_BUDGET, _POLISH_STEPS = 1e7, 60
_WORTH_POLISH = 3  # times delta


@dataclass(frozen=True, eq=False)
class Polynomial:
    """P(constant + H) by its `powers`, or else P(H) as a `series` in the orthonormal polynomials of H."""

    powers: tuple[float | Fraction, ...] = ()
    constant: float = 0.0
    series: np.ndarray | None = None

    @property
    def degree(self) -> int:
        return len(self.powers if self.series is None else self.series) - 1


@dataclass(frozen=True, eq=False)
class Fit:
    """P as a `series` in the polynomials that are orthonormal under H's trace, or else by its `powers`.

    Both are of H less its constant. With powers, `distance` is only an upper bound. With neither, P is
    the exponential itself.
    """

    distance: float
    series: np.ndarray | None = None
    powers: tuple[Fraction, ...] = ()

    @property
    def polynomial(self) -> Polynomial:
        return Polynomial(self.powers, series=self.series)


class SpectrumFits:
    """Least squares on the spectrum gives the purification nearest to the Gibbs state's.

    Reweighted steps then turn that towards the least trace norm.
    """

    def __init__(self, spectrum: Spectrum, beta: float, delta: float) -> None:
        self.energies, self.delta = spectrum.energies, delta
        logs = spectrum.log_shares - beta * spectrum.energies
        self.gibbs = np.exp(logs - np.logaddexp.reduce(logs))
        self.highest = min(HIGHEST_DEGREE, _MOST_HELD // len(logs), len(logs) - 1)
        start = np.exp(spectrum.log_shares / 2)
        self._source = lanczos(diags_array(self.energies), start, self.highest, keep=True)
        self._found: list[tuple[np.ndarray, float, float]] = []
        self._projections: list[float] = []
        self._distances: list[float] = []
        self._sum = np.zeros(len(logs))

    def meets(self, degree: int) -> bool:
        self._extend(degree)
        rough = self._distances[min(degree, len(self._distances) - 1)]
        return rough <= self.delta or (
            rough < _WORTH_POLISH * self.delta and self.at(degree).distance <= self.delta
        )

    def at(self, degree: int) -> Fit:
        self._extend(degree)
        basis = np.array([vector for vector, _, _ in self._found[: degree + 1]])
        best = current = _unit(np.array(self._projections[: degree + 1]))
        for _ in range(_POLISH_STEPS * (basis.size * len(basis) <= _POLISH_BUDGET)):
            misses = (values := current @ basis) ** 2 - self.gibbs
            scales = (abs(misses) + 1e-3 * abs(misses).mean() + 1e-300) ** -0.5
            slopes = 2 * values * (basis - np.outer(current, values))  # along the unit sphere
            current = _unit(current - np.linalg.lstsq((slopes * scales).T, misses * scales)[0])
            best = min(best, current, key=lambda series: self._distance(series @ basis))
        return Fit(self._distance(best @ basis), best)

    def as_powers(self, series: np.ndarray) -> np.ndarray:
        """In floats, so that at a high degree rounding can spoil it."""
        previous, current, total = 0 * series[:1], np.ones_like(series[:1]), series[:1]
        for share, ((_, level, back), (_, _, step)) in zip(
            series[1:], itertools.pairwise(self._found), strict=False
        ):
            previous, current = (
                current,
                powers.polysub(powers.polymul([-level, 1], current), back * previous) / step,
            )
            total = powers.polyadd(total, share * current)
        return np.asarray(total)

    def _extend(self, degree: int) -> None:
        for found in itertools.islice(self._source, max(0, degree + 1 - len(self._found))):
            self._found.append(found)
            self._projections.append(float(found[0] @ np.sqrt(self.gibbs)))
            self._sum += self._projections[-1] * found[0]
            self._distances.append(self._distance(self._sum))

    def _distance(self, values: np.ndarray) -> float:
        return float(abs(_unit(values) ** 2 - self.gibbs).sum())


def _unit(vector: np.ndarray) -> np.ndarray:
    """A vector that has underflowed to 0 becomes the first axis."""
    scaled = vector / largest if (largest := abs(vector).max()) else np.eye(1, len(vector))[0]
    return scaled / np.linalg.norm(scaled)


def paper_degree(beta: float, norm: float, delta: float) -> float:
    return 1.12 * abs(beta) * norm + 0.648 * math.log(2 / delta)
