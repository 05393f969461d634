"""Decides one position at a time whether it is in error, from a count of the errors that are left."""

import dataclasses
import functools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arithmetic.integers import add_in_place, increment
from ..arithmetic.logic import Logic, bits
from ..arithmetic.lookup import product_count
from ..arithmetic.rotations import prepare_table
from ..ir.builder import Builder, Register
from ..ir.circuit import Circuit, Op
from ..program import Program, Tilted, block_numbers
from .chances import tilted_chances
from .counters import prepare_counts, table_size
from .gradient import add_turn, gradient_width
from .groups import largest_size, split

REFILL = "refill"  # the name of the rotations that fill a group's counter

_GROUP_WIDTHS = (3, 4, 5)  # of a group's counter


@dataclass(frozen=True, eq=False)
class Draw:
    """A position's counter, its chance of an error at each count, and whether that error has a minus sign.

    At the start of a group, the counter first takes g of the c errors in `source`, as in `Group.shares`.
    """

    counter: range
    chances: np.ndarray
    negative: bool = False
    source: range = range(0)
    shares: np.ndarray | None = None


@dataclass(frozen=True, eq=False)
class Draws:
    """A draw for each position. They use the counters that `counts` prepares, and `group_wires` more.

    `dropped` bounds the share of the errors that never occur, because they crowd one group.
    """

    counts: Circuit
    each: tuple[Draw, ...]
    group_wires: int = 0
    dropped: float = 0.0

    @property
    def turns(self) -> int:
        return sum(1 + (len(draw.counter) if draw.source else 0) for draw in self.each)

    def gradient_width(self, error: float) -> int:
        sizes = (len(draw.chances if draw.shares is None else draw.shares) for draw in self.each)
        return gradient_width(self.turns, max(sizes), error)

    def toffolis(self, gradient: int) -> int:
        """About how many they take, for choosing among plans."""
        tables = [len(draw.chances) for draw in self.each]
        for draw in self.each:
            if draw.shares is not None:
                tables += [len(draw.shares) << place for place in range(len(draw.counter))]
        return sum(map(product_count, tables)) + gradient * len(tables)


@dataclass(frozen=True, eq=False)
class _Count:
    """One counter, the most errors that it holds, and the draws that it serves, with their tilts."""

    counter: range
    most: int
    places: np.ndarray
    tilts: np.ndarray

    @property
    def sizes(self) -> np.ndarray:
        return np.maximum(abs(self.tilts), np.finfo(float).tiny)

    def draws(self, counter: range, most: int, span: range) -> list[Draw]:
        chances = tilted_chances(self.sizes[span], most)
        return [Draw(counter, *pair) for pair in zip(chances, self.tilts[span] < 0, strict=True)]


def plan_draws(program: Program, order: Sequence[int], error: float, dropped: float = 0.0) -> Draws:
    """For the positions in this order, with angles that may move the state by `error`.

    They are drawn in groups if that is cheaper, and leaves out at most the share `dropped` of the errors.
    """
    circuit, counts = _counts(program, block_numbers(program.blocks)[list(order)])
    each = [count.draws(count.counter, count.most, range(len(count.places))) for count in counts]
    plans = [Draws(circuit, _in_order(counts, each))]
    if dropped and (gradient := plans[0].gradient_width(error)):
        widths = [width for width in _GROUP_WIDTHS if 2**width <= program.degree]
        plans += [_in_groups(circuit, counts, width, dropped) for width in widths]
        return min(plans, key=lambda plan: plan.toffolis(gradient))
    return plans[0]


def _counts(program: Program, blocks: np.ndarray) -> tuple[Circuit, list[_Count]]:
    builder, amplitudes, degree = Builder("counts"), program.amplitudes, program.degree
    if isinstance(amplitudes, Tilted):
        counter = builder.take(degree.bit_length())
        prepare_table(builder, counter, amplitudes.counts)
        return builder.build(), [_Count(counter, degree, np.arange(len(blocks)), amplitudes.tilts[blocks])]
    sizes, counts = [block.size for block in program.blocks], []
    for block, size in enumerate(sizes):
        most = min(size, degree)
        counts.append(
            _Count(builder.take(most.bit_length()), most, np.flatnonzero(blocks == block), np.ones(size))
        )
    prepare_counts(builder, amplitudes, [count.counter for count in counts], table_size(sizes, degree))
    return builder.build(), counts


def _in_groups(circuit: Circuit, counts: list[_Count], width: int, dropped: float) -> Draws:
    each, lost, wires = [], 0.0, circuit.width
    for count in counts:
        counter = range(wires, wires := wires + min(width, len(count.counter)))
        capacity = min(2 ** len(counter) - 1, count.most)
        size = largest_size(count.sizes, count.most, capacity, dropped / len(counts))
        groups, share = split(count.sizes, count.most, capacity, size)
        draws: list[Draw] = []
        for group in groups:
            first, *others = count.draws(counter, capacity, group.positions)
            draws += [dataclasses.replace(first, source=count.counter, shares=group.shares), *others]
        each.append(draws)
        lost += share
    return Draws(circuit, _in_order(counts, each), wires - circuit.width, lost)


def _in_order(counts: list[_Count], each: list[list[Draw]]) -> tuple[Draw, ...]:
    draws = [draw for own in each for draw in own]
    return tuple(draws[index] for index in np.argsort(np.concatenate([count.places for count in counts])))


def add_draw(builder: Builder, draw: Draw, flag: int, counters: Register, gradient: Register) -> None:
    """|0⟩|c⟩ → √(1 - p_c) |0⟩|c⟩ ± √p_c |1⟩|c - 1⟩. Cost: a turn, and a Toffoli for each bit of c."""
    counter = counters[draw.counter.start : draw.counter.stop]
    if draw.shares is not None:
        _refill(builder, draw.shares, counter, counters[draw.source.start : draw.source.stop], gradient)
    add_turn(builder, draw.chances, flag, counter, gradient, "draw")
    if draw.negative:
        builder.add(Op.Z, flag)
    builder.apply(increment(len(counter)), [flag], counter, inverted=True)


def _refill(
    builder: Builder, shares: np.ndarray, counter: Register, source: Register, gradient: Register
) -> None:
    """|0⟩|c⟩ → Σ √shares[c, g] |g⟩|c - g⟩, one bit of g at a time from the highest."""
    padded = np.pad(shares, ((0, 0), (0, 2 ** len(counter) - shares.shape[1])))
    for place in reversed(range(len(counter))):
        clear, is_set = padded.reshape(-1, 2, 2**place).sum(axis=2).T
        chances = np.divide(is_set, clear + is_set, out=np.zeros(len(clear)), where=is_set > 0)
        add_turn(builder, chances, counter[place], [*counter[place + 1 :], *source], gradient, REFILL)
    builder.apply(_addition(len(source), len(counter)), source, counter, inverted=True)


@functools.cache
def _addition(width: int, addend_width: int) -> Circuit:
    logic = Logic("add")
    total, addend = logic.take(width), logic.take(addend_width)
    add_in_place(logic, total, [*bits(addend), *[0] * (width - addend_width)])
    return logic.build()
