"""The Berlekamp–Massey algorithm as a reversible circuit, from 2l power sums to the error locator.

A long locator takes two steps at a time (`paired_locator.py`). A short one is here. It keeps the locator C,
an earlier locator B with its discrepancy b, and the lead r - 2L, where L is the number of errors found by
round r. Round r is:

1. d = Σ C_i S_(r - i). It stays, as the record that makes the round reversible.
2. If d ≠ 0 and the lead is not negative, (C, d) and (B, b) change places.
3. C -= (d / b) · B, and B is multiplied by x.

Exchanging first gives the usual C times a constant, and saves a product for each coefficient.
Round r touches only min(r, l) + 1 coefficients, as no polynomial is longer by then. Wherever step 3 has
d ≠ 0, B has degree at most (r + 1) / 2.

B is a ring of l + 1 symbols, so multiplying it by x only renames wires. Its top coefficient wraps
round only when r + 1 - L > l. No error of weight at most l gives another d ≠ 0 after that.
"""

import functools

import numpy as np

from ..algebra.field import symbol_width
from ..algebra.gf2 import set_bits
from ..arithmetic import integers
from ..arithmetic.prime import modular
from ..arithmetic.shifts import swap_each_if
from ..ir.builder import Builder, Computation
from ..ir.circuit import Circuit, Op
from .located import aligned
from .paired_locator import paired_locator

_WORTH_PAIRING = 20  # errors, from which the cheaper products pay for the work on each round's quotient
_PAIRS = 2  # products that are reduced together; each holds about k² ancillas


@functools.lru_cache(maxsize=4)
def locator(p: int, degree: int) -> Computation:
    """|S_0 … S_(2l - 1)⟩ → a polynomial C of l + 1 coefficients, a polynomial B of l, and a sign bit σ.

    The points a in error are the roots of C, and the error there is (-1)^σ / (4 C'(a) B(a)). This is the
    formula of Horiguchi and Kötter, which needs no evaluator polynomial. Cost: about 5 l² / 2 products.
    """
    return (paired_locator if degree >= _WORTH_PAIRING else stepwise_locator)(p, degree)


def stepwise_locator(p: int, degree: int) -> Computation:
    """The map of `locator`. It keeps 4l symbols beside S."""
    k, ring = symbol_width(p), degree + 1
    builder = Builder("locator", 2 * degree * k)
    current, earlier, records = builder.take(ring * k), builder.take(ring * k), builder.take(2 * degree * k)
    state = builder.take(k + _lead_width(degree) + 1)  # b, the lead, and the parity of the exchanges
    builder.add_each(Op.X, [current[0], *(state[place] for place in set_bits(pow(4, -1, p)))])
    for index in range(2 * degree):
        window, first = min(index, degree) + 1, -index % ring * k
        sums = range((index + 1 - window) * k, (index + 1) * k)
        wrapped = earlier[first : first + window * k], earlier[: max(0, first + (window - ring) * k)]
        registers = records[index * k : index * k + k], state, sums, current[: window * k], *wrapped
        builder.apply(_round(p, degree, window, min(window, (index + 1) // 2 + 1)), *registers)
    return aligned(builder, current, earlier, state[k + 1 :], state[-1], k)


def _lead_width(degree: int) -> int:
    return (2 * degree).bit_length() + 1


@functools.lru_cache(maxsize=1)  # late rounds are alike in pairs
def _round(p: int, degree: int, window: int, stretch: int) -> Circuit:
    k, builder = symbol_width(p), Builder("round")
    record, divisor, lead, (sign,) = map(builder.take, (k, k, _lead_width(degree), 1))
    sums, current, earlier = (builder.take(window * k) for _ in range(3))
    for start in range(0, window * k, _PAIRS * k):
        terms = current[start : start + _PAIRS * k]
        factors = sums[len(sums) - start - len(terms) : len(sums) - start]
        builder.apply(modular.multiply_accumulate(p, len(terms) // k), record, terms, factors)
    (exchange,) = builder.take(1)
    with builder.holding(integers.is_zero(k), record) as (zero,):
        _and_of_negations(builder, Op.AND, zero, lead[-1], exchange)
    builder.apply(integers.swap_if(k), [exchange], record, divisor)
    swap_each_if(builder, k, exchange, np.array(current[::k]), np.array(earlier[::k]))
    builder.add_each(Op.CX, exchange, [sign, *lead])  # an exchange takes the lead to -lead - 1
    builder.add(Op.X, exchange)
    builder.apply(integers.increment(len(lead)), [exchange], lead)
    builder.add(Op.X, exchange)
    # B is a multiple of x unless it has just been C, or has wrapped round, when the lead is positive.
    with builder.holding(integers.is_zero(k), earlier[:k]) as (zero,):
        builder.add(Op.X, lead[-1])
        _and_of_negations(builder, Op.UNAND, zero, lead[-1], exchange)
        builder.add(Op.X, lead[-1])
    builder.scratch -= 1
    with builder.holding(_quotient(p), record, divisor) as quotient:
        for start in range(0, stretch * k, k):
            registers = current[start : start + k], earlier[start : start + k], quotient
            builder.apply(modular.multiply_accumulate(p), *registers, inverted=True)
    return builder.build()


def _and_of_negations(builder: Builder, op: Op, first: int, second: int, target: int) -> None:
    builder.add_each(Op.X, [first, second])
    builder.add(op, first, second, target)
    builder.add_each(Op.X, [first, second])


@functools.cache
def _quotient(p: int) -> Computation:
    """|a⟩|b⟩ → a / b."""
    k = symbol_width(p)
    builder = Builder("quotient", 2 * k)
    inverse = builder.include(modular.inverse(p), range(k, 2 * k))
    return builder.computation(builder.include(modular.product(p), range(k), inverse))
