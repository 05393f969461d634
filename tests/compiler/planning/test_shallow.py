import cirq
import networkx
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.compiler.planning.shallow import choice
from support import compiled, final_state, measured


@pytest.fixture
def always_shallow(monkeypatch):
    monkeypatch.setattr(choice, "_CLEARLY_DEEPER", 0)


def is_shallow(problem, **options):
    plans = []

    def note(state):
        plans.append(state.plan)
        return state

    result = mdqi_cirq.compile(problem, effort=0, passes=[*mdqi_cirq.default_passes(), note], **options)
    assert mdqi_cirq.validate(result) and mdqi_cirq.validate(result, method="sampled")
    return bool(plans[0].placement and plans[0].placement.at_end), result


def test_petersen_is_far_shallower_than_with_the_fewest_gates():
    shallow, serial = (
        compiled("petersen", **goal).report["resources"] for goal in ({}, {"minimise": "gates"})
    )
    assert shallow["two_qubit_depth"] < 0.6 * serial["two_qubit_depth"]


@pytest.mark.parametrize("decoder", ["majority", "lookup"])
def test_the_logical_circuit_leaves_the_state_that_the_network_does(always_shallow, decoder):
    taken, result = is_shallow("example:cube", decoder=decoder)
    assert taken and result.report["decoder"] == decoder
    states = []
    for circuit in (
        cirq.unroll_circuit_op(result.logical_circuit(), tags_to_check=None, deep=True),
        result.circuit,
    ):
        z = measured(circuit, "z")
        gates = [operation for operation in circuit.all_operations() if not cirq.is_measurement(operation)]
        states.append(final_state(gates, [*sorted(circuit.all_qubits() - set(z)), *z])[: 2 ** len(z)])
    assert abs(np.vdot(*states)) == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_random_programs_validate_with_their_bits_cleared_side_by_side(always_shallow, seed):
    rng = np.random.default_rng(seed)
    rows = rng.choice(np.arange(1, 16), 8, replace=False)[:, None] >> np.arange(4) & 1
    problem = mdqi_cirq.Problem(rows, rng.integers(2, size=8), rng.choice([1, -2, 3.5], 8), degree=1)
    assert is_shallow(problem)[0]


def test_two_errors_in_three_blocks_validate_with_their_bits_cleared_side_by_side(always_shallow):
    graph = networkx.cycle_graph(5)
    networkx.add_path(graph, [0, 5, 6, 2])
    networkx.add_path(graph, [1, 7, 8, 9, 4])
    for number, edge in enumerate(graph.edges):
        graph.edges[edge]["weight"] = (1, 2, -4)[number % 3]
    taken, result = is_shallow(graph, degree=2)
    assert taken and "layers" in result.report["amplitudes"]


@pytest.mark.parametrize("options", [{"minimise": "gates"}, {"device": "weber"}, {"textbook": True}])
def test_other_goals_gates_and_forms_keep_the_serial_decoder(always_shallow, options):
    assert not is_shallow("example:hamming8", **options)[0]
