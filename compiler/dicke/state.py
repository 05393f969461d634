"""The superposition of errors, Σ_j w_j |D(m_1, j_1)⟩ … |D(m_N, j_N)⟩, with no weight register."""

import dataclasses
import functools
import math

import numpy as np

from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from ..program import Amplitudes, Program, Tilted, block_numbers
from .chances import tilted_chances
from .counters import MOST_SPARSE_LAYERS, count_down, count_down_tilted
from .factoring import independent_ratios, one_error_amplitudes, simplest_amplitudes
from .ladder import count_pattern, ladder
from .shape import grow_forest, grow_tree, short_lines
from .waves import one_error, two_errors_in_blocks, two_tilted_errors
from .weights import prepare_sparse

_HIGH_DEGREE, _MOST_LADDER_CELLS = 16, 2000


def error_state(program: Program, distances: np.ndarray | None = None) -> Circuit:
    """Prepares the state on wires 0 .. m - 1, one for each constraint.

    The wires can be visited in any order. Given the `distances` between them on a device, the order
    follows the device.
    """
    length, amplitudes = program.code.length, simplest_amplitudes(program)
    builder = Builder("dicke", length)
    if (ratios := independent_ratios(program)) is not None:
        for block, ratio in zip(program.blocks, ratios, strict=True):
            for wire in block.positions:
                builder.add(Op.RY, wire, angle=2 * math.atan(ratio))
        return builder.build()
    if program.degree == 1:
        empty, each = one_error_amplitudes(program)
        one_error(builder, grow_tree(range(length), distances, each**2), empty, each)
        return builder.build()
    if not needs_counters(program):
        return _two_errors(program, distances) if program.degree == 2 else _by_ladders(program, distances)
    if isinstance(amplitudes, Tilted):
        return count_down_tilted(amplitudes.counts, amplitudes.tilts[block_numbers(program.blocks)])
    return count_down(program, amplitudes)


def needs_counters(program: Program) -> bool:
    """The ladders win on a device, and the counters at the sizes that only a fault-tolerant machine has."""
    if isinstance(amplitudes := simplest_amplitudes(program), Tilted):
        sizes, layers = [program.code.length], 0
    else:
        sizes, layers = [block.size for block in program.blocks], len(amplitudes.layers)
    cells = sum(size * min(size, program.degree) for size in sizes)
    return (program.degree >= _HIGH_DEGREE and cells > _MOST_LADDER_CELLS) or layers > MOST_SPARSE_LAYERS


def _two_errors(program: Program, distances: np.ndarray | None) -> Circuit:
    """By two waves. A table of amplitudes needs a tree for each block, and tilted ones only one."""
    amplitudes, numbers = simplest_amplitudes(program), block_numbers(program.blocks)
    builder, worth = Builder("dicke", len(numbers)), one_error_amplitudes(program)[1] ** 2
    if isinstance(amplitudes, Tilted):
        tree = grow_tree(range(len(numbers)), distances, worth)
        two_tilted_errors(builder, tree, amplitudes.counts, amplitudes.tilts[numbers])
        return builder.build()
    blocks, table = [block.positions for block in program.blocks], np.zeros((len(program.blocks) + 1,) * 2)
    for layer, value in zip(amplitudes.layers, amplitudes.values, strict=True):
        table[tuple([0, 0, *np.repeat(np.arange(len(blocks)) + 1, layer)][-2:])] = value
    two_errors_in_blocks(builder, grow_forest(blocks, distances, worth), table)
    if len(blocks) <= 2:
        return builder.build()
    # Sampled validation follows single paths, so the logical circuit is one in which none interfere.
    return dataclasses.replace(_by_ladders(program, None), device_form=builder.build())


def _by_ladders(program: Program, distances: np.ndarray | None) -> Circuit:
    length, amplitudes = program.code.length, simplest_amplitudes(program)
    is_tilted, builder = isinstance(amplitudes, Tilted), Builder("dicke", length)
    groups = [list(range(length))] if is_tilted else [list(block.positions) for block in program.blocks]
    lines = groups if distances is None else short_lines(groups, distances)
    if isinstance(amplitudes, Tilted):
        _spread_tilted(builder, amplitudes.counts, amplitudes.tilts[block_numbers(program.blocks)], lines[0])
    else:
        _spread_counts(builder, program, lines)
    return builder.build()


def _spread_tilted(builder: Builder, counts: np.ndarray, tilts: np.ndarray, line: list[int]) -> None:
    """One count and one ladder serve all blocks."""
    degree = len(counts) - 1
    patterns = (count_pattern(count, degree) for count in range(degree + 1))
    prepare_sparse(builder, line[:degree], dict(zip(patterns, counts.tolist(), strict=True)))
    builder.call(ladder(len(line), degree, tilted_chances(tilts[line], degree)), line)


def _spread_counts(builder: Builder, program: Program, lines: list[list[int]]) -> None:
    """Writes each block's count on its own first wires, jointly, and runs a ladder along each block."""
    weights, ladders = _count_circuits(program)
    builder.call(weights, [wire for line in lines for wire in line[: program.degree]])
    for line, spread in zip(lines, ladders, strict=True):
        builder.call(spread, line)


@functools.lru_cache(maxsize=1)  # planning lays the same circuits along many lines
def _count_circuits(program: Program) -> tuple[Circuit, list[Circuit]]:
    assert isinstance(program.amplitudes, Amplitudes)
    capacities = [min(program.degree, block.size) for block in program.blocks]
    offsets = np.cumsum([0, *capacities[:-1]]).tolist()
    patterns = (
        sum(
            count_pattern(count, capacity) << offset
            for count, capacity, offset in zip(layer, capacities, offsets, strict=True)
        )
        for layer in program.amplitudes.layers.tolist()
    )
    weights = Builder("weights", sum(capacities))
    amplitudes = dict(zip(patterns, program.amplitudes.values.tolist(), strict=True))
    prepare_sparse(weights, range(weights.width), amplitudes)
    ladders = [
        ladder(block.size, capacity) for block, capacity in zip(program.blocks, capacities, strict=True)
    ]
    return weights.build(), ladders
