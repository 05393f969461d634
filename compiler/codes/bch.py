"""The structure of a binary BCH code: its checks include the odd power sums of points in GF(2^b)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..algebra import gf2
from ..algebra.extension_field import MOST_BITS, ExtensionField, first_irreducible, remainder
from .distance import Distance


@dataclass(frozen=True)
class Bch:
    """Every codeword y has Σ y_i a_i^j = 0 for j = 1 … 2 · radius, where the a_i are the distinct `points`.

    If `is_even`, that holds for j = 0 too. Only then may a point be 0, as in an extended code. A shortened
    code leaves points out. The code may have further checks, which can only add to its distance.
    """

    field: ExtensionField
    points: tuple[int, ...]
    radius: int
    is_even: bool = False

    @classmethod
    def recognise(cls, checks: np.ndarray) -> "Bch | None":
        """From independent checks, if the points are 1, β, β², … with at most a 0 before or after them."""
        length = checks.shape[1]
        is_even = gf2.spans(checks, np.ones((1, length), np.uint8))
        if found := _of_polynomial_code(checks, is_even):
            return found
        for place in (length - 1, 0) if is_even else ():
            # The checks that leave out this position are those of the code before it was extended.
            others = checks ^ checks[:, [place]]
            if found := _of_polynomial_code(gf2.row_reduce(np.delete(others, place, axis=1))[0], True):
                points = (*found.points[:place], 0, *found.points[place:])
                return cls(found.field, points, found.radius, True)
        return None

    @classmethod
    def at_points(cls, field: ExtensionField, points: Sequence[int], checks: np.ndarray) -> "Bch":
        """With the largest radius whose power sums the checks give, which may be 0."""
        reduced, pivots = gf2.row_reduce(checks)

        def is_checked(values: np.ndarray) -> bool:
            forms = field.to_wires(values[None])
            return np.array_equal(gf2.multiply(forms[:, pivots], reduced), forms)

        powers, squares, radius = np.array(points), field.multiply(points, points), 0
        while 2 * radius < len(points) and is_checked(powers):
            powers, radius = field.multiply(powers, squares), radius + 1
        return cls(field, tuple(points), radius, is_checked(np.ones_like(powers)))

    @property
    def name(self) -> str:
        return "extended BCH" if 0 in self.points else "BCH"

    def odd_sums(self, count: int) -> np.ndarray:
        """count x b x m: the checks that are the bits of S_1, S_3, …, lowest first."""
        powers = self.field.powers(self.points, 2 * count).T[1::2]
        return self.field.to_wires(powers).reshape(count, self.field.width, len(self.points))

    def checks(self) -> np.ndarray:
        """A basis of those that the structure promises."""
        sums = self.odd_sums(self.radius).reshape(-1, len(self.points))
        checks = np.vstack([np.ones((int(self.is_even), len(self.points)), np.uint8), sums])
        return checks[gf2.row_reduce(checks.T)[1]]

    def distance_at(self, rank: int) -> Distance:
        """The designed distance, which is exact if the syndromes are too few for one error more.

        That alone would allow 2 · radius + 2. But a code of full length with no further checks has an odd
        distance, as its extension is the same from every position.
        """
        length = len(self.points)
        if self.is_even:
            is_exact = _outnumber(length - 1, self.radius + 1, rank - 1)
        else:
            is_whole = length == self.field.order - 1 and len(self.checks()) == rank
            is_exact = is_whole and _outnumber(length, self.radius + 1, rank)
        return Distance(2 * self.radius + 1 + self.is_even, is_exact)


def _outnumber(length: int, weight: int, rank: int) -> bool:
    return sum(math.comb(length, count) for count in range(weight + 1)) > 1 << rank


def _of_polynomial_code(checks: np.ndarray, is_even: bool) -> Bch | None:
    """The β with the longest run β, β², β³, … among the roots of the generator polynomial."""
    generator = _generator_polynomial(checks)
    if generator is None or (field := _splitting_field(generator)) is None:
        return None
    elements = np.arange(field.order)
    values = np.zeros(field.order, np.int64)
    for coefficient in generator[::-1]:
        values = field.multiply_add(values, elements, coefficient)
    powers = field.powers(np.flatnonzero(values == 0), checks.shape[1])
    powers = powers[(powers[:, 1:] != 1).all(axis=1)]
    if not len(powers):
        return None
    runs = np.cumprod(values[powers[:, 1:]] == 0, axis=1).sum(axis=1)
    if runs.max() < 2:
        return None
    return Bch(field, tuple(powers[runs.argmax()].tolist()), int(runs.max()) // 2, is_even)


def _generator_polynomial(checks: np.ndarray) -> np.ndarray | None:
    """The coefficients of g, lowest first, if the codewords are the multiples of a polynomial g."""
    rank, length = checks.shape
    if not 0 < rank < length or len(found := gf2.null_space(checks[:, : rank + 1])) != 1:
        return None
    shifted = np.zeros((rank, length - rank), np.uint8)
    for power in np.flatnonzero(found[0]):
        shifted ^= checks[:, power : power + length - rank]
    return found[0] if found[0, 0] and found[0, -1] and not shifted.any() else None


def _splitting_field(generator: np.ndarray) -> ExtensionField | None:
    """The smallest in which it has all its roots, each once: there it divides x^(2^b) - x."""
    (modulus,) = gf2.as_integers(generator[None])
    power = 0b10
    for width in range(1, MOST_BITS + 1):
        power = remainder(int(f"{power:b}", 4), modulus)  # squaring spreads the bits out
        if power == 0b10 and width > 1:
            return ExtensionField.of(first_irreducible(width))
    return None
