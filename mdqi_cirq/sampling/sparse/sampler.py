"""The `cirq.Sampler` that simulates noise on a sparse state."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import cirq
import numpy as np

from ...compiler.calibration import Calibration
from ...compiler.errors import InputError
from ...compiler.options import Options
from ...formats.device_file import Device, find_device
from ...formats.shots_file import Bits
from ...options import DEFAULT_DEVICE
from ...report_schema import Approximation
from ...validation.sparse.run import NotSparse
from ..arguments import checked_scale
from ..calibrated import calibration_for, check_probabilities
from .channels import noise_free_gates, noisy_gates
from .shots import draw_shots
from .unravel import Unravelled, unravel

MOST_TERMS = 2**19

_MOST_WORK = 10**13  # shots times blocks times terms: of the order of a day


class TooDense(InputError):
    """A circuit whose state has too many terms even without noise."""


class SparseSampler(cirq.Sampler):
    """Simulates a circuit under a device's noise model, in a time that grows with the terms of its state.

    A DQI state has a term for each error that is decoded, so the circuit may be far too wide for qsim. Decay,
    depolarising and readout errors are those of cirq-google's model. Coherent errors are replaced by random
    ones that cost as much fidelity, and each shot drops its smallest terms.

    Args:
        device: A calibrated device, in any form that `compile` takes, such as a result's `device`.
        noise_scale: What every probability of error is multiplied by.
        seed: For the shots.

    Attributes:
        approximation: Of the latest run: the probability that a shot `dropped` on average, and the share of
            shots that were `cut` for want of room. None before the first.

    Example:
        >>> import mdqi_cirq as mdqi
        >>> result = mdqi.compile("example:ring6")
        >>> sampler = mdqi.SparseSampler(result.device, noise_scale=0.5)
        >>> sampler.run(result.circuit, repetitions=100).measurements["z"].shape
        (100, 5)
    """

    def __init__(self, device: Device = DEFAULT_DEVICE, *, noise_scale: float = 1.0, seed: int = 0) -> None:
        scale = checked_scale(noise_scale)
        self._device = find_device(device)
        self._scale = 1.0 if scale is None else scale
        self._rng = Options(seed).rng("sample")
        self.approximation: Approximation | None = None

    def run_sweep(
        self, program: cirq.AbstractCircuit, params: cirq.Sweepable, repetitions: int = 1
    ) -> Sequence[cirq.Result]:
        """Raises InputError unless the gates are calibrated, the measurements last and the state sparse."""
        if repetitions < 0:
            raise InputError("repetitions", f"cannot draw {repetitions!r}", "Give 0 or more")
        results = []
        for resolver in cirq.to_resolvers(params):
            circuit = cirq.resolve_parameters(program, resolver)
            check_probabilities(calibration := calibration_for(circuit, self._device), self._scale)
            prepared = SparseCircuit.of(circuit, calibration, self._scale)
            bits, self.approximation = prepared.run(repetitions, self._rng, lambda done: None)
            results.append(cirq.ResultDict(params=resolver, measurements=bits))
        return results


@dataclass(frozen=True, eq=False)
class SparseCircuit:
    """A circuit that is ready for shots, with the qubits of each measurement key."""

    unravelled: Unravelled
    registers: dict[str, list[int]]

    @classmethod
    def of(
        cls,
        circuit: cirq.AbstractCircuit,
        calibration: Calibration | None,
        scale: float,
        most_terms: int | None = None,
    ) -> "SparseCircuit":
        """Without a calibration it is free of noise. Raises TooDense."""
        qubits, most_terms = sorted(circuit.all_qubits()), most_terms or MOST_TERMS
        registers = _registers(circuit, qubits)
        if calibration is None or not scale:
            gates = noise_free_gates(circuit, qubits)
        else:
            gates = noisy_gates(circuit, qubits, calibration, scale)
        try:
            return cls(unravel(gates, len(qubits), most_terms), registers)
        except NotSparse:
            cause = f"its state has over {most_terms:,} terms, which is too many for the sparse sampler"
            raise TooDense("circuit", cause, "Sample a lower degree or a smaller program") from None

    @property
    def work(self) -> int:
        """Blocks times terms, for a shot."""
        return max(1, len(self.unravelled.gates)) * self.unravelled.ideal_terms

    def run(
        self, shots: int, rng: np.random.Generator, progress: Callable[[int], None]
    ) -> tuple[Bits, Approximation]:
        """`progress` is told how many shots are done."""
        if shots > (most := _MOST_WORK // self.work):
            cause = f"{shots:,} shots of a state of {self.unravelled.ideal_terms:,} terms would take days"
            raise InputError("shots", cause, f"Give at most {most:,}")
        drawn = draw_shots(self.unravelled, shots, rng, progress)
        bits = {key: drawn.bits[:, qubits] for key, qubits in self.registers.items()}
        dropped, cut = (round(float(each.sum()) / max(shots, 1), 6) for each in (drawn.dropped, drawn.cut))
        return bits, {"dropped": dropped, "cut": cut}


def _registers(circuit: cirq.AbstractCircuit, qubits: list[cirq.Qid]) -> dict[str, list[int]]:
    registers: dict[str, list[int]] = {}
    measured: set[cirq.Qid] = set()
    for operation in circuit.all_operations():
        if not measured.isdisjoint(operation.qubits):
            cause = f"{operation} comes after a measurement of its qubit"
            raise InputError("circuit", cause, "Measure each qubit once, at its end")
        if not cirq.is_measurement(operation):
            continue
        gate = operation.gate
        plain = isinstance(gate, cirq.MeasurementGate) and not (any(gate.invert_mask) or gate.confusion_map)
        if not plain or (key := cirq.measurement_key_name(operation)) in registers:
            cause = f"{operation} is not a plain measurement with a key of its own"
            raise InputError("circuit", cause, "Use cirq.measure, with the qubits and a key alone")
        registers[key] = [qubits.index(qubit) for qubit in operation.qubits]
        measured.update(operation.qubits)
    if not registers:
        raise InputError("circuit", "it has no measurement", "End it with cirq.measure")
    return registers
