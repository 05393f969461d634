import itertools
import json

import cirq
import galois
import numpy as np
import pytest
from typer.testing import CliRunner

import mdqi_cirq
from mdqi_cirq.cli.main import app
from mdqi_cirq.compiler.algebra.extension_field import ExtensionField, smallest_factor
from mdqi_cirq.compiler.field_gates.extension.values import real_values
from mdqi_cirq.formats.program_file import from_document
from mdqi_cirq.formats.writers import to_document
from support import bit_table, errors_up_to, field_table, final_state, logical_state, measured, random_sets
from support_fields import signs_of, times

pytestmark = pytest.mark.usefixtures("shared_passes")

MODULI = [7, 11, 13, 31, 283]  # the last two are not primitive


def highest_score(problem, degree):
    """Of any amplitudes on the layers, by a sum over all assignments. The weights are positive."""
    signs = signs_of(problem, field_table(problem.field.order, problem.variables))
    standard, layers = (signs - signs.mean(axis=0)) / signs.std(axis=0), {}
    kinds = list(zip(problem.weights, map(len, problem.targets), strict=True))
    for error in errors_up_to(problem.constraints, degree):
        layer = tuple(sorted(itertools.compress(kinds, error)))
        layers[layer] = layers.get(layer, 0) + standard[:, error > 0].prod(axis=1)
    basis = np.linalg.qr(np.transpose(list(layers.values())))[0]
    return np.linalg.eigvalsh(basis.T * (signs @ problem.weights) @ basis)[-1]


def random_opi(seed, modulus, constraints, variables):
    rng, order = np.random.default_rng(seed), 1 << modulus.bit_length() - 1
    targets, weights = random_sets(rng, order, constraints), rng.choice([1, 1, 3], constraints)
    points = rng.permutation(order)[:constraints]
    return mdqi_cirq.Problem.opi(points, targets, weights, p=2, modulus=modulus, variables=variables)


def circuit_score(result):
    """From the circuit and the readout alone."""
    problem, z, flags = result.problem, measured(result.circuit, "z"), measured(result.circuit, "flag")
    body = [op for op in result.circuit.all_operations() if not cirq.is_measurement(op)]
    chances = abs(final_state(body, [*flags, *z])[: 2 ** len(z)]) ** 2
    bits = bit_table(len(z)) @ np.array(result.report["readout"]["matrix"]).T % 2
    width = problem.field.width
    assignments = bits.reshape(len(bits), -1, width) @ 2 ** np.arange(width)[::-1]
    assert np.array_equal(assignments, result.assignments(bit_table(len(z))))
    return chances @ signs_of(problem, assignments) @ problem.weights


@pytest.mark.parametrize("modulus", [*MODULI, 0x1002B])
def test_arithmetic_is_that_of_polynomials(modulus):
    field = ExtensionField.of(modulus)
    first, second = np.random.default_rng(0).integers(field.order, size=(2, 8, 8)).astype(field.dtype)
    assert np.array_equal(field.multiply(first, second), times(first, second, modulus))
    assert np.array_equal(times(first, field.inverse(first), modulus), first > 0)
    products = np.bitwise_xor.reduce(times(first[:, :, None], second, modulus), axis=1)
    assert np.array_equal(field.matmul(first, second), products)
    assert np.array_equal(field.matmul(first, field.solve(first, products)), products)


def test_irreducible_polynomials_are_those_of_galois():
    wanted = [int(one) for degree in (2, 3, 6) for one in galois.irreducible_polys(2, degree)]
    assert [one for one in [*range(4, 16), *range(64, 128)] if smallest_factor(one) is None] == wanted


@pytest.mark.parametrize("seed", range(12))
def test_the_values_gate_keeps_zero_and_spreads_one_with_its_signs(seed):
    rng, width = np.random.default_rng(seed), 2 + seed % 4
    wanted = np.append(0, rng.normal(size=2**width - 1) * (rng.random(2**width - 1) < 0.7))
    wanted[rng.integers(1, len(wanted))] = -1
    wanted /= np.linalg.norm(wanted)
    gate = real_values(tuple(wanted.tolist()))
    stays, spreads = (
        logical_state(gate, start).reshape([2] * width).T.ravel() for start in (0, 2 ** (width - 1))
    )
    assert stays[0] == pytest.approx(1) and spreads == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("modulus", "constraints", "variables"), [(7, 4, 2), (11, 8, 3), (13, 7, 4), (31, 9, 2)]
)
@pytest.mark.parametrize("seed", range(3))
def test_the_prediction_and_the_optimum_are_those_of_brute_force(seed, modulus, constraints, variables):
    problem = random_opi(seed, modulus, constraints, variables)
    assignments = field_table(problem.field.order, variables)
    values, predicted = signs_of(problem, assignments) @ problem.weights, mdqi_cirq.predict(problem)
    assert predicted.exact and predicted.expectation == pytest.approx(highest_score(problem, variables // 2))
    assert predicted.random == pytest.approx(values.mean()) and np.array_equal(
        problem.objective(assignments), values
    )
    rivals = predicted.report["rivals"]
    assert rivals["optimum"]["value"] == values.max() and rivals["annealing"]["value"] > values.mean()
    solved = signs_of(problem, np.array([rivals["prange"]["best"]]))
    assert (solved > 0).sum() >= variables


@pytest.mark.parametrize(
    ("modulus", "constraints", "variables", "options"),
    [
        (7, 4, 2, {"device": "willow_pink"}),
        (7, 4, 2, {"textbook": True}),
        (7, 3, 3, {"textbook": True}),
        (11, 4, 2, {}),
        (13, 4, 3, {"device": "rainbow"}),
        (31, 3, 2, {}),
    ],
)
def test_the_circuit_has_the_best_score_and_validates(modulus, constraints, variables, options, tmp_path):
    problem = random_opi(modulus, modulus, constraints, variables)
    result = mdqi_cirq.compile(problem, **{"device": "all-to-all"} | options, effort=0)
    assert circuit_score(result) == pytest.approx(highest_score(problem, result.problem.degree), abs=1e-6)
    assert mdqi_cirq.validate(result, method="sampled")
    result.save(tmp_path)
    loaded = mdqi_cirq.load_result(tmp_path)
    assert [mdqi_cirq.validate(loaded, method=method).failures for method in ("qsim", "sparse")] == [(), ()]


@pytest.mark.parametrize("method", ["qsim", "sparse", "sampled"])
def test_a_wrong_readout_fails_validation(method):
    result = mdqi_cirq.compile(random_opi(0, 11, 4, 2), "all-to-all", effort=0)
    matrix = result.report["readout"]["matrix"]
    matrix[0], matrix[1] = matrix[1], matrix[0]
    assert not mdqi_cirq.validate(result, method=method)


def test_proportional_rows_are_merged_and_shots_have_the_predicted_mean():
    rows = [[1, 0, 0], [0, 1, 0], [1, 1, 0], [2, 3, 0], [3, 3, 0], [0, 0, 0]]
    problem = mdqi_cirq.Problem(rows, [1, {0, 2}, 3, {1, 2}, 0, 0], [1, 1, 2, 1, -1, 1], modulus=7)
    result = mdqi_cirq.compile(problem, "all-to-all", effort=0)
    samples, expectation = mdqi_cirq.sample(result, 4000), result.report["prediction"]["expectation"]
    assert circuit_score(result) == pytest.approx(expectation) and len(result.report["merged"]) == 2
    assert samples.values.mean() == pytest.approx(expectation, abs=0.2)
    assert set(samples.assignments[:, 2].tolist()) == {0, 1, 2, 3}


def test_a_generated_quadric_accepts_what_its_definition_says_and_is_written_back():
    flags = ["generate", "opi", "--field", "16", "--variables", "4", "--quadrics"]
    document = json.loads(CliRunner().invoke(app, flags).stdout)
    document["blocks"][1]["weight"] = 1
    document["blocks"][1]["targets"] = [[1, 5] for _ in document["blocks"][1].pop("quadrics")]
    problem = from_document(document, "")
    for matrix, accepted in zip(document["blocks"][0]["quadrics"], problem.targets, strict=False):
        images = [[(row & value).bit_count() % 2 for row in matrix] for value in range(16)]
        assert accepted.tolist() == [value for value, u in enumerate(images) if u[0] * u[2] ^ u[1] * u[3]]
    assert to_document(problem) == document


def test_a_large_program_is_predicted_and_estimated():
    flags = ["generate", "opi", "--field", "256", "--variables", "21", "--quadrics"]
    problem = from_document(json.loads(CliRunner().invoke(app, flags).stdout), "")
    predicted = mdqi_cirq.predict(problem, rivals=False)
    assert predicted.exact and predicted.report["warnings"] == []
    assert mdqi_cirq.estimate(problem).report["prediction"]["expectation"] == predicted.expectation


@pytest.mark.parametrize(
    ("change", "block", "message"),
    [
        ({"modulus": 21}, {}, "modulus: 21 is not irreducible, as the polynomial 7 divides it"),
        ({"modulus": 3}, {}, "modulus: found 3"),
        ({"p": 3}, {}, "modulus: it is a polynomial over F_2"),
        ({"p": 16, "modulus": None}, {}, "a modulus such as 19"),
        ({"modulus": 11}, {}, "an even b"),
        ({}, {"points": [16]}, r"points\[0\]: 16 is not a whole number from 0 to 15"),
        ({}, {"quadrics": [[1, 2, 3, 8]]}, r"quadrics\[0\]: the matrix is not invertible"),
        ({}, {"quadrics": [[1, 2]]}, "the 4 rows"),
        ({}, {"quadrics": []}, "0 quadrics for 1 point"),
        ({}, {"targets": [1]}, "both targets and quadrics"),
    ],
)
def test_a_bad_program_is_refused_by_its_place(change, block, message):
    blocks = [{"weight": 1, "points": [1], "quadrics": [[1, 2, 4, 8]]} | block]
    document = {"format": 1, "kind": "opi", "p": 2, "modulus": 19, "variables": 2, "blocks": blocks}
    with pytest.raises(mdqi_cirq.InputError, match=message):
        from_document(document | change, "")
