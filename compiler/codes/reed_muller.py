"""The structure of a binary Reed–Muller code: its words are the value tables of polynomials on bits."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .distance import Distance


@dataclass(frozen=True)
class ReedMuller:
    """RM(order, n): the polynomials of degree at most `order` in n bits, at all 2^n `points`.

    A point's bits are the values of the variables. A monomial is written as the point that has a 1 for each
    of its variables. Its coefficient in a word is the word's sum over the points *under* it, which have no
    other 1. So the coefficients of the monomials of higher degree are a basis of the checks.
    """

    points: tuple[int, ...]
    order: int

    name = "Reed–Muller"

    @classmethod
    def recognise(cls, checks: np.ndarray) -> "ReedMuller | None":
        """From independent checks, if the points are 0, 1, 2, … in turn."""
        length = checks.shape[1]
        if length.bit_count() != 1:
            return None
        candidates = (cls(tuple(range(length)), order) for order in range(length.bit_length() - 1))
        return next((one for one in candidates if one.rank == len(checks) and one.passes(checks)), None)

    @property
    def bits(self) -> int:
        return len(self.points).bit_length() - 1

    @property
    def rank(self) -> int:
        return sum(math.comb(self.bits, degree) for degree in range(self.order + 1, self.bits + 1))

    @property
    def radius(self) -> int:
        return (1 << self.bits - self.order - 1) - 1

    @property
    def monomials(self) -> list[int]:
        """Those that a codeword may have, lowest degree first."""
        allowed = (point for point in range(len(self.points)) if point.bit_count() <= self.order)
        return sorted(allowed, key=int.bit_count)

    def coefficient_forms(self, monomials: Sequence[int]) -> np.ndarray:
        """For each monomial, the positions whose sum is its coefficient."""
        points = np.array(self.points, np.int32)
        return np.asarray(points & ~np.array(monomials, np.int32)[:, None] == 0, np.uint8)

    def checks(self) -> np.ndarray:
        """In the order of the positions whose points are their monomials."""
        return self.coefficient_forms([point for point in self.points if point.bit_count() > self.order])

    def passes(self, checks: np.ndarray) -> bool:
        """Whether every codeword passes these checks."""
        sums = np.array(checks.T[np.argsort(self.points)], np.uint8)
        for place in range(self.bits):
            halves = sums.reshape(-1, 2, 1 << place, len(checks))
            halves[:, 0] ^= halves[:, 1]
        return not sums[self.monomials].any()

    def distance_at(self, rank: int) -> Distance:
        return Distance(2 * self.radius + 2)


def butterflies(points: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The (source, target) additions that take values at points to coefficients, and those back to values.

    With each point, all those under it must be listed.
    """
    for place in range(max(points).bit_length()):
        yield from ((point ^ 1 << place, point) for point in points if point >> place & 1)
