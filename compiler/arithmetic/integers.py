"""Binary numbers: sums of many terms, addition in place, and comparison."""

import functools
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ..ir.builder import Computation, Register
from ..ir.circuit import Circuit, Op
from .logic import Bit, Logic, bit, bits, constant_bits, wires_of


class Number(NamedTuple):
    """Bits, least significant first, and the largest value that they can have."""

    bits: list[Bit]
    bound: int


class Heap:
    """Bits with place values, waiting to be summed. The sum costs about one AND for each bit."""

    def __init__(self, logic: Logic) -> None:
        self._logic = logic
        self._columns: dict[int, list[Bit]] = defaultdict(list)
        self._spare: set[Bit] = set()

    def add(self, number: Sequence[Bit], place: int = 0, *, spare: bool = False) -> None:
        """`spare` bits are each on a wire that nothing else needs, so the sum may overwrite them."""
        for offset, parity in enumerate(number):
            if parity:
                self._columns[place + offset].append(parity)
        self._spare.update(parity for parity in number if spare and parity > 1)

    def total(self, bound: int) -> Number:
        """The sum, which must be at most `bound` once it is taken modulo the next power of two."""
        width = bound.bit_length()
        return Number([self._sum_column(place, place + 1 < width) for place in range(width)], bound)

    def _sum_column(self, place: int, carries: bool) -> Bit:
        logic = self._logic
        column = sorted(self._columns.pop(place, []), key=lambda parity: (parity in self._spare, parity > 1))
        if len(column) < 2:
            return sum(column)
        last = column.pop()
        total = wires_of(last)[0] if last in self._spare else logic.copy(last)
        while column and carries:
            first, second = column.pop(), column.pop(0) if column else 0
            self.add([bit(self._full_adder(total, first, second))], place + 1, spare=True)
        for parity in column:
            logic.xor(total, parity)
        return bit(total)

    def _full_adder(self, total: int, first: Bit, second: Bit) -> int:
        """Leaves the sum bit on `total`, and returns the wire of the carry."""
        logic, (carry,) = self._logic, self._logic.take(1)
        logic.xor(total, second)
        logic.xor_product(carry, bit(total), first ^ second, Op.AND)
        logic.xor(carry, second)
        logic.xor(total, first)
        return carry


def _carries(logic: Logic, first: Sequence[Bit], second: Sequence[Bit], carry: Bit) -> list[Bit]:
    """The carry into each place of a sum, and out of the last."""
    carries = [carry]
    for pair in zip(first, second, strict=True):
        low, middle, high = sorted([*pair, carries[-1]])
        if middle <= 1:  # two constants: they decide it, or pass the third bit on
            carries.append(low if low == middle else high)
        else:
            (wire,) = logic.take(1)
            logic.set_majority(wire, [low, middle, high])
            carries.append(bit(wire))
    return carries


def _undo_carry(logic: Logic, carry: Bit, inputs: Sequence[Bit]) -> None:
    if sorted(inputs)[1] > 1:
        logic.set_majority(wires_of(carry)[0], inputs, undo=True)
        logic.scratch -= 1


def add_in_place(logic: Logic, target: Register, addend: Sequence[Bit], carry_out: int | None = None) -> None:
    """target += addend, modulo 2^k or with the last carry on a clean wire. One AND for each carry."""
    own = bits(target)
    carries = _carries(logic, own[:-1], addend[:-1], 0)
    if carry_out is not None:
        logic.set_majority(carry_out, [own[-1], addend[-1], carries[-1]])
    for place in reversed(range(len(own))):
        logic.xor(target[place], addend[place] ^ carries[place])
        if place:
            _undo_carry(logic, carries[place], [own[place - 1], addend[place - 1], carries[place - 1]])


def at_least(logic: Logic, first: Sequence[Bit], second: Sequence[Bit]) -> Bit:
    """[first ≥ second], as the carry of a subtraction. One AND for each place."""
    return _carries(logic, first, [parity ^ 1 for parity in second], 1)[-1]


def clear_at_least(logic: Logic, wire: int, first: Sequence[Bit], second: Sequence[Bit]) -> None:
    """Clears a wire that holds [first ≥ second], with one AND less than there are places."""
    negated = [parity ^ 1 for parity in second]
    carries = _carries(logic, first[:-1], negated[:-1], 1)
    logic.set_majority(wire, [first[-1], negated[-1], carries[-1]], undo=True)
    for place in reversed(range(len(first) - 1)):
        _undo_carry(logic, carries[place + 1], [first[place], negated[place], carries[place]])


@functools.cache
def compare(width: int) -> Circuit:
    """|a⟩|b⟩|t⟩ → |a⟩|b⟩|t ⊕ [a < b]⟩. Cost: `width` Toffolis."""
    inner, builder = Logic("less", 2 * width), Logic("compare", 2 * width + 1)
    less = inner.result([at_least(inner, bits(range(width)), bits(range(width, 2 * width))) ^ 1])
    with builder.holding(less, range(2 * width)) as (wire,):
        builder.add(Op.CX, wire, 2 * width)
    return builder.build()


@functools.cache
def is_below(width: int, limit: int) -> Computation:
    """|a⟩ → [a < limit], for 0 < limit < 2^width. Cost: at most `width` - 1 Toffolis."""
    logic = Logic("is below", width)
    return logic.result([at_least(logic, bits(range(width)), constant_bits(limit, width)) ^ 1])


@functools.cache
def is_zero(width: int) -> Computation:
    """|a⟩ → [a = 0]. Cost: `width` - 1 Toffolis."""
    logic = Logic("is zero", width)
    return logic.result([logic.none_of(bits(range(width)))])


@functools.cache
def equals(width: int, value: int) -> Computation:
    """|a⟩ → [a = value]. Cost: `width` - 1 Toffolis."""
    logic = Logic("equals", width)
    pairs = zip(bits(range(width)), constant_bits(value, width), strict=True)
    return logic.result([logic.none_of([digit ^ wanted for digit, wanted in pairs])])


@functools.cache
def increment(width: int) -> Circuit:
    """|c⟩|a⟩ → |c⟩|a + c mod 2^width⟩ for a bit c. Cost: `width` - 1 Toffolis."""
    logic = Logic("increment", 1 + width)
    add_in_place(logic, range(1, 1 + width), [bit(0), *[0] * (width - 1)])
    return logic.build()


@functools.cache
def swap_if(width: int) -> Circuit:
    """|c⟩|a⟩|b⟩ → |c⟩|b⟩|a⟩ where the bit c is set. Cost: `width` Toffolis."""
    builder, first, second = Logic("swap if"), range(1, 1 + width), range(1 + width, 1 + 2 * width)
    builder.add_each(Op.CX, second, first)
    builder.add_each(Op.CCX, 0, first, second)
    builder.add_each(Op.CX, second, first)
    return builder.build()
