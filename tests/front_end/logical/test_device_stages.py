import collections
import dataclasses

import cirq
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.compiler.ir.builder import Builder
from mdqi_cirq.compiler.ir.circuit import Op
from mdqi_cirq.compiler.ir.flat import FlatCircuit
from support import compiled, final_state, measured


def two_qubit_gates(circuit):
    return [op for op in circuit.all_operations() if len(op.qubits) == 2 and not cirq.is_measurement(op)]


def with_stages(stages, device, **options):
    """The device passes, on these stages in place of a program's. Wires 0 to 7 are all measured as z."""

    def swap_in(state):
        ending = dataclasses.replace(state.plan.decoding.ending, system=tuple(range(8)))
        decoding = dataclasses.replace(state.plan.decoding, ending=ending)
        plan = dataclasses.replace(state.plan, decoding=decoding, placement=None)
        return dataclasses.replace(state, stages=tuple(stages), plan=plan)

    passes = mdqi_cirq.default_passes()
    passes.insert([step.name for step in passes].index("lower"), swap_in)
    return mdqi_cirq.compile("example:hamming8", device, passes=passes, effort=0, **options)


def random_stage(name, wires, rng):
    """Rotations, and CNOT networks between them that can be shortened."""
    builder = Builder(name, 8)
    for _ in range(3):
        for wire in wires:
            builder.add(Op.RY, wire, angle=rng.uniform(0.3, 2.8))
        for _ in range(8):
            builder.add(Op.CX, *rng.choice(wires, 2, replace=False))
    return builder.build()


def entanglement(state):
    """The purity of each qubit, in rising order. Neither one-qubit gates nor swaps change it."""
    tensor = state.reshape((2,) * (len(state).bit_length() - 1))
    rows = (np.moveaxis(tensor, axis, 0).reshape(2, -1) for axis in range(tensor.ndim))
    return sorted(np.linalg.norm(row @ row.conj().T) ** 2 for row in rows)


def up_to(circuit, names):
    """The gates of these stages and the one-qubit gates among them. None if they wait for another stage's."""
    gates, later = [], set()
    for op in circuit[:-1].all_operations():
        if len(op.qubits) == 2 and names.isdisjoint(op.tags):
            later.update(op.qubits)
        elif len(op.qubits) == 2 and not (names.issuperset(op.tags) and later.isdisjoint(op.qubits)):
            return None
        elif later.isdisjoint(op.qubits):
            gates.append(op)
    return gates


@pytest.mark.parametrize(("name", "device"), [("cube", "willow_pink"), ("hamming8", "weber")])
def test_the_tags_are_all_that_is_added(name, device):
    result = compiled(name, device)
    tagged = result.tagged_circuit()
    assert tagged.map_operations(lambda op: op.untagged) == result.circuit
    assert not any(op.tags for op in result.circuit.all_operations())
    assert [op for op in tagged.all_operations() if op.tags] == two_qubit_gates(tagged)
    assert {op.tags for op in two_qubit_gates(tagged)} >= {("dicke",), ("syndrome",), ("decoder",)}


def test_without_optimisation_each_stage_has_the_gates_that_the_report_counts():
    skipped = ("optimise", "networks", "native")
    passes = [step for step in mdqi_cirq.default_passes() if step.name not in skipped]
    result = mdqi_cirq.compile("example:opi5", "all-to-all", passes=passes, effort=0)
    found = collections.Counter(op.tags for op in two_qubit_gates(result.tagged_circuit()))
    assert found == {
        (stage["name"],): stage["two_qubit_gates"] for stage in result.report["logical"]["stages"]
    }


@pytest.mark.parametrize("gate", ["cz", "sqrt_iswap"])
def test_stages_on_their_own_qubits_are_told_apart_through_every_optimisation(gate):
    rng = np.random.default_rng(5)
    wires = {"even": [0, 2, 4, 6], "odd": [1, 3, 5, 7]}
    result = with_stages(
        [random_stage(name, own, rng) for name, own in wires.items()], "all-to-all", gate=gate
    )
    gates = two_qubit_gates(result.tagged_circuit())
    assert result.report["passes"][-4]["two_qubit_gates"] < 40
    assert [op.tags for op in gates] == [("odd",) if op.qubits[0].x % 2 else ("even",) for op in gates]


@pytest.mark.parametrize("device", ["all-to-all", "willow_pink", "weber"])
def test_the_gates_of_the_first_stages_make_their_state(device):
    """Wherever the tags say that the circuit can be cut after a stage, the state there is that stage's."""
    cuts = 0
    for seed in range(3):
        rng = np.random.default_rng(seed)
        stages = [random_stage(name, rng.permutation(8)[:5].tolist(), rng) for name in "abcd"]
        result = with_stages(stages, device)
        tagged, whole = result.tagged_circuit(), result.logical_circuit()
        for count in range(1, 4):
            if (gates := up_to(tagged, set("abcd"[:count]))) is not None:
                cuts += 1
                found = final_state(gates, sorted(tagged.all_qubits()))
                expected = final_state(whole[:count].all_operations(), measured(whole, "z"))
                assert entanglement(found) == pytest.approx(entanglement(expected), abs=1e-6)
    assert cuts >= 2


def test_a_gate_that_merges_two_stages_names_both():
    rng = np.random.default_rng(1)
    result = with_stages([random_stage(name, [0, 1], rng) for name in "ab"], "all-to-all")
    assert [op.tags for op in two_qubit_gates(result.tagged_circuit())] == [("a", "b")]


def test_it_refuses_to_guess_after_a_users_pass():
    def rebuild(state):
        return dataclasses.replace(
            state, flat=FlatCircuit.of(state.flat, state.flat.solution, state.flat.flags)
        )

    @cirq.transformer
    def drop_a_gate(circuit, *, context=None):
        first = two_qubit_gates(circuit)[0]
        return circuit.map_operations(lambda op: [] if op is first else op)

    *early, schedule = mdqi_cirq.default_passes()
    for passes in ([*early, rebuild, schedule], [*early, schedule, drop_a_gate]):
        result = mdqi_cirq.compile("example:ring5", "all-to-all", passes=passes, effort=0)
        with pytest.raises(mdqi_cirq.InputError, match="a pass"):
            result.tagged_circuit()
