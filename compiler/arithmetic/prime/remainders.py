"""Evaluates polynomials over F_p at many known points, on their own wires.

Cut a polynomial into blocks of s coefficients, P = Σ_j x^(js) P_j. Its remainder modulo x^s - c is
Σ_j c^j P_j, and has P's values at the points with a^s = c. It is formed on block 0, and becomes the remainder
for another c by one more sum of the other blocks. The same is then done to the remainder, with a divisor of
s, down to s = 1. Where s divides p - 1, s points share each remainder. A symbol is given by its first wire.
"""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...algebra.field import symbol_width
from ...algebra.prime_field import PrimeField
from ...ir.builder import Builder
from ...ir.circuit import Circuit
from .combinations import add_combination, batch_size

_OVERHEAD = 1.5  # what reducing a batch and adding it costs, in terms

# A point's index, and the symbols that hold P, P' and Q there.
Visit = tuple[int, int, int, int]


def visits(
    builder: Builder, p: int, first: np.ndarray, second: np.ndarray, points: np.ndarray, room: int
) -> Iterator[Visit]:
    """Visits each point. `first` has the symbols of P, at least two, and `second` at least half as many of Q.

    They are restored at the end, and it takes about `room` ancillas. Cost for each point: three times the
    sum of the ratios of the block sizes, in terms of `add_combination`.
    """
    k = symbol_width(p)
    for index in np.flatnonzero(points == 0).tolist():
        yield index, first[0], first[1], second[0]
    if len(indices := np.flatnonzero(points)):
        batch = batch_size(p, room - k)
        sizes = _block_sizes(p, len(first), points[indices], batch)
        yield from _Walk(builder, p, points, batch, sizes).cosets(first, second, indices)


@dataclass(frozen=True, eq=False)
class _Walk:
    """`sizes` are those of the blocks, from the largest down to 1."""

    builder: Builder
    p: int
    points: np.ndarray
    batch: int
    sizes: tuple[int, ...]

    def cosets(self, first: np.ndarray, second: np.ndarray, indices: np.ndarray) -> Iterator[Visit]:
        """The first level, at which P's block 1 also takes the remainder of x P' / (s c)."""
        size, held = self.sizes[0], 0
        blocks = np.array([first[:size], second[:size], first[size : 2 * size]])
        for shared, members in [*self._groups(indices, size), (0, None)]:
            self._apply(_refold_with_slope(self.p, len(first), size, held, shared, self.batch), first[None])
            self._apply(_refold(self.p, len(second), size, held, shared, self.batch), second[None])
            held = shared
            if members is not None:
                yield from self._within(blocks, members, 1)

    def _within(self, blocks: np.ndarray, indices: np.ndarray, level: int) -> Iterator[Visit]:
        """`blocks` has the remainders of P, of Q and of x P' / (s c), for all of these points."""
        outer = blocks.shape[1]
        if outer == 1:
            yield int(indices[0]), blocks[0, 0], blocks[2, 0], blocks[1, 0]
        elif (size := self.sizes[level]) == 1:
            yield from self._points(blocks, indices)
        else:
            held = 0
            for shared, members in [*self._groups(indices, size), (0, None)]:
                self._apply(_refold(self.p, outer, size, held, shared, self.batch), blocks)
                held = shared
                if members is not None:
                    yield from self._within(blocks[:, :size], members, level + 1)

    def _points(self, blocks: np.ndarray, indices: np.ndarray) -> Iterator[Visit]:
        """The last level. P' gets a symbol of its own, as it has still to be multiplied by s a^(s - 1)."""
        p, outer, size = self.p, blocks.shape[1], self.sizes[0]
        slope, held = self.builder.take(symbol_width(p)).start, 0

        def factors(point: int) -> np.ndarray:
            return _powers(p, point, outer) * (size * pow(point, size - 1, p)) % p

        for index, point in [*zip(indices.tolist(), self.points[indices].tolist(), strict=True), (None, 0)]:
            self._apply(_refold(p, outer, 1, held, point, self.batch), blocks[:2])
            add_combination(self.builder, p, slope, blocks[2], factors(point) - factors(held), self.batch)
            held = point
            if index is not None:
                yield index, blocks[0, 0], slope, blocks[1, 0]
        self.builder.scratch = slope

    def _groups(self, indices: np.ndarray, size: int) -> list[tuple[int, np.ndarray]]:
        """Each value of a^size, and the points that have it."""
        shared = np.array([pow(point, size, self.p) for point in self.points[indices].tolist()])
        return [(value, indices[shared == value]) for value in np.unique(shared).tolist()]

    def _apply(self, circuit: Circuit, polynomials: np.ndarray) -> None:
        self.builder.apply_each(circuit, list(polynomials.T), [symbol_width(self.p)] * polynomials.shape[1])


def _powers(p: int, base: int, count: int) -> np.ndarray:
    return np.asarray(PrimeField(p).powers([base], count)[0], np.int64)


@functools.lru_cache(maxsize=2048)  # the plan builds both kinds of sweep, and they share many points
def _refold(p: int, length: int, size: int, old: int, new: int, batch: int) -> Circuit:
    """Takes block 0 from the remainder for c = `old` to that for `new`. For c = 0 it is the block itself."""
    k = symbol_width(p)
    builder, count = Builder("remainder", length * k), -(-length // size)
    change = (_powers(p, new, count) - _powers(p, old, count))[1:]
    for place in range(size):
        sources = k * np.arange(place + size, length, size)
        add_combination(builder, p, k * place, sources, change[: len(sources)], batch)
    return builder.build()


@functools.lru_cache(maxsize=512)
def _refold_with_slope(p: int, length: int, size: int, old: int, new: int, batch: int) -> Circuit:
    """As `_refold`, with Σ_j j c^(j - 1) P_j + t R_t / (s c) at place t of block 1, for the remainder R."""
    k = symbol_width(p)
    builder, count = Builder("remainder and slope", length * k), -(-length // size)
    powers = [_powers(p, shared, count) for shared in (old, new)]
    before, after = (np.arange(1, count) * row[:-1] % p for row in powers)
    # Block 0 reads P_1 from block 1, which has the later blocks added to it.
    change = (powers[1] - powers[0])[1:] - (new - old) * np.append(0, before[1:])
    shares = [pow(size * shared, -1, p) if shared else 0 for shared in (old, new)]
    for place in range(size):
        remainder, slope, *later = range(k * place, k * length, k * size)
        add_combination(builder, p, slope, [remainder], [-place * shares[0]], batch)
        add_combination(builder, p, remainder, [slope, *later], change[: 1 + len(later)], batch)
        constants = [place * shares[1], *(after - before)[1 : 1 + len(later)]]
        add_combination(builder, p, slope, [remainder, *later], constants, batch)
    return builder.build()


def _block_sizes(p: int, length: int, points: np.ndarray, batch: int) -> tuple[int, ...]:
    """The cheapest chain of divisors of p - 1, from the largest block down to 1."""
    divisors = [size for size in range(1, length // 2 + 1) if (p - 1) % size == 0]
    cosets = {size: len({pow(point, size, p) for point in points.tolist()}) for size in divisors}

    def cost(outer: int, returns: int, size: int) -> float:
        terms = outer / size - 1
        return (cosets[size] + returns) * size * (terms + _OVERHEAD * -(-terms // batch))

    @functools.cache
    def chain(outer: int) -> tuple[float, tuple[int, ...]]:
        inner = [size for size in divisors if size < outer and outer % size == 0]
        options = [(cost(outer, cosets[outer], size) + chain(size)[0], chain(size)[1]) for size in inner]
        total, rest = min(options, default=(0.0, ()))
        return total, (outer, *rest)

    return chain(min(divisors, key=lambda size: cost(length, 1, size) + chain(size)[0]))[1]
