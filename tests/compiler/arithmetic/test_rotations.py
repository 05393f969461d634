import dataclasses

import numpy as np
import pytest

from mdqi_cirq.compiler.arithmetic.rotations import add_phases, multiplexed, prepare_table, turned_from_zero
from mdqi_cirq.compiler.ir.builder import Builder
from mdqi_cirq.compiler.ir.circuit import Op
from mdqi_cirq.compiler.ir.counts import count
from support import same_state, sparse_run

SIZES = [2, 3, 4, 5, 11, 16, 23]


@pytest.mark.parametrize("size", [1, *SIZES])
def test_each_address_gets_its_angle_from_one_rotation_for_each(size):
    angles = np.random.default_rng(size).normal(size=size)
    circuit = multiplexed(Op.RY, angles)
    state = sparse_run(circuit, 2 * np.arange(size))
    wanted = np.transpose([np.cos(angles / 2), np.sin(angles / 2)]).ravel()
    assert [state[key] for key in range(2 * size)] == pytest.approx(wanted)
    assert count(circuit).rotations == size


@pytest.mark.parametrize("size", SIZES)
def test_any_state_is_prepared_from_its_table(size):
    amplitudes, phases = np.random.default_rng(size).normal(size=(2, size))
    amplitudes[size // 2] = 0
    amplitudes /= np.linalg.norm(amplitudes)
    builder = Builder("state")
    prepare_table(builder, range(5), amplitudes)
    add_phases(builder, range(5), phases)
    state = sparse_run(builder.build(), [0])
    assert same_state([state.get(key, 0) for key in range(size)], amplitudes * np.exp(1j * phases))


@pytest.mark.parametrize("size", SIZES)
def test_a_target_in_zero_needs_fewer_gates_and_every_one_of_them(size):
    """The angles are those of a Dicke rung, whose symmetry makes some of the walk's angles 0."""
    angles = 2 * np.arcsin(np.sqrt(np.arange(size) / (size - 1)))
    wanted = np.transpose([np.cos(angles / 2), np.sin(angles / 2)]).ravel()

    def is_right(circuit):
        state = sparse_run(circuit, 2 * np.arange(size))
        return np.allclose([state.get(key, 0) for key in range(2 * size)], wanted)

    circuit = turned_from_zero(angles)
    assert is_right(circuit) and len(circuit.ops) < len(multiplexed(Op.RY, angles).ops)
    for index in range(len(circuit.ops)):
        rest = {name: np.delete(getattr(circuit, name), index, axis=0) for name in ("ops", "wires", "angles")}
        assert not is_right(dataclasses.replace(circuit, **rest))
