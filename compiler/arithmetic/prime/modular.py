"""Arithmetic modulo an odd prime p, on symbols of k = ⌈log2 p⌉ wires that hold a value below p.

Each docstring gives the action on basis states and the cost. Ancillas follow the named registers.
Sums of products are reduced lazily: once for the whole sum, by table lookups on its high bits.
"""

import functools

import numpy as np

from ...algebra.field import symbol_width
from ...algebra.prime_field import PrimeField
from ...ir.builder import Builder, Computation
from ...ir.circuit import Circuit, Op
from ..integers import Heap, Number, add_in_place, clear_at_least
from ..logic import Bit, Logic, bit, bits, constant_bits
from ..lookup import lookup, product_count

_WIDEST_WINDOW = 6
_NARROW = 4  # bits, up to which a product is cheapest from plain ANDs


@functools.cache
def add(p: int) -> Circuit:
    """|t⟩|a⟩ → |t + a⟩|a⟩. Cost: 4k - 3 Toffolis, or 3 for p = 3."""
    if p == 3:
        return _add_trits()
    k = symbol_width(p)
    logic, target, addend = Logic("add", 2 * k), range(k), bits(range(k, 2 * k))
    (top,) = logic.take(1)
    add_in_place(logic, target, addend, top)
    add_in_place(logic, [*target, top], constant_bits(-p, k + 1))  # `top` now says that t + a < p
    add_in_place(logic, target, [bit(top) * digit for digit in constant_bits(p, k)])
    clear_at_least(logic, top, bits(target), addend)
    return logic.build()


def _add_trits() -> Circuit:
    """Adding 1 is two controlled swaps of values, and adding 2 is those in reverse. They share one."""
    logic, (low, high, one, two) = Logic("add", 4), bits(range(4))
    logic.xor_product(0, one, high ^ 1)
    logic.xor_product(1, one ^ two, low ^ 1)
    logic.xor_product(0, two, high ^ 1)
    return logic.build()


def accumulate(name: str, p: int, value: Computation, inputs: int) -> Circuit:
    """|t⟩|x⟩ → |t + value(x)⟩|x⟩ for x on `inputs` wires. Cost: the value's and one `add`."""
    k = symbol_width(p)
    builder = Logic(name, k + inputs)
    with builder.holding(value, range(k, k + inputs)) as result:
        builder.apply(add(p), range(k), result)
    return builder.build()


@functools.cache
def multiply_accumulate(p: int, pairs: int = 1) -> Circuit:
    """|t⟩|a_1 … a_n⟩|b_n … b_1⟩ → |t + Σ a_i b_i⟩|a⟩|b⟩.

    Cost: k² + 2k Toffolis a pair, and about 9k more.
    """
    return accumulate("multiply-accumulate", p, product(p, pairs), 2 * pairs * symbol_width(p))


@functools.cache
def product(p: int, pairs: int = 1) -> Computation:
    """|a_1 … a_n⟩|b_n … b_1⟩ → Σ a_i b_i. Cost: k² + 2k Toffolis a pair, and about 6k more."""
    k = symbol_width(p)
    logic = Logic("product", 2 * pairs * k)
    total = (_sum_of_ands if k <= _NARROW else _sum_of_xors)(logic, _factors(logic, k), pairs * (p - 1) ** 2)
    return logic.result(reduce(logic, total, p))


def _factors(logic: Logic, k: int) -> list[tuple[list[Bit], list[Bit]]]:
    """Pairs the first symbol with the last, and so on inwards."""
    symbols = [bits(range(start, start + k)) for start in range(0, logic.width, k)]
    return list(zip(symbols[: len(symbols) // 2], symbols[::-1], strict=False))


def add_agreements(heap: Heap, first: list[Bit], second: list[Bit]) -> None:
    """Adds 2^(i + j) wherever bit i of one factor equals bit j of the other."""
    for place, digit in enumerate(second):
        heap.add([digit ^ other ^ 1 for other in first], place)


def _sum_of_ands(logic: Logic, factors: list[tuple[list[Bit], list[Bit]]], bound: int) -> Number:
    heap = Heap(logic)
    for first, second in factors:
        for place, digit in enumerate(second):
            heap.add([logic.both(digit, other) for other in first], place, spare=True)
    return heap.total(bound)


def _sum_of_xors(logic: Logic, factors: list[tuple[list[Bit], list[Bit]]], bound: int) -> Number:
    """For bits, 2ab = a + b - (a XOR b). XORs are free, so this halves the cost (as in arXiv:2410.00899)."""
    k = len(factors[0][0])
    ones, heap, plain = 2**k - 1, Heap(logic), Heap(logic)
    for first, second in factors:
        plain.add(first)
        plain.add(second)
        add_agreements(heap, first, second)
    sums = plain.total(2 * len(factors) * ones).bits
    heap.add(sums, k)
    heap.add([digit ^ 1 for digit in sums])
    heap.add(constant_bits(1 - 2 ** len(sums) - len(factors) * ones**2, (2 * bound).bit_length()))
    return Number(heap.total(2 * bound).bits[1:], bound)


@functools.cache
def add_constant(p: int, constant: int) -> Circuit:
    """|t⟩ → |t + constant⟩. Cost: one `add`."""
    logic = Logic("constant")
    return accumulate("add a constant", p, logic.result(constant_bits(constant % p, symbol_width(p))), 0)


@functools.cache
def inverse(p: int) -> Computation:
    """|a⟩ → 1 / a, and 0 for 0, from a table. Cost: about √(2p (k + 2)) Toffolis."""
    return lookup(PrimeField(p).inverse(np.arange(p)), symbol_width(p))


def reduce(logic: Logic, number: Number, p: int, offset: int = 0) -> list[Bit]:
    """(number + offset) mod p. Windows of its high bits are looked up and added to the low bits."""
    k = symbol_width(p)
    if number.bound < p and not offset % p:
        return [*number.bits, *[0] * k][:k]
    if product_count(number.bound + 1) <= 3 * k:  # a short number is one lookup
        return _looked_up(logic, number.bits, (np.arange(number.bound + 1) + offset % p) % p, k)
    heap = Heap(logic)
    if product_count(size := (number.bound >> k - 1) + 1) <= 2 * k:
        heap.add(number.bits[: k - 1])
        table = ((np.arange(size) << k - 1) + offset % p) % p - p
        heap.add(_looked_up(logic, number.bits[k - 1 :], table, k + 1), spare=True)
        return lifted(logic, heap, p)
    high = Number(number.bits[k:], number.bound >> k)
    rows = logic.include(residues(p, high.bound, 2**k % p, offset % p), logic.settled(high.bits))
    heap.add(number.bits[:k])
    for start in range(0, len(rows), k):
        heap.add(bits(rows[start : start + k]), spare=True)
    return reduce(logic, heap.total(len(rows) // k * (2**k - 1) + p - 1), p)


def _looked_up(logic: Logic, address: list[Bit], table: np.ndarray, width: int) -> list[Bit]:
    return bits(logic.include(lookup(table % 2**width, width), logic.settled(address)))


def lifted(logic: Logic, heap: Heap, p: int) -> list[Bit]:
    """The residue of the heap's sum, which is from -p to p - 1, in two's complement on k + 1 bits."""
    k = symbol_width(p)
    *digits, negative = heap.total(2 ** (k + 1) - 1).bits
    heap = Heap(logic)
    heap.add(digits)
    heap.add([negative * digit for digit in constant_bits(p, k)])
    return heap.total(p - 1).bits


def residues(p: int, bound: int, factor: int, offset: int = 0) -> Computation:
    """|a⟩ → a row of k bits for each window of a ≤ `bound`. They sum to factor · a + offset, modulo p.

    The last row is below p. In each other window the top bit only inverts the row, which halves its table.
    The wires are the same for any factor.
    """
    k = symbol_width(p)
    builder, rows = Builder("residues", bound.bit_length()), list[int]()
    *lower, (last, _, size) = _windows(0, bound, k)
    for start, stop, _ in lower:
        address, top, step = range(start, stop - 1), stop - 1, factor * 2**start % p
        excess = (2**k - 1 - (2 ** (stop - start) - 1) * step) * pow(2, -1, p) % p
        builder.add_each(Op.CX, top, address)
        row = builder.include(lookup((np.arange(2 ** len(address)) * step + excess) % p, k), address)
        builder.add_each(Op.CX, top, [*address, *row])
        rows, offset = [*rows, *row], offset - excess
    table = (np.arange(size) * (factor * 2**last % p) + offset % p) % p
    return builder.computation([*rows, *builder.include(lookup(table, k), range(last, bound.bit_length()))])


@functools.cache
def _windows(start: int, bound: int, k: int) -> tuple[tuple[int, int, int], ...]:
    """The cheapest split of a number's bits from `start` up, as (first place, end, table size).

    Each window costs its table's products, and k more to be added. The top table is short.
    """
    end = bound.bit_length()
    splits: list[tuple[tuple[int, int, int], ...]] = (
        [((start, end, (bound >> start) + 1),)] if end - start <= _WIDEST_WINDOW else []
    )
    for stop in range(start + 2, min(end, start + _WIDEST_WINDOW + 1)):
        splits.append(((start, stop, 2 ** (stop - start - 1)), *_windows(stop, bound, k)))
    return min(splits, key=lambda split: sum(product_count(size) + k for _, _, size in split))
