"""F_2 as gates: a symbol is one wire, addition is a CNOT, and the Fourier transform is a Hadamard."""

from collections.abc import Sequence

import numpy as np

from ..arithmetic import syndrome
from ..arithmetic.syndrome import Syndrome, SyndromeForm
from ..codes.code import Code
from ..codes.reed_muller import ReedMuller, butterflies
from ..frozen import frozen_array
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from .base import FieldGates


class BinaryGates(FieldGates):
    def error_values(self, accepts: np.ndarray) -> Circuit:
        """|y⟩ → (-1)^(v · y) |y⟩ for the targets v."""
        builder = Builder("phases")
        builder.add_each(Op.Z, np.flatnonzero(accepts[:, 1]))
        return builder.build()

    def syndrome_in_register(self, code: Code) -> tuple[Circuit, Syndrome]:
        return syndrome.syndrome_in_register(code, code.length)

    def syndrome_in_place(
        self, code: Code, degree: int, form: SyndromeForm, rng: np.random.Generator, trial: int
    ) -> tuple[Circuit, Syndrome]:
        if form == "any":
            ways = syndrome.syndromes_in_place(code, rng)
            return ways[trial % len(ways)]
        if form == "power-sums" and isinstance(code.structure, ReedMuller):
            return _high_coefficients(code.structure)
        return syndrome.syndrome_by_columns(code, rng)

    def add_combination(
        self, builder: Builder, target: int, sources: Sequence[int], constants: np.ndarray
    ) -> None:
        builder.add_each(Op.CX, np.compress(constants, sources), target)

    def add_inverse_fourier(self, builder: Builder, wires: Sequence[int]) -> None:
        builder.add_each(Op.H, wires)


def _high_coefficients(structure: ReedMuller) -> tuple[Circuit, Syndrome]:
    """The syndrome of a Reed–Muller code, by the Möbius transform. Cost: under m log2 m CNOTs."""
    builder, wire_of = Builder("syndrome", len(structure.points)), np.argsort(structure.points)
    # The second pass gives the error's own bits back at the points of low weight.
    for points in (range(len(wire_of)), structure.monomials):
        builder.add_each(Op.CX, *wire_of[np.array(list(butterflies(points)), int).reshape(-1, 2).T])
    wires = (wire for wire, point in enumerate(structure.points) if point.bit_count() > structure.order)
    return builder.build(), Syndrome(tuple(wires), frozen_array(structure.checks(), np.uint8))
