"""Compares the number of set bits with a constant, using fewer ANDs than there are bits."""

from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op


def add_majority(bits: int) -> Circuit:
    """|x⟩|t⟩|0…⟩ → |x⟩|t ⊕ [more than half of x is set]⟩|0…⟩, for an even number of bits.

    A constant is added to the count so that the threshold becomes a power of two. Adders then
    reduce each binary place to one bit, and the carry out of the top place is the answer.
    """
    threshold, target = bits // 2 + 1, bits
    places = (threshold - 1).bit_length()
    constant = 2**places - threshold
    counter = Builder("count", bits + 1)
    column = list(range(bits))
    for place in range(places):
        column = _carries(counter, column, bool(constant >> place & 1))
    count = counter.build()
    builder = Builder("majority")
    builder.call(count)
    for carry in column:
        builder.add(Op.CX, carry, target)
    builder.call(count, inverted=True)
    return builder.build()


def _carries(builder: Builder, column: list[int], plus_one: bool) -> list[int]:
    """Sums the bits of one place, and returns the wires that hold its carries."""
    total, *rest = column
    carries = []
    while len(rest) >= 2:
        first, second, carry = rest.pop(), rest.pop(), builder.width
        builder.add(Op.CX, total, first)
        builder.add(Op.CX, total, second)
        builder.add(Op.AND, first, second, carry)
        builder.add(Op.CX, total, carry)
        builder.add(Op.CX, first, total)
        builder.add(Op.CX, second, total)
        carries.append(carry)
    if rest:
        carries.append(builder.width)
        builder.add(Op.AND, total, rest[0], carries[-1])
        if plus_one:  # the carry of a + b + 1 is a OR b
            builder.add(Op.CX, total, carries[-1])
            builder.add(Op.CX, rest[0], carries[-1])
    elif plus_one:
        carries.append(total)
    return carries
