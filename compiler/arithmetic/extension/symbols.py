"""A builder for circuits on many symbols of GF(2^b). A symbol is given by its first wire."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from ...algebra.extension_field import ExtensionField
from ...ir.builder import Builder
from ...ir.circuit import Circuit, Op
from ..shifts import swap_each_if
from .linear import add_multiple, scale

Symbols = Sequence[int]


class SymbolBuilder(Builder):
    def __init__(self, name: str, field: ExtensionField, width: int = 0) -> None:
        super().__init__(name, width)
        self.field = field

    def part(self, name: str) -> "SymbolBuilder":
        """A builder for a subcircuit on the same wires."""
        return SymbolBuilder(name, self.field, self.scratch)

    def symbols(self, count: int) -> list[int]:
        """Sets aside this many symbols of the scratch space."""
        return list(self.take(count * self.field.width)[:: self.field.width])

    def wires(self, *symbols: int) -> list[int]:
        return [symbol + place for symbol in symbols for place in range(self.field.width)]

    def add_multiples(self, targets: ArrayLike, sources: ArrayLike, constants: ArrayLike) -> None:
        """target += constant · source, for each triple in turn. One value may stand for all."""
        table = np.column_stack(np.broadcast_arrays(targets, sources, constants))
        if len(table := table[table[:, 2] != 0]):
            used, picks = np.unique(table[:, 2], return_inverse=True)
            circuits = [add_multiple(self.field, constant) for constant in used.tolist()]
            self.call_each(circuits, picks, np.zeros(len(table)), table[:, :2], [self.field.width])

    def add_if(self, control: int, target: int, source: int, op: Op = Op.CCX) -> None:
        """target += source where the control wire is set. Cost: b Toffolis."""
        self.add_each(op, control, self.wires(source), self.wires(target))

    def swap_if(self, control: int, firsts: Symbols, seconds: Symbols) -> None:
        """Cost: b Toffolis for each pair."""
        if len(firsts):
            swap_each_if(self, self.field.width, control, np.array(firsts), np.array(seconds))


def symbol_map(name: str, field: ExtensionField, matrix: np.ndarray) -> Circuit:
    """|v⟩ → |matrix · v⟩, for an invertible n x n matrix. Cost: about n² constant multiples."""
    builder, rows = SymbolBuilder(name, field), np.array(matrix, np.int64)
    symbols, steps = np.array(builder.symbols(len(rows))), []

    def add_rows(targets: np.ndarray, source: int, constants: np.ndarray) -> None:
        rows[targets] = field.multiply_add(constants[:, None], rows[source], rows[targets])
        steps.append((symbols[targets], symbols[source], constants))

    for column in range(len(rows)):
        if not rows[column, column]:
            add_rows(
                np.array([column]), column + int(np.flatnonzero(rows[column:, column])[0]), np.ones(1, int)
            )
        others = np.delete(np.arange(len(rows)), column)
        add_rows(others, column, field.divide(rows[others, column], rows[column, column]))
    for symbol, constant in zip(symbols.tolist(), rows.diagonal().tolist(), strict=True):
        builder.apply(scale(field, constant), builder.wires(symbol))
    for step in reversed(steps):
        builder.add_multiples(*step)
    return builder.build()
