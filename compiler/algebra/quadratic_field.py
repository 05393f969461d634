"""GF(q²) as pairs of elements of GF(q), for q = 2^b. It needs no tables of its own, so it can be large."""

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .extension_field import ExtensionField


@dataclass(frozen=True)
class QuadraticField:
    """An element is u + v γ, where γ² = γ + `twist`. Its low b bits are u, and its high ones v.

    >>> field = QuadraticField.over(ExtensionField.of(0b111))
    >>> field.twist, int(field.multiply(0b0100, 0b0100))
    (2, 6)
    """

    subfield: ExtensionField
    twist: int

    @classmethod
    @functools.cache
    def over(cls, subfield: ExtensionField) -> "QuadraticField":
        """With the first twist that has trace 1, for which x² + x + twist has no root."""
        return cls(subfield, int(np.flatnonzero(subfield.trace_masks & 1)[0]))

    @property
    def width(self) -> int:
        return 2 * self.subfield.width

    def multiply(self, first: ArrayLike, second: ArrayLike) -> np.ndarray:
        times, order = self.subfield.multiply, self.subfield.order
        first_high, first_low = np.divmod(first, order)
        second_high, second_low = np.divmod(second, order)
        lows = times(first_low, second_low)
        low = lows ^ times(times(first_high, second_high), self.twist)
        high = lows ^ times(first_low ^ first_high, second_low ^ second_high)
        return np.asarray(low + order * high)

    def power(self, base: int, exponent: int) -> int:
        result = 1
        for place in reversed(range(exponent.bit_length())):
            result = int(self.multiply(self.multiply(result, result), base if exponent >> place & 1 else 1))
        return result
