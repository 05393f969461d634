"""The state that a program promises, P(F_1(x), …, F_N(x)), from its definition alone.

Nothing here comes from the compiler: not its blocks, syndromes, linear algebra or circuits.
"""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from ..problems.problem import Problem
from ..theory.amplitudes import optimal
from ..theory.layers import list_layers, objective_matrix
from .symbols import bits_of, times, width

_CHUNK = 1 << 22  # numbers held at once


@dataclass(frozen=True, eq=False)
class Definition:
    """The problem as seen through the readout: F(z) = Σ weights[i] · signs[i, forms[i] · z mod p]."""

    p: int
    forms: np.ndarray
    signs: np.ndarray  # constraints x p
    weights: np.ndarray  # all positive
    block_of: np.ndarray
    degree: int
    layers: np.ndarray
    amplitudes: np.ndarray

    @classmethod
    def of(cls, problem: Problem, matrix: np.ndarray, offset: np.ndarray) -> "Definition":
        assert problem.degree is not None
        p, weights = problem.p, abs(problem.weights)
        values = (times(problem.rows, offset, p)[:, None] + np.arange(p)) % p
        signs = np.sign(problem.weights)[:, None] * (2 * np.take_along_axis(problem.accepts, values, 1) - 1)
        described = np.column_stack([weights, (signs > 0).mean(axis=1)])
        kinds, block_of, sizes = np.unique(described, axis=0, return_inverse=True, return_counts=True)
        layers = list_layers(sizes.tolist(), problem.degree)
        amplitudes = optimal(objective_matrix(layers, sizes.tolist(), *kinds.T))
        forms = times(problem.rows, matrix, p)
        return cls(p, forms, signs, weights, block_of.ravel(), problem.degree, layers, amplitudes)

    @property
    def solution_bits(self) -> int:
        return self.forms.shape[1] * width(self.p)

    @property
    def term_count(self) -> int:
        return error_count(len(self.signs), self.degree, self.p)

    @property
    def standardised(self) -> np.ndarray:
        """The paper's h_i: the signs, shifted and scaled to have mean 0 and variance 1."""
        return (self.signs - self.signs.mean(axis=1, keepdims=True)) / self.signs.std(axis=1, keepdims=True)

    def table(self) -> tuple[np.ndarray, np.ndarray]:
        """The normalised amplitude and the objective of every z, whose first bit is the most significant."""
        bits, constraints = self.solution_bits, np.arange(len(self.signs))
        amplitudes, values = np.zeros(2**bits), np.zeros(2**bits)
        membership = np.eye(self.layers.shape[1])[self.block_of]
        step = max(1, _CHUNK // max(bits, len(constraints)))
        for start in range(0, 2**bits, step):
            z = np.arange(start, min(start + step, 2**bits))
            symbols = z[:, None] >> np.arange(0, bits, width(self.p))[::-1] & 2 ** width(self.p) - 1
            if (valid := (symbols < self.p).all(axis=1)).any():
                held = self.signs[constraints, times(symbols[valid], self.forms.T, self.p)]
                values[z[valid]] = held @ self.weights
                amplitudes[z[valid]] = self._polynomial(((held < 0) @ membership).astype(int))
        return amplitudes / np.linalg.norm(amplitudes), values

    def _polynomial(self, violated: np.ndarray) -> np.ndarray:
        """P = Σ_j w_j Π_t e_(j_t)(block t) / √C(m_t, j_t), given how many constraints each block violates."""
        _, members, counted = np.unique(self.block_of, return_index=True, return_counts=True)
        sizes, levels = counted.tolist(), self.standardised[members]
        keys = (
            np.ravel_multi_index(tuple(violated.T), [size + 1 for size in sizes])
            if len(sizes) < 20
            else violated
        )
        _, first, inverse = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        distinct, totals = violated[first], []
        tables = [
            _symmetric_polynomials(size, self.degree, level.min(), level.max())
            for size, level in zip(sizes, levels, strict=True)
        ]
        for part in np.array_split(distinct, 1 + len(distinct) * len(self.layers) // _CHUNK):
            products = np.ones((len(part), len(self.layers)))
            for table, counts, degrees in zip(tables, part.T, self.layers.T, strict=True):
                products *= table[counts][:, degrees]
            totals.append(products @ self.amplitudes)
        return np.concatenate(totals)[inverse.ravel()]

    def terms(self) -> tuple[np.ndarray, np.ndarray]:
        """P multiplied out: a term c · ω^(-s · z) for each product of characters of at most l constraints.

        Returns each s in the bits of z, packed eight to a byte with the first lowest, and its c.
        """
        sizes, coefficients = np.bincount(self.block_of).tolist(), {}
        for layer, amplitude in zip(self.layers, self.amplitudes.tolist(), strict=True):
            used = np.flatnonzero(layer)
            sets = math.prod(math.comb(sizes[block], layer[block]) for block in used)
            coefficients[tuple(np.repeat(used, layer[used]).tolist())] = amplitude / math.sqrt(sets)
        characters, keys, values = np.fft.ifft(self.standardised), [], []
        for size in range(self.degree + 1):
            chosen = np.array(list(itertools.combinations(range(len(self.signs)), size)), int)
            factors = np.array(list(itertools.product(range(1, self.p), repeat=size)), int)
            shares = [coefficients[tuple(kind)] for kind in np.sort(self.block_of[chosen], axis=1).tolist()]
            keys.append(self._packed_sums(chosen, factors))
            values.append((characters[chosen, factors[:, None]].prod(axis=2) * shares).ravel())
        return np.concatenate(keys), np.concatenate(values)

    def _packed_sums(self, chosen: np.ndarray, factors: np.ndarray) -> np.ndarray:
        """For each row of factors in turn, the combination of each chosen set of forms."""
        if self.p == 2:
            return np.bitwise_xor.reduce(np.packbits(self.forms, axis=1, bitorder="little")[chosen], axis=1)
        parts = np.array_split(factors, 1 + len(factors) * len(chosen) * self.solution_bits // _CHUNK)
        sums = (np.einsum("fi,cis->fcs", part, self.forms[chosen]) % self.p for part in parts)
        bits = (bits_of(part.reshape(-1, self.forms.shape[1]), self.p) for part in sums)
        return np.concatenate([np.packbits(part, axis=1, bitorder="little") for part in bits])


def error_count(constraints: int, degree: int, p: int) -> int:
    return sum(math.comb(constraints, size) * (p - 1) ** size for size in range(degree + 1))


def _symmetric_polynomials(size: int, degree: int, low: float, high: float) -> np.ndarray:
    """Entry [k, j] is e_j / √C(size, j) on `size` numbers, of which k are `low` and the rest `high`."""
    table = np.zeros((size + 2, min(size, degree) + 1))
    table[:, 0] = 1
    for position in range(size):  # the last row is all ones, which gives the binomials
        table[:, 1:] += (
            table[:, :-1] * np.append(np.where(position < np.arange(size + 1), low, high), 1)[:, None]
        )
    return table[:-1] / np.sqrt(table[-1])
