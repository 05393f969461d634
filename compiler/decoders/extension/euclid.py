"""Euclid's algorithm on power series f and g, two coefficients at a time, with the same gates for any input.

These are pairs of the division steps of Bernstein and Yang ("Fast constant-time gcd computation and modular
inversion", 2019). The *lead* e says that f's degree exceeds g's by 2e + 1. A round is:

1. If e ≥ 0 and g_0 ≠ 0, f and g change places, and e becomes -e. This is the *plain* exchange.
   If e ≥ 0, g_0 = 0 and g_1 ≠ 0, f becomes g / x, g becomes x f, and e becomes -e - 1: the *shifted* one.
   Otherwise e grows by 1.
2. With c = g / f mod x², g becomes (g + c f) / x².

A product by c takes one pass over f, where two single steps would take two.
"""

import functools

from ...algebra.extension_field import ExtensionField
from ...arithmetic import integers
from ...arithmetic.extension.inverses import inverse
from ...arithmetic.extension.products import multiply
from ...arithmetic.extension.symbols import SymbolBuilder
from ...arithmetic.logic import Logic, bit
from ...ir.builder import Computation
from ...ir.circuit import Circuit, Op


def lead_width(rounds: int) -> int:
    """The lead is in two's complement."""
    return rounds.bit_length() + 1


@functools.cache
def choose_exchange(field: ExtensionField, rounds: int) -> Circuit:
    """|g_0⟩|g_1⟩|0⟩|0⟩|e⟩ → |g_0⟩|g_1⟩|plain⟩|shifted⟩|the new e⟩. Cost: about 2b Toffolis."""
    logic, is_zero = Logic("choose exchange"), integers.is_zero(field.width)
    first, second, (plain, shifted), lead = map(logic.take, (field.width, field.width, 2, lead_width(rounds)))
    ahead = bit(lead[-1]) ^ 1
    with logic.holding(is_zero, first) as (zero,):
        logic.xor_product(plain, ahead, bit(zero) ^ 1, Op.AND)
    with logic.holding(is_zero, second) as (zero,):
        logic.xor_product(shifted, ahead ^ bit(plain), bit(zero) ^ 1, Op.AND)
    logic.add_each(Op.CX, plain, lead)
    logic.add_each(Op.CX, shifted, lead)
    logic.add(Op.X, shifted)
    logic.apply(integers.increment(len(lead)), [shifted], lead)
    logic.add(Op.X, shifted)
    return logic.build()


@functools.cache
def quotient(field: ExtensionField) -> Computation:
    """|f_0⟩|f_1⟩|g_0⟩|g_1⟩ → the two coefficients of g / f mod x². Cost: an inverse and three products."""
    builder = SymbolBuilder("quotient", field)
    f0, f1, g0, g1, c0, c1, rest = (builder.wires(symbol) for symbol in builder.symbols(7))
    reciprocal = builder.include(inverse(field), f0)
    builder.apply(multiply(field), c0, g0, reciprocal)
    builder.apply(multiply(field), rest, c0, f1)
    builder.add_each(Op.CX, g1, rest)
    builder.apply(multiply(field), c1, rest, reciprocal)
    return builder.computation(c0 + c1)
