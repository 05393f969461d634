"""Looks a number up in a table of constants.

Each bit of the entry is a polynomial over F_2 in the address bits, so once the products of address
bits exist, it is a parity of them. A long table is split: products of the low bits give each row's
entry, and products of the high bits pick the rows.
"""

import functools

import numpy as np
from numpy.typing import ArrayLike

from ..ir.builder import Builder, Computation, Register, gate_rows
from ..ir.circuit import Op
from .logic import Bit, bits


def address_width(size: int) -> int:
    return (size - 1).bit_length()


def product_count(size: int) -> int:
    """The ANDs that a table of this size needs if it is not split."""
    return size - 1 - address_width(size)


def lookup(values: ArrayLike, width: int) -> Computation:
    """|a⟩ → values[a] on `width` wires, for every address a below the table's size N.

    Cost: N - 1 - ⌈log2 N⌉ Toffolis, or about √(2N · (width + 2)) where that is fewer.
    """
    table = np.asarray(values, np.int64)
    size, places = len(table), address_width(len(table))
    low = min(range(places, -1, -1), key=lambda low: _split_cost(size, low, width))
    coefficients = _polynomial(table).reshape(-1, 2**low)[: -(-size >> low)]
    builder = Builder("lookup", places)
    outputs = np.array(builder.take(width))
    columns = np.array([-1, *builder.include(monomials(min(size, 2**low)), range(low))])
    if len(coefficients) > 1:
        rows = builder.include(monomials(len(coefficients)), range(low, places))
        coefficients[0] ^= _add_rows(builder, coefficients, columns, rows, outputs)
    builder.add_rows(_entry_gates(coefficients[:1], columns, outputs)[1])
    return builder.computation(outputs.tolist())


def parities_for(values: np.ndarray, width: int, products: Register) -> list[Bit]:
    """The bits of values[a], as parities of the wires that hold `monomials` of the address a."""
    terms, coefficients = [1, *bits(products)], _polynomial(values).tolist()
    return [
        sum(term for term, entry in zip(terms, coefficients, strict=False) if entry >> place & 1)
        for place in range(width)
    ]


def xor_lookups(builder: Builder, address: Register, tables: np.ndarray, targets: np.ndarray) -> None:
    """XORs tables[i][address] onto the wires targets[i]. Cost: that of one table, not split."""
    with builder.holding(monomials(tables.shape[1]), address) as products:
        for table, wires in zip(tables, targets, strict=True):
            builder.add_rows(_entry_gates(_polynomial(table)[None], np.array([-1, *products]), wires)[1])


def _add_rows(
    builder: Builder, coefficients: np.ndarray, columns: np.ndarray, rows: list[int], outputs: np.ndarray
) -> np.ndarray:
    """Adds the rows from 1 up, two with each AND, and returns what that leaves to be added to row 0.

    For products x and x' of high bits, with entries y and y', (x + y')(x' + y) = x y + x' y' + x x' + y y'
    (Winograd, "A new algorithm for inner product", 1968). Here x x' is another product, or never set. Two
    registers hold the factors in turn, so that only their changes take CNOTs.
    """
    count, width = len(coefficients), len(outputs)
    masks = np.array([*range(2, count), 1, *[0] * (1 - count % 2)]).reshape(-1, 2)
    entries = np.where(masks[:, :, None] > 0, coefficients[masks], 0)
    factors, before = np.reshape(builder.take(2 * width), (2, width)), np.zeros_like(entries[0])
    for (first, second), after in zip(masks.tolist(), entries, strict=True):
        for change, register in zip(before ^ after, factors, strict=True):
            builder.add_rows(_entry_gates(change[None], columns, register)[1])
        picked, before = builder.take(width), after
        lent = [
            gate_rows(Op.CX, rows[mask - 1], own)
            for mask, own in zip((second, first), factors, strict=True)
            if mask
        ]
        builder.add_rows(np.vstack([*lent, gate_rows(Op.AND, *factors, picked), *lent]))
        builder.add_each(Op.CX, picked, outputs)
        if second and first | second < count:
            builder.add_each(Op.CX, rows[(first | second) - 1], outputs)
    # The Möbius transform is its own inverse, so it also gives a polynomial's values.
    overlaps = (_polynomial(first) & _polynomial(second) for first, second in entries)
    return _polynomial(functools.reduce(np.bitwise_xor, overlaps))


def _split_cost(size: int, low: int, width: int) -> int:
    rows = -(-size >> low)
    return product_count(min(size, 2**low)) + product_count(rows) + rows // 2 * width


def _polynomial(table: np.ndarray) -> np.ndarray:
    """The coefficient of each product, by the Möbius transform. Those past the table's end are not needed."""
    coefficients = np.zeros(2 ** address_width(len(table)), np.int64)
    coefficients[: len(table)] = table
    for place in range(address_width(len(table))):
        halves = coefficients.reshape(-1, 2, 2**place)
        halves[:, 1] ^= halves[:, 0]
    coefficients[len(table) :] = 0
    return coefficients


@functools.cache
def monomials(size: int) -> Computation:
    """For each mask from 1 to size - 1, the product of those address bits."""
    builder = Builder("products", address_width(size))
    wires = {1 << place: place for place in range(builder.width)}
    for mask in range(1, size):
        if mask not in wires:
            (wires[mask],) = builder.take(1)
            builder.add(Op.AND, wires[mask & -mask], wires[mask & mask - 1], wires[mask])
    return builder.computation(wires[mask] for mask in range(1, size))


def _entry_gates(
    coefficients: np.ndarray, products: np.ndarray, targets: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The gates that XOR each row of coefficients onto the targets, and the row that each gate is for."""
    rows, terms, places = np.nonzero(coefficients[:, :, None] >> np.arange(len(targets)) & 1)
    gates = gate_rows(Op.CX, products[terms], targets[places])
    gates[terms == 0] = gate_rows(Op.X, targets[places[terms == 0]])
    return rows, gates
