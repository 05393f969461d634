"""GF(2^b): polynomials over F_2 modulo an irreducible one. An element's bits are its coefficients."""

import functools
import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import hadamard

from .field import Field
from .prime_field import F2, prime_factors

MOST_BITS = 16


@dataclass(frozen=True)
class ExtensionField(Field):
    """Products go through tables of logarithms. The character of a is v → (-1)^Tr(a v), for the trace Tr.

    >>> field = ExtensionField.of(0b1011)
    >>> field.name, int(field.multiply(0b110, 0b011))
    ('GF(2^3)', 1)
    """

    modulus: int

    @classmethod
    def of(cls, modulus: int) -> "ExtensionField":
        return cls(1 << modulus.bit_length() - 1, modulus)

    @property
    def name(self) -> str:
        return f"GF(2^{self.width})"

    @property
    def prime_subfield(self) -> Field:
        return F2

    def add(self, first: ArrayLike, second: ArrayLike) -> np.ndarray:
        return np.asarray(np.bitwise_xor(first, second, dtype=np.int64))

    def multiply_add(self, first: ArrayLike, second: ArrayLike, addend: ArrayLike) -> np.ndarray:
        logs, powers = _tables(self.modulus)
        return self.add(powers[logs[np.asarray(first)] + logs[np.asarray(second)]], addend)

    def negate(self, values: ArrayLike) -> np.ndarray:
        return np.asarray(values)

    def inverse(self, values: ArrayLike) -> np.ndarray:
        logs, powers = _tables(self.modulus)
        symbols = np.asarray(values)
        return np.where(symbols, powers[-logs[symbols] % (self.order - 1)], 0)

    def dot(self, first: ArrayLike, second: ArrayLike) -> np.ndarray:
        return np.asarray(np.bitwise_xor.reduce(self.multiply(first, second), axis=-1))

    def matmul(self, left: ArrayLike, right: Any) -> np.ndarray:
        logs, powers = _tables(self.modulus)
        columns = np.moveaxis(logs[np.asarray(left)], -1, 0)
        rows = logs[right.toarray() if hasattr(right, "toarray") else np.asarray(right)]
        total = np.zeros(columns.shape[1:] + rows.shape[1:], np.int64)
        for column, row in zip(columns, rows, strict=True):
            total ^= powers[np.add.outer(column, row)]
        return total

    def from_integers(self, counts: ArrayLike) -> np.ndarray:
        return np.asarray(np.asarray(counts, np.int64) & 1)

    def fourier(self, functions: np.ndarray) -> np.ndarray:
        low, high = (hadamard(1 << bits, float) for bits in (self.width // 2, (self.width + 1) // 2))
        walsh = (high @ np.reshape(functions, (-1, len(high), len(low))) @ low).reshape(np.shape(functions))
        return np.asarray(walsh[..., self.trace_masks] / np.sqrt(self.order))

    def multiplication_matrices(self, constants: ArrayLike) -> np.ndarray:
        """For each constant, the b x b matrix over F_2 that multiplies by it. Bit i is row or column i."""
        places = np.arange(self.width)
        images = self.multiply(np.asarray(constants)[..., None, None], 1 << places)
        return np.asarray(images >> places[:, None] & 1, np.uint8)

    def readout(self, matrix: np.ndarray) -> np.ndarray:
        """Hadamards measure the bits of a mask, and the symbol meant is the one with that character."""
        symbols = np.argsort(self.trace_masks)[1 << np.arange(self.width)[::-1]]
        images = self.multiply(matrix[:, None, :, None], symbols)
        bits = images >> np.arange(self.width)[::-1, None, None] & 1
        return np.asarray(bits, np.uint8).reshape(len(matrix) * self.width, -1)

    def from_digits(self, digits: np.ndarray) -> np.ndarray:
        return self.from_measured(digits)

    @functools.cached_property
    def trace_masks(self) -> np.ndarray:
        """For each a, the mask whose parity with the bits of v is Tr(a v)."""
        conjugates = self.multiply(np.arange(self.order)[:, None], 1 << np.arange(self.width))
        traces = np.zeros_like(conjugates)
        for _ in range(self.width):
            traces ^= conjugates
            conjugates = self.multiply(conjugates, conjugates)
        return np.asarray(traces @ (1 << np.arange(self.width)))


def smallest_factor(polynomial: int) -> int | None:
    """Of a polynomial over F_2, given by its bits. None if it is irreducible."""
    trials = range(2, 2 << (polynomial.bit_length() - 1) // 2)
    return next((trial for trial in trials if not remainder(polynomial, trial)), None)


def first_irreducible(degree: int) -> int:
    return next(polynomial for polynomial in itertools.count(1 << degree) if not smallest_factor(polynomial))


def remainder(polynomial: int, divisor: int) -> int:
    """Of polynomials over F_2, given by their bits."""
    while (excess := polynomial.bit_length() - divisor.bit_length()) >= 0:
        polynomial ^= divisor << excess
    return polynomial


def _product(first: int, second: int, modulus: int) -> int:
    total = 0
    for place in range(second.bit_length()):
        total ^= (second >> place & 1) * first << place
    return remainder(total, modulus)


def _power(base: int, exponent: int, modulus: int) -> int:
    if not exponent:
        return 1
    root = _power(base, exponent >> 1, modulus)
    return _product(_product(root, root, modulus), base if exponent & 1 else 1, modulus)


@functools.cache
def _tables(modulus: int) -> tuple[np.ndarray, np.ndarray]:
    """Logarithms, and the power for a sum of two. The logarithm of 0 leads to a stretch of zeros."""
    size = (1 << modulus.bit_length() - 1) - 1
    exponents = [size // factor for factor in set(prime_factors(size))]
    # The modulus need not be primitive, so x itself may not generate the field.
    generator = next(
        one for one in range(2, size + 1) if all(_power(one, e, modulus) != 1 for e in exponents)
    )
    cycle = [1]
    while len(cycle) < size:
        cycle.append(_product(cycle[-1], generator, modulus))
    logs = np.full(size + 1, 2 * size, np.int32)
    logs[cycle] = np.arange(size)
    return logs, np.array(cycle + cycle + [0] * (2 * size + 1), np.int32)
