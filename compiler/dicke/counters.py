"""The superposition of errors at high degree, from a binary count of the errors left in each block.

With c errors left for r wires, the next wire is set with probability c / r, and if it is, the count
goes down by one. It ends at 0. A wire costs one rotation for each possible count, where the ladder
takes four, but the gates are not between neighbours and the counts need wires of their own.
"""

import functools
import math
from collections.abc import Sequence

import numpy as np

from ..arithmetic.integers import increment
from ..arithmetic.rotations import prepare_table, turned_from_zero
from ..ir.builder import Builder
from ..ir.circuit import Circuit
from ..program import Amplitudes, Program
from .chances import even_chances, tilted_chances
from .weights import prepare_sparse

_SPARSE = 16  # table entries for each layer, past which the layers are prepared one by one
MOST_SPARSE_LAYERS = 20_000


def table_size(block_sizes: Sequence[int], degree: int) -> int:
    """The entries of the table of amplitudes, in which each block's count has its own bits."""
    *lower, top = (min(size, degree) for size in block_sizes)
    return math.prod(2 ** capacity.bit_length() for capacity in lower) * (top + 1)


def count_down(program: Program, amplitudes: Amplitudes) -> Circuit:
    """On wires 0 .. m - 1, one for each constraint, with the counts on ancillas."""
    builder, sizes = Builder("dicke", program.code.length), [block.size for block in program.blocks]
    counters = [builder.take(min(size, program.degree).bit_length()) for size in sizes]
    prepare_counts(builder, amplitudes, counters, table_size(sizes, program.degree))
    rung = functools.cache(lambda left: _rung(even_chances(left, min(left, program.degree))))
    for block, counter in zip(program.blocks, counters, strict=True):
        for done, position in enumerate(block.positions):
            step = rung(block.size - done)
            builder.apply(step, [position], counter[: step.width - 1])
    return builder.build()


def count_down_tilted(counts: np.ndarray, tilts: np.ndarray) -> Circuit:
    """With one count for all wires, each of which has its own tilt."""
    builder, degree = Builder("dicke", len(tilts)), len(counts) - 1
    counter = builder.take(degree.bit_length())
    prepare_table(builder, counter, counts)
    for wire, chances in enumerate(tilted_chances(tilts, degree)):
        step = _rung(chances[: len(tilts) - wire + 1])
        builder.apply(step, [wire], counter[: step.width - 1])
    return builder.build()


def prepare_counts(builder: Builder, amplitudes: Amplitudes, counters: list[range], size: int) -> None:
    layers, values = amplitudes.layers, amplitudes.values
    wires = range(counters[0].start, counters[-1].stop)
    places = [1 << counter.start - wires.start for counter in counters]
    if size > _SPARSE * len(layers) and len(layers) <= MOST_SPARSE_LAYERS:
        patterns = layers.astype(object) @ np.array(places, object)
        prepare_sparse(builder, wires, dict(zip(patterns.tolist(), values.tolist(), strict=True)))
    else:
        prepare_table(builder, wires, np.bincount(layers @ np.array(places), values, size))


def _rung(chances: np.ndarray) -> Circuit:
    width = (len(chances) - 1).bit_length()
    builder = Builder("rung", 1 + width)
    builder.call(turned_from_zero(2 * np.arcsin(np.sqrt(chances))))
    builder.call(increment(width), inverted=True)
    return builder.build()
