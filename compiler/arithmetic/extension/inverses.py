"""Inverses in GF(2^b), through the norm to a subfield where there is one. That of 0 is taken to be 0."""

import functools

import numpy as np

from ...algebra import gf2
from ...algebra.extension_field import ExtensionField, first_irreducible
from ...algebra.quadratic_field import QuadraticField
from ...ir.builder import Builder, Computation, Register
from ...ir.circuit import Circuit, Op
from ..lookup import lookup
from .linear import add_image, frobenius, in_place, matrix_of
from .products import multiply

_WIDEST_TABLE = 5  # bits, up to which an inverse of odd width is cheapest from a table


@functools.cache
def inverse(field: ExtensionField | QuadraticField) -> Computation:
    """|a⟩ → 1 / a. Cost: 67 Toffolis at b = 12 and 193 for a pair, and none to undo."""
    if isinstance(field, QuadraticField):
        return _inverse_by_norm(field)
    if field.width == 2:
        builder = Builder("inverse", 2)
        add_image(builder, builder.take(2), range(2), frobenius(field, 1))
        return builder.computation(range(2, 4))
    if field.width % 2 == 0:
        return _inverse_in_tower(field)
    if field.width <= _WIDEST_TABLE:
        return lookup(field.inverse(np.arange(field.order)), field.width)
    return _inverse_by_powers(field)


@functools.cache
def invert(field: QuadraticField) -> Circuit:
    """|a⟩ → |1 / a⟩, in place. Cost: that of `inverse` and of `mirror`."""
    builder = Builder("invert", field.width)
    with builder.holding(inverse(field), range(field.width)):
        builder.apply(mirror(field), range(builder.scratch))
    return builder.build()


@functools.cache
def mirror(field: ExtensionField | QuadraticField) -> Circuit:
    """From the wires that `inverse` leaves for a to those that it leaves for 1 / a.

    The norm of 1 / a is one over that of a, so each level of the tower only exchanges its input and its
    result. Cost: the inverse in the last subfield, which is 4 Toffolis at b = 12.
    """
    width, computation = field.width, inverse(field)
    builder, symbol, result = Builder("mirror", computation.kept), range(width), computation.outputs
    if isinstance(field, QuadraticField):
        builder.apply(mirror(field.subfield), range(2 * width, computation.kept))
    elif width % 2 == 0 and width > 2:
        builder.apply(mirror(_tower(field)[0].subfield), range(2 * width, computation.kept))
    elif width > 2:
        other = builder.take(width)
        builder.add_each(Op.CX, result, other)
        builder.apply(computation.circuit, range(computation.kept), inverted=True)
        _swap(builder, symbol, other)
        builder.apply(computation.circuit, range(computation.kept))
        builder.add_each(Op.CX, result, other)
        return builder.build()
    _swap(builder, symbol, result)
    return builder.build()


def _swap(builder: Builder, first: Register, second: Register) -> None:
    for source, target in ((first, second), (second, first), (first, second)):
        builder.add_each(Op.CX, source, target)


def _inverse_by_norm(field: QuadraticField) -> Computation:
    """For a = u + v γ with γ² = γ + ν, it is (u + v + v γ) / N.

    The norm N = u² + u v + ν v² lies in the subfield. Cost: three products there, and its inverse.
    """
    subfield, builder = field.subfield, Builder("inverse", 0)
    low, high, low_result, high_result, norm = (builder.take(subfield.width) for _ in range(5))
    squares = frobenius(subfield, 1)
    builder.apply(multiply(subfield), norm, low, high)
    add_image(builder, norm, low, squares)
    add_image(builder, norm, high, gf2.multiply(subfield.multiplication_matrices(field.twist), squares))
    reciprocal = builder.include(inverse(subfield), norm)
    builder.apply(multiply(subfield), low_result, low, reciprocal)
    builder.apply(multiply(subfield), high_result, high, reciprocal)
    builder.add_each(Op.CX, high_result, low_result)
    return builder.computation([*low_result, *high_result])


def _inverse_in_tower(field: ExtensionField) -> Computation:
    builder, symbol = Builder("inverse", field.width), range(field.width)
    pairs, from_pairs = _tower(field)
    builder.apply(from_pairs, symbol, inverted=True)
    result = builder.include(inverse(pairs), symbol)
    builder.apply(from_pairs, symbol)
    builder.apply(from_pairs, result)
    return builder.computation(result)


@functools.cache
def _tower(field: ExtensionField) -> tuple[QuadraticField, Circuit]:
    """The same field as pairs over its subfield, and the CNOTs that take a pair to the field's own basis."""
    subfield = ExtensionField.of(first_irreducible(field.width // 2))
    elements = np.arange(field.order)
    values = np.zeros(field.order, np.int64)
    for place in reversed(range(subfield.width + 1)):
        values = field.multiply_add(values, elements, subfield.modulus >> place & 1)
    powers = field.powers(np.flatnonzero(values == 0)[:1], subfield.width)[0]
    inside = field.dot(matrix_of(np.arange(subfield.order), subfield.width).T, powers)
    twists = field.multiply_add(elements, elements, elements)
    gamma = int(np.flatnonzero(np.isin(twists, inside) & ~np.isin(elements, inside))[0])
    basis = matrix_of(np.append(powers, field.multiply(powers, gamma)), field.width)
    return QuadraticField(subfield, inside.tolist().index(twists[gamma])), in_place("basis", basis)


def _inverse_by_powers(field: ExtensionField) -> Computation:
    """The square of a^(2^(b - 1) - 1), by the chain of Itoh and Tsujii. Cost: at most 2 log2 b products."""
    width = field.width
    builder, symbol = Builder("inverse", width), range(width)
    power, ones = symbol, 1  # `power` holds a^(2^ones - 1)

    def extended(by: range, count: int) -> range:
        product, raised = builder.take(width), builder.take(width)
        add_image(builder, raised, power, frobenius(field, count))
        builder.apply(multiply(field), product, raised, by)
        add_image(builder, raised, power, frobenius(field, count))
        builder.scratch = raised.start
        return product

    for place in reversed(range((width - 1).bit_length() - 1)):
        power, ones = extended(power, ones), 2 * ones
        if width - 1 >> place & 1:
            power, ones = extended(symbol, 1), ones + 1
    builder.apply(in_place("square", frobenius(field, 1)), power)
    return builder.computation(power)
