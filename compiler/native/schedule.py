"""Builds the Cirq circuit: moments of one-qubit and two-qubit gates in turn, then the measurements."""

import functools
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import cirq
import numpy as np

from ..ir.flat import FlatCircuit, Kind, is_diagonal
from ..target import Site

SOLUTION_KEY, ENVIRONMENT_KEY, FLAG_KEY = "z", "environment", "flag"

_DIGITS = 12  # of an exponent: enough for any purpose, and clear of rounding noise


@dataclass(frozen=True)
class Resources:
    qubits: int
    two_qubit_gates: int
    two_qubit_depth: int
    one_qubit_gates: int
    moments: int


def resources(circuit: cirq.Circuit) -> Resources:
    """Counted on the circuit itself, so that it holds after a user's own transformer too."""
    depths: dict[cirq.Qid, int] = defaultdict(int)
    single = double = 0
    for operation in circuit.all_operations():
        qubits = operation.qubits
        if type(operation.gate) is cirq.MeasurementGate:
            continue
        if len(qubits) == 2:
            double += 1
            depths[qubits[0]] = depths[qubits[1]] = 1 + max(depths[qubits[0]], depths[qubits[1]])
        single += len(qubits) == 1
    return Resources(len(circuit.all_qubits()), double, max(depths.values(), default=0), single, len(circuit))


def to_cirq(circuit: FlatCircuit, sites: Sequence[Site] | None, environment: int = 0) -> cirq.Circuit:
    """On the grid qubits `sites`, or without them on a line. The solution ends with the `environment`."""
    qubits = (
        cirq.LineQubit.range(circuit.width) if sites is None else [cirq.GridQubit(*site) for site in sites]
    )
    layers = _latest_layers(circuit)
    moments: dict[int, list[cirq.Operation]] = defaultdict(list)
    for index, layer in layers.items():
        first, second = circuit.qubits[index].tolist()
        moments[2 * layer + 1].append(
            _two_qubit_gate(int(circuit.kinds[index])).on(qubits[first], qubits[second])
        )
    merged = _merged_one_qubit_gates(circuit, layers)
    gates = _phased_xz_gates(np.array([matrix for _, _, matrix in merged]).reshape(-1, 2, 2))
    for (moment, qubit, _), gate in zip(merged, gates, strict=True):
        if gate is not None:
            moments[moment].append(gate.on(qubits[qubit]))
    kept = len(circuit.solution) - environment
    registers = {
        SOLUTION_KEY: circuit.solution[:kept],
        ENVIRONMENT_KEY: circuit.solution[kept:],
        FLAG_KEY: circuit.flags,
    }
    last = [cirq.measure(*(qubits[q] for q in group), key=key) for key, group in registers.items() if group]
    return cirq.Circuit.from_moments(*(cirq.Moment.from_ops(*moments[key]) for key in sorted(moments)), last)


def _latest_layers(circuit: FlatCircuit) -> dict[int, int]:
    """Each two-qubit gate runs as late as it can, so qubits stay in 0 for longer. The last layer is -1."""
    free, layers = [0] * circuit.width, {}
    indices = np.flatnonzero(circuit.kinds)[::-1]
    for index, (first, second) in zip(indices.tolist(), circuit.qubits[indices].tolist(), strict=True):
        layers[index] = free[first] = free[second] = min(free[first], free[second]) - 1
    return dict(reversed(layers.items()))


def _merged_one_qubit_gates(
    circuit: FlatCircuit, layers: dict[int, int]
) -> list[tuple[int, int, np.ndarray]]:
    """(moment, qubit, matrix), leaving out phases on a qubit that is in 0."""
    waiting: dict[int, np.ndarray] = {}
    latest: dict[int, int] = {}
    merged = []
    for index, (kind, first, second, matrix) in enumerate(circuit):
        if kind == Kind.ONE_QUBIT:
            waiting[first] = matrix.dot(waiting[first]) if first in waiting else matrix
            continue
        for qubit in (first, second):
            gate = waiting.pop(qubit, None)
            if gate is not None and (qubit in latest or not is_diagonal(gate)):
                merged.append((2 * layers[index], qubit, gate))
            latest[qubit] = layers[index]
    for qubit, gate in waiting.items():
        if not (is_diagonal(gate) and (qubit in circuit.flags or qubit not in latest)):
            merged.append((2 * latest.get(qubit, -1) + 2, qubit, gate))
    return merged


def _phased_xz_gates(matrices: np.ndarray) -> list[cirq.PhasedXZGate | None]:
    """None stands for the identity. All at once, as Cirq's own conversion would take longer than routing."""
    top, bottom = (matrices[:, :, 0] / np.sqrt(np.linalg.det(matrices))[:, None]).T
    x = np.round(2 * np.arctan2(abs(bottom), abs(top)) / np.pi, _DIGITS)
    z = np.where(x == 1, 0, -2 * np.angle(top) / np.pi)
    axis = np.where(x == 0, 0, np.angle(bottom) / np.pi + (1 - z) / 2)
    turns = np.round(1 - (1 - np.round([z, axis], _DIGITS)) % 2, _DIGITS)
    return [_phased_xz(*exponents) for exponents in (np.vstack([x, turns]) + 0.0).T.tolist()]


@functools.lru_cache(maxsize=4096)
def _phased_xz(x: float, z: float, axis: float) -> cirq.PhasedXZGate | None:
    if x < 1e-9 and abs(z) < 1e-9:
        return None
    return cirq.PhasedXZGate(x_exponent=x, z_exponent=z, axis_phase_exponent=axis)


@functools.cache
def _two_qubit_gate(kind: int) -> cirq.Gate:
    if kind == Kind.SYC:
        import cirq_google

        return cirq_google.SYC
    return cirq.CZ if kind == Kind.CZ else cirq.SQRT_ISWAP
