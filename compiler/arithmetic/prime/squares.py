"""Inner products of a polynomial with two overlapping windows of a sequence, from squares.

2as = a² + s² - (a - s)². With its bits read as signs, a square of w bits adds up w (w - 1) / 2 XORs, half of
what a product does. The squares of the a are shared by both windows, and those of the s are a running sum.

Here the square of an n on w bits is the *arch* A(n) = n (2^w - 1 - n) / 2, which is that sum of XORs.
"""

import functools
import itertools
from collections.abc import Callable

import numpy as np

from ...algebra.field import symbol_width
from ...ir.builder import Builder, Computation
from ...ir.circuit import Circuit
from ..integers import Heap
from ..logic import Bit, Logic, bits
from ..lookup import lookup
from . import modular
from .centred import centre

_MOST_TERMS = 12  # in a batch; each size is a circuit to build, and more would save few Toffolis


def sequence_offset(p: int) -> int:
    """What a symbol s of the sequence holds for 0. The coefficients a are centred."""
    return 2 ** (symbol_width(p) - 1) - 1


def _arch(number: np.ndarray | int, width: int) -> np.ndarray | int:
    return number * (2**width - 1 - number) // 2


def _sum_of_arches(logic: Logic, numbers: list[list[Bit]], p: int) -> Computation:
    heap, width = Heap(logic), len(numbers[0])
    for number in numbers:
        for low, high in itertools.combinations(range(width), 2):
            heap.add([number[low] ^ number[high]], low + high - 1)
    return logic.result(
        modular.reduce(logic, heap.total(len(numbers) * int(_arch(2 ** (width - 1), width))), p)
    )


@functools.cache
def add_gap_arches(p: int, terms: int) -> Circuit:
    """|t⟩|a_1 … a_n⟩|s_n … s_1⟩ → the same with t + Σ A(a_i + NOT s_i). Cost: k (k + 3) / 2 Toffolis each."""
    k = symbol_width(p)
    logic, gaps = Logic("gap arches", 2 * terms * k), []
    for start, stop in zip(range(0, terms * k, k), range(2 * terms * k, 0, -k), strict=False):
        heap = Heap(logic)
        heap.add(bits(range(start, start + k)), spare=True)
        heap.add([digit ^ 1 for digit in bits(range(stop - k, stop))])
        gaps.append(heap.total(2 * (2**k - 1)).bits)
    return modular.accumulate("add gap arches", p, _sum_of_arches(logic, gaps, p), 2 * terms * k)


@functools.cache
def add_arches(p: int, terms: int) -> Circuit:
    """|t⟩|a_1 … a_n⟩ → |t + Σ A(a_i)⟩|a⟩. Cost: k (k - 1) / 2 Toffolis each."""
    k = symbol_width(p)
    numbers = [bits(range(start, start + k)) for start in range(0, terms * k, k)]
    return modular.accumulate(
        "add arches", p, _sum_of_arches(Logic("arches", terms * k), numbers, p), terms * k
    )


@functools.cache
def add_remainder(p: int) -> Circuit:
    """|t⟩|s⟩ → |t + a s - A(a + NOT s) + A(a)⟩|s⟩, which is the same for every a. It comes from a table."""
    k, zero = symbol_width(p), centre(p)
    table = (_arch(zero, k) - _arch(zero + 2**k - 1 - np.arange(p), k + 1)) % p
    return modular.accumulate("add a remainder", p, lookup(table, k), k)


def add_inner_products(
    builder: Builder, p: int, targets: range, coefficients: range, sequence: range, room: int
) -> None:
    """Adds Σ a_i s_(n - 1 - i) and Σ a_i s_(n - i) to two symbols, less the `add_remainder` of each s.

    There are n coefficients, and n + 1 symbols of the sequence. The terms are summed in batches of at most
    `room` ancillas. Cost: about 3k² / 2 + 5k / 2 Toffolis for each coefficient, and 7k for each batch.
    """
    k = symbol_width(p)
    first, second, count = targets[:k], targets[k:], len(coefficients) // k
    builder.apply(modular.add(p), second, first, inverted=True)
    for size, firsts in _batches(count, _most_terms(add_arches, p, 1, room)):
        terms = coefficients.start + k * firsts
        builder.apply_each(add_arches(p, size), (first.start, terms), [k, size * k], inverted=True)
    builder.apply(modular.add(p), second, first)
    for size, firsts in _batches(count, _most_terms(add_gap_arches, p, 2, room)):
        for target, stop in ((first, sequence.stop - k), (second, sequence.stop)):
            starts = target.start, coefficients.start + k * firsts, stop - k * (firsts + size)
            builder.apply_each(add_gap_arches(p, size), starts, [k, size * k, size * k])


def _most_terms(adder: Callable[[int, int], Circuit], p: int, symbols: int, room: int) -> int:
    """How many terms, each of so many symbols, the adder can take at once."""
    k, terms = symbol_width(p), 1
    while terms < _MOST_TERMS and adder(p, terms + 1).width - k * (1 + symbols * (terms + 1)) <= room:
        terms += 1
    return terms


def _batches(count: int, most: int) -> list[tuple[int, np.ndarray]]:
    """The fewest, as even as can be: each size, and the first term of each batch that has it."""
    number = -(-count // most)
    sizes = np.diff(np.arange(number + 1) * count // number)
    firsts = np.cumsum(sizes) - sizes
    return [(size, firsts[sizes == size]) for size in np.unique(sizes).tolist()]
