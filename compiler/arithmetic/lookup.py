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


def address_width(size: int) -> int:
    return (size - 1).bit_length()


def product_count(size: int) -> int:
    """The ANDs that a table of this size needs if it is not split."""
    return size - 1 - address_width(size)


def lookup(values: ArrayLike, width: int) -> Computation:
    """|a⟩ → values[a] on `width` wires, for every address a below the table's size N.

    Cost: N - 1 - ⌈log2 N⌉ Toffolis, or about 2 √(N · (width + 1)) where that is fewer.
    """
    table = np.asarray(values, np.int64)
    size, places = len(table), address_width(len(table))
    low = min(range(places, -1, -1), key=lambda low: _split_cost(size, low, width))
    coefficients = _polynomial(table).reshape(-1, 2**low)[: -(-size >> low)]
    builder = Builder("lookup", places)
    outputs = np.array(builder.take(width))
    columns = np.array([-1, *builder.include(_products(min(size, 2**low)), range(low))])
    builder.add_rows(_entry_gates(coefficients[:1], columns, outputs)[1])
    if len(coefficients) > 1:
        rows = builder.include(_products(len(coefficients)), range(low, places))
        _add_rows(builder, coefficients[1:], columns, rows, outputs)
    return builder.computation(outputs.tolist())


def xor_lookups(builder: Builder, address: Register, tables: np.ndarray, targets: np.ndarray) -> None:
    """XORs tables[i][address] onto the wires targets[i]. Cost: that of one table, not split."""
    with builder.holding(_products(tables.shape[1]), address) as products:
        for table, wires in zip(tables, targets, strict=True):
            builder.add_rows(_entry_gates(_polynomial(table)[None], np.array([-1, *products]), wires)[1])


def _add_rows(
    builder: Builder, coefficients: np.ndarray, columns: np.ndarray, rows: list[int], outputs: np.ndarray
) -> None:
    """One register holds each row's entry in turn, so that only the change between rows takes CNOTs."""
    entry, picked = np.array(builder.take(len(outputs))), builder.take(len(rows) * len(outputs))
    changes = coefficients ^ np.vstack([np.zeros_like(coefficients[0]), coefficients[:-1]])
    times, gates = _entry_gates(changes, columns, entry)
    owners, places = np.divmod(np.arange(len(picked)), len(outputs))
    ands = gate_rows(Op.AND, np.array(rows)[owners], entry[places], picked)
    builder.add_rows(np.vstack([gates, ands])[np.argsort(np.append(times, owners), kind="stable")])
    builder.add_each(Op.CX, picked, outputs[places])


def _split_cost(size: int, low: int, width: int) -> int:
    rows = -(-size >> low)
    return product_count(min(size, 2**low)) + product_count(rows) + (rows - 1) * width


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
def _products(size: int) -> Computation:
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
