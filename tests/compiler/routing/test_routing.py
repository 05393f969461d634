import dataclasses
import itertools

import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.compiler.ir.flat import HADAMARD, FlatCircuit, cnot, one_qubit
from mdqi_cirq.compiler.native.cancel import cancel
from mdqi_cirq.compiler.options import Options
from mdqi_cirq.compiler.routing.patch import compact_patches, require_room
from mdqi_cirq.compiler.routing.router import route_circuit
from mdqi_cirq.compiler.routing.search import Placement
from mdqi_cirq.compiler.target import GATES
from mdqi_cirq.hardware_profiles.google import built_in
from support import flat_state, random_flat, same_state

DEVICES = [mdqi_cirq.grid(1, 8), mdqi_cirq.grid(3, 3, dead_qubits=[(1, 1)]), built_in("rainbow")]


def with_flags(rng):
    """Qubits 5 to 7 are borrowed for a while and returned to 0."""
    gates = list(random_flat(rng, 5, 10))
    for flag in (5, 6, 7):
        source, target = rng.choice(5, 2, replace=False).tolist()
        gates += [*cnot(source, flag), *cnot(flag, target), *cnot(source, flag), *random_flat(rng, 5, 6)]
    return FlatCircuit.of(gates, range(5), (5, 6, 7))


@pytest.mark.parametrize("gate", GATES)
@pytest.mark.parametrize("seed", range(9))
def test_a_routed_circuit_has_the_same_state_and_uses_only_couplers(seed, gate):
    circuit, device = (
        with_flags(np.random.default_rng(seed)),
        dataclasses.replace(DEVICES[seed % 3], gate=gate),
    )
    routed, sites = route_circuit(circuit, device, Options(seed, 0))
    assert same_state(flat_state(routed), flat_state(circuit))
    assert {tuple(sorted((sites[a], sites[b]))) for kind, a, b, _ in routed if kind} <= set(device.couplers)


def test_a_circuit_that_fits_the_grid_gains_no_gate():
    chain = [3, 0, 7, 5, 1, 8, 2, 6, 4]
    gates = [one_qubit(3, HADAMARD), *(g for a, b in itertools.pairwise(chain) for g in cnot(a, b))]
    routed, _ = route_circuit(FlatCircuit.of(gates, range(9), ()), mdqi_cirq.grid(3, 3), Options())
    assert cancel(routed).two_qubit_gates == 8


def test_a_triangle_on_a_line_costs_one_merged_swap():
    start = [one_qubit(qubit, HADAMARD @ np.diag([1, 1j]) @ HADAMARD) for qubit in range(3)]
    circuit = FlatCircuit.of([*start, *cnot(0, 1), *cnot(1, 2), *cnot(2, 0)], range(3), ())
    assert cancel(route_circuit(circuit, mdqi_cirq.grid(1, 3), Options())[0]).two_qubit_gates == 4


@pytest.mark.parametrize("width", [1, 2, 17, 105])
def test_patches_are_connected_and_no_wider_than_the_circuit(width):
    for patch in compact_patches(built_in("willow_pink"), width, 3):
        assert len(set(patch.sites)) == width
        assert 0 <= patch.distances.min() <= patch.distances.max() < width


def test_only_connected_qubits_count_as_room():
    with pytest.raises(mdqi_cirq.InputError, match=r"needs at least 5 qubits.* has 4 that are connected"):
        require_room(mdqi_cirq.grid(1, 8, dead_qubits=[(0, 3)]), 5)


@pytest.mark.parametrize("layer_toll", [0, 20])
@pytest.mark.parametrize("seed", range(3))
def test_a_route_that_is_found_backwards_ends_where_it_was_asked_to(seed, layer_toll):
    rng, device = np.random.default_rng(seed), DEVICES[1]
    circuit, layout = with_flags(rng), rng.permutation(8).astype(np.int32)
    patch = dataclasses.replace(compact_patches(device, 8, 1)[0], layer_toll=layer_toll)
    routed, sites = route_circuit(circuit, device, Options(seed, 0), Placement(patch, layout, at_end=True))
    assert same_state(flat_state(routed), flat_state(circuit)) and routed.solution == tuple(layout[:5])
    assert {tuple(sorted((sites[a], sites[b]))) for kind, a, b, _ in routed if kind} <= set(device.couplers)
