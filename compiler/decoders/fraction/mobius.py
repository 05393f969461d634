"""Möbius maps v → (a v + b) / (c v + d) on pairs of symbols, in place."""

import functools

from ...algebra.quadratic_field import QuadraticField
from ...arithmetic import integers
from ...arithmetic.extension.inverses import inverse, mirror
from ...arithmetic.extension.products import multiply, multiply_accumulate
from ...ir.circuit import Circuit, Op
from ...ir.measured import fresh, paired
from .nodes import NodeBuilder


@functools.cache
def _affine(pairs: QuadraticField) -> Circuit:
    """|0⟩|v⟩|a⟩|b⟩ → |a v + b⟩|v⟩|a⟩|b⟩. Its inverse measures."""
    builder = NodeBuilder("affine", pairs.subfield)
    target, value, slope, offset = (builder.take(pairs.width) for _ in range(4))
    builder.apply(multiply_accumulate(pairs), target, value, slope)
    builder.add_each(Op.CX, offset, target)
    return fresh(builder.build(), target)


@functools.cache
def is_pole(pairs: QuadraticField) -> Circuit:
    """|f⟩|v⟩|c⟩|d⟩ → |f + [c v + d = 0]⟩|v⟩|c⟩|d⟩."""
    builder = NodeBuilder("is pole", pairs.subfield, 1)
    value, slope, offset, below = (builder.take(pairs.width) for _ in range(4))
    builder.apply(_affine(pairs), below, value, slope, offset)
    with builder.holding(integers.is_zero(pairs.width), below) as (zero,):
        builder.add(Op.CX, zero, 0)
    builder.apply(_affine(pairs), below, value, slope, offset, inverted=True)
    return builder.build()


@functools.lru_cache(maxsize=1 << 10)
def mobius(pairs: QuadraticField, determinant: int = 1) -> Circuit:
    """|v⟩|a⟩|b⟩|c⟩|d⟩ → |(a v + b) / (c v + d)⟩|a⟩|b⟩|c⟩|d⟩, where a d + b c is the given constant D.

    With u = a v + b and t = c v + d, measurements erase v = (d u + b t) / D, and in the end
    1 / t = (a + c u / t) / D. So it costs three products and an inverse. Exchanging a and d undoes it.
    """

    def one_way(backwards: bool) -> Circuit:
        builder = NodeBuilder("Möbius map", pairs.subfield)
        v, a, b, c, d, u, t = (builder.take(pairs.width) for _ in range(7))
        if backwards:
            a, d = d, a
        builder.apply(_affine(pairs), u, v, a, b)
        builder.apply(_affine(pairs), t, v, c, d)
        builder.scale_each(v[:: pairs.subfield.width], determinant)
        builder.apply(_inner_product(pairs), v, d, u, b, t, inverted=True)
        with builder.holding(inverse(pairs), t) as reciprocal:
            builder.apply(multiply(pairs), v, u, reciprocal)
            builder.apply(multiply(pairs), u, v, t, inverted=True)
            builder.apply(mirror(pairs), range(t.start, builder.scratch))
        builder.scale_each(t[:: pairs.subfield.width], determinant)
        builder.apply(_affine(pairs), t, v, c, a, inverted=True)
        return builder.build()

    return paired(one_way(backwards=False), one_way(backwards=True))


@functools.cache
def _inner_product(pairs: QuadraticField) -> Circuit:
    """|0⟩|a⟩|b⟩|c⟩|d⟩ → |a b + c d⟩|a⟩|b⟩|c⟩|d⟩. Its inverse measures."""
    builder = NodeBuilder("inner product", pairs.subfield)
    target, *factors = (builder.take(pairs.width) for _ in range(5))
    builder.apply(multiply_accumulate(pairs), target, *factors[:2])
    builder.apply(multiply_accumulate(pairs), target, *factors[2:])
    return fresh(builder.build(), target)
