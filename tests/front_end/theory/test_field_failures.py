"""`lookup` past its radius over F_p and GF(2^b), against the state written out on every assignment."""

import itertools

import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.design.settle import design

# The number of symbols, the modulus, the constraints and the variables.
SHAPES = [(3, None, 5, 3), (5, None, 4, 2), (4, 0b111, 4, 2), (8, 0b1011, 3, 2)]


def failing_problem(order, modulus, length, variables, seed, **choices):
    """Of degree 2, on rows of which none are proportional, and some three or four are dependent."""
    rng = np.random.default_rng(seed)
    rows = [
        row for row in itertools.product(range(order), repeat=variables) if next(filter(None, row), 0) == 1
    ]
    sets = [set(rng.choice(order, rng.integers(1, order), replace=False).tolist()) for _ in range(length)]
    field = {"p": 2, "modulus": modulus} if modulus else {"p": order}
    choices = {"degree": 2, "decoder": "lookup", "amplitudes": "univariate"} | choices
    return mdqi_cirq.Problem(
        rng.permutation(rows)[:length], sets, rng.choice([1, 2.5, -1], length), **field, **choices
    )


def characters(problem):
    """Entry [a, v] is the character of the error value a at v."""
    field, symbols = problem.field, np.arange(problem.field.order)
    products = field.multiply(symbols[:, None], symbols)
    if problem.modulus is None:
        return np.exp(-2j * np.pi * products / problem.p)
    trace = np.zeros_like(products)
    for _ in range(field.width):
        trace, products = trace ^ products, field.multiply(products, products)
    return (-1.0) ** trace


def by_definition(problem, shifts=None):
    """The acceptance and the score of univariate amplitudes, with each set moved by its shift."""
    program, field, table = design(problem).program, problem.field, characters(problem)
    signs = np.where(problem.accepts, 1.0, -1.0) * np.sign(problem.weights)[:, None]
    if shifts is not None:
        signs = np.take_along_axis(signs, field.add(np.arange(field.order), np.array(shifts)[:, None]), 1)
    standard = (signs - signs.mean(axis=1, keepdims=True)) / signs.std(axis=1, keepdims=True)
    coefficients = standard @ table.conj().T / field.order
    coefficients[:, 0] = 1
    assignments = np.array(list(itertools.product(range(field.order), repeat=problem.variables)))
    values, every = field.matmul(assignments, problem.rows.T), np.arange(problem.constraints)
    state = np.zeros(len(values), complex)
    for error in itertools.product(range(field.order), repeat=problem.constraints):
        guess = program.fallible.decode(program.code, 2, field.matmul(error, problem.rows))
        if np.array_equal(guess, error):
            weight = np.count_nonzero(error)
            share = program.amplitudes.counts[weight] / np.sqrt(
                len(list(itertools.combinations(every, weight)))
            )
            state += share * (coefficients[every, error] * table[error, values]).prod(axis=1)
    chances = abs(state) ** 2 / len(values)
    return chances.sum(), chances @ (signs[every, values] @ abs(problem.weights)) / chances.sum()


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.large)])
@pytest.mark.parametrize("shape", SHAPES)
def test_acceptance_and_score_are_those_of_the_state_itself(shape, seed):
    problem = failing_problem(*shape, seed)
    predicted = mdqi_cirq.predict(problem, rivals=False)
    assert predicted.exact
    assert (predicted.acceptance, predicted.expectation) == pytest.approx(by_definition(problem), abs=1e-8)


def test_the_average_is_over_shifted_sets():
    problem = failing_problem(3, None, 3, 2, 0)
    scores = [by_definition(problem, shifts)[1] for shifts in itertools.product(range(3), repeat=3)]
    failures = mdqi_cirq.predict(problem, rivals=False).report["failures"]
    assert failures["average"]["value"] == pytest.approx(np.mean(scores), abs=1e-8)
    assert failures["bound"]["value"] is None


@pytest.mark.parametrize(
    ("shape", "device", "textbook"),
    [
        (SHAPES[0], "all-to-all", False),
        pytest.param(SHAPES[0], "willow_pink", False, marks=pytest.mark.large),
        pytest.param(SHAPES[1], "all-to-all", False, marks=pytest.mark.large),
        (SHAPES[2], "all-to-all", False),
        pytest.param((3, None, 3, 2), "all-to-all", True, marks=pytest.mark.large),
    ],
)
def test_the_circuit_accepts_and_scores_as_predicted(shape, device, textbook, tmp_path):
    result = mdqi_cirq.compile(failing_problem(*shape, 0), device, textbook=textbook, effort=0)
    assert mdqi_cirq.validate(result, method="sampled").failures == ()
    result.save(tmp_path)
    expected = by_definition(result.problem)
    assert expected[0] < 0.99
    for method in ("qsim", "sparse"):
        verdict = mdqi_cirq.validate(mdqi_cirq.load_result(tmp_path), method=method)
        assert verdict.failures == ()
        assert (verdict.flag_probability, verdict.expectation) == pytest.approx(expected, abs=2e-4)


def test_proportional_rows_are_merged_first_and_scored_in_full():
    rows = [[1, 0], [0, 1], [1, 1], [2, 2], [0, 0]]
    problem = mdqi_cirq.Problem(rows, [0, 1, 2, 0, 0], [1, 1, 2, 0.5, 1], p=3, degree=2, allow_failures=True)
    result = mdqi_cirq.compile(problem, "all-to-all", effort=0)
    verdict = mdqi_cirq.validate(result, method="qsim")
    assert verdict.failures == () and "merged" in result.report
    assert verdict.expectation == pytest.approx(result.report["prediction"]["expectation"], abs=1e-4)


def test_allowing_failures_finds_a_higher_degree_that_scores_more():
    problem = failing_problem(*SHAPES[1], 0, degree=None, decoder="auto", amplitudes="auto")
    safe, bold = (
        mdqi_cirq.predict(problem, rivals=False, allow_failures=allowed) for allowed in (False, True)
    )
    assert bold.report["problem"]["degree"] > safe.report["problem"]["degree"]
    assert bold.expectation > safe.expectation and 0.1 <= bold.acceptance < 1


def test_a_degree_with_too_many_errors_is_refused():
    with pytest.raises(mdqi_cirq.InputError, match="too many to list"):
        mdqi_cirq.predict("example:opi11", degree=4, allow_failures=True)
    with pytest.raises(mdqi_cirq.InputError, match="raise its max_errors"):
        mdqi_cirq.predict("example:opi11", degree=3, allow_failures=True)
