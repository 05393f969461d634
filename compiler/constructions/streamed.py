"""The construction that never holds the error (after Khattar et al., arXiv:2510.10967).

Each symbol of the error is made in one reused register, added to the syndrome, and measured in the X basis,
as is the flag that chose its position. The results give every error a known sign, which the decoder repays.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arithmetic.syndrome import Syndrome
from ..decoders.base import BaseDecoder
from ..dicke.draws import Draws, add_draw, plan_draws
from ..dicke.gradient import phase_gradient
from ..field_gates.base import StreamingGates
from ..field_gates.choice import gates_of
from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op
from ..program import Program
from .base import Construction
from .decoding import Decoding, Ending

# If the program allows failures, 1 shot in 1,000 may go wrong. More for crowded groups would save little.
_MOST_CROWDED = 1e-5
MOST_DECODER_FAILURES = 1e-3 - _MOST_CROWDED
_ROUNDING_SHARE = 0.25  # of `precision`, which rounding the flags' angles may add


def can_stream(program: Program) -> bool:
    code = program.code
    has_decoder = program.degree > 0 and code.variables < code.length
    return isinstance(gates_of(code.field), StreamingGates) and code.points is not None and has_decoder


@dataclass(frozen=True, eq=False)
class Streamed(Construction):
    """The classical registers `mask` and `marks` come first, then the syndrome, and then the counts.

    The stage "dicke" prepares only the counts. The stage "stream" does the rest of it, with the values and
    the syndrome, one position at a time. If it `keeps` positions, those that the field allows are made on the
    syndrome's own wires and never measured, so the decoder owes them nothing.
    """

    keeps: bool = False

    follows_device = False

    @cached_property
    def gates(self) -> StreamingGates:
        gates = gates_of(self.program.code.field)
        assert isinstance(gates, StreamingGates)
        return gates

    @property
    def error_wires(self) -> int:
        return 0

    def dicke(self, distances: np.ndarray | None = None) -> list[Circuit]:
        builder, counts = self._builder("dicke"), self._draws.counts
        builder.apply(counts, builder.take(counts.width))
        return [builder.build()]

    def phases(self, decoding: Decoding) -> list[Circuit]:
        return []

    def decoding(self, decoder: BaseDecoder, trial: int) -> Decoding:
        compute, syndrome = self._compute_syndrome(decoder, trial)
        builder = self._builder("decoder")
        code, degree = self.program.code, self.program.degree
        rate = decoder.narrow_failure_rate(code, degree) if self.program.allow_failures else None
        if self._kept:
            repay, rate = decoder.sign_circuit_without(code, degree, self._kept), 0.0
        elif rate is None or rate > MOST_DECODER_FAILURES:
            repay, rate = decoder.sign_circuit(code, degree), 0.0
        else:
            repay = decoder.narrow_sign_circuit(code, degree)
        builder.call(repay)
        ending, rate = Ending(syndrome.measured_wires), rate + self._draws.dropped
        return Decoding(decoder.name, compute, builder.build(), syndrome, ending, rate, self._kept)

    def check(self, decoding: Decoding) -> None:
        """No stage here takes an error as its input. Validation follows paths through the whole instead."""

    def _compute_syndrome(self, decoder: BaseDecoder, trial: int) -> tuple[Circuit, Syndrome]:
        code, draws, builder = self.program.code, self._draws, self._builder("stream")
        width = draws.gradient_width(self._rounding)
        counters, gradient, (flag,) = map(builder.take, (draws.counts.width + draws.group_wires, width, 1))
        catalyst = phase_gradient(width, draws.turns)
        builder.apply(catalyst, gradient)
        with self.gates.making_values(builder, self.program.accepts) as make_value:
            stream = self.gates.stream_the_rest if self._kept else self.gates.stream_power_sums
            symbols = zip(stream(builder, code, self._sums), draws.each, strict=True)
            for index, ((position, symbol), draw) in enumerate(symbols):
                wire = symbol[0] if index < len(self._kept) else flag
                add_draw(builder, draw, wire, counters, gradient)
                make_value(position, wire, symbol)
                if wire == flag:
                    builder.add(Op.RECORD, flag, code.wires + position)
        builder.apply(catalyst, gradient, inverted=True)
        return builder.build(), Syndrome(tuple(self._sums), code.rows.T)

    def _registers(self, decoding: Decoding) -> dict[str, Sequence[int]]:
        mask, counts = range(self.program.code.wires), self._sums.stop + self._draws.counts.width
        return {
            "mask": mask,
            "marks": range(mask.stop, self._sums.start),
            "syndrome": self._sums,
            "counts": range(self._sums.stop, counts),
            "group_counts": range(counts, counts + self._draws.group_wires),
        }

    def _builder(self, name: str) -> Builder:
        builder = Builder(name, self._sums.stop)
        builder.bits = self._sums.start
        return builder

    def fourier(self, decoding: Decoding) -> list[Circuit]:
        builder = self._builder("fourier")
        self.gates.add_inverse_fourier(builder, self._sums)
        return [builder.build()]

    @property
    def _sums(self) -> range:
        code = self.program.code
        return range(code.wires + code.length, code.wires + code.length + code.variables * code.field.width)

    @property
    def _rounding(self) -> float:
        return _ROUNDING_SHARE * self.options.precision

    @cached_property
    def _kept(self) -> tuple[int, ...]:
        return tuple(self.gates.kept_positions(self.program.code)) if self.keeps else ()

    @cached_property
    def _draws(self) -> Draws:
        order = self.gates.streaming_order(self.program.code)
        return plan_draws(
            self.program, order, self._rounding, _MOST_CROWDED if self.program.allow_failures else 0.0
        )
