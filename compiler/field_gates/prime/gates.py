"""An odd prime field as gates. docs/prime-fields.md gives their costs."""

import contextlib
from collections.abc import Iterator, Sequence

import numpy as np

from ...arithmetic.prime.combinations import add_combination
from ...arithmetic.prime.power_sums import (
    kept_positions,
    power_sums_in_place,
    stream_power_sums,
    streaming_order,
)
from ...arithmetic.syndrome import Syndrome, SyndromeForm
from ...codes.code import Code
from ...ir.builder import Builder
from ...ir.circuit import Circuit, Op
from ..base import StreamingGates, ValueMaker
from .fourier import fourier_transform
from .syndrome import field_syndrome_in_place, field_syndrome_in_register
from .values import adding_values, error_values


class PrimeGates(StreamingGates):
    has_clifford_sums = False

    def error_values(self, accepts: np.ndarray) -> Circuit:
        return error_values(accepts)

    def syndrome_in_register(self, code: Code) -> tuple[Circuit, Syndrome]:
        return field_syndrome_in_register(code)

    def syndrome_in_place(
        self, code: Code, degree: int, form: SyndromeForm, rng: np.random.Generator, trial: int
    ) -> tuple[Circuit, Syndrome]:
        has_decoder = degree > 0 and code.rank < code.length
        if form == "power-sums" and has_decoder:
            return power_sums_in_place(code)
        return field_syndrome_in_place(code, degree, rng)

    def add_combination(
        self, builder: Builder, target: int, sources: Sequence[int], constants: np.ndarray
    ) -> None:
        add_combination(builder, self.field.order, target, sources, constants)

    def add_inverse_fourier(self, builder: Builder, wires: Sequence[int]) -> None:
        transform = fourier_transform(self.field.order)
        with builder.holding(transform.helper) as helper:
            for symbol in np.reshape(wires, (-1, self.field.width)).tolist():
                builder.apply(transform.circuit, symbol, helper, inverted=True)

    @contextlib.contextmanager
    def making_values(self, builder: Builder, accepts: np.ndarray) -> Iterator[ValueMaker]:
        with adding_values(builder, accepts, dense=False) as add_values:

            def make(position: int, flag: int, symbol: range) -> None:
                if flag != symbol[0]:
                    builder.add(Op.CX, flag, symbol[0])
                add_values(position, symbol)

            yield make

    def streaming_order(self, code: Code) -> list[int]:
        return streaming_order(code)

    def stream_power_sums(self, builder: Builder, code: Code, sums: range) -> Iterator[tuple[int, range]]:
        return stream_power_sums(builder, code, sums, keeps=False)

    def kept_positions(self, code: Code) -> list[int]:
        return kept_positions(code)

    def stream_the_rest(self, builder: Builder, code: Code, sums: range) -> Iterator[tuple[int, range]]:
        return stream_power_sums(builder, code, sums, keeps=True)
