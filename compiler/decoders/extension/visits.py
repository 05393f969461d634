"""Visits every point with a locator and a value polynomial.

Evaluating the two takes only CNOTs, so a point costs the b - 1 Toffolis that test for a root.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arithmetic import integers
from ...arithmetic.extension.evaluation import values_at
from ...arithmetic.extension.symbols import SymbolBuilder, Symbols
from ...ir.builder import Builder
from ...ir.circuit import Op


@dataclass(frozen=True)
class Visit:
    """The error at `position` is `matrix` times the bits on `value` where `root` is set, and otherwise 0."""

    position: int
    root: int
    value: np.ndarray
    matrix: np.ndarray

    def repay(self, builder: Builder, mask: np.ndarray, mark: int) -> None:
        """Adds the sign (-1)^(mask · bits of y + mark · [y ≠ 0]), for these classical wires."""
        rows, columns = np.nonzero(self.matrix)
        builder.add_each(Op.CZ_IF, mask[rows], self.root, self.value[columns])
        builder.add(Op.Z_IF, mark, self.root)


def visits(
    builder: SymbolBuilder,
    locator: Symbols,
    values: Symbols,
    positions: np.ndarray,
    arguments: np.ndarray,
    scales: np.ndarray,
) -> Iterator[Visit]:
    """A position is in error if its argument is a root, by its scale times the value polynomial there.

    The gates that the caller adds before it asks for the next visit run at this one.
    """
    field = builder.field
    for index, (tested, value) in values_at(builder, (locator, values), arguments):
        matrix = field.multiplication_matrices(scales[index])
        with builder.holding(integers.is_zero(field.width), range(tested, tested + field.width)) as (root,):
            yield Visit(int(positions[index]), root, value + np.arange(field.width), matrix)
