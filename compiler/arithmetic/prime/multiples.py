"""t += Σ q_i ⊗ b_i on centred symbols, where each q meets so many b that a table of its multiples pays.

Each digit of b picks one multiple of q from the table, and its sign only inverts the bits. With flags x and
x' that are never both set, (x + y')(x' + y) = x y + x' y' + y y'. So one AND picks a bit from either of two
entries, if the table has taken y y' away beforehand (after Winograd, "A new algorithm for inner product",
1968). Three bits of b then cost 2.5k Toffolis, and not the 3k of three additions.
"""

import functools
import itertools
import math
from dataclasses import dataclass

import numpy as np

from ...algebra.field import symbol_width
from ...ir.builder import Computation, Register
from ...ir.circuit import Circuit, Op
from ..integers import Heap
from ..logic import Bit, Logic, bit, bits, wires_of
from ..lookup import lookup, monomials, parities_for
from . import modular
from .centred import radices, values


@dataclass(frozen=True)
class _Pick:
    """One AND. It adds flag[a] · y[a] + flag[b] · y[b] to the bits `places` of the row.

    `entries` are a and b, and each y is the parity of that entry's bits in `columns`.
    """

    entries: tuple[int, int]
    columns: tuple[tuple[int, ...], tuple[int, ...]]
    places: tuple[int, ...]

    def factors(self, held: Register, k: int) -> list[Bit]:
        return [
            sum(bit(held[entry * k + column]) for column in columns)
            for entry, columns in zip(self.entries, self.columns, strict=True)
        ]


def _picks(entries: int, k: int) -> list[_Pick]:
    """For entries 1 and up, as entry 0 needs no flag. Three take three ANDs for every two bits."""
    picks, left = [], list(range(1, entries))
    while len(left) not in (0, 1, 3):
        pair = left.pop(), left.pop()
        picks += [_Pick(pair, ((place,), (place,)), (place,)) for place in range(k)]
    if len(left) == 1:
        picks += [_Pick((1, 0), ((place,), ()), (place,)) for place in range(k)]
    if len(left) == 3:
        for low in range(0, k - 1, 2):
            both = low, low + 1
            picks.append(_Pick((2, 3), ((low + 1,), (low,)), both))
            picks.append(_Pick((1, 2), ((low,), both), (low,)))
            picks.append(_Pick((1, 3), ((low + 1,), both), (low + 1,)))
        if k % 2:
            picks += [_Pick((2, 3), ((k - 1,), (k - 1,)), (k - 1,)), _Pick((1, 0), ((k - 1,), ()), (k - 1,))]
    return picks


def _entries(radix: int) -> int:
    return (radix + 1) // 2


def table_width(p: int) -> int:
    return sum(map(_entries, radices(p))) * symbol_width(p)


def _parts(p: int, held: Register) -> list[Register]:
    """The wires of the entries for each digit."""
    ends = np.cumsum([0, *map(_entries, radices(p))]) * symbol_width(p)
    return [held[start:stop] for start, stop in itertools.pairwise(ends)]


@functools.cache
def table(p: int) -> Computation:
    """|q⟩ → its table, with no working kept. Cost: about 4k² Toffolis, and as many to undo.

    The entry for a multiple v is the e for which e - NOT e = 2v. All but a digit's first are held as their
    XOR with the first, and the first has the corrections for `_picks` added.
    """
    k = symbol_width(p)
    logic = Logic("table of multiples", k + table_width(p))
    outputs, low = range(k, logic.width), (k + 1) // 2
    with (
        logic.holding(monomials(2**low), range(low)) as lows,
        logic.holding(monomials(((p - 1) >> low) + 1), range(low, k)) as highs,
    ):
        for digit, (radix, part) in enumerate(zip(radices(p), _parts(p, outputs), strict=True)):
            for entry in range(_entries(radix)):
                factor = (2 * entry + 1 - radix) * math.prod(radices(p)[:digit])
                with logic.holding(_entry(p, factor, len(lows), len(highs)), lows, highs) as found:
                    logic.add_each(Op.CX, found, part[entry * k : entry * k + k])
            _prepare_picks(logic, part, k)
    return logic.computation(outputs)


def _entry(p: int, factor: int, lows: int, highs: int) -> Computation:
    """The entry for factor · q, from the monomials of the low bits of q and of its high bits."""
    k, logic = symbol_width(p), Logic("entry", lows + highs)
    middle, heap = (2**k - 1) * pow(2, -1, p), Heap(logic)
    if not factor:
        return logic.result(parities_for(np.array([middle % p]), k, []))
    first = (values(p)[: lows + 1] * factor + middle) % p
    second = np.arange(highs + 1) * (lows + 1) * factor % p
    heap.add(logic.copies(parities_for(first, k, range(lows))), spare=True)
    heap.add(logic.copies(parities_for(second - p, k + 1, range(lows, lows + highs))), spare=True)
    return logic.result(modular.lifted(logic, heap, p))


def _prepare_picks(logic: Logic, part: Register, k: int) -> None:
    for start in range(k, len(part), k):
        logic.add_each(Op.CX, part[:k], part[start : start + k])
    for pick in _picks(len(part) // k, k):
        place, *others = (part[place] for place in pick.places)
        for other in others:
            logic.add(Op.CX, place, other)
        first, second = pick.factors(part, k)
        logic.xor_product(place, first, second)
        for other in others:
            logic.add(Op.CX, place, other)


def _read_digit(logic: Logic, digit: Register, radix: int) -> tuple[Bit, list[Bit]]:
    """Its sign, and a flag for each entry. A digit and its mirror image have the same entry."""
    count = _entries(radix)
    if radix == 2 ** len(digit):  # the mirror image has every bit inverted
        address, numbers = [logic.copy(bit(wire) ^ bit(digit[-1])) for wire in digit[:-1]], np.arange(count)
        sign, flags = [bit(digit[-1])], 1 << numbers
    else:
        address, numbers, sign = list(digit), np.arange(radix), []
        flags = 1 << np.minimum(numbers, numbers[::-1]) | (numbers >= count) << count
    found = [0, *bits(logic.include(lookup(flags >> 1, count - len(sign)), address)), *sign]
    return found[-1], found[:-1]


def _row(logic: Logic, digit: Register, radix: int, part: Register, k: int) -> list[Bit]:
    """The digit's entry, inverted for the upper half of its values."""
    sign, flags = _read_digit(logic, digit, radix)
    row, own = [other ^ sign for other in bits(part[:k])], {}
    for pick in _picks(_entries(radix), k):
        (first, second), (one, other) = (flags[entry] for entry in pick.entries), pick.factors(part, k)
        picked = logic.both(first ^ other, second ^ one)
        for place in pick.places:
            row[place] ^= picked
        if len(pick.places) == 1:
            own[pick.places[0]] = picked
    for place, wire in own.items():  # the row is gathered on the ANDs' own wires
        logic.xor(wires_of(wire)[0], row[place] ^ wire)
        row[place] = wire
    return row


@functools.cache
def add_multiples(p: int, terms: int) -> Circuit:
    """|t⟩|b_1⟩|table of q_1⟩ … |b_n⟩|table of q_n⟩ → the same with t + Σ q_i ⊗ b_i.

    Cost: about 5k² / 6 Toffolis a term, and 6k more.
    """
    k, size = symbol_width(p), symbol_width(p) + table_width(p)
    logic, rows = Logic("multiples", terms * size), terms * len(radices(p))
    heap = Heap(logic)
    for start in range(0, terms * size, size):
        first = start
        for radix, part in zip(radices(p), _parts(p, range(start + k, start + size)), strict=True):
            digit = range(first, first := first + (radix - 1).bit_length())
            heap.add(_row(logic, digit, radix, part, k), spare=radix > 2)
    offset = -rows * (2**k - 1) * pow(2, -1, p)
    value = logic.result(modular.reduce(logic, heap.total(rows * (2**k - 1)), p, offset))
    return modular.accumulate("add multiples", p, value, terms * size)
