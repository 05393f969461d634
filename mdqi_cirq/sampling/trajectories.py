"""Runs a circuit on qsim under cirq-google's noise model, with one quantum trajectory for each shot."""

from collections.abc import Callable, Mapping

import cirq
import numpy as np
import qsimcirq

from ..compiler.calibration import Calibration
from ..compiler.errors import InputError
from ..compiler.parallel import core_count
from ..formats.shots_file import Bits
from ..hardware_profiles.properties import noise_model

_BATCH = 2**30  # amplitudes times channels between two reports of progress: about a second
_NEGLIGIBLE = 1e-12  # of a Kraus operator's weight


def run_on_qsim(circuit: cirq.Circuit, shots: int, seed: int, progress: Callable[[int], None]) -> Bits:
    """`progress` is told how many shots are done."""
    width = len(circuit.all_qubits())
    # Threads cost more than they give on a small state.
    options = qsimcirq.QSimOptions(cpu_threads=core_count() if width > 16 else 1, max_fused_gate_size=3)
    simulator = qsimcirq.QSimSimulator(options, seed=seed, circuit_memoization_size=1)
    channels = sum(isinstance(operation.gate, cirq.KrausChannel) for operation in circuit.all_operations())
    batch, parts = max(1, _BATCH // (channels << max(width, 11))) if channels else shots, []
    for done in range(0, shots, batch):
        progress(done)
        parts.append(_run_batch(simulator, circuit, min(batch, shots - done)))
    return {key: np.concatenate([part[key] for part in parts]).astype(np.uint8) for key in parts[0]}


def _run_batch(
    simulator: qsimcirq.QSimSimulator, circuit: cirq.Circuit, shots: int
) -> Mapping[str, np.ndarray]:
    try:
        return simulator.run(circuit, repetitions=shots).measurements
    except (MemoryError, ValueError) as error:
        # When qsim cannot allocate the state it returns no bits, and its Python side trips over that.
        if isinstance(error, ValueError) and "shape (0,)" not in str(error):
            raise
        cause = f"qsim ran out of memory for the state of {len(circuit.all_qubits())} qubits"
        raise InputError(
            "noisy", cause, "Allow the process more memory, or use --simulator sparse"
        ) from error


def with_noise(circuit: cirq.Circuit, calibration: Calibration, scale: float) -> cirq.Circuit:
    """The model's noisy circuit, folded into one channel for each two-qubit gate and each measurement."""
    return _folded(circuit.with_noise(noise_model(calibration, scale)))


def _folded(circuit: cirq.Circuit) -> cirq.Circuit:
    """Exactly the same map. The model has a channel on every qubit in every moment, which qsim is slow on."""
    waiting: dict[cirq.Qid, np.ndarray] = {qubit: np.eye(4) for qubit in sorted(circuit.all_qubits())}
    latest: dict[cirq.Qid, int] = {}
    blocks: list[tuple[tuple[cirq.Qid, ...], np.ndarray]] = []
    measurements = []
    for operation in circuit.all_operations():
        qubits = operation.qubits
        if cirq.is_measurement(operation):
            measurements.append(operation)
            continue
        step = cirq.kraus_to_superoperator(cirq.kraus(operation))
        if len(qubits) == 1:
            waiting[qubits[0]] = step @ waiting[qubits[0]]
            continue
        before = (waiting[qubit].reshape(2, 2, 2, 2) for qubit in qubits)
        step = step @ np.einsum("abcd,efgh->aebfcgdh", *before).reshape(16, 16)
        if (index := latest.get(qubits[0], -1)) == latest.get(qubits[1]) and blocks[index][0] == qubits:
            blocks[index] = qubits, step @ blocks[index][1]
        else:
            latest.update(dict.fromkeys(qubits, len(blocks)))
            blocks.append((qubits, step))
        waiting.update(dict.fromkeys(qubits, np.eye(4)))
    blocks += [((qubit,), step) for qubit, step in waiting.items()]
    channels = cirq.Circuit(_channel(step).on(*qubits) for qubits, step in blocks)
    return channels + cirq.Circuit(cirq.Moment(sorted(measurements, key=cirq.measurement_key_name)))


def _channel(superoperator: np.ndarray) -> cirq.KrausChannel:
    """The likeliest operator comes first, as qsim then seldom needs the state's norm."""
    weights, vectors = np.linalg.eigh(cirq.superoperator_to_choi(superoperator))
    size = round(len(weights) ** 0.5)
    kept = np.flatnonzero(weights > _NEGLIGIBLE)[::-1]
    return cirq.KrausChannel(
        [np.sqrt(weights[index]) * vectors[:, index].reshape(size, size) for index in kept]
    )
