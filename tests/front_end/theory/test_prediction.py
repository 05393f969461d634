import itertools
import math

import networkx
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.compiler.algebra.prime_field import field_of
from mdqi_cirq.compiler.codes.code import Code
from mdqi_cirq.design.settle import make_program
from mdqi_cirq.theory import codewords
from mdqi_cirq.theory.layers import layer_count, list_layers
from support import eigenvector_state, field_table, graph_problem, random_problem, seeds


@pytest.mark.parametrize(("sizes", "degree"), [([1], 0), ([3, 1, 2], 3), ([2, 2], 9), ([1] * 6, 2)])
def test_layers_are_all_the_ways_to_share_out_errors(sizes, degree):
    wanted = [j for j in itertools.product(*(range(size + 1) for size in sizes)) if sum(j) <= degree]
    assert list(map(tuple, list_layers(sizes, degree).tolist())) == wanted
    assert layer_count(sizes, degree) == len(wanted)


@pytest.mark.parametrize("seed", seeds(30, 60))
def test_the_expectation_is_that_of_brute_force(seed):
    problem = random_problem(np.random.default_rng(seed), amplitudes="optimal")
    amplitudes, values, eigenvalue = eigenvector_state(problem)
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
    predicted = mdqi_cirq.predict(f"example:{name}", amplitudes="optimal")
    assert (predicted.expectation, predicted.formula) == pytest.approx((true, eigenvalue), abs=1e-7)


@pytest.mark.parametrize("graph", [networkx.cycle_graph(8), networkx.cycle_graph(7)])
def test_univariate_dqi_is_the_best_state_for_equal_weights(graph):
    problem = graph_problem(graph, 3)
    blind = eigenvector_state(mdqi_cirq.Problem(problem.rows, problem.targets, degree=3))[0]
    assert mdqi_cirq.predict(problem).univariate == pytest.approx(blind**2 @ eigenvector_state(problem)[1])


def test_weight_aware_dqi_is_the_best_polynomial_in_the_objective():
    problem = graph_problem(networkx.cycle_graph(8), 3)
    values = eigenvector_state(problem)[1]
    basis = np.linalg.qr(np.vander(values, 4))[0]
    best = np.linalg.eigvalsh(basis.T * values @ basis)[-1]
    assert mdqi_cirq.predict(problem).weight_aware_univariate == pytest.approx(best)


def test_a_value_that_is_too_costly_to_correct_is_not_called_exact(monkeypatch):
    monkeypatch.setattr(codewords, "_MOST_ERRORS", 10)
    monkeypatch.setattr(codewords, "can_list_codewords", lambda *_: False)
    predicted = mdqi_cirq.predict("example:petersen")
    assert (predicted.exact, predicted.expectation) == (False, predicted.formula)
    assert predicted.report["prediction"]["figures"]["univariate"]["kind"] == "exact average"


@pytest.mark.parametrize("seed", range(24))
def test_each_search_finds_all_the_short_codewords(seed):
    rng, p = np.random.default_rng(seed), [2, 2, 3, 5][seed % 4]
    while True:
        rows = rng.integers(p, size=({2: 11, 3: 7, 5: 5}[p], {2: 7, 3: 4, 5: 2}[p]))
        words = field_table(p, len(rows))[1:]
        words = words[~(words @ rows % p).any(axis=1)]
        if (distance := np.count_nonzero(words, axis=1).min()) % 2:
            break
    wanted = sorted(words[np.count_nonzero(words, axis=1) == distance].tolist())
    code = Code(rows.astype(np.uint8), field_of(p))
    searches = [codewords._among_all(code, distance), codewords._from_halves(code, distance // 2)]
    if p == 2:
        searches.append(codewords._along_checks(code, distance))
    if p == 2 and distance == 3:
        searches.append(codewords._triples(code))
    for supports, values in searches:
        found = np.zeros((len(supports), len(rows)), int)
        np.put_along_axis(found, supports, values, axis=1)
        assert sorted(found.tolist()) == wanted


@pytest.mark.parametrize("amplitudes", ["optimal", "tilted"])
def test_a_long_odd_ring_has_its_true_score(amplitudes):
    """Its assignments are the sets of violated edges of odd size, and only their number matters."""
    size, degree = 301, 150
    problem = mdqi_cirq.Problem(np.eye(size) + np.roll(np.eye(size), 1, 1), 1, amplitudes=amplitudes)
    steps = [math.sqrt(k * (size - k + 1)) for k in range(1, degree + 1)]
    best = abs(np.linalg.eigh(np.diag(steps, -1))[1][:, -1])
    vectors = np.linalg.eigh(np.diag([math.sqrt(k * (size - k + 1)) for k in range(1, size + 1)], -1))[1]
    chances = ((best @ (vectors * np.sign(vectors[0]))[: degree + 1]) ** 2)[::-1][1::2]
    predicted = mdqi_cirq.predict(problem, rivals=False)
    assert predicted.exact and predicted.report["problem"]["degree"] == degree
    assert predicted.expectation == pytest.approx(
        chances @ (size - 2 * np.arange(1, size + 1, 2)) / chances.sum()
    )
    assert abs(predicted.expectation - predicted.formula) > 0.1


def test_a_large_graph_is_corrected_from_its_short_cycles():
    """With equal weights and degree 1, each triangle of a MaxCut lowers the score by the same amount."""
    graph = networkx.gnm_random_graph(700, 3000, seed=1)
    predicted = mdqi_cirq.predict(
        mdqi_cirq.Problem(networkx.incidence_matrix(graph).T, 1), amplitudes="optimal", rivals=False
    )
    triangles = sum(networkx.triangles(graph).values()) // 3
    assert predicted.exact and triangles > 50
    assert predicted.expectation == pytest.approx(math.sqrt(3000) - 3 * triangles / 3000)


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
    assert make_program(mdqi_cirq.Problem(np.eye(40), 0, np.arange(1, 41), amplitudes="optimal")).degree == 3
    assert make_program(mdqi_cirq.Problem(np.eye(40), 0, np.arange(1, 41))).degree == 40


@pytest.mark.parametrize(("p", "length", "variables"), [(5, 5, 2), (7, 6, 4), (7, 7, 2)])
def test_a_reed_solomon_codes_shortest_words_come_from_its_points(p, length, variables):
    points = np.random.default_rng(p).permutation(p)[:length]
    code = mdqi_cirq.Problem.opi(points, 0, p=p, variables=variables).make_code()

    def listed(found):
        return sorted(zip(found.supports.tolist(), found.values.tolist(), strict=True))

    known = codewords._of_reed_solomon(code.points, code.field, variables + 1)
    assert listed(known) == listed(codewords._among_all(code, variables + 1))


def test_opi_with_too_many_errors_to_list_still_has_its_best_state():
    predicted = mdqi_cirq.predict(
        mdqi_cirq.Problem.opi(range(17), set(range(8)), p=17, variables=8), rivals=False
    )
    assert predicted.exact and predicted.report["amplitudes"]["name"] == "best"
    assert predicted.expectation > predicted.univariate
