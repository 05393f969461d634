import cirq
import numpy as np
import pytest

from mdqi_cirq.compiler.field_gates.prime import estimation
from mdqi_cirq.compiler.field_gates.prime.fourier import fourier_transform
from mdqi_cirq.compiler.field_gates.prime.unitary import synthesise_unitary
from mdqi_cirq.compiler.field_gates.prime.values import amplified_values, exact_values
from mdqi_cirq.compiler.ir.builder import Builder
from mdqi_cirq.compiler.ir.counts import count, cz_count
from support import random_sets, sparse_run


def fourier_matrix(p):
    return np.exp(2j * np.pi * np.outer(range(p), range(p)) / p) / np.sqrt(p)


def distance(circuit, start, wanted):
    """From the wanted amplitudes on the first wires, with all others 0, up to a global phase."""
    state = sparse_run(circuit, range(len(start)), start)
    got = np.array([state.pop(key, 0) for key in range(len(wanted))])
    phase = np.exp(1j * np.angle(np.vdot(wanted, got)))
    return np.linalg.norm([*(got - phase * wanted), *state.values()])


def random_state(size, seed=0):
    return cirq.testing.random_superposition(size, random_state=seed)


@pytest.mark.parametrize("size", [2, 4, 8, 16])
def test_any_unitary_is_synthesised(size):
    matrix, start = cirq.testing.random_unitary(size, random_state=size), random_state(size)
    assert distance(synthesise_unitary(matrix, size), start, matrix @ start) < 1e-11


@pytest.mark.parametrize(
    ("p", "most"),
    [(3, 2), (5, 12), (7, 14), (11, 84), (13, 84), pytest.param(17, 384, marks=pytest.mark.large), (31, 384)],
)
def test_the_exact_fourier_transform(p, most):
    circuit, start = fourier_transform(p).circuit, random_state(p)
    assert distance(circuit, start, fourier_matrix(p) @ start) < 1e-11
    assert (count(circuit).error, circuit.width) == (0, (p - 1).bit_length())
    assert cz_count(circuit) <= most


@pytest.mark.parametrize("p", [3, 5, 11, 37, 127, 521])
def test_the_uniform_state_is_exact(p):
    assert distance(estimation.uniform(p), [1], np.ones(p) / np.sqrt(p)) < 1e-12


@pytest.mark.parametrize("inverted", [False, True])
@pytest.mark.parametrize(
    ("p", "error"),
    [(3, 0.3), (3, 1e-10), (5, 1e-2), (7, 1e-5), pytest.param(11, 1e-3, marks=pytest.mark.large)],
)
def test_the_estimated_fourier_transform_keeps_its_stated_error(p, error, inverted):
    (circuit, window), k = estimation.transform_by_estimation(p, error), (p - 1).bit_length()
    builder, start = Builder("whole", k), random_state(p)
    with builder.holding(window) as wires:
        builder.apply(circuit, range(k), wires, inverted=inverted)
    matrix, stated = fourier_matrix(p), count(builder.build()).error
    found = distance(builder.build(), start, (matrix.conj() if inverted else matrix) @ start)
    assert found <= stated + 1e-12 <= error + 1e-12
    assert found > stated / 1000 or stated < 1e-11  # the bound is no mere formality


def test_the_estimated_fourier_transform_grows_as_a_power_of_the_logarithm():
    small, large = (count(fourier_transform(p).circuit) for p in (251, 65521))
    assert large.gates < 2**3 * small.gates
    assert 0 < max(small.error, large.error) <= estimation.ERROR


def wanted_values(p, accepted):
    """G on a superposition of 0 and 1, from the paper's definition."""
    signs = 2.0 * np.isin(range(p), accepted) - 1
    chi = (signs - signs.mean()) / np.linalg.norm(signs - signs.mean())
    return 0.6 * np.eye(p)[0] + 0.8j * fourier_matrix(p) @ chi


@pytest.mark.parametrize("p", [3, 5, 7, 11, 17, 67, 127])
def test_the_values_of_an_error_by_table(p):
    for accepted in random_sets(np.random.default_rng(p), p, 4):
        circuit = exact_values(tuple(np.isin(range(p), accepted).tolist()), dense=True)
        for form in (circuit, circuit.device_form or circuit):
            assert distance(form, [0.6, 0.8j], wanted_values(p, accepted)) < 1e-10


@pytest.mark.parametrize(("p", "size"), [*((7, size) for size in range(1, 7)), (31, 1), (31, 15), (31, 29)])
def test_the_values_of_an_error_by_amplification(p, size):
    (accepted,) = random_sets(np.random.default_rng(p), p, 1, [size])
    circuit = amplified_values(np.isin(range(p), accepted), fourier_transform(p))
    assert distance(circuit, [0.6, 0.8j], wanted_values(p, accepted)) < 1e-10
