"""Chooses the simulator of a circuit's shots: qsim where it is quick, and else the sparse sampler."""

from collections.abc import Callable
from decimal import Decimal

import cirq
import numpy as np

from ..compiler.calibration import Calibration
from ..compiler.errors import InputError
from ..compiler.native.schedule import two_qubit_gates
from ..compiler.target import Target
from ..formats.shots_file import Bits
from ..report_schema import ShotSource
from ..validation.memory import available_memory
from .calibrated import calibration_for, check_probabilities, with_stock_gates
from .shots import shuffled
from .sparse.sampler import SparseCircuit, TooDense

# Takes the shots to draw, a generator, and a function to tell how many are done.
Simulation = Callable[[int, np.random.Generator, Callable[[int], None]], tuple[Bits, ShotSource]]

_BYTES_PER_AMPLITUDE = 8
_MOST_WORK = 10**14  # shots times two-qubit gates times amplitudes: of the order of a day
_NARROW = 16  # qubits
_QUICK = 2**26  # two-qubit gates times amplitudes: about a minute for 1,000 noisy shots on qsim
_TERM_COST = 16  # amplitudes that qsim updates in the time that the sparse sampler takes for one term


def simulation(circuit: cirq.Circuit, device: Target, scale: float, simulator: str, shots: int) -> Simulation:
    """A scale of 0 needs no calibration. Raises InputError if the simulator cannot draw that many shots."""
    calibration = calibration_for(circuit, device) if scale else None
    if calibration is not None:
        check_probabilities(calibration, scale)
    width = len(circuit.all_qubits())
    work = max(1, two_qubit_gates(circuit)) << width
    if simulator == "qsim" or (simulator == "auto" and (width <= _NARROW or work <= _QUICK)):
        return _on_qsim(circuit, calibration, scale, shots)
    may_use_qsim = simulator == "auto" and _refusal_of_qsim(circuit, shots if scale else 1) is None
    try:
        sparse = SparseCircuit.of(circuit, calibration, scale)
    except TooDense:
        if not may_use_qsim:
            raise
        return _on_qsim(circuit, calibration, scale, shots)
    if may_use_qsim and work <= _TERM_COST * sparse.work:
        return _on_qsim(circuit, calibration, scale, shots)

    def run(count: int, rng: np.random.Generator, progress: Callable[[int], None]) -> tuple[Bits, ShotSource]:
        bits, approximation = sparse.run(count, rng, progress)
        source: ShotSource = {"simulator": "sparse"}
        if scale or approximation["cut"]:
            source["approximation"] = approximation
        return bits, source

    return run


def _refusal_of_qsim(circuit: cirq.Circuit, shots: int) -> InputError | None:
    """For a run that would not fit in memory, or would take days."""
    width, gates = len(circuit.all_qubits()), two_qubit_gates(circuit)
    other = "--simulator sparse, or a smaller program"
    if (needed := _BYTES_PER_AMPLITUDE << width) > (free := available_memory()):
        sizes = f"it takes {Decimal(needed) / 2**30:.3g} GiB, and {free / 2**30:.3g} GiB is free"
        cause = f"qsim's state of {width} qubits does not fit in memory: {sizes}"
        return InputError("simulator", cause, f"Use {other}")
    if shots > (most := _MOST_WORK // (max(gates, 1) << width)):
        cause = f"on qsim, {shots:,} shots of {gates:,} gates on {width} qubits would take days"
        return InputError(
            "shots", cause, f"Give at most {most:,}, or use {other}" if most else f"Use {other}"
        )
    return None


def _on_qsim(circuit: cirq.Circuit, calibration: Calibration | None, scale: float, shots: int) -> Simulation:
    if error := _refusal_of_qsim(circuit, shots if scale else 1):
        raise error
    from .trajectories import run_on_qsim, with_noise  # imports qsim and cirq-google

    if calibration is not None:
        circuit = with_noise(with_stock_gates(circuit, calibration.gate), calibration, scale)

    def run(count: int, rng: np.random.Generator, progress: Callable[[int], None]) -> tuple[Bits, ShotSource]:
        bits = run_on_qsim(circuit, count, int(rng.integers(2**31)), progress)
        return bits if scale else shuffled(bits, rng), {"simulator": "qsim"}

    return run
