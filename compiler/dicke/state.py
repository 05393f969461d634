"""The superposition of errors, Σ_j w_j |D(m_1, j_1)⟩ … |D(m_N, j_N)⟩, with no weight register."""

import functools
import math

import numpy as np

from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from ..program import Amplitudes, Independent, Program, Tilted, block_numbers
from .chances import log_norms, tilted_chances
from .counters import MOST_SPARSE_LAYERS, count_down, count_down_tilted
from .factoring import simplest_amplitudes
from .ladder import count_pattern, ladder, reflect
from .shape import short_lines, spanning_tree
from .weights import prepare_sparse

_HIGH_DEGREE, _MOST_LADDER_CELLS = 16, 2000
_SAME_STATE = 1 - 1e-12


def error_state(program: Program, distances: np.ndarray | None = None) -> Circuit:
    """Prepares the state on wires 0 .. m - 1, one for each constraint.

    The wires can be visited in any order. Given the `distances` between them on a device, the order
    follows the device.
    """
    length, amplitudes = program.code.length, simplest_amplitudes(program)
    builder = Builder("dicke", length)
    if (ratios := _independent_ratios(program)) is not None:
        for block, ratio in zip(program.blocks, ratios, strict=True):
            for wire in block.positions:
                builder.add(Op.RY, wire, angle=2 * math.atan(ratio))
    elif program.degree == 1:
        _spread_one_error(
            builder, program, _line_tree(length) if distances is None else spanning_tree(distances)
        )
    elif isinstance(amplitudes, Tilted):
        tilts = amplitudes.tilts[block_numbers(program.blocks)]
        if needs_counters(program):
            return count_down_tilted(amplitudes.counts, tilts)
        line = list(range(length))
        _spread_tilted(
            builder,
            amplitudes.counts,
            tilts,
            line if distances is None else short_lines([line], distances)[0],
        )
    elif needs_counters(program):
        return count_down(program, amplitudes)
    else:
        blocks = [list(block.positions) for block in program.blocks]
        _spread_counts(builder, program, blocks if distances is None else short_lines(blocks, distances))
    return builder.build()


def needs_counters(program: Program) -> bool:
    """The ladders win on a device, and the counters at the sizes that only a fault-tolerant machine has."""
    if isinstance(amplitudes := simplest_amplitudes(program), Tilted):
        sizes, layers = [program.code.length], 0
    else:
        sizes, layers = [block.size for block in program.blocks], len(amplitudes.layers)
    cells = sum(size * min(size, program.degree) for size in sizes)
    return (program.degree >= _HIGH_DEGREE and cells > _MOST_LADDER_CELLS) or layers > MOST_SPARSE_LAYERS


def _line_tree(length: int) -> list[tuple[int, int]]:
    """The wires in a row, from the middle outwards."""
    middle = (length - 1) // 2
    return [(wire, wire - 1) for wire in range(middle, 0, -1)] + [
        (wire, wire + 1) for wire in range(middle, length - 1)
    ]


def _first_layers(program: Program) -> tuple[float, np.ndarray]:
    """The amplitude of no error, and for each block that of one given error in it."""
    amplitudes, sizes = program.amplitudes, [block.size for block in program.blocks]
    if isinstance(amplitudes, Tilted):
        counts, tilts = amplitudes.counts, amplitudes.tilts
        return float(counts[0]), counts[1] * tilts / np.sqrt(tilts**2 @ sizes)
    layers, values = amplitudes.layers, amplitudes.values
    totals = layers.sum(axis=1)
    return float(values[totals == 0].sum()), values[totals == 1] @ layers[totals == 1] / np.sqrt(sizes)


def _independent_ratios(program: Program) -> np.ndarray | None:
    """If every bit is set independently, the ratio of its amplitudes for 1 and 0, by block.

    That happens when the degree allows every error, or none.
    """
    amplitudes = program.amplitudes
    if isinstance(amplitudes, Independent):
        return amplitudes.ratios
    if program.degree == 0:
        return np.zeros(len(program.blocks))
    if program.degree < program.code.length:
        return None
    if isinstance(amplitudes, Tilted):
        norms = log_norms(amplitudes.tilts[block_numbers(program.blocks)], program.degree)
        product = np.exp((norms - np.logaddexp.reduce(norms)) / 2)
        return amplitudes.tilts if product @ amplitudes.counts > _SAME_STATE else None
    empty, single = _first_layers(program)
    if not empty:
        return None
    ratios, product = single / empty, np.ones(len(amplitudes.values))
    for block, ratio, counts in zip(program.blocks, ratios, amplitudes.layers.T, strict=True):
        probability = ratio**2 / (1 + ratio**2)
        product *= np.sign(ratio) ** counts * np.sqrt(_binomial(block.size, probability))[counts]
    return ratios if abs(product @ amplitudes.values) > _SAME_STATE else None


def _binomial(trials: int, probability: float) -> np.ndarray:
    distribution = np.ones(1)
    for _ in range(trials):
        distribution = np.convolve(distribution, [1 - probability, probability])
    return distribution


def _spread_one_error(builder: Builder, program: Program, tree: list[tuple[int, int]]) -> None:
    """A single error needs no blocks: it runs down one tree, and each edge takes its share of it."""
    empty, single = _first_layers(program)
    amplitudes = np.zeros(program.code.length)
    for block, amplitude in zip(program.blocks, single, strict=True):
        amplitudes[list(block.positions)] = amplitude
    held, angles = abs(amplitudes), []
    for parent, child in reversed(tree):
        angles.append(2 * math.atan2(held[child], held[parent]))
        held[parent] = math.hypot(held[parent], held[child])
    root = tree[0][0] if tree else 0
    builder.add(Op.RY, root, angle=2 * math.atan2(held[root], empty))
    for (parent, child), angle in zip(tree, reversed(angles), strict=True):
        reflect(builder, parent, child, angle)
        builder.add(Op.CX, child, parent)
    for wire in np.flatnonzero(amplitudes < 0).tolist():
        builder.add(Op.Z, wire)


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
