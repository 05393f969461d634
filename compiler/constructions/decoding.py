"""What planning searches for: a syndrome circuit, its decoder, and where they leave the output."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array

from ..arithmetic.syndrome import Syndrome
from ..ir.builder import join
from ..ir.circuit import Circuit
from ..ir.classical import run_classical
from ..ir.counts import cz_count
from ..program import Program

_MOST_CHECKED_BITS = 30_000_000


@dataclass(frozen=True, eq=False)
class Ending:
    """The wires that are measured as `z` and as `environment`, and any stages that depend on the decoder."""

    system: tuple[int, ...]
    environment: tuple[int, ...] = ()
    stages: tuple[Circuit, ...] = ()  # after the decoder
    opening: tuple[Circuit, ...] = ()  # before the syndrome

    @property
    def two_qubit_gates(self) -> int:
        return sum(map(cz_count, self.opening + self.stages))


@dataclass(frozen=True, eq=False)
class Decoding:
    """`compute` makes the syndrome, and `clear` is the named decoder's circuit, which leaves `syndrome`."""

    decoder: str
    compute: Circuit
    clear: Circuit
    syndrome: Syndrome
    ending: Ending
    failure_rate: float = 0.0  # the share of errors that are left out or go wrong, with no flag to show it
    kept: tuple[int, ...] = ()  # the positions that a stream makes first, and does not measure

    @property
    def solution(self) -> tuple[int, ...]:
        """The wires that do not end in 0."""
        return self.ending.system + self.ending.environment

    @property
    def two_qubit_gates(self) -> int:
        return cz_count(self.compute) + cz_count(self.clear) + self.ending.two_qubit_gates


def check_decoding(program: Program, chosen: Decoding) -> None:
    """Runs the gates on every error, where those are few enough. Raises ValueError if one goes wrong."""
    code, field = program.code, program.code.field
    circuit = join([chosen.compute, chosen.clear])
    if code.error_count(program.degree) * max(code.wires, circuit.width) > _MOST_CHECKED_BITS:
        return
    errors = code.errors(program.degree)
    try:
        bits = run_classical(circuit, field.to_wires(errors))
    except ValueError as error:
        raise ValueError(f"the {chosen.decoder} decoder's circuit is wrong: {error}") from error
    factor = csc_array(errors) if field.is_binary else errors  # a long code's errors are nearly all zeros
    syndromes = field.matmul(chosen.syndrome.checks, factor).astype(errors.dtype)
    bits[list(chosen.syndrome.wires)] ^= field.to_wires(syndromes)
    if program.fallible:
        missed = ~program.fallible.corrects(code, program.degree, errors)
        # A miss must show on a flag. Its other wires do not matter.
        bits[list(chosen.syndrome.wires)] &= ~missed
        bits[:, missed] = ~bits[:, missed].any(axis=0)
    if bits.any():
        wire, column = np.argwhere(bits)[0]
        positions = np.flatnonzero(errors[:, column]).tolist()
        raise ValueError(
            f"the {chosen.decoder} decoder leaves wire {wire} wrong for the error at {positions}"
        )
