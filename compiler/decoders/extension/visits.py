"""Visits every point with a locator and a value polynomial.

Evaluating the two takes only CNOTs, so a point costs the b - 1 Toffolis that test for a root.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arithmetic import integers
from ...arithmetic.extension.evaluation import Evaluation, cheapest_places, cosets_of
from ...arithmetic.extension.symbols import SymbolBuilder, Symbols
from ...ir.builder import Builder
from ...ir.circuit import Circuit, Op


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
    field, polynomials = builder.field, (locator, values)
    places = cheapest_places(arguments, min(map(len, polynomials)))
    evaluations = [Evaluation(field, len(polynomial), places) for polynomial in polynomials]
    registers = [builder.wires(*polynomial) for polynomial in polynomials]

    @contextlib.contextmanager
    def applied(circuits: list[Circuit]) -> Iterator[None]:
        for circuit, register in zip(circuits, registers, strict=True):
            builder.apply(circuit, register)
        yield
        for circuit, register in zip(circuits, registers, strict=True):
            builder.apply(circuit, register, inverted=True)

    with applied([evaluation.basis for evaluation in evaluations]):
        for first, members in cosets_of(arguments, places).items():
            with applied([evaluation.coset(first) for evaluation in evaluations]):
                for index in members:
                    slot, matrix = arguments[index] - first, field.multiplication_matrices(scales[index])
                    tested = range(locator[slot], locator[slot] + field.width)
                    with builder.holding(integers.is_zero(field.width), tested) as (root,):
                        yield Visit(
                            int(positions[index]), root, values[slot] + np.arange(field.width), matrix
                        )
