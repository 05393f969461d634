import itertools

import networkx
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.theory import prediction
from mdqi_cirq.theory.layers import layer_count, list_layers
from mdqi_cirq.theory.program import make_program
from support import best_state, graph_problem, random_problem


@pytest.mark.parametrize(("sizes", "degree"), [([1], 0), ([3, 1, 2], 3), ([2, 2], 9), ([1] * 6, 2)])
def test_layers_are_all_the_ways_to_share_out_errors(sizes, degree):
    wanted = [j for j in itertools.product(*(range(size + 1) for size in sizes)) if sum(j) <= degree]
    assert list(map(tuple, list_layers(sizes, degree).tolist())) == wanted
    assert layer_count(sizes, degree) == len(wanted)


@pytest.mark.parametrize("seed", range(60))
def test_the_expectation_is_that_of_brute_force(seed):
    problem = random_problem(np.random.default_rng(seed))
    amplitudes, values, eigenvalue = best_state(problem)
    predicted = mdqi_cirq.predict(problem)
    assert predicted.exact
    assert predicted.expectation == pytest.approx(amplitudes**2 @ values, abs=1e-9)
    assert (predicted.formula, predicted.random) == pytest.approx((eigenvalue, values.mean()), abs=1e-9)


@pytest.mark.parametrize(
    ("name", "true", "eigenvalue"),
    [
        ("ring5", 2.68247435, 3.60555128),
        ("petersen", 10.99510727, 12.25924809),
        ("bch15", 11.09693324, 10.07093982),
    ],
)
def test_the_true_value_is_reported_where_the_eigenvalue_is_off(name, true, eigenvalue):
    predicted = mdqi_cirq.predict(f"example:{name}")
    assert (predicted.expectation, predicted.formula) == pytest.approx((true, eigenvalue), abs=1e-7)


@pytest.mark.parametrize("graph", [networkx.cycle_graph(8), networkx.cycle_graph(7)])
def test_univariate_dqi_is_the_best_state_for_equal_weights(graph):
    problem = graph_problem(graph, 3)
    blind = best_state(mdqi_cirq.Problem(problem.rows, problem.targets, degree=3))[0]
    assert mdqi_cirq.predict(problem).univariate == pytest.approx(blind**2 @ best_state(problem)[1])


def test_weight_aware_dqi_is_the_best_polynomial_in_the_objective():
    problem = graph_problem(networkx.cycle_graph(8), 3)
    values = best_state(problem)[1]
    basis = np.linalg.qr(np.vander(values, 4))[0]
    best = np.linalg.eigvalsh(basis.T * values @ basis)[-1]
    assert mdqi_cirq.predict(problem).weight_aware_univariate == pytest.approx(best)


def test_a_value_that_is_too_costly_to_correct_is_not_called_exact(monkeypatch):
    monkeypatch.setattr(prediction, "_MOST_ERRORS", 10)
    predicted = mdqi_cirq.predict("example:petersen")
    assert (predicted.exact, predicted.expectation) == (False, predicted.formula)


def test_a_constraint_with_no_variable_counts_once_at_degree_zero():
    predicted = mdqi_cirq.predict(mdqi_cirq.Problem([[1], [0], [1]], [0, 1, 1], [1, 5, 2], degree=0))
    assert (predicted.expectation, predicted.random) == pytest.approx((-5, -5))


@pytest.mark.parametrize("scale", [1e-90, 1e90])
def test_the_scale_of_the_weights_does_not_matter(scale):
    problem = mdqi_cirq.load("example:ring6")
    scaled = mdqi_cirq.Problem(problem.rows, problem.targets, problem.weights * scale)
    assert mdqi_cirq.predict(scaled).expectation / scale == pytest.approx(
        mdqi_cirq.predict(problem).expectation
    )


def test_the_default_degree_is_the_largest_that_decodes_and_has_few_enough_layers():
    assert make_program(graph_problem(networkx.heawood_graph(), None)).degree == 2
    assert make_program(mdqi_cirq.Problem(np.eye(40), 0, np.arange(1, 41))).degree == 3
