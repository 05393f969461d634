import numpy as np
import pytest

from mdqi_cirq.compiler.arithmetic.decision_tree import add_function
from mdqi_cirq.compiler.arithmetic.multiplex import plan_walk
from mdqi_cirq.compiler.arithmetic.table import clear_function
from mdqi_cirq.compiler.arithmetic.threshold import add_majority
from mdqi_cirq.compiler.ir.builder import Builder
from mdqi_cirq.compiler.ir.classical import run_classical
from mdqi_cirq.compiler.ir.counts import count
from mdqi_cirq.compiler.native.lower import lower
from support import bit_table, flat_state, logical_state, same_state


def index_of(pattern, width):
    """Cirq's index of the state whose wire i holds bit i of the pattern."""
    return int(f"{pattern:0{width}b}"[::-1], 2)


def some_patterns(rng, controls):
    return rng.choice(2**controls, rng.integers(1, 2**controls + 1), replace=False).tolist()


@pytest.mark.parametrize("seed", range(12))
def test_a_walk_gives_each_listed_pattern_its_angle(seed):
    rng, controls = np.random.default_rng(seed), 1 + seed % 4
    angles = {pattern: rng.uniform(-6, 6) for pattern in some_patterns(rng, controls)}
    builder = Builder("walk", controls + 1)
    plan_walk(angles).emit(builder, range(controls), controls)
    for pattern, angle in angles.items():
        start = index_of(pattern, controls + 1)
        state = logical_state(builder.build(), start)
        assert state[start : start + 2] == pytest.approx([np.cos(angle / 2), np.sin(angle / 2)])


@pytest.mark.parametrize("narrow", [False, True])
@pytest.mark.parametrize("seed", range(25))
def test_both_forms_clear_a_function_with_no_phase(seed, narrow):
    rng, controls = np.random.default_rng(seed), 1 + seed % 5
    table = {pattern: int(rng.random() < 0.3) for pattern in some_patterns(rng, controls)}
    circuit = clear_function(table, controls, narrow=narrow)
    before, after = np.zeros((2, 2**circuit.width), complex)
    for pattern, value in table.items():
        before[index_of(pattern | value << controls, circuit.width)] = len(table) ** -0.5
        after[index_of(pattern, circuit.width)] = len(table) ** -0.5
    assert same_state(logical_state(circuit, before), after)
    assert same_state(flat_state(lower(circuit, range(circuit.width)), before), after)


@pytest.mark.parametrize("ancillas", [1, 2])
@pytest.mark.parametrize("controls", [7, 24])
def test_a_tree_of_any_depth_keeps_to_its_ancillas(controls, ancillas):
    rng = np.random.default_rng(controls)
    # The AND of all the controls gives the tree its full depth, and the rest give it branches.
    corner = np.vstack([np.ones(controls, int), 1 - np.eye(controls, dtype=int)])
    inputs = np.unique(np.vstack([corner, rng.integers(2, size=(60, controls))]), axis=0).T
    values = np.where(inputs.sum(axis=0) < controls - 1, rng.integers(2, size=inputs.shape[1]), inputs.all(0))
    table = dict(zip((2 ** np.arange(controls) @ inputs).tolist(), values.tolist(), strict=True))
    builder = Builder("function", controls + 1)
    add_function(builder, table, controls, ancillas)
    outputs = run_classical(builder.build(), inputs.astype(np.uint8))
    assert np.array_equal(outputs, np.vstack([inputs, values, np.zeros((ancillas, len(values)))]))


@pytest.mark.parametrize("bits", [2, 4, 6, 8, 10, 12])
def test_majority_on_every_input(bits):
    circuit, inputs = add_majority(bits), bit_table(bits).T.astype(np.uint8)
    outputs = run_classical(circuit, inputs)
    assert np.array_equal(outputs[:bits], inputs)
    assert np.array_equal(outputs[bits], inputs.sum(axis=0) > bits // 2)
    assert not outputs[bits + 1 :].any()
    assert count(circuit).toffoli <= bits
