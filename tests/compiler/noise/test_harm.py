import cirq
import numpy as np
import pytest

from mdqi_cirq.compiler.ir.flat import HADAMARD, FlatCircuit, cnot, one_qubit, ry, rz, two_qubit
from mdqi_cirq.compiler.ir.segments import Segments
from mdqi_cirq.compiler.noise.branches import estimated_states
from mdqi_cirq.compiler.noise.harm import Stakes, harms
from mdqi_cirq.compiler.noise.tracking import tracked_states
from support import final_state, flat_operations


def test_in_a_clifford_circuit_each_harm_is_the_gain_that_the_error_takes():
    rng, gates = np.random.default_rng(0), []
    for _ in range(8):
        first, second = rng.choice(4, 2, replace=False).tolist()
        gates += [one_qubit(first, HADAMARD @ rz(np.pi / 2 * rng.integers(4))), two_qubit(first, second)]
    undone = [(kind, first, second, matrix.conj().T) for kind, first, second, matrix in reversed(gates)]
    flat = FlatCircuit.of(gates + undone, (0, 1, 2), (3,))
    stakes = Stakes(np.array([0.1, 0.3, 0.6]), np.array([[1, 1, 0], [0, 1, 1], [0, 0, 1]], np.uint8))
    operations, qubits, wanted = flat_operations(flat), cirq.LineQubit.range(4), []
    for index in np.flatnonzero(flat.kinds):
        for qubit in flat.qubits[index]:
            for error in (cirq.X, cirq.Y, cirq.Z):
                faulty = [*operations[: index + 1], error(qubits[qubit]), *operations[index + 1 :]]
                *bits, flag = map(int, f"{abs(final_state(faulty, qubits)).argmax():04b}")
                wanted.append(0 if flag else 1 - stakes.shares @ (-1.0) ** (stakes.parities @ bits))
    assert len(set(np.round(wanted, 6))) > 3
    assert harms(Segments.of(flat), stakes).ravel() == pytest.approx(wanted, abs=1e-5)


def one_error_on_a_line(width):
    gates = [one_qubit(0, HADAMARD), one_qubit(0, ry(np.pi / 2))]
    for wire in range(1, width):
        angle = np.arccos((width - wire + 1) ** -0.5)
        gates += [one_qubit(wire, ry(-angle)), two_qubit(wire - 1, wire), one_qubit(wire, ry(angle))]
        gates += cnot(wire, wire - 1)
    return Segments.of(FlatCircuit.of(gates, range(width), ()))


def test_branches_give_the_states_of_a_narrow_ladder():
    segments = one_error_on_a_line(8)
    assert estimated_states(segments) == pytest.approx(tracked_states(segments), abs=0.1)


def test_the_qubits_of_a_wide_ladder_are_not_taken_for_mixed():
    segments = one_error_on_a_line(60)
    finished = estimated_states(segments)[3::4]  # each wire after its last gate, before its Hadamard
    assert (HADAMARD @ finished @ HADAMARD)[:, 1, 1].real.sum() == pytest.approx(59 / 60, abs=0.15)
