"""Evaluates a polynomial over GF(2^b) at many points, in place and with CNOTs alone.

It is the additive Fourier transform of Lin, Chung and Han (arXiv:1404.3458). The points that differ only in
their s lowest bits are a *coset*. In a basis made of the polynomials that vanish on the first 2^j points,
the values on a coset take s / 2 constant multiples each. The transpose adds errors into their power sums.
"""

import contextlib
import functools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...algebra.extension_field import ExtensionField
from ...ir.circuit import Circuit
from .linear import scale
from .symbols import SymbolBuilder, Symbols

# The target, source and constant of additions of a multiple, one in each row.
_Steps = np.ndarray


@dataclass(frozen=True)
class Evaluation:
    """Circuits on `length` symbols. `basis` comes first, and then any one of `coset` at a time.

    They leave the value at the coset's point k on symbol k. If `transposed`, adding y to that symbol and
    undoing both adds y · a^j to symbol j, for that point a.
    """

    field: ExtensionField
    length: int
    places: int  # the s above, with 2^s ≤ length
    transposed: bool = False

    @functools.cached_property
    def basis(self) -> Circuit:
        builder, symbols = self._start("change of basis", self._divisions())
        scales = np.ones(self.length, np.int64)
        for level, values in enumerate(self._vanishing):
            chosen = np.arange(self.length) >> level & 1
            scales = self.field.multiply(scales, np.where(chosen, values[1 << level], 1))
        constants = self.field.inverse(scales) if self.transposed else scales
        for symbol, constant in zip(symbols, constants.tolist(), strict=True):
            builder.apply(scale(self.field, constant), builder.wires(symbol))
        return builder.build()

    def coset(self, first_point: int) -> Circuit:
        return self._start("evaluate", self._butterflies(first_point))[0].build()

    def _start(self, name: str, steps: Iterator[_Steps]) -> tuple[SymbolBuilder, list[int]]:
        builder = SymbolBuilder(name, self.field)
        symbols = builder.symbols(self.length)
        targets, sources, constants = np.vstack([np.zeros((0, 3), np.int64), *steps]).T
        if self.transposed:
            targets, sources = sources, targets
        builder.add_multiples(targets * self.field.width, sources * self.field.width, constants)
        return builder, symbols

    @functools.cached_property
    def _vanishing(self) -> list[np.ndarray]:
        """For each level j, the values of the monic polynomial whose roots are the first 2^j points."""
        tables = [np.arange(self.field.order)]
        for level in range((self.length - 1).bit_length() - 1):
            tables.append(self.field.multiply(tables[-1], tables[-1] ^ tables[-1][1 << level]))
        return tables

    def _divisions(self) -> Iterator[_Steps]:
        """Divides each block of coefficients by the vanishing polynomial of half its length."""
        terms = [np.ones(1, np.int64)]  # the coefficients of x, x², x⁴, … in each
        for level, values in enumerate(self._vanishing[:-1]):
            squares = np.append(0, self.field.multiply(terms[-1], terms[-1]))
            terms.append(self.field.multiply_add(np.append(terms[-1], 0), values[1 << level], squares))
        for level in reversed(range(1, len(terms))):
            for power in reversed(range(self.length)):
                if power >> level & 1:
                    targets = power - (1 << level) + (1 << np.arange(level))
                    yield np.column_stack([targets, np.full(level, power), terms[level][:-1]])

    def _butterflies(self, first_point: int) -> Iterator[_Steps]:
        for level in reversed(range(len(self._vanishing))):
            half, values = 1 << level, self._vanishing[level]
            lows = np.arange(min(self.length - half, max(half, 1 << self.places)))
            lows = lows[lows & half == 0]
            twiddles = self.field.divide(values[first_point | lows], values[half])
            yield np.column_stack([lows, lows + half, twiddles])
            if level < self.places:
                yield np.column_stack([lows + half, lows, np.ones_like(lows)])


def values_at(
    builder: SymbolBuilder, polynomials: Sequence[Symbols], points: np.ndarray
) -> Iterator[tuple[int, list[int]]]:
    """Each point's index, and the symbol of each polynomial that holds its value until the next is asked for.

    The polynomials are restored at the end.
    """
    places = cheapest_places(points, min(map(len, polynomials)))
    evaluations = [Evaluation(builder.field, len(polynomial), places) for polynomial in polynomials]
    registers = [builder.wires(*polynomial) for polynomial in polynomials]

    @contextlib.contextmanager
    def applied(circuits: list[Circuit]) -> Iterator[None]:
        for circuit, register in zip(circuits, registers, strict=True):
            builder.apply(circuit, register)
        yield
        for circuit, register in zip(circuits, registers, strict=True):
            builder.apply(circuit, register, inverted=True)

    with applied([evaluation.basis for evaluation in evaluations]):
        for first, members in cosets_of(points, places).items():
            with applied([evaluation.coset(first) for evaluation in evaluations]):
                for index in members:
                    yield index, [polynomial[points[index] - first] for polynomial in polynomials]


def cheapest_places(points: np.ndarray, length: int) -> int:
    """The size of coset, as its s, that takes the fewest constant multiples for these points."""

    def cost(places: int) -> int:
        return len(np.unique(points >> places)) * (2 * (length - (1 << places)) + (places << places))

    return min(range(length.bit_length()), key=cost)


def cosets_of(points: np.ndarray, places: int) -> dict[int, list[int]]:
    """For the first point of each coset, the indices of those of `points` that lie in it."""
    cosets: dict[int, list[int]] = {}
    for index, point in enumerate(points.tolist()):
        cosets.setdefault(point >> places << places, []).append(index)
    return cosets
