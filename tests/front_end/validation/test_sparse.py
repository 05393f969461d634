import itertools

import cirq
import numpy as np
import pytest

from mdqi_cirq.validation.reading import read_body
from mdqi_cirq.validation.sparse.run import NotSparse, run_sparse
from support import SYC, final_state


def sparse_terms(operations, qubits, expected):
    return run_sparse(
        read_body(cirq.Circuit(operations, cirq.H.on_each(qubits), cirq.measure(qubits, key="z"))), expected
    )


@pytest.mark.parametrize("seed", range(20))
def test_any_circuit_is_simulated_exactly(seed):
    gates = {
        cirq.H: 1,
        cirq.T: 1,
        cirq.ry(0.3): 1,
        cirq.CZ: 2,
        cirq.CNOT: 2,
        cirq.SWAP: 2,
        cirq.SQRT_ISWAP: 2,
        SYC: 2,
    }
    qubits = cirq.LineQubit.range(5)
    circuit = cirq.testing.random_circuit(qubits, 25, 0.8, gates, random_state=seed)
    bits, amplitudes, neglected = sparse_terms(circuit, qubits, 2)
    state = np.zeros(32, complex)
    state[bits @ (1 << np.arange(5)[::-1])] = amplitudes
    assert np.linalg.norm(state - final_state(circuit, qubits)) <= neglected + 1e-12 < 1e-9


def test_a_wide_state_stays_at_two_terms_under_native_gates():
    qubits = cirq.LineQubit.range(200)
    links = itertools.pairwise(qubits)
    chain = [[cirq.H(b), cirq.CZ(a, b), cirq.H(b), cirq.S(b)] for a, b in links]
    bits, amplitudes, _ = sparse_terms([cirq.ry(1.0)(qubits[0]), chain], qubits, 2)
    assert sorted(bits.sum(axis=1)) == [0, 200]
    assert amplitudes[np.argsort(bits[:, 0])] == pytest.approx([np.cos(0.5), 1j**199 * np.sin(0.5)])


def test_what_is_dropped_as_rounding_is_accounted_for():
    a, b = qubits = cirq.LineQubit.range(2)
    bits, _, neglected = sparse_terms([cirq.ry(2e-9)(a), cirq.CNOT(a, b)], qubits, 1)
    assert len(bits) == 1
    assert 1e-9 <= neglected * (1 + 1e-6) < 1e-8


def test_a_state_that_is_not_sparse_is_given_up_on():
    qubits = cirq.LineQubit.range(40)
    with pytest.raises(NotSparse):
        sparse_terms(cirq.H.on_each(qubits), qubits, 1)
