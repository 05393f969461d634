"""The target state of a program, P(F_1(x), …, F_N(x)), from its definition alone.

Nothing here comes from the compiler: not its blocks, syndromes, linear algebra or circuits.
"""

import functools
import itertools
import math
from dataclasses import dataclass

import numpy as np

from ..problems.problem import Problem
from ..report_schema import ReadoutSection, Report
from .given import Carriers, Finder, carriers, found_errors, polynomial_of
from .polynomials import CHUNK, LayeredPolynomial, TiltedPolynomial
from .symbols import bits_of, digit_rows, times, width


@dataclass(frozen=True, eq=False)
class Objective:
    """A problem as seen through the readout: F(z) = Σ weights[i] · signs[i, v_i].

    The digits of the value v_i are forms[i] · z mod p. There are b of them over GF(2^b), and otherwise one.
    """

    p: int
    forms: np.ndarray  # constraints x digits x symbols of z
    signs: np.ndarray  # constraints x values
    weights: np.ndarray  # all positive

    @classmethod
    def of(cls, constraints: Problem | Carriers, problem: Problem, readout: ReadoutSection) -> "Objective":
        p, length = problem.p, len(constraints.weights)
        rows = digit_rows(constraints.rows, problem.modulus)
        forms = times(rows, np.array(readout["matrix"]), p).reshape(length, len(rows) // length, -1)
        shifts = times(rows, np.array(readout["offset"]), p).reshape(length, 1, -1)
        values = _from_digits((shifts + _all_digits(p, forms.shape[1])) % p, p)
        signs = 2 * np.take_along_axis(constraints.accepts, values, 1) - 1
        return cls(p, forms, np.sign(constraints.weights)[:, None] * signs, abs(constraints.weights))

    @property
    def matrix(self) -> np.ndarray:
        """A row for each digit of each value."""
        return self.forms.reshape(-1, self.forms.shape[2])

    @property
    def digits(self) -> np.ndarray:
        """Those of each value, in a row."""
        return _all_digits(self.p, self.forms.shape[1])

    def held(self, symbols: np.ndarray) -> np.ndarray:
        """Each constraint's sign, for the z in each row."""
        digits = times(symbols, self.matrix.T, self.p).reshape(len(symbols), *self.forms.shape[:2])
        return self.signs[np.arange(len(self.signs)), _from_digits(digits, self.p)]

    def characters(self, functions: np.ndarray) -> np.ndarray:
        """The coefficient of ω^(-a · v) in each constraint's function of its value v, for each value a."""
        cube = functions.reshape(len(functions), *[self.p] * self.forms.shape[1])
        return np.fft.ifftn(cube, axes=range(1, cube.ndim)).reshape(functions.shape)


def _all_digits(p: int, count: int) -> np.ndarray:
    return np.array(list(itertools.product(range(p), repeat=count)))


def _from_digits(digits: np.ndarray, p: int) -> np.ndarray:
    return digits[..., 0] if digits.shape[-1] == 1 else digits @ p ** np.arange(digits.shape[-1])[::-1]


@dataclass(frozen=True, eq=False)
class Definition:
    """The state is a polynomial in the `carriers`. Only merges make them differ from the `objective`."""

    p: int
    objective: Objective
    carriers: Objective
    degree: int
    polynomial: LayeredPolynomial | TiltedPolynomial
    finds: Finder | None = None  # if the decoder may fail

    @classmethod
    def of(cls, problem: Problem, report: Report) -> "Definition":
        assert isinstance(problem.degree, int)
        merged = carriers(problem, report)
        objective = Objective.of(problem, problem, report["readout"])
        seen = objective if merged is problem else Objective.of(merged, problem, report["readout"])
        polynomial = polynomial_of(
            problem, problem.degree, seen.weights, seen.signs, report.get("amplitudes", {})
        )
        finds = found_errors(problem, problem.degree, report)
        return cls(problem.p, objective, seen, problem.degree, polynomial, finds)

    @property
    def forms(self) -> np.ndarray:
        return self.carriers.matrix

    @property
    def signs(self) -> np.ndarray:
        return self.carriers.signs

    @property
    def solution_bits(self) -> int:
        return self.forms.shape[1] * width(self.p)

    @property
    def term_count(self) -> int:
        return error_count(len(self.signs), self.signs.shape[1], self.degree)

    @property
    def standardised(self) -> np.ndarray:
        """The paper's h_i: the signs, shifted and scaled to have mean 0 and variance 1."""
        return (self.signs - self.signs.mean(axis=1, keepdims=True)) / self.signs.std(axis=1, keepdims=True)

    @property
    def acceptance(self) -> float:
        """The probability that the decoder is right."""
        return float(np.linalg.norm(self.terms[1]) ** 2) if self.finds else 1.0

    def table(self) -> tuple[np.ndarray, np.ndarray]:
        """The normalised amplitude and the objective of every z, whose first bit is the most significant."""
        bits = self.solution_bits
        amplitudes, values = np.zeros(2**bits), np.zeros(2**bits)
        levels = self.standardised.min(axis=1), self.standardised.max(axis=1)
        step = max(1, CHUNK // max(bits, len(self.objective.signs)))
        for start in range(0, 2**bits, step):
            z = np.arange(start, min(start + step, 2**bits))
            symbols = z[:, None] >> np.arange(0, bits, width(self.p))[::-1] & 2 ** width(self.p) - 1
            if (valid := (symbols < self.p).all(axis=1)).any():
                held = self.objective.held(symbols[valid])
                values[z[valid]] = held @ self.objective.weights
                if self.carriers is not self.objective:
                    held = self.carriers.held(symbols[valid])
                amplitudes[z[valid]] = self.polynomial.values(held < 0, *levels)
        amplitudes = self._sum_of_terms() if self.finds else amplitudes
        return amplitudes / np.linalg.norm(amplitudes), values

    def _sum_of_terms(self) -> np.ndarray:
        """By a Fourier transform. With some terms lost, the state is no longer P, nor always real."""
        (keys, coefficients), bits = self.terms, self.solution_bits
        places = np.unpackbits(keys, axis=1, count=bits, bitorder="little") @ 2 ** np.arange(bits)[::-1]
        state = np.bincount(places, coefficients.real, 2**bits)
        if self.p > 2:
            cube = state + 1j * np.bincount(places, coefficients.imag, 2**bits)
            cube = cube.reshape([2 ** width(self.p)] * self.forms.shape[1])
            symbols = (slice(self.p),) * cube.ndim
            cube[symbols] = np.fft.fftn(cube[symbols])
            return cube.ravel()
        for _ in range(bits):
            state = np.append(state[::2] + state[1::2], state[::2] - state[1::2])
        return state

    @functools.cached_property
    def terms(self) -> tuple[np.ndarray, np.ndarray]:
        """P multiplied out: a term c · ω^(-s · z) for each product of characters of at most l constraints.

        Holds each s in the bits of z, packed eight to a byte with the first lowest, and its c.
        """
        characters, keys, values = self.carriers.characters(self.standardised), [], []
        for size in range(self.degree + 1):
            chosen = np.array(list(itertools.combinations(range(len(self.signs)), size)), int)
            factors = np.array(list(itertools.product(range(1, self.signs.shape[1]), repeat=size)), int)
            shares = self.polynomial.coefficients(chosen)
            kept = self.finds(chosen, factors).ravel() if self.finds else slice(None)
            keys.append(self._packed_sums(chosen, factors)[kept])
            values.append((characters[chosen, factors[:, None]].prod(axis=2) * shares).ravel()[kept])
        return np.concatenate(keys), np.concatenate(values)

    def _packed_sums(self, chosen: np.ndarray, factors: np.ndarray) -> np.ndarray:
        """For each row of factors in turn, the combination of each chosen set of forms."""
        if self.signs.shape[1] == 2:
            return np.bitwise_xor.reduce(np.packbits(self.forms, axis=1, bitorder="little")[chosen], axis=1)
        parts = np.array_split(factors, 1 + len(factors) * len(chosen) * self.solution_bits // CHUNK)
        digits, forms = self.carriers.digits, self.carriers.forms[chosen]
        sums = (np.einsum("fid,cids->fcs", digits[part], forms) % self.p for part in parts)
        bits = (bits_of(part.reshape(-1, self.forms.shape[1]), self.p) for part in sums)
        return np.concatenate([np.packbits(part, axis=1, bitorder="little") for part in bits])


def error_count(constraints: int, values: int, degree: int) -> int:
    return sum(math.comb(constraints, size) * (values - 1) ** size for size in range(degree + 1))
