import cirq
import numpy as np
import pytest

from mdqi_cirq.validation.sparse.untangle import untangled

QUBITS = cirq.LineQubit.range(5)


def unitary(gates):
    operations = (cirq.MatrixGate(matrix)(*(QUBITS[q] for q in qubits)) for qubits, matrix in gates)
    return cirq.Circuit(operations).unitary(QUBITS)


@pytest.mark.parametrize("seed", range(20))
def test_the_unitary_stays_the_same(seed):
    rng = np.random.default_rng(seed)
    kinds = [cirq.CZ, cirq.CZ, cirq.CZ, cirq.T, cirq.H, cirq.X, cirq.rx(1e-6), cirq.SQRT_ISWAP]
    gates = [
        (tuple(rng.choice(5, kind.num_qubits(), replace=False).tolist()), cirq.unitary(kind))
        for kind in map(kinds.__getitem__, rng.integers(len(kinds), size=80))
    ]
    moved = untangled(gates, 5)
    assert list(map(id, moved)) != list(map(id, gates))
    assert abs(unitary(moved) - unitary(gates)).max() < 1e-12


def test_two_toffolis_on_one_control_come_apart():
    gates = []
    for pair in [(0, 3), (0, 4), (1, 3), (2, 4), (0, 3), (0, 4)]:
        gates += [(pair, cirq.unitary(cirq.CZ)), (pair[1:], cirq.unitary(cirq.ry(0.7)))]
    assert [qubits[1] for qubits, _ in untangled(gates, 5) if len(qubits) == 2] == [3, 3, 3, 4, 4, 4]
