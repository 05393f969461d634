"""Arithmetic on *centred* symbols, which hold their value plus a constant h modulo p.

Read each bit as a sign. The symbol is then a sum of ±2^j / 2, and a product of two such sums adds up XORs
of their bits, with no correction. The product here is always doubled: a ⊗ b = 2ab. A *series* is two
symbols, a_0 + a_1 x modulo x².
"""

import functools

import numpy as np

from ...algebra.field import symbol_width
from ...algebra.prime_field import PrimeField
from ...ir.builder import Computation, Register
from ...ir.circuit import Circuit, Op
from ..integers import Heap, add_in_place
from ..logic import Bit, Logic, bit, bits, constant_bits
from ..lookup import lookup
from . import modular

_DIGIT = 8  # the values of a digit, but for the top one
_WIDEST_TOP = 10  # values; past that, two digits cost less in `multiples.py`


def radices(p: int) -> list[int]:
    """The number of values that each digit of a symbol can have. A digit is three bits, or all the rest."""
    found = [p + 1]  # even, so that the middle lies between two numbers
    while found[-1] > _WIDEST_TOP:
        found[-1:] = _DIGIT, -(-found[-1] // _DIGIT)
    return found


def centre(p: int) -> int:
    """h, the middle of the numbers that the digits can stand for. It is what a symbol holds for 0."""
    return (int(np.prod(radices(p))) - 1) * pow(2, -1, p) % p


def values(p: int) -> np.ndarray:
    """The value of a symbol that holds each number below p."""
    return (np.arange(p) - centre(p)) % p


def _signs(logic: Logic, p: int, symbol: Register) -> list[Bit]:
    """The bits of the symbol, moved up so that h lies in the middle of all that k bits can hold."""
    k, heap = len(symbol), Heap(logic)
    gap = (2**k - int(np.prod(radices(p)))) // 2
    heap.add(bits(symbol))
    heap.add(constant_bits(gap, k))
    return heap.total(2**k - 1).bits


@functools.cache
def product(p: int, pairs: int, offset: int) -> Computation:
    """|a_1 … a_n⟩|b_n … b_1⟩ → offset + Σ a_i ⊗ b_i. Cost: k² Toffolis a pair, and about 5k more."""
    k = symbol_width(p)
    logic, most = Logic("centred product", 2 * pairs * k), pairs * (2**k - 1) ** 2
    factors, heap = (
        [_signs(logic, p, range(k * index, k * index + k)) for index in range(2 * pairs)],
        Heap(logic),
    )
    for first, second in zip(factors[:pairs], factors[::-1], strict=False):
        modular.add_agreements(heap, first, second)
    return logic.result(modular.reduce(logic, heap.total(most), p, offset - most * pow(2, -1, p)))


@functools.cache
def add_product(p: int) -> Circuit:
    """|t⟩|a⟩|b⟩ → |t + a ⊗ b⟩|a⟩|b⟩."""
    return modular.accumulate("add a centred product", p, product(p, 1, 0), 2 * symbol_width(p))


@functools.cache
def reciprocal(p: int, numerator: int) -> Computation:
    """|a⟩ → numerator / a for a series a, or 0 if a_0 is 0. Cost: a table of p entries, and a product."""
    k, field, logic = symbol_width(p), PrimeField(p), Logic("reciprocal", 2 * symbol_width(p))
    inverses = field.inverse(values(p)).astype(np.int64)
    first = inverses * numerator % p
    slope = first * inverses % p * pow(-2, -1, p)
    both = logic.include(lookup((first + centre(p)) % p | (slope + centre(p)) % p << k, 2 * k), range(k))
    return logic.computation([*both[:k], *logic.include(product(p, 1, centre(p)), range(k, 2 * k), both[k:])])


@functools.cache
def negate_if(p: int) -> Circuit:
    """|c⟩|a⟩ → |c⟩|(-1)^c a⟩. Cost: about 5k Toffolis."""
    k = symbol_width(p)
    logic, symbol = Logic("negate if", 1 + k), range(1, 1 + k)
    logic.add_each(Op.CX, 0, symbol)
    add_in_place(logic, symbol, [bit(0) * digit for digit in constant_bits(p, k)])  # NOT a + p is p - 1 - a
    rest = Logic("constant if", 1)
    shift = rest.result([bit(0) * digit for digit in constant_bits((2 * centre(p) + 1) % p, k)])
    logic.apply(modular.accumulate("add a constant if", p, shift, 1), symbol, [0])
    return logic.build()
