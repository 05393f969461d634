"""One over the locator's derivative, as a polynomial, so that no point needs a division of its own.

Write C(x) = E(x²) + x O(x²). In characteristic 2 the derivative is O(x²), and at a root E(x²) = x O(x²). So
if U E + V O = 1, then V(x²) + x U(x²) is 1 / C'(x) at every root. That takes Euclid's algorithm on
polynomials of half the length, which is a quarter of the work.
"""

import functools

from ...algebra.extension_field import ExtensionField
from ...arithmetic import integers
from ...arithmetic.extension.inverses import inverse
from ...arithmetic.extension.polynomials import add_product, interleaved
from ...arithmetic.extension.symbols import SymbolBuilder, Symbols
from ...ir.builder import Computation, Register
from ...ir.circuit import Circuit, Op
from .euclid import choose_exchange, lead_width, quotient


@functools.lru_cache(maxsize=2)
def reciprocal(field: ExtensionField, degree: int) -> Computation:
    """|C_0 … C_l⟩ → W_0 … W_(2h - 2), and then a number e, for h = ⌈l / 2⌉ and a C with no repeated root.

    W(x) C'(x) = x^(4h - 4 - 2e) at each root, where e = h - ⌈deg C / 2⌉. The rounds of `euclid.py` take
    (E, O) to a constant and 0. The same rounds backwards, from a different start, then give (V, U).
    Cost: about l² / 4 products and 3 l² / 4 controlled swaps of symbols. It keeps 2l symbols.
    """
    builder, rounds = SymbolBuilder("reciprocal", field), (degree + 1) // 2
    polynomial, even, odd = map(builder.symbols, (degree + 1, rounds + 1, rounds + 2))
    lead = builder.take(lead_width(rounds))
    for copy, part in ((even, polynomial[::2]), (odd, polynomial[1::2])):
        builder.add_multiples(copy[: len(part)], part, 1)
    steps = []
    for left in range(rounds, 0, -1):
        steps.append((*_round(builder, even, odd, lead, left), range(builder.scratch)))
        odd = odd[2:] + odd[:2]
    (gcd,) = builder.symbols(1)
    builder.add_multiples([gcd, even[0]], [even[0], gcd], 1)
    with builder.holding(inverse(field), builder.wires(gcd)) as scale:
        for left, (exchange, reduce, wires) in enumerate(reversed(steps)):
            odd = odd[-2:] + odd[:-2]
            _start_if_last(builder, lead[:-1], left, odd[left], scale)
            builder.apply(reduce, wires, inverted=True)
            builder.call(exchange, inverted=True)
    taps = interleaved(even[:rounds], odd[: rounds - 1])
    return builder.computation([*builder.wires(*taps), *lead[:-1]])


def _round(
    builder: SymbolBuilder, f: Symbols, g: Symbols, lead: Register, left: int
) -> tuple[Circuit, Circuit]:
    """Adds the round that has `left` to go, itself included. Returns its two linear parts."""
    field, rounds = builder.field, len(f) - 1
    record, (plain, shifted) = builder.symbols(2), builder.take(2)
    builder.apply(choose_exchange(field, rounds), builder.wires(*g[:2]), [plain, shifted], lead)
    exchange, size = builder.part("exchange"), min(len(f), 2 * left)
    exchange.swap_if(plain, f[:size], g[:size])
    size = min(len(f), 2 * left - 1)
    exchange.swap_if(shifted, f[:size], g[1 : size + 1])
    reduce = builder.part("reduce")
    add_product(reduce, g, record, f[:left])
    parts = exchange.build(), reduce.build()
    builder.call(parts[0])
    with builder.holding(quotient(field), builder.wires(*f[:2], *g[:2])) as found:
        builder.add_each(Op.CX, found, builder.wires(*record))
    builder.call(parts[1])
    return parts


def _start_if_last(builder: SymbolBuilder, lead: Register, idle: int, target: int, value: Register) -> None:
    """Adds the value where `idle` rounds were left after the last one that divided, as the lead then says."""
    ones = [wire for place, wire in enumerate(lead) if idle >> place & 1]
    builder.add_each(Op.X, ones)
    with builder.holding(integers.is_zero(len(lead)), lead) as (equal,):
        builder.add_each(Op.CCX, equal, value, builder.wires(target))
    builder.add_each(Op.X, ones)
