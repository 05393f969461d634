"""Compares the number of set bits with a small bound, and keeps half of that work while the bits change.

Adders take n bits to n / 2 carries and one sum bit, and so halve the question. Each carry is a product of two
parities, plus a third. So if some of the bits are flipped, CNOTs alone bring the carries up to date.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ..ir.builder import Builder
from ..ir.circuit import Op
from .logic import Bit, Logic, bit, bits


class Adder(NamedTuple):
    """Its carry is the product of the wires `left` and `right`, plus a parity of the inputs."""

    left: int
    right: int
    carry: int


class HalfCount(NamedTuple):
    """The wires of a count that is `odd` + 2 Σ `carries`."""

    odd: int
    carries: list[int]


def add_three(builder: Builder, total: int, first: int, second: int) -> Adder:
    """Leaves the sum bit of three wires on `total`, and their carry on a new wire. Cost: one Toffoli."""
    (carry,) = builder.take(1)
    builder.add(Op.CX, first, second)
    builder.add(Op.CX, total, first)
    builder.add(Op.CX, second, total)
    # The majority is the sum bit where all three agree, and otherwise its opposite.
    builder.add_each(Op.X, [first, second])
    builder.add(Op.AND, first, second, carry)
    builder.add(Op.CX, total, carry)
    builder.add(Op.X, carry)
    return Adder(first, second, carry)


def at_most(logic: Logic, wires: Sequence[int], bound: int) -> list[Bit]:
    """Bits that are all set exactly if at most `bound` of the wires are. It overwrites the wires."""
    if bound >= len(wires):
        return []
    if bound == 0:
        return [parity ^ 1 for parity in bits(wires)]
    total, carries, left_over = _add_in_threes(logic, wires)
    for wire in left_over:
        carries += logic.settled([logic.both(bit(total), bit(wire))])
        if bound % 2 == 0:
            logic.add(Op.CX, wire, total)
    return count_at_most(logic, HalfCount(total, carries), bound)


def count_at_most(logic: Logic, count: HalfCount, bound: int) -> list[Bit]:
    """Like `at_most`, for bits that are already added up this far."""
    return at_most(logic, count.carries if bound % 2 else [*count.carries, count.odd], bound // 2)


def exactly_one(logic: Logic, wires: Sequence[int]) -> list[Bit]:
    """Like `at_most`. The count must be odd, and give no carry."""
    total, carries, left_over = _add_in_threes(logic, wires)
    logic.add_each(Op.CX, left_over, total)
    return [bit(total), *at_most(logic, carries, 0)]


def _add_in_threes(logic: Logic, wires: Sequence[int]) -> tuple[int, list[int], list[int]]:
    """The sum bit, the carries, and any one wire that was left out. Sums wait their turn, to save depth."""
    queue, carries = list(wires), []
    while len(queue) >= 3:
        carries.append(add_three(logic, *queue[:3]).carry)
        queue = [*queue[3:], queue[0]]
    return queue[0], carries, queue[1:]


class MovingCount:
    """Adds up groups of wires to their carries, and follows flips of those wires without a Toffoli.

    `counts[k]` is the count of the first k + 1 groups. A set of flips is a mask, with bit w for wire w.
    """

    def __init__(self, outer: Builder, groups: Sequence[Sequence[int]]) -> None:
        builder = Builder("carries", outer.scratch)
        self.counts: list[HalfCount] = []
        self._adders: list[Adder] = []
        for group in groups:
            self._add_group(builder, list(group))
        self._outer, self._scratch, self._circuit = outer, outer.scratch, builder.build()
        self._inputs, self._flipped = [wire for group in groups for wire in group], 0
        self._sources = defaultdict(int, {wire: 1 << wire for wire in self._inputs})
        for op, wires, _ in self._circuit.gates():
            if op == Op.CX:
                self._sources[wires[1]] ^= self._sources[wires[0]]
        outer.call(self._circuit)
        outer.take(builder.scratch - outer.scratch)

    def moved_factors(self, flips: int) -> int:
        """As a mask, the adders' factors that these flips change. `move_to` takes a CNOT for each."""
        factors = (wire for adder in self._adders for wire in adder[:2])
        return sum(1 << wire for wire in factors if (self._sources[wire] & flips).bit_count() % 2)

    def move_to(self, flips: int) -> None:
        """The counts become those of the first inputs with these flips."""
        change, self._flipped = flips ^ self._flipped, flips
        moved = {wire for wire, sources in self._sources.items() if (sources & change).bit_count() % 2}
        for left, right, carry in self._adders:
            for factor, other in ((left, right), (right, left)):
                if factor in moved:
                    self._outer.add(Op.CX, other, carry)
                    self._outer.add(Op.X, factor)
                    moved.remove(factor)
        for wire in sorted(moved):
            self._outer.add(Op.X, wire)

    def undo(self) -> None:
        self._outer.call(self._circuit, inverted=True)
        self._outer.add_each(Op.X, [wire for wire in self._inputs if self._flipped >> wire & 1])
        self._outer.scratch = self._scratch

    def _add_group(self, builder: Builder, queue: list[int]) -> None:
        if self.counts:
            queue += builder.take(1)
            builder.add(Op.CX, self.counts[-1].odd, queue[-1])
        queue += builder.take(1 - len(queue) % 2)  # a 0, so that every adder has three inputs
        while len(queue) > 1:
            self._adders.append(add_three(builder, *queue[:3]))
            queue = [*queue[3:], queue[0]]
        self.counts.append(HalfCount(queue[0], [adder.carry for adder in self._adders]))
