"""The Berlekamp–Massey algorithm over F_p in l rounds of two steps each. It is exact for every error.

It keeps the locator C, an earlier locator B times a power of x, a sign bit σ, and the *lead* e: the rounds
done, less the errors found. All symbols are centred, and a ⊗ b is 2ab (see `centred.py`). Round i is:

1. g = (-1)^σ times the coefficients 2i and 2i + 1 of C S, as a series modulo x².
2. If e < 0, c is g ⊗ C. No discrepancy of B is kept: by Bézout's identity for the two polynomials,
   they are those of ±(1 + g B) / 4C.
3. If e ≥ 0 and g_0 ≠ 0, C and B change places. This is the *plain* exchange. If g_0 = 0 and g_1 ≠ 0, C
   changes places with x B: the *shifted* one. Either way c is 1 / 4(g ⊗ C), with the old C, and σ flips.
4. C -= c ⊗ B, and B is multiplied by x². Wherever c is not 0, B has degree at most i.
5. After an exchange, g is -1 / 4C with the new C, which clears it. Where e < 0, it goes onto a stack.

The lead is negative in at most every second round, so the stack has l symbols. B is a ring of l + 1, in which
the power -1 is the power l. Its top wraps round only once the locator is complete.
"""

import contextlib
import dataclasses
import functools
import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..algebra.field import symbol_width
from ..algebra.gf2 import set_bits
from ..algebra.prime_field import PrimeField
from ..arithmetic import integers
from ..arithmetic.integers import add_in_place
from ..arithmetic.logic import Logic, bit, bits, constant_bits
from ..arithmetic.prime import centred, modular, multiples, squares
from ..arithmetic.shifts import rotate_if, swap_each_if
from ..ir.builder import Builder, Computation, Register
from ..ir.circuit import Circuit, Op
from .located import aligned, workspace


@dataclass(frozen=True, eq=False)
class _Registers:
    """`earlier` has the first wire of each symbol of B, from the power 0. `limit` is a width to keep to."""

    p: int
    sums: range
    current: range
    earlier: np.ndarray
    lead: range
    sign: range
    remainders: range  # the sum of `squares.add_remainder` over the latest `terms`
    discrepancies: range
    limit: int

    @property
    def k(self) -> int:
        return symbol_width(self.p)

    def symbol(self, start: int) -> range:
        return range(start, start + self.k)

    def window(self, index: int) -> int:
        """The most coefficients that C has at the start of a round."""
        return min(2 * index + 1, len(self.earlier))

    def terms(self, step: int) -> range:
        """The sums that the coefficient `step` of C S is found from."""
        return range(step + 1 - self.window(step // 2), step + 1)


def paired_locator(p: int, degree: int) -> Computation:
    """The map of `locator`. It keeps 3l symbols beside S.

    Cost: l² / 2 sums of two multiples, and 3l² / 4 terms of each of two inner products.
    """
    k, ring, zero = symbol_width(p), degree + 1, centred.centre(p)
    builder = Builder("locator")
    sums, current, earlier = map(builder.take, (2 * degree * k, ring * k, ring * k))
    limit = builder.scratch + degree // 2 * 2 * k + workspace(p)
    lead, sign, remainders, discrepancies = map(builder.take, (degree.bit_length() + 1, 1, k, 2 * k))
    state = _Registers(p, sums, current, np.array(earlier[::k]), lead, sign, remainders, discrepancies, limit)
    polynomials, stack = range(current.start, earlier.stop, k), list(state.discrepancies[::k])
    _write(builder, int(PrimeField(p).add(zero, 1)), polynomials[:1])
    _write(builder, zero, [*polynomials[1:], *stack])
    _add_to_each(builder, p, squares.sequence_offset(p), sums[::k])
    for index in range(degree):
        if index % 2:
            stack += builder.take(2 * k)[::k]
            _write(builder, zero, stack[-2:])
        _find_discrepancies(builder, state, index)
        _update(builder, state, index, stack)
        state = dataclasses.replace(state, earlier=np.roll(state.earlier, 2))
    _add_to_each(builder, p, -zero, polynomials)
    return aligned(builder, current, earlier, state.lead, state.sign[0], k)


def _add_to_each(builder: Builder, p: int, constant: int, symbols: range) -> None:
    builder.apply_each(modular.add_constant(p, constant), [np.array(symbols)], [symbols.step])


def _write(builder: Builder, value: int, symbols: Register) -> None:
    builder.add_each(Op.X, np.add.outer(symbols, set_bits(value)).astype(int).ravel())


def _find_discrepancies(builder: Builder, state: _Registers, index: int) -> None:
    """Step 1."""
    p, k, targets = state.p, state.k, state.discrepancies
    for step in (2 * index, 2 * index + 1):
        before, after = set(state.terms(step - 1)), set(state.terms(step))
        for term in sorted(before ^ after):
            registers = state.remainders, state.symbol(state.sums[term * k])
            builder.apply(squares.add_remainder(p), *registers, inverted=term in before)
        builder.apply(modular.add(p), state.symbol(targets[step % 2 * k]), state.remainders)
    coefficients = state.current[: state.window(index) * k]
    sequence = state.sums[state.terms(2 * index).start * k : (2 * index + 2) * k]
    squares.add_inner_products(builder, p, targets, coefficients, sequence, state.limit - builder.scratch)
    builder.apply_each(centred.negate_if(p), (state.sign[0], np.array(targets[::k])), [1, k])


def _update(builder: Builder, state: _Registers, index: int, stack: list[int]) -> None:
    """Steps 2 to 5, but for the multiplication by x²."""
    p, k, low = state.p, state.k, state.current[: 2 * state.k]
    flags, product = builder.take(3), builder.take(2 * k)
    exchanges, ring = flags[:2], [state.symbol(state.earlier[power]) for power in (-1, 0, 1)]
    builder.apply(_choose(p, len(state.lead)), state.discrepancies, flags, state.lead, state.sign)
    builder.apply(_write_product(p, ahead=True), product, state.discrepancies, low, ring[2])
    _exchange(builder, state, exchanges, (state.window(index), state.window(index) + 1))
    with builder.holding(_quotient(p), exchanges, product) as quotient:
        _subtract_multiple(builder, state, quotient, index + 2)
    _exchange(builder, state, exchanges, (2, 2))
    builder.apply(_write_product(p, ahead=False), product, state.discrepancies, low)
    _exchange(builder, state, exchanges, (2, 2))
    builder.scratch = product.start
    builder.apply(_clear_discrepancies(p), exchanges, state.discrepancies, low)
    if index:
        rotate_if(builder, flags[2], stack, 2)
    builder.apply(_clear_flags(p, len(state.lead)), flags, state.lead, *ring[:2])
    builder.scratch = flags.start


def _exchange(builder: Builder, state: _Registers, exchanges: range, counts: tuple[int, int]) -> None:
    """Of so many of C's first coefficients, for the plain exchange and for the shifted one."""
    current = np.array(state.current[:: state.k])
    for shift, (control, count) in enumerate(zip(exchanges, counts, strict=True)):
        swap_each_if(builder, state.k, control, current[:count], np.roll(state.earlier, shift)[:count])


def _subtract_multiple(builder: Builder, state: _Registers, quotient: Register, count: int) -> None:
    """Step 4, on C's first `count` coefficients. It takes two passes if there is no room for two tables."""
    p, k, size = state.p, state.k, multiples.table_width(state.p)
    fits = builder.scratch + multiples.add_multiples(p, 2).width - 3 * k <= state.limit
    for powers in [(0, 1)] if fits else [(0,), (1,)]:
        with contextlib.ExitStack() as held:
            starts: list[ArrayLike] = [np.array(state.current[::k])[:count]]
            for power in powers:
                table = held.enter_context(builder.holding(multiples.table(p), quotient[power * k :][:k]))
                starts += np.roll(state.earlier, power)[:count], table[0]
            lengths = [k, *[k, size] * len(powers)]
            builder.apply_each(multiples.add_multiples(p, len(powers)), starts, lengths, inverted=True)


@functools.cache
def _choose(p: int, lead_width: int) -> Circuit:
    """|g⟩|0⟩|e⟩|σ⟩ → |g⟩|plain, shifted, e < 0⟩|the new e, less 1⟩|the new σ⟩.

    A plain exchange takes e to -e, a shifted one to -e - 1, and otherwise it grows by 1.
    """
    builder = Builder("choose exchange")
    series, (plain, shifted, behind), lead, (sign,) = map(
        builder.take, (2 * symbol_width(p), 3, lead_width, 1)
    )
    builder.add(Op.CX, lead[-1], behind)
    builder.add(Op.X, lead[-1])
    builder.apply(_flag_first_nonzero(p), lead[-1:], series, [plain, shifted])
    builder.add(Op.X, lead[-1])
    for exchange in (plain, shifted):
        builder.add_each(Op.CX, exchange, [*lead, sign])
    builder.apply(integers.increment(lead_width), [shifted], lead, inverted=True)
    return builder.build()


@functools.cache
def _clear_flags(p: int, lead_width: int) -> Circuit:
    """|flags⟩|e - 1⟩|B_(-1), B_0⟩ → |0⟩|e⟩|B_(-1), B_0⟩.

    One flag is set exactly if e ≤ 0. B is then a multiple of x, unless it has just been C.
    """
    logic = Logic("clear flags")
    (plain, shifted, behind), lead, lowest = map(logic.take, (3, lead_width, 2 * symbol_width(p)))
    logic.add_each(Op.CX, [lead[-1], plain, shifted], behind)
    logic.apply(_flag_first_nonzero(p), lead[-1:], lowest, [shifted, plain], inverted=True)
    add_in_place(logic, lead, constant_bits(1, lead_width))
    return logic.build()


@functools.cache
def _flag_first_nonzero(p: int) -> Circuit:
    """|c⟩|a⟩|b⟩|0⟩|0⟩ → |c⟩|a⟩|b⟩|c and a ≠ 0⟩|c and a = 0 and b ≠ 0⟩."""
    k, logic = symbol_width(p), Logic("flag the first")
    (control,), first, second, flags = map(logic.take, (1, k, k, 2))
    wanted = bit(control)
    for symbol, flag in zip((first, second), flags, strict=True):
        with logic.holding(integers.equals(k, centred.centre(p)), symbol) as (zero,):
            logic.xor_product(flag, wanted, bit(zero) ^ 1, Op.AND)
        wanted ^= bit(flag)
    return logic.build()


@functools.cache
def _write_product(p: int, *, ahead: bool) -> Circuit:
    """|h⟩|g⟩|C_0, C_1⟩ → |h XOR g ⊗ C⟩|g⟩|C_0, C_1⟩.

    To look `ahead`, it also takes B_1, and uses the C_1 that step 4 will leave. B_1 is 0 at any exchange.
    """
    k, builder = symbol_width(p), Builder("series product")
    (constant, linear), series, low = (_symbols(builder, k) for _ in range(3))
    change = low[1], constant, builder.take(k * ahead)
    with builder.holding(centred.product(p, 1, centred.centre(p)), series[0], low[0]) as found:
        builder.add_each(Op.CX, found, constant)
    if ahead:
        builder.apply(centred.add_product(p), *change, inverted=True)
    with builder.holding(centred.product(p, 2, centred.centre(p)), *series, *low) as found:
        builder.add_each(Op.CX, found, linear)
    if ahead:
        builder.apply(centred.add_product(p), *change)
    return builder.build()


@functools.cache
def _quotient(p: int) -> Computation:
    """|plain, shifted⟩|h⟩ → c, which is 1 / 4h at an exchange and otherwise h. It keeps no working.

    At a shifted exchange h is a multiple of x, and so is c.
    """
    k, logic = symbol_width(p), Logic("quotient")
    (plain, shifted), product, quotient = logic.take(2), _symbols(logic, k), _symbols(logic, k)
    logic.apply(integers.swap_if(k), [shifted], *product)
    given, result = [*itertools.chain(*product)], [*itertools.chain(*quotient)]
    logic.add_each(Op.CX, given, result)
    with logic.holding(centred.reciprocal(p, pow(4, -1, p)), given) as found:
        for wire, new, old in zip(result, bits(found), bits(given), strict=True):
            logic.xor_product(wire, bit(plain) ^ bit(shifted), new ^ old)
    for series in (product, quotient):
        logic.apply(integers.swap_if(k), [shifted], *series)
    return logic.computation(result)


@functools.cache
def _clear_discrepancies(p: int) -> Circuit:
    """|plain, shifted⟩|g⟩|C_0, C_1⟩ → the same, but for g = 0 after an exchange."""
    k, logic = symbol_width(p), Logic("clear discrepancies")
    (plain, shifted), series, low = logic.take(2), _symbols(logic, k), logic.take(2 * k)
    logic.apply(integers.swap_if(k), [shifted], *series)
    controls, zero = (bit(plain) ^ bit(shifted), bit(plain)), constant_bits(centred.centre(p), k)
    with logic.holding(centred.reciprocal(p, pow(-4, -1, p)), low) as found:
        for symbol, control, value in zip(series, controls, (found[:k], found[k:]), strict=True):
            for wire, digit, empty in zip(symbol, bits(value), zero, strict=True):
                logic.xor_product(wire, control, digit ^ empty)
    return logic.build()


def _symbols(builder: Builder, k: int) -> tuple[range, range]:
    return builder.take(k), builder.take(k)
