"""The energy that a Hamiltonian's circuit gives under cirq-google's noise model, at any width.

Each term is pulled back from its measurement through every noisy gate, as a sum of Pauli strings. The only
approximation is that strings with a small factor are dropped.
"""

import cirq
import numpy as np

from mdqi_cirq.sampling.calibrated import calibration_for, with_stock_gates
from mdqi_cirq.sampling.energy import in_setting, settings_of
from mdqi_cirq.sampling.trajectories import with_noise

PAULIS = np.array([np.eye(2), *map(cirq.unitary, (cirq.X, cirq.Z, cirq.Y))])
BASES = {1: PAULIS, 2: np.array([np.kron(first, second) for first in PAULIS for second in PAULIS])}
Z = 2


def noisy_energy(result, smallest=2e-5):
    """For a circuit with no flags."""
    problem, total = result.problem, result.problem.constant
    for setting, terms in settings_of(problem).items():
        circuit = with_stock_gates(in_setting(result.circuit, setting), result.device.gate)
        noisy = with_noise(circuit, calibration_for(circuit, result.device), 1)
        places = {qubit: place for place, qubit in enumerate(sorted(noisy.all_qubits()))}
        operations = list(noisy.all_operations())
        system = next(one.qubits for one in operations if cirq.measurement_key_names(one) == {"z"})
        channels = [
            ([places[qubit] for qubit in one.qubits], transfer_matrix(one))
            for one in reversed(operations)
            if not cirq.is_measurement(one)
        ]
        for term in terms:
            string = np.zeros((1, len(places)), np.uint8)
            used = [
                places[qubit] for qubit, one in zip(system, problem.terms[term], strict=True) if one != "I"
            ]
            string[0, used] = Z
            total += problem.weights[term] * mean(string, channels, smallest)
    return total


def transfer_matrix(channel):
    """Row P has the factors of the strings that P is pulled back to."""
    basis = BASES[len(channel.qubits)]
    pulled = sum(kraus.conj().T @ basis @ kraus for kraus in cirq.kraus(channel))
    return np.einsum("pab,qba->pq", pulled, basis).real / len(basis[0])


def mean(strings, channels, smallest):
    factors = np.ones(1)
    keys = np.random.default_rng(0).integers(2**64, size=strings.shape[1], dtype=np.uint64)
    firsts = {place: index for index, (places, _) in enumerate(channels) for place in places}
    for index, (places, matrix) in enumerate(channels):
        shifts = np.array([2, 0][-len(places) :], np.uint8)
        letters = (strings[:, places] << shifts).sum(axis=1)
        strings[:, places] = 0
        _, kept, groups = np.unique(strings @ keys, return_index=True, return_inverse=True)
        table = np.zeros((len(kept), len(matrix)))
        table[groups, letters] = factors
        table = table @ matrix
        for place, shift in zip(places, shifts, strict=True):
            if firsts[place] == index:  # the qubit starts in 0, where Z is 1 and X and Y are 0
                own = np.arange(len(matrix)) >> shift & 3
                table[:, own == 0] += table[:, own == Z]
                table[:, own > 0] = 0
        rows, letters = np.nonzero(abs(table) > smallest)
        strings, factors = strings[kept[rows]], table[rows, letters]
        strings[:, places] = letters[:, None] >> shifts & 3
    return factors.sum()
