"""A coupler's error belongs to its qubits, and not to the order in which a gate names them."""

import cirq
import numpy as np
import pytest

from mdqi_cirq.compiler.calibration import Calibration, CouplerNoise
from mdqi_cirq.compiler.native.schedule import from_cirq
from mdqi_cirq.compiler.noise.estimate import estimate_noise
from mdqi_cirq.compiler.noise.rates import coherent_errors
from mdqi_cirq.compiler.options import Options
from mdqi_cirq.hardware_profiles.properties import calibrations_of
from mdqi_cirq.sampling.calibrated import calibration_for, with_stock_gates
from mdqi_cirq.sampling.trajectories import with_noise
from support import compiled
from support_noise import density_matrix, physical_properties, stock_noise, stock_properties


def with_reversed_pairs(circuit):
    def turn(operation, _):
        is_pair = len(operation.qubits) == 2 and not cirq.is_measurement(operation)
        return operation.with_qubits(*operation.qubits[::-1]) if is_pair else operation

    return cirq.map_operations(circuit, turn)


def gap(first, second):
    return abs(density_matrix(first) - density_matrix(second)).max()


@pytest.mark.parametrize("device", ["weber", pytest.param("rainbow", marks=pytest.mark.large)])
def test_a_circuit_does_equally_well_whether_or_not_zeta_follows_the_qubits(device):
    circuit = compiled("ring6", device).circuit
    physical = stock_noise(circuit, device, physical_properties)
    assert gap(stock_noise(circuit, device), physical) < 1e-9
    assert gap(stock_noise(with_reversed_pairs(circuit), device), physical) > 1e-3


def test_the_estimate_and_the_noisy_shots_ignore_the_order():
    result = compiled("ring5", "weber")
    device = result.device
    turned = with_reversed_pairs(result.circuit)
    for circuit in (result.circuit, turned):
        estimate = estimate_noise(*from_cirq(circuit, device.gate), device.calibration, Options())
        assert estimate.errors == pytest.approx(result.report["noise"]["errors"], abs=1e-4)
    ours = with_noise(turned, calibration_for(turned, device), 1.0)
    assert gap(ours, stock_noise(result.circuit, "weber")) < 1e-9
    sent = with_stock_gates(turned, device.gate)
    assert gap(stock_noise(sent, "weber"), ours) < 1e-9


def test_a_reversed_pair_has_the_same_unitary_on_the_qubits():
    pair = (0, 0), (0, 1)
    noise = CouplerNoise(0.1, *np.random.default_rng(0).normal(size=5))
    there, back = coherent_errors(Calibration("cz", 1, 1, 1, 1, {}, {pair: noise}), [pair, pair[::-1]])
    swap = cirq.unitary(cirq.SWAP)
    assert back == pytest.approx(swap @ there @ swap)


def test_a_model_is_read_on_its_sorted_pairs():
    assert calibrations_of(physical_properties("rainbow")) == calibrations_of(stock_properties("rainbow"))
