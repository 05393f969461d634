"""Exact noisy states, from cirq-google's own model and Cirq's Kraus operators alone."""

import dataclasses
import functools
from collections.abc import Hashable

import cirq
import cirq_google
import numpy as np
from cirq_google.engine import virtual_engine_factory

from support import acted_on, bit_table, final_state, measured

stock_properties = functools.cache(virtual_engine_factory.load_device_noise_properties)


@functools.cache
def physical_properties(device):
    """The stock figures with ζ tied to the qubits, so that it changes sign on a reversed pair."""
    stock = stock_properties(device)
    flipped = {
        key: cirq.PhasedFSimGate(gate.theta, -gate.zeta, -gate.chi, gate.gamma, gate.phi)
        for key, gate in stock.fsim_errors.items()
        if key.qubits[0] > key.qubits[1]
    }
    return dataclasses.replace(stock, fsim_errors=stock.fsim_errors | flipped)


def stock_noise(circuit, device, properties=stock_properties):
    """The stock model, less the entries for other qubits, which only make it slow."""
    whole, qubits = properties(device), circuit.all_qubits()

    def near(table):
        return {
            key: value for key, value in table.items() if qubits.issuperset(getattr(key, "qubits", [key]))
        }

    tables = ("t1_ns", "tphi_ns", "readout_errors", "gate_pauli_errors", "fsim_errors")
    part = cirq_google.GoogleNoiseProperties(
        whole.gate_times_ns, **{name: near(getattr(whole, name)) for name in tables}
    )
    return circuit.with_noise(cirq_google.NoiseModelFromGoogleNoiseProperties(part))


def _step(channel):
    """The matrix by which it acts on the entries of a density matrix."""
    kraus = np.array(cirq.kraus(channel))
    return np.einsum("kab,kcd->acbd", kraus, kraus.conj()).reshape(kraus.shape[1] ** 2, -1)


_known_step = functools.cache(_step)


def density_matrix(noisy):
    """With the flags first."""
    qubits = [*measured(noisy, "flag"), *measured(noisy, "z")]
    count = len(qubits)
    state = np.zeros((2,) * 2 * count, complex)
    state.flat[0] = 1
    for operation in noisy.all_operations():
        if not cirq.is_measurement(operation):
            axes = [qubits.index(qubit) for qubit in operation.qubits]
            step = (_known_step if isinstance(operation.gate, Hashable) else _step)(operation.gate)
            state = acted_on(state, step, axes + [count + axis for axis in axes])
    return state.reshape(2**count, -1)


def exact_figures(result, circuit, device):
    """The share of the ideal gain that accepted shots keep, the acceptance, and the fidelity."""
    state, z = density_matrix(stock_noise(circuit, device)), measured(circuit, "z")
    chances = state.diagonal().real[: 2 ** len(z)]
    mean = chances @ result.problem.objective(result.assignments(bit_table(len(z)))) / chances.sum()
    ideal, prediction = (
        final_state(circuit[:-1], [*measured(circuit, "flag"), *z]),
        result.report["prediction"],
    )
    gain = (mean - prediction["random"]) / (prediction["expectation"] - prediction["random"])
    return gain, chances.sum(), (ideal.conj() @ state @ ideal).real
