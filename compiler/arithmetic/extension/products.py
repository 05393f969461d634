"""Products in GF(2^b). A symbol is b wires, which hold its coefficients, the lowest first."""

import functools

import numpy as np

from ...algebra.extension_field import ExtensionField
from ...algebra.quadratic_field import QuadraticField
from ...ir.builder import Builder
from ...ir.circuit import Circuit, Op
from ...ir.measured import fresh
from .linear import elimination
from .rank import decomposition


@functools.cache
def multiply_accumulate(field: ExtensionField | QuadraticField) -> Circuit:
    """|t⟩|a⟩|b⟩ → |t + a b⟩|a⟩|b⟩. Cost: a Toffoli for each term of `decomposition`, and no ancilla.

    A term needs its form on one wire of each factor, and its weight as one wire of t. The three registers
    stay in the basis that the last term left, and the next term is the one that is nearest to it.
    """
    width, builder = field.width, Builder("multiply-accumulate", 3 * field.width)
    # Below the terms that are left comes the identity, which keeps track of the way back.
    tables = [np.vstack([table, np.eye(width, dtype=np.uint8)]) for table in decomposition(field)]
    while len(tables[0]) > width:
        term = int((2 * tables[0][:-width].sum(axis=1) + tables[1][:-width].sum(axis=1)).argmin())
        (factor, factor_steps), (target, target_steps) = (_isolate(table, term) for table in tables)
        _change_bases(builder, width, factor_steps, target_steps)
        builder.add(Op.CCX, width + factor, 2 * width + factor, target)
        tables = [np.delete(table, term, axis=0) for table in tables]
    _change_bases(builder, width, *(elimination(table.T) for table in tables))
    return builder.build()


def _isolate(table: np.ndarray, row: int) -> tuple[int, list[tuple[int, int]]]:
    """Adds one column onto others until the row has a single 1. Returns that column, and the additions."""
    members = np.flatnonzero(table[row])
    pivot = int(min(members, key=lambda column: (table[:, members] ^ table[:, [column]]).sum()))
    others = members[members != pivot]
    table[:, others] ^= table[:, [pivot]]
    return pivot, [(pivot, other) for other in others.tolist()]


def _change_bases(
    builder: Builder, width: int, factor_steps: list[tuple[int, int]], target_steps: list[tuple[int, int]]
) -> None:
    """Forms change against the wires, and weights with them."""
    for source, target in factor_steps:
        builder.add(Op.CX, width + target, width + source)
        builder.add(Op.CX, 2 * width + target, 2 * width + source)
    for source, target in target_steps:
        builder.add(Op.CX, source, target)


@functools.cache
def multiply(field: ExtensionField | QuadraticField) -> Circuit:
    """|0⟩|a⟩|b⟩ → |a b⟩|a⟩|b⟩. Its inverse measures, and takes no Toffoli."""
    return fresh(multiply_accumulate(field), range(field.width))
