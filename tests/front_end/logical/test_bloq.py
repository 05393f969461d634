import collections
import dataclasses
import sys

import cirq
import numpy as np
import pytest
from qualtran import testing
from qualtran.bloqs.basic_gates import Ry, Rz
from qualtran.bloqs.mcmt import And
from qualtran.drawing import GraphvizCallGraph, PrettyGraphDrawer, get_musical_score_data
from qualtran.resource_counting import QECGatesCost, QubitCount, get_bloq_callee_counts, get_cost_value
from qualtran.rotation_synthesis import diagonal_unitary_approx, with_dps

import mdqi_cirq
from mdqi_cirq.compiler.ir.builder import Builder
from mdqi_cirq.compiler.ir.circuit import Op
from mdqi_cirq.formats.program_file import from_document
from mdqi_cirq.problems import generate
from support import final_state, measured


def assert_the_counts_agree(result):
    bloq, logical = result.bloq(), result.report["logical"]
    counts = get_cost_value(bloq, QECGatesCost())
    assert counts.toffoli + counts.and_bloq == logical["toffoli"]
    assert counts.t + counts.rotation == logical["rotations"]
    assert counts.total_t_count(ts_per_rotation=logical["t_per_rotation"]) == logical["t_count"]
    assert get_cost_value(bloq, QubitCount()) == logical["qubits"]


def test_qualtran_counts_what_the_report_does(result):
    assert_the_counts_agree(result)


@pytest.mark.parametrize(("p", "least"), [(37, 10**4), pytest.param(131, 800_000, marks=pytest.mark.large)])
def test_qualtran_counts_opi(p, least):
    problem = from_document(generate.opi(p=p, variables=p // 2, weights=[1, 3]), "opi")
    result = mdqi_cirq.compile(problem, stop_after="fourier")
    assert result.report["logical"]["toffoli"] > least
    assert_the_counts_agree(result)


def test_each_decomposition_agrees_with_the_call_graph_and_the_width():
    graph, _ = mdqi_cirq.compile("example:opi11", stop_after="fourier", effort=0).bloq().call_graph()
    inner = [bloq for bloq in graph if graph.out_degree(bloq)]
    assert {"decoder", "locator"} <= set(map(str, inner))
    assert any(str(bloq).endswith("†") for bloq in inner)
    for bloq in inner:
        parts = bloq.decompose_bloq()
        found = collections.Counter(instance.bloq for instance in parts.bloq_instances)
        assert found == dict(get_bloq_callee_counts(bloq)), str(bloq)
        assert get_cost_value(parts, QubitCount()) == get_cost_value(bloq, QubitCount())


def every_kind_of_gate():
    inner = Builder("inner")
    for op, *wires in [
        (Op.AND, 0, 1, 3),
        (Op.CZ, 3, 2),
        (Op.CX, 3, 2),
        (Op.UNAND, 0, 1, 3),
        (Op.CCX, 2, 0, 1),
    ]:
        inner.add(op, *wires)
    for op, eighths in [(Op.RY, 3), (Op.RZ, -5), (Op.RY, 0.4), (Op.RZ, 10)]:
        inner.add(op, 2, angle=eighths * np.pi / 4)
    outer = Builder("outer")
    for op, wire in [(Op.H, 0), (Op.H, 1), (Op.Z, 1), (Op.X, 2)]:
        outer.add(op, wire)
    outer.call(inner.build(), [0, 1, 2, 4])
    outer.call(inner.build(), [2, 0, 1, 3], inverted=True)
    return outer.build()


def without_measurement(operation):
    if isinstance(gate := operation.gate, And) and gate.uncompute:
        return cirq.X.controlled(control_values=[gate.cv1, gate.cv2]).on(*operation.qubits)
    return operation


def state_of_its_leaves(bloq):
    """By Qualtran's own translation to Cirq. Qubits that it has freed must be in 0."""
    circuit, registers = bloq.as_composite_bloq().flatten().to_cirq_circuit_and_quregs()
    kept = [qubit for register in bloq.signature for qubit in registers[register.name]]
    order = [*sorted(circuit.all_qubits() - set(kept)), *kept]
    return final_state(map(without_measurement, circuit.all_operations()), order)[: 2 ** len(kept)]


def its_tensor(bloq):
    """This imports quimb, which first builds its kernels."""
    return bloq.tensor_contract()


@pytest.mark.parametrize("state_of", [state_of_its_leaves, pytest.param(its_tensor, marks=pytest.mark.large)])
@pytest.mark.parametrize("case", ["failing", "hamiltonian", "every kind of gate"])
def test_it_makes_the_state_of_the_cirq_circuit(logical, case, state_of):
    if case == "every kind of gate":
        state = dataclasses.replace(logical("failing").compilation, stages=(every_kind_of_gate(),))
        result = dataclasses.replace(logical("failing"), compilation=state)
    else:
        result = logical(case)
    bloq, circuit = result.bloq(), result.logical_circuit()
    testing.assert_valid_bloq_decomposition(bloq)
    order = [qubit for register in bloq.signature for qubit in measured(circuit, register.name)]
    state = cirq.Simulator(dtype=np.complex128).simulate(circuit[:-1], qubit_order=order).final_state_vector
    np.testing.assert_allclose(state_of(bloq), state, atol=1e-9)


def test_it_is_drawn_with_its_stages_and_registers(logical):
    bloq = logical("binary-textbook").bloq()
    graphs = [PrettyGraphDrawer(bloq.decompose_bloq()), GraphvizCallGraph(bloq.call_graph(max_depth=1)[0])]
    texts = [drawer.get_graph().to_string() for drawer in graphs]
    texts.append(str(get_musical_score_data(bloq.decompose_bloq())))
    assert all(word in text for text in texts for word in ("dicke", "syndrome", "decoder"))


@pytest.mark.parametrize("coarser", [1000, pytest.param(1, marks=pytest.mark.large)])
def test_its_rotations_share_the_precision_and_can_be_synthesised(logical, coarser):
    result = logical("prime")
    leaves = result.bloq().call_graph()[1]
    rotations = {
        leaf: times
        for leaf, times in leaves.items()
        if isinstance(leaf, Ry | Rz) and get_cost_value(leaf, QECGatesCost()).rotation
    }
    assert sum(leaf.eps * times for leaf, times in rotations.items()) == pytest.approx(0.001)
    leaf = min((leaf for leaf in rotations if isinstance(leaf, Rz)), key=lambda leaf: leaf.angle)
    config, eps = with_dps(50), coarser * leaf.eps  # Qualtran's search is slow for a small error
    found = diagonal_unitary_approx(-leaf.angle / 2, eps, max_n=200, config=config)
    assert found.diamond_norm_distance_to_rz(-leaf.angle / 2, config) <= eps


def test_without_qualtran_the_error_says_what_to_install(logical, monkeypatch):
    monkeypatch.setitem(sys.modules, "qualtran", None)
    with pytest.raises(mdqi_cirq.InputError, match='pip install "qualtran'):
        logical("binary").bloq()
