"""The polynomial P of a program, in the standardised constraints h_i, for both forms of amplitudes.

Each gives its values, and the coefficient of each product of constraints. Their squares sum to 1.
"""

import functools
import math
from dataclasses import dataclass

import numpy as np

CHUNK = 1 << 22  # numbers held at once


@dataclass(frozen=True, eq=False)
class LayeredPolynomial:
    """P = Σ_j w_j Π_t e_(j_t)(block t) / √C(m_t, j_t)."""

    block_of: np.ndarray
    layers: np.ndarray
    amplitudes: np.ndarray

    def values(self, violated: np.ndarray, lows: np.ndarray, highs: np.ndarray) -> np.ndarray:
        """For each row of `violated`. Where it is true h_i is `lows[i]`, and elsewhere `highs[i]`."""
        _, members, counted = np.unique(self.block_of, return_index=True, return_counts=True)
        sizes, counts = counted.tolist(), (violated @ np.eye(len(members))[self.block_of]).astype(int)
        keys = np.ravel_multi_index(tuple(counts.T), counted + 1) if len(sizes) < 20 else counts
        _, first, inverse = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        distinct, totals = counts[first], []
        tables = [
            _symmetric_polynomials(size, int(self.layers.max()), lows[member], highs[member])
            for size, member in zip(sizes, members, strict=True)
        ]
        for part in np.array_split(distinct, 1 + len(distinct) * len(self.layers) // CHUNK):
            products = np.ones((len(part), len(self.layers)))
            for table, in_block, degrees in zip(tables, part.T, self.layers.T, strict=True):
                products *= table[in_block][:, degrees]
            totals.append(products @ self.amplitudes)
        return np.concatenate(totals)[inverse.ravel()]

    def log_coefficient(self, chosen: np.ndarray) -> complex:
        """For one set of constraints. The coefficient itself may be too small for a float."""
        amplitude = self.amplitudes[(self.layers == self._layer(chosen)).all(axis=1)].sum()
        return complex(np.log(amplitude + 0j) + self.log_share(chosen))

    def log_share(self, chosen: np.ndarray) -> complex:
        """The logarithm of the set's coefficient over the amplitude of its layer."""
        sets = math.prod(map(math.comb, np.bincount(self.block_of).tolist(), self._layer(chosen).tolist()))
        return -math.log(sets) / 2

    def _layer(self, chosen: np.ndarray) -> np.ndarray:
        return np.bincount(self.block_of[chosen], minlength=self.block_of.max() + 1)

    def coefficients(self, chosen: np.ndarray) -> np.ndarray:
        """For all sets of constraints of one size, one in each row."""
        sizes, known = np.bincount(self.block_of).tolist(), {}
        for index in np.flatnonzero(self.layers.sum(axis=1) == chosen.shape[1]):
            used = np.flatnonzero(layer := self.layers[index])
            sets = math.prod(math.comb(sizes[block], layer[block]) for block in used)
            known[tuple(np.repeat(used, layer[used]).tolist())] = self.amplitudes[index] / math.sqrt(sets)
        return np.array(
            [known.get(tuple(kind), 0) for kind in np.sort(self.block_of[chosen], axis=1).tolist()]
        )


@dataclass(frozen=True, eq=False)
class TiltedPolynomial:
    """P = Σ_k counts[k] e_k(θ_1 h_1, …, θ_m h_m) / √e_k(θ_1², …, θ_m²)."""

    counts: np.ndarray
    tilts: np.ndarray

    def values(self, violated: np.ndarray, lows: np.ndarray, highs: np.ndarray) -> np.ndarray:
        table = np.vstack([np.where(violated, lows, highs), self.tilts]) * self.tilts
        sums = np.zeros((len(self.counts), len(table)))
        sums[0] = 1
        for column in table.T:
            sums[1:] += sums[:-1] * column
        used = self.counts != 0
        return np.asarray(self.counts[used] / np.sqrt(sums[used, -1]) @ sums[used, :-1])

    def coefficients(self, chosen: np.ndarray) -> np.ndarray:
        logs = np.log(abs(self.tilts))[chosen].sum(axis=1)
        products = np.sign(self.tilts)[chosen].prod(axis=1) * np.exp(logs - logs.max())
        return self.counts[chosen.shape[1]] * products / np.linalg.norm(products)

    def log_coefficient(self, chosen: np.ndarray) -> complex:
        return complex(np.log(self.counts[len(chosen)] + 0j) + self.log_share(chosen))

    def log_share(self, chosen: np.ndarray) -> complex:
        """The logarithm of the set's coefficient over the amplitude of its size."""
        return complex(np.log(self.tilts[chosen] + 0j).sum() - self._log_norms[len(chosen)] / 2)

    @functools.cached_property
    def _log_norms(self) -> np.ndarray:
        """Of e_k(θ_1², …, θ_m²), for each k."""
        sums = np.append(0.0, np.full(len(self.counts) - 1, -np.inf))
        for logarithm in np.log(self.tilts[self.tilts != 0] ** 2):
            sums[1:] = np.logaddexp(sums[1:], sums[:-1] + logarithm)
        return sums


def _symmetric_polynomials(size: int, degree: int, low: float, high: float) -> np.ndarray:
    """Entry [k, j] is e_j / √C(size, j) on `size` numbers, of which k are `low` and the rest `high`."""
    table = np.zeros((size + 2, min(size, degree) + 1))
    table[:, 0] = 1
    for position in range(size):  # the last row is all ones, which gives the binomials
        table[:, 1:] += (
            table[:, :-1] * np.append(np.where(position < np.arange(size + 1), low, high), 1)[:, None]
        )
    return table[:-1] / np.sqrt(table[-1])
