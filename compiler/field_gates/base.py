"""What a field is as gates. A construction uses these, and so holds no case for any field."""

import abc
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from ..algebra.field import Field
from ..arithmetic.syndrome import Syndrome, SyndromeForm
from ..codes.code import Code
from ..ir.builder import Builder
from ..ir.circuit import Circuit

# Given a position, its flag's wire and the clean wires of a symbol, it adds the gates that make the value.
ValueMaker = Callable[[int, int, range], None]


@dataclass(frozen=True)
class FieldGates(abc.ABC):
    """Symbol i of the error is on the `field.width` wires from i · width, least significant first."""

    field: Field

    @abc.abstractmethod
    def error_values(self, accepts: np.ndarray) -> Circuit:
        """The paper's G_i on each symbol: |0⟩ stays, and |1⟩ → Σ_a χ̃_i(a) |a⟩, for `field.spectrum`."""

    @abc.abstractmethod
    def syndrome_in_register(self, code: Code) -> tuple[Circuit, Syndrome]:
        """|y⟩|0⟩ → |y⟩|Bᵀy⟩."""

    @abc.abstractmethod
    def syndrome_in_place(
        self, code: Code, degree: int, form: SyndromeForm, rng: np.random.Generator, trial: int
    ) -> tuple[Circuit, Syndrome]:
        """Leaves the syndrome on the wires of rank(B) symbols, for errors of weight at most `degree`."""

    @abc.abstractmethod
    def add_combination(
        self, builder: Builder, target: int, sources: Sequence[int], constants: np.ndarray
    ) -> None:
        """target += Σ constants[i] · sources[i], where each symbol is given by its first wire."""

    @abc.abstractmethod
    def add_inverse_fourier(self, builder: Builder, wires: Sequence[int]) -> None:
        """The inverse Fourier transform on each of the symbols that `wires` hold."""


class StreamingGates(FieldGates):
    """Those of a field with Reed–Solomon codes, whose error can be made and measured a symbol at a time."""

    has_clifford_sums: ClassVar[bool]  # whether sums and constant multiples take no Toffolis

    @abc.abstractmethod
    def making_values(self, builder: Builder, accepts: np.ndarray) -> AbstractContextManager[ValueMaker]:
        """Holds what all positions share. The maker leaves |0⟩|0⟩, and takes |1⟩|0⟩ to |1⟩ Σ_a χ̃_i(a) |a⟩."""

    @abc.abstractmethod
    def streaming_order(self, code: Code) -> list[int]:
        """The positions, in the order that `stream_power_sums` gives them."""

    @abc.abstractmethod
    def stream_power_sums(self, builder: Builder, code: Code, sums: range) -> Iterator[tuple[int, range]]:
        """Each position, and the clean wires on which the caller makes its symbol before asking for the next.

        The symbol is added to the power sums, which start in 0. It is then measured in the X basis, into the
        classical bits from position · width.
        """

    def kept_positions(self, code: Code) -> list[int]:
        """The first few of `streaming_order`, whose symbols can become the power sums in place.

        The value maker must then allow the flag to be the symbol's own lowest wire.
        """
        return []

    def stream_the_rest(self, builder: Builder, code: Code, sums: range) -> Iterator[tuple[int, range]]:
        """As `stream_power_sums`, but the symbols of `kept_positions` are on `sums`, and are not measured."""
        return self.stream_power_sums(builder, code, sums)
