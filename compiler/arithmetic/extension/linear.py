"""Maps over GF(2^b) that are linear over F_2, and so take only CNOTs."""

import functools

import numpy as np

from ...algebra import gf2
from ...algebra.extension_field import ExtensionField
from ...ir.builder import Builder, Register
from ...ir.circuit import Circuit, Op


def elimination(matrix: np.ndarray) -> list[tuple[int, int]]:
    """The (source, target) of row additions that take an invertible matrix over F_2 to the identity.

    Those that remove the most ones come first, and Gauss's method does the rest.
    """
    shortened, additions = gf2.shorten(matrix)
    rows = gf2.as_integers(shortened)
    for column in range(len(rows)):
        if not rows[column] >> column & 1:
            holders = (row for row in range(column, len(rows)) if rows[row] >> column & 1)
            source = min(holders, key=lambda row: (rows[row] ^ rows[column]).bit_count())
            rows[column] ^= rows[source]
            additions.append((source, column))
        for target, row in enumerate(rows):
            if target != column and row >> column & 1:
                rows[target] ^= rows[column]
                additions.append((column, target))
    return additions


def in_place(name: str, matrix: np.ndarray) -> Circuit:
    """|v⟩ → |matrix · v⟩, for an invertible matrix over F_2. Cost: at most about b² / 2 CNOTs."""
    builder = Builder(name, len(matrix))
    builder.add_each(Op.CX, *np.array(elimination(matrix)[::-1], int).reshape(-1, 2).T)
    return builder.build()


def add_image(builder: Builder, target: Register, source: Register, matrix: np.ndarray) -> None:
    """target ^= matrix · source. Cost: a CNOT for each 1 in the matrix."""
    rows, columns = np.nonzero(matrix)
    builder.add_each(Op.CX, np.array(source)[columns], np.array(target)[rows])


def matrix_of(images: np.ndarray, width: int) -> np.ndarray:
    """The matrix whose columns are the bits of these integers."""
    return np.asarray(np.asarray(images) >> np.arange(width)[:, None] & 1, np.uint8)


def frobenius(field: ExtensionField, count: int) -> np.ndarray:
    """The matrix of a → a^(2^count)."""
    images = 1 << np.arange(field.width)
    for _ in range(count):
        images = field.multiply(images, images)
    return matrix_of(images, field.width)


@functools.lru_cache(maxsize=1 << 16)
def add_multiple(field: ExtensionField, constant: int) -> Circuit:
    """|t⟩|a⟩ → |t + constant · a⟩|a⟩."""
    width = field.width
    builder = Builder("add multiple", 2 * width)
    add_image(builder, range(width), range(width, 2 * width), field.multiplication_matrices(constant))
    return builder.build()


@functools.lru_cache(maxsize=1 << 10)
def scale(field: ExtensionField, constant: int) -> Circuit:
    """|a⟩ → |constant · a⟩, for a constant that is not 0."""
    return in_place("scale", field.multiplication_matrices(constant))
