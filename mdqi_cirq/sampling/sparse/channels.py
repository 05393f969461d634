"""A circuit under cirq-google's noise model, as matrices. A test holds them to that model's own channels.

A channel is a *transfer matrix*, which acts on the entries of a density matrix. Each qubit has one index of
four values in it, for its row and its column, so channels on two qubits combine as unitaries do.
"""

import cmath
import functools
import math
from dataclasses import dataclass

import cirq
import numpy as np

from ...compiler.calibration import Calibration, CouplerNoise, QubitNoise
from ...validation.sparse.blocks import Gate

# Without any dephasing, decay changes every trajectory a little at every gate, and none stays sparse.
_LONGEST_TPHI = 32  # times T1


@dataclass(frozen=True, eq=False)
class NoisyGates:
    """Three versions of a circuit, with the same two-qubit gates in the same order.

    Without noise, only the first has any gates.
    """

    ideal: list[Gate]
    coherent: list[Gate]  # unitaries, with the coherent errors
    incoherent: list[Gate]  # transfer matrices, with all other errors, up to the measurements


def noise_free_gates(circuit: cirq.AbstractCircuit, qubits: list[cirq.Qid]) -> NoisyGates:
    number = {qubit: index for index, qubit in enumerate(qubits)}
    gates = [op for op in circuit.all_operations() if op.qubits and not cirq.is_measurement(op)]
    return NoisyGates([(tuple(number[q] for q in op.qubits), cirq.unitary(op)) for op in gates], [], [])


def noisy_gates(
    circuit: cirq.AbstractCircuit, qubits: list[cirq.Qid], calibration: Calibration, scale: float
) -> NoisyGates:
    """Every gate must have a calibration. None may follow a measurement of its qubit."""
    number = {qubit: index for index, qubit in enumerate(qubits)}
    sites = [(qubit.row, qubit.col) for qubit in qubits if isinstance(qubit, cirq.GridQubit)]
    noises = [_scaled(calibration.qubits[site], scale) for site in sites]
    gates, known = NoisyGates([], [], []), dict[int, np.ndarray]()
    now, since = 0.0, dict.fromkeys(range(len(qubits)), 0.0)
    for moment in circuit:
        for operation in moment:
            wires = tuple(number[qubit] for qubit in operation.qubits)
            gates.incoherent.extend(((wire,), _decay(noises[wire], now - since.pop(wire))) for wire in wires)
            if isinstance(operation.gate, cirq.MeasurementGate):
                gates.incoherent.extend(((wire,), _misreading(noises[wire])) for wire in wires)
                continue
            since.update(dict.fromkeys(wires, now))
            if len(wires) == 1:
                rate = noises[wires[0]].error - _decay_error(noises[wires[0]], calibration.one_qubit_ns)
                error = np.eye(2)
            else:
                coupler = calibration.between(*(sites[wire] for wire in wires))
                error = _coherent_error(coupler, scale)
                decay = sum(_decay_error(noises[wire], calibration.two_qubit_ns) for wire in wires)
                rate = scale * coupler.error - decay - (1 - abs(error.trace() / 4) ** 2)
            unitary = _unitary(operation, known)
            gates.ideal.append((wires, unitary))
            gates.coherent.append((wires, error @ unitary))
            gates.incoherent.append((wires, _depolarised(transfer_matrix(unitary), max(rate, 0))))
        now += max((_duration(operation, calibration) for operation in moment), default=0)
    return gates


def transfer_matrix(operator: np.ndarray) -> np.ndarray:
    """Of ρ → operator ρ operator†, on one qubit or two."""
    outer = np.multiply.outer(operator, operator.conj())
    if len(operator) == 2:
        return outer.transpose(0, 2, 1, 3).reshape(4, 4)
    return outer.reshape([2] * 8).transpose(0, 4, 1, 5, 2, 6, 3, 7).reshape(16, 16)


def choi_matrix(transfer: np.ndarray) -> np.ndarray:
    """Of a channel on two qubits: the sum of v v†, where each v lists the entries of a Kraus operator."""
    return transfer.reshape([2] * 8).transpose(0, 2, 4, 6, 1, 3, 5, 7).reshape(16, 16)


def _unitary(operation: cirq.Operation, known: dict[int, np.ndarray]) -> np.ndarray:
    """Cirq would take longer over these than all the rest does."""
    gate = operation.gate
    if type(gate) is not cirq.PhasedXZGate:
        if id(gate) not in known:
            known[id(gate)] = cirq.unitary(operation).astype(complex)
        return known[id(gate)]
    angles = gate.x_exponent, gate.z_exponent, gate.axis_phase_exponent
    x, z, axis = (cmath.exp(1j * math.pi * float(angle)) for angle in angles)
    return np.array([[1 + x, (1 - x) / axis], [(1 - x) * axis * z, (1 + x) * z]]) / 2


def _duration(operation: cirq.Operation, calibration: Calibration) -> float:
    if isinstance(operation.gate, cirq.MeasurementGate):
        return calibration.measurement_ns
    return calibration.one_qubit_ns if len(operation.qubits) == 1 else calibration.decay_ns


def _scaled(noise: QubitNoise, scale: float) -> QubitNoise:
    t1, tphi, *errors = noise
    return QubitNoise(t1 / scale, tphi / scale, *(scale * error for error in errors))


def _decay(noise: QubitNoise, time: float) -> np.ndarray:
    left = math.exp(-time / noise.t1_ns)
    coherence = math.sqrt(left) * math.exp(-time / min(noise.tphi_ns, _LONGEST_TPHI * noise.t1_ns))
    return np.array([[1, 0, 0, 1 - left], [0, coherence, 0, 0], [0, 0, coherence, 0], [0, 0, 0, left]])


def _decay_error(noise: QubitNoise, time: float) -> float:
    """The part of a gate's Pauli error that decay explains."""
    left = math.exp(-time / noise.t1_ns)
    return (3 - left - 2 * math.sqrt(left) * math.exp(-time / noise.tphi_ns)) / 4


def _misreading(noise: QubitNoise) -> np.ndarray:
    """It leaves out the coherence, which the measurement ends."""
    transfer = np.zeros((4, 4))
    transfer[::3, ::3] = [[1 - noise.misread_0, noise.misread_1], [noise.misread_0, 1 - noise.misread_1]]
    return transfer


@functools.lru_cache(maxsize=1024)
def _coherent_error(coupler: CouplerNoise, scale: float) -> np.ndarray:
    return cirq.unitary(cirq.PhasedFSimGate(*(math.sqrt(scale) * angle for angle in coupler[1:])))


def _depolarised(transfer: np.ndarray, rate: float) -> np.ndarray:
    """Followed by each Pauli error with an equal share of the `rate`."""
    size = len(transfer)
    identity = np.array([1, 0, 0, 1]) if size == 4 else np.outer([1, 0, 0, 1], [1, 0, 0, 1]).ravel()
    mixed = rate * size / (size - 1)
    return (1 - mixed) * transfer + mixed * np.outer(identity, identity) / math.sqrt(size)
