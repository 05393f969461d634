"""What a construction is: one way to write a program as a logical circuit."""

import abc
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from ..arithmetic.syndrome import Syndrome
from ..decoders.base import BaseDecoder, DecodingTask
from ..field_gates.base import FieldGates
from ..field_gates.choice import gates_of
from ..ir.builder import Builder
from ..ir.circuit import Circuit
from ..options import Options
from ..program import Program
from .decoding import Decoding, Ending, check_decoding

# In the order that they run. Each is a method of `Construction`, and a pass.
STAGES = ("dicke", "phases", "syndrome", "decoder", "fourier")


@dataclass(frozen=True, eq=False)
class Construction(abc.ABC):
    """A program's registers, stages and readout. A stage is a list of circuits, which the report names.

    Any error register is on the first wires. The methods here are those of max-LINSAT, and a
    subclass gives the Dicke stage and the syndrome.
    """

    program: Program
    options: Options

    follows_device: ClassVar[bool]  # whether `dicke` takes its shape from the distances on a device

    @cached_property
    def gates(self) -> FieldGates:
        return gates_of(self.program.code.field)

    @property
    def error_wires(self) -> int:
        return self.program.code.wires

    def check(self, decoding: Decoding) -> None:
        """Raises ValueError if a quick run of the syndrome and the decoder shows them to be wrong."""
        check_decoding(self.program, decoding)

    def stage(self, name: str, decoding: Decoding, distances: np.ndarray | None = None) -> list[Circuit]:
        """One of `STAGES`. Only the first depends on the device, and only the others on the decoding."""
        return self.dicke(distances) if name == STAGES[0] else getattr(self, name)(decoding)

    @abc.abstractmethod
    def dicke(self, distances: np.ndarray | None = None) -> list[Circuit]:
        """Prepares the superposition of the errors' positions, on each symbol's lowest wire."""

    def phases(self, decoding: Decoding) -> list[Circuit]:
        """Gives each error the sign, or the values, that the targets ask for."""
        return [self._error_values]

    def syndrome(self, decoding: Decoding) -> list[Circuit]:
        return [*decoding.ending.opening, decoding.compute]

    def decoder(self, decoding: Decoding) -> list[Circuit]:
        return [decoding.clear]

    def fourier(self, decoding: Decoding) -> list[Circuit]:
        """Turns the superposition of syndromes into the output."""
        # After a failure the error's wires are not 0, so they cannot be lent as ancillas.
        doubtful = self.error_wires if self.program.fallible and not self.program.code.field.is_binary else 0
        builder = Builder("fourier", max(doubtful, max(decoding.syndrome.wires) + 1))
        self.gates.add_inverse_fourier(builder, decoding.syndrome.wires)
        return [builder.build()]

    def decoding(self, decoder: BaseDecoder, trial: int) -> Decoding:
        """A syndrome in the form that the decoder wants, and its circuit. Trials differ in their searches."""
        code, degree = self.program.code, self.program.degree
        compute, syndrome = self._compute_syndrome(decoder, trial)
        error_wires = tuple(sorted(set(range(code.wires)) - set(syndrome.wires)))
        # A decoder that may fail has to flag its misses, even with nothing to clear.
        if degree and (error_wires or decoder.may_fail):
            task = DecodingTask(code, degree, syndrome, error_wires, self.options, trial)
            clear, syndrome = decoder.circuit(task)
        else:
            clear = Builder("decoder").build()
        return Decoding(decoder.name, compute, clear, syndrome, self._ending(syndrome, clear, trial))

    def readout(self, decoding: Decoding) -> np.ndarray:
        """The matrix that takes the measured z to an assignment x, over the prime subfield.

        The Fourier transform on symbols that hold checks · y gives the z for which Bx = checksᵀ z.
        """
        code, checks = self.program.code, decoding.syndrome.checks
        if np.array_equal(checks, code.rows.T):
            return code.field.readout(np.eye(code.variables, dtype=np.uint8))
        return code.field.readout(code.field.solve(code.rows, checks.T))

    def registers(self, decoding: Decoding, width: int) -> dict[str, tuple[int, ...]]:
        """A name for each of `width` wires. One that is used twice keeps the name of its first use."""
        named = {
            "error": range(self.error_wires),
            **self._registers(decoding),
            "ancilla": range(width),
        }
        free = set(range(width))
        registers = {}
        for name, wires in named.items():
            if own := tuple(wire for wire in wires if wire in free):
                registers[name] = own
                free.difference_update(own)
        return registers

    def permuting_stages(self, decoding: Decoding, stages: Sequence[Circuit]) -> list[Circuit]:
        """Of the stages built so far, those that take each error to its syndrome with classical gates."""
        # A user's own decoder may give its circuit any name.
        return [stage for stage in stages if stage.name in ("syndrome", "decoder") or stage is decoding.clear]

    @abc.abstractmethod
    def _compute_syndrome(self, decoder: BaseDecoder, trial: int) -> tuple[Circuit, Syndrome]: ...

    def _ending(self, syndrome: Syndrome, clear: Circuit, trial: int) -> Ending:
        return Ending(syndrome.measured_wires)

    def _registers(self, decoding: Decoding) -> dict[str, Sequence[int]]:
        """Those beside the error and the ancillas."""
        return {}

    @cached_property
    def _error_values(self) -> Circuit:
        return self.gates.error_values(self.program.accepts)

    def _on_lowest_wires(self, circuit: Circuit, symbols: int) -> Circuit:
        """Spreads a circuit with one wire for each symbol over whole symbols. Its other wires follow them."""
        width = self.program.code.field.width
        if width == 1:
            return circuit
        builder = Builder(circuit.name, symbols * width)
        builder.apply(circuit, range(0, symbols * width, width))
        return builder.build()
