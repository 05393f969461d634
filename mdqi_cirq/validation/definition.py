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

_CHUNK = 1 << 22  # numbers held at once


@dataclass(frozen=True, eq=False)
class Definition:
    """The problem as seen through the readout: F(z) = Σ weights[i] · signs[i] · (-1)^(parities[i] · z)."""

    parities: np.ndarray
    signs: np.ndarray
    weights: np.ndarray  # all positive
    block_of: np.ndarray
    degree: int
    layers: np.ndarray
    amplitudes: np.ndarray

    @classmethod
    def of(cls, problem: Problem, matrix: np.ndarray, offset: np.ndarray) -> "Definition":
        assert problem.degree is not None
        rows = problem.rows.astype(float)
        signs = np.sign(problem.weights) * (1 - 2 * ((rows @ offset + problem.targets) % 2))
        block_weights, block_of, sizes = np.unique(
            abs(problem.weights), return_inverse=True, return_counts=True
        )
        layers = list_layers(sizes.tolist(), problem.degree)
        amplitudes = optimal(objective_matrix(layers, sizes.tolist(), block_weights.tolist()))
        parities = (rows @ matrix % 2).astype(np.uint8)
        return cls(parities, signs, abs(problem.weights), block_of, problem.degree, layers, amplitudes)

    @property
    def term_count(self) -> int:
        return sum(math.comb(len(self.signs), size) for size in range(self.degree + 1))

    def table(self) -> tuple[np.ndarray, np.ndarray]:
        """The normalised amplitude and the objective of every z, whose first bit is the most significant."""
        bits = self.parities.shape[1]
        masks = self.parities @ (1 << np.arange(bits)[::-1])
        amplitudes, values = np.empty(2**bits), np.empty(2**bits)
        membership = np.eye(self.layers.shape[1])[self.block_of]
        step = max(1, _CHUNK // len(masks))
        for start in range(0, 2**bits, step):
            z = np.arange(start, min(start + step, 2**bits))
            held = self.signs * (1.0 - 2 * (np.bitwise_count(z[:, None] & masks) & 1))
            values[z], amplitudes[z] = (
                held @ self.weights,
                self._polynomial(((held < 0) @ membership).astype(int)),
            )
        return amplitudes / np.linalg.norm(amplitudes), values

    def _polynomial(self, violated: np.ndarray) -> np.ndarray:
        """P = Σ_j w_j Π_t e_(j_t)(block t) / √C(m_t, j_t), given how many constraints each block violates."""
        sizes = np.bincount(self.block_of).tolist()
        keys = (
            np.ravel_multi_index(tuple(violated.T), [size + 1 for size in sizes])
            if len(sizes) < 20
            else violated
        )
        _, first, inverse = np.unique(keys, axis=0, return_index=True, return_inverse=True)
        distinct, totals = violated[first], []
        tables = [_symmetric_polynomials(size, self.degree) for size in sizes]
        for part in np.array_split(distinct, 1 + len(distinct) * len(self.layers) // _CHUNK):
            products = np.ones((len(part), len(self.layers)))
            for table, counts, degrees in zip(tables, part.T, self.layers.T, strict=True):
                products *= table[counts][:, degrees]
            totals.append(products @ self.amplitudes)
        return np.concatenate(totals)[inverse.ravel()]

    def terms(self) -> tuple[np.ndarray, np.ndarray]:
        """P multiplied out: a term c · (-1)^(s · z) for each set of at most l constraints.

        Returns each s, packed eight bits to a byte with the first bit lowest, and its c.
        """
        packed, sizes = (
            np.packbits(self.parities, axis=1, bitorder="little"),
            np.bincount(self.block_of).tolist(),
        )
        coefficients = {}
        for layer, amplitude in zip(self.layers, self.amplitudes.tolist(), strict=True):
            used = np.flatnonzero(layer)
            sets = math.prod(math.comb(sizes[block], layer[block]) for block in used)
            coefficients[tuple(np.repeat(used, layer[used]).tolist())] = amplitude / math.sqrt(sets)
        keys, values = [], []
        for size in range(self.degree + 1):
            chosen = np.array(list(itertools.combinations(range(len(packed)), size)), int)
            blocks = np.sort(self.block_of[chosen], axis=1).tolist()
            keys.append(np.bitwise_xor.reduce(packed[chosen], axis=1))
            values.append(self.signs[chosen].prod(axis=1) * [coefficients[tuple(kind)] for kind in blocks])
        return np.concatenate(keys), np.concatenate(values)


def _symmetric_polynomials(size: int, degree: int) -> np.ndarray:
    """Entry [k, j] is e_j / √C(size, j) on `size` signs of which k are negative."""
    table = np.zeros((size + 1, min(size, degree) + 1))
    table[:, 0] = 1
    for position in range(size):
        table[:, 1:] += table[:, :-1] * np.where(position < np.arange(size + 1), -1, 1)[:, None]
    return table / np.sqrt(table[0])


def rank(matrix: np.ndarray) -> int:
    """Over F_2."""
    leaders: dict[int, int] = {}
    for row in np.packbits(matrix, axis=1):
        value = int.from_bytes(row.tobytes())
        while value.bit_length() in leaders:
            value ^= leaders[value.bit_length()]
        if value:
            leaders[value.bit_length()] = value
    return len(leaders)
