import cirq
import numpy as np
import pytest

from mdqi_cirq.compiler.ir.flat import HADAMARD, FlatCircuit, Kind, cnot, one_qubit, rz, two_qubit
from mdqi_cirq.compiler.native.blocks import cz_after_resynthesis
from mdqi_cirq.compiler.native.cancel import cancel
from mdqi_cirq.compiler.native.networks import shorten_networks
from mdqi_cirq.compiler.native.resynthesis import resynthesise
from mdqi_cirq.compiler.native.schedule import resources, to_cirq
from mdqi_cirq.compiler.native.synthesis import synthesise
from mdqi_cirq.compiler.native.timing import as_late_as_possible, depth
from mdqi_cirq.compiler.options import Options
from mdqi_cirq.compiler.target import GATES
from support import SYC, final_state, flat_operations, flat_state, random_flat, same_state

LADDER = [(0, 1), (1, 2), (3, 4), (4, 5), (0, 3), (1, 4), (2, 5)]
COUPLED = np.array([[(a, b) in LADDER or (b, a) in LADDER for b in range(6)] for a in range(6)])
SPREAD = [one_qubit(qubit, cirq.testing.random_unitary(2, random_state=qubit)) for qubit in range(6)]


@pytest.mark.parametrize("seed", range(10))
def test_cancelling_keeps_the_state(seed):
    circuit = random_flat(np.random.default_rng(seed), 3, 30)
    assert same_state(flat_state(cancel(circuit)), flat_state(circuit))


def test_czs_cancel_across_gates_that_commute():
    gates = [two_qubit(0, 1), one_qubit(0, rz(1.0)), two_qubit(1, 2), two_qubit(1, 0)]
    assert cancel(FlatCircuit.of(SPREAD + gates, range(6), ())).two_qubit_gates == 1


@pytest.mark.parametrize("gate", GATES)
@pytest.mark.parametrize("seed", range(5))
def test_resynthesis_keeps_the_state_and_uses_only_the_native_gate(seed, gate):
    circuit = random_flat(np.random.default_rng(seed), 3, 16)
    rebuilt = resynthesise(circuit, gate)
    assert same_state(flat_state(rebuilt), flat_state(circuit))
    assert set(rebuilt.kinds) == {Kind.ONE_QUBIT, GATES[gate]}
    assert gate != "cz" or rebuilt.two_qubit_gates == cz_after_resynthesis(circuit)


@pytest.mark.parametrize(("used", "needed"), [([], 1), ([(0, 2)], 2), ([(1, 2)], 2), ([(0, 2), (1, 2)], 3)])
def test_a_block_needs_one_cz_less_for_each_qubit_in_a_known_state(used, needed):
    block = synthesise(cirq.testing.random_unitary(4, random_state=1), Kind.CZ)
    circuit = FlatCircuit.of([*SPREAD[:3], *(two_qubit(*pair) for pair in used), *block], range(3), ())
    rebuilt = resynthesise(circuit, "cz")
    assert rebuilt.two_qubit_gates == len(used) + needed
    assert same_state(flat_state(rebuilt), flat_state(circuit))


@pytest.mark.parametrize(
    ("gate", "counts"),
    [
        (cirq.IdentityGate(2), [0, 0, 0]),
        (cirq.CNOT, [1, 2, 2]),
        (cirq.CZ**1e-5, [2, 2, 2]),
        (cirq.ISWAP, [2, 2, 3]),
        (cirq.SQRT_ISWAP_INV, [2, 1, 2]),
        (SYC, [3, 3, 1]),
        (cirq.SWAP, [3, 3, 3]),
    ],
)
def test_synthesis_is_short_and_keeps_every_digit(gate, counts):
    for kind, count in zip(GATES.values(), counts, strict=True):
        circuit = FlatCircuit.of(synthesise(cirq.unitary(gate), kind), range(2), ())
        got = cirq.Circuit(flat_operations(circuit)).unitary(cirq.LineQubit.range(2))
        cirq.testing.assert_allclose_up_to_global_phase(got, cirq.unitary(gate), atol=1e-10, rtol=0)
        assert circuit.two_qubit_gates == count


@pytest.mark.parametrize("seed", range(6))
def test_sqrt_iswap_counts_are_those_of_cirqs_optimal_synthesis(seed):
    matrix = cirq.testing.random_unitary(4, random_state=seed)
    optimal = cirq.two_qubit_matrix_to_sqrt_iswap_operations(*cirq.LineQubit.range(2), matrix)
    ours = FlatCircuit.of(synthesise(matrix, Kind.SQRT_ISWAP), range(2), ())
    assert ours.two_qubit_gates == sum(len(op.qubits) == 2 for op in optimal)


@pytest.mark.parametrize("seed", range(10))
def test_networks_keep_the_state_and_stay_on_couplers(seed):
    circuit = random_flat(np.random.default_rng(seed), 6, 80, LADDER)
    shorter = shorten_networks(circuit, COUPLED, Options(seed))
    assert same_state(flat_state(shorter), flat_state(circuit))
    assert all(COUPLED[a, b] for kind, a, b, _ in shorter if kind)
    assert shorter.two_qubit_gates <= circuit.two_qubit_gates


def test_a_price_on_layers_makes_a_fan_out_shallower():
    gates = [gate for target in (1, 2, 3) for gate in cnot(0, target)]
    circuit, coupled = (
        FlatCircuit.of([*SPREAD, *cnot(1, 2), *gates, *cnot(3, 1)], range(6), ()),
        np.ones((6, 6), bool),
    )
    shallow = shorten_networks(circuit, coupled, Options(), layer_price=5)
    assert same_state(flat_state(shallow), flat_state(circuit))
    assert depth(shallow) < depth(circuit)


def test_a_distant_cnot_by_swaps_becomes_the_four_gate_bridge():
    swap = [*cnot(0, 1), *cnot(1, 0), *cnot(0, 1)]
    circuit = FlatCircuit.of([*SPREAD, *swap, *cnot(1, 2), *swap], range(6), ())
    assert shorten_networks(circuit, COUPLED, Options()).two_qubit_gates == 4


@pytest.mark.parametrize("seed", range(6))
def test_the_cirq_circuit_has_the_same_state_in_moments_of_one_kind(seed):
    flat = random_flat(np.random.default_rng(seed), 5, 25)
    circuit = to_cirq(as_late_as_possible(flat), None)
    assert same_state(final_state(circuit[:-1], cirq.LineQubit.range(5)), flat_state(flat))
    assert all(len({len(op.qubits) for op in moment}) == 1 for moment in circuit)
    skeleton = cirq.Circuit(op for op in circuit[:-1].all_operations() if len(op.qubits) == 2)
    assert resources(circuit).two_qubit_depth == len(skeleton)


@pytest.mark.parametrize("gate", [cirq.X, cirq.Y, cirq.Z, cirq.S, cirq.H, cirq.Y**-0.5, cirq.I])
def test_one_qubit_gates_at_the_poles_of_the_conversion(gate):
    gates = [one_qubit(0, HADAMARD), *cnot(0, 1), one_qubit(1, 1j * cirq.unitary(gate))]
    flat = FlatCircuit.of(gates, range(2), ())
    assert same_state(
        final_state(to_cirq(as_late_as_possible(flat), None)[:-1], cirq.LineQubit.range(2)), flat_state(flat)
    )
