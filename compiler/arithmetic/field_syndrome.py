"""Computes the syndrome Bᵀy over an odd prime field. Symbol i of the error starts at wire i · k."""

import numpy as np

from ..code import Code
from ..frozen import frozen_array
from ..ir.builder import Builder
from ..ir.circuit import Circuit
from . import field
from .combinations import add_combination, batch_size
from .lookup import xor_lookups
from .syndrome import Syndrome

_MOST_TRIES, _TRY_BUDGET = 16, 1e7  # choices of the kept rows, and multiplications to spend on them


def field_syndrome_in_register(code: Code) -> tuple[Circuit, Syndrome]:
    """|y⟩|0⟩ → |y⟩|Bᵀy⟩."""
    k = field.symbol_width(code.p)
    builder = Builder("syndrome", code.length * k)
    wires = builder.take(code.rows.shape[1] * k)
    for target, column in zip(wires[::k], code.rows.T, strict=True):
        add_combination(builder, code.p, target, k * np.arange(code.length), column)
    return builder.build(), Syndrome(tuple(wires), code.rows.T)


def field_syndrome_in_place(code: Code, degree: int, rng: np.random.Generator) -> tuple[Circuit, Syndrome]:
    """Every other row is a combination of rank(B) kept ones, so its symbol is added onto theirs."""
    p, k = code.p, field.symbol_width(code.p)
    checks, kept = _sparse_choice_of_rows(code, rng)
    added = np.setdiff1d(np.arange(code.length), kept)
    builder, wires = Builder("syndrome", code.length * k), k * kept[:, None] + np.arange(k)
    if degree == 1 and batch_size(p) == 1:
        # Where the one error is, every other symbol is 0, so adding onto it is an XOR.
        for position in added.tolist():
            tables = checks[:, position, None] * np.arange(p) % p
            xor_lookups(builder, range(position * k, position * k + k), tables, wires)
    elif degree:
        for position, check in zip(kept.tolist(), checks, strict=True):
            add_combination(builder, p, position * k, added * k, check[added])
    return builder.build(), Syndrome(
        tuple(wires.ravel().tolist()), frozen_array(checks, field.symbol_type(p))
    )


def _sparse_choice_of_rows(code: Code, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Checks that each hold one kept position with the coefficient 1, and those positions."""
    if code.rank == code.length:
        return np.eye(code.length, dtype=np.int64), np.arange(code.length)
    options = []
    for _ in range(int(np.clip(_TRY_BUDGET / (code.rows.size * code.rank), 1, _MOST_TRIES))):
        order = rng.permutation(code.length)
        checks, pivots = field.row_reduce(code.rows[order].T, code.p)
        options.append((checks[:, np.argsort(order)], order[pivots]))
    return min(options, key=lambda option: np.count_nonzero(option[0]))
