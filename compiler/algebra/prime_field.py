"""The integers modulo a prime p, and F_2 with its quicker linear algebra."""

import functools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import gf2
from .field import Field

LARGEST_PRIME = 65_521  # a symbol fits in 16 bits


@dataclass(frozen=True)
class PrimeField(Field):
    """F_p. Its arithmetic takes any integers, and reduces them.

    >>> field = PrimeField(7)
    >>> field.multiply([3, 5], 4).tolist(), field.inverse([0, 3]).tolist()
    ([5, 6], [0, 5])
    """

    def multiply_add(self, first: ArrayLike, second: ArrayLike, addend: ArrayLike) -> np.ndarray:
        total: np.ndarray = np.multiply(first, second, dtype=np.int64) + addend
        return np.asarray(total % self.order)

    def negate(self, values: ArrayLike) -> np.ndarray:
        return np.asarray(np.negative(values, dtype=np.int64) % self.order)

    def inverse(self, values: ArrayLike) -> np.ndarray:
        return _inverse_table(self.order)[np.asarray(values)]

    def dot(self, first: ArrayLike, second: ArrayLike) -> np.ndarray:
        return np.asarray(np.multiply(first, second, dtype=np.int64).sum(axis=-1) % self.order)

    def matmul(self, left: ArrayLike, right: Any) -> np.ndarray:
        # Floats reach BLAS, and are exact for sums of up to two million products.
        factor = right if hasattr(right, "tocoo") else np.asarray(right, float)
        return (np.asarray(left, float) @ factor).astype(np.int64) % self.order

    def from_integers(self, counts: ArrayLike) -> np.ndarray:
        return np.asarray(np.asarray(counts, np.int64) % self.order)

    def fourier(self, functions: np.ndarray) -> np.ndarray:
        return np.fft.ifft(functions, norm="ortho")

    @property
    def primitive_root(self) -> int:
        """The least symbol whose powers are all but 0."""
        p = self.order
        factors = set(prime_factors(p - 1))
        return next(root for root in range(1, p) if all(pow(root, (p - 1) // one, p) != 1 for one in factors))


@dataclass(frozen=True)
class BinaryField(PrimeField):
    """F_2, whose matrices are reduced eight entries to a byte."""

    order: int = 2

    def negate(self, values: ArrayLike) -> np.ndarray:
        return np.asarray(values)

    def row_reduce(self, matrix: np.ndarray) -> tuple[np.ndarray, list[int]]:
        return gf2.row_reduce(matrix)


F2 = BinaryField()


def field_of(p: int) -> PrimeField:
    return F2 if p == 2 else PrimeField(p)


def prime_factors(number: int) -> list[int]:
    """Smallest first, and repeated."""
    factor = next((trial for trial in range(2, math.isqrt(number) + 1) if number % trial == 0), None)
    if factor is None:
        return [number] if number > 1 else []
    return [factor, *prime_factors(number // factor)]


@functools.cache
def _inverse_table(p: int) -> np.ndarray:
    return np.array([0, *(pow(value, -1, p) for value in range(1, p))])
