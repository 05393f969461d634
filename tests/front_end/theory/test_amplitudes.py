import itertools
import math
from fractions import Fraction

import networkx
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.compiler.dicke import state as dicke
from mdqi_cirq.design.settle import design
from mdqi_cirq.formats.load import example_names
from mdqi_cirq.theory import amplitudes, gamma, top_eigenvalue
from mdqi_cirq.theory.blocks import Blocks
from mdqi_cirq.theory.quadrature import weight_aware_formula
from mdqi_cirq.theory.states import state_of
from mdqi_cirq.theory.tilted import best_tilted, tilted_formula
from support import (
    errors_up_to,
    graph_problem,
    random_field_problem,
    random_problem,
    score_of,
    seeds,
    simulated,
    tilted_amplitudes,
)

NAMES = ["tilted", "rectangle", "univariate", "weight-aware"]
CLASSICAL = [name for name in example_names() if type(mdqi_cirq.load(f"example:{name}")) is mdqi_cirq.Problem]


def predict(problem, **options):
    return mdqi_cirq.predict(problem, rivals=False, **options)


def random_blocks(rng, most_blocks=5, largest=9):
    count = int(rng.integers(2, most_blocks + 1))
    shares = rng.choice([0.5, 0.2, 0.9], count) if rng.random() < 0.5 else np.full(count, 0.5)
    return Blocks(
        rng.integers(1, largest + 1, count), np.exp(rng.normal(size=count) * rng.choice([0.5, 2])), shares
    )


@pytest.mark.parametrize("seed", range(25))
def test_the_tilted_score_is_that_of_brute_force(seed):
    problem = random_problem(np.random.default_rng(seed), amplitudes="tilted")
    predicted, errors = predict(problem), errors_up_to(problem.constraints, problem.degree)
    wanted = score_of(problem, errors, tilted_amplitudes(predicted.report, errors))
    assert predicted.exact
    assert (1, predicted.expectation) == pytest.approx(wanted, abs=1e-7)


@pytest.mark.parametrize("name", CLASSICAL)
def test_tilted_is_within_a_percent_of_the_optimum_on_every_example(name):
    tilted, best = (predict(f"example:{name}", amplitudes=kind) for kind in ("tilted", "optimal"))
    assert 0.99 * best.formula <= tilted.formula <= best.formula + 1e-9


@pytest.mark.parametrize("seed", range(40))
def test_tilted_is_near_the_optimum_on_random_blocks(seed):
    rng = np.random.default_rng(seed)
    blocks = random_blocks(rng)
    degree, guess = int(rng.integers(1, blocks.length + 1)), blocks.means @ blocks.sizes
    best = top_eigenvalue(blocks.weights, blocks.sizes, degree, blocks.shares) - guess
    found = tilted_formula(blocks, best_tilted(blocks, degree)) - guess
    assert best * (1 - 1e-5 if degree in (1, blocks.length) else 0.98) <= found <= best * (1 + 1e-7)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("seed", range(6))
def test_every_choice_compiles_to_its_prediction(seed, name):
    problem = random_problem(np.random.default_rng(seed), amplitudes=name)
    result = mdqi_cirq.compile(problem, ["all-to-all", "rainbow"][seed % 2], effort=0, textbook=seed == 4)
    assert mdqi_cirq.validate(result, method=["qsim", "sparse"][seed % 3 == 0])
    assert simulated(result) == pytest.approx((1, predict(problem).expectation), abs=1e-3)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("seed", range(3))
def test_every_choice_compiles_over_a_prime_field(seed, name):
    problem = random_field_problem(np.random.default_rng(seed), 3, 5, amplitudes=name)
    result = mdqi_cirq.compile(problem, "all-to-all", effort=0)
    assert result.report["prediction"]["exact"] and mdqi_cirq.validate(result)


@pytest.mark.parametrize("name", ["heawood", "petersen", "opi11"])
def test_the_univariate_choices_score_what_every_report_says_of_them(name):
    default = predict(f"example:{name}")
    assert predict(f"example:{name}", amplitudes="univariate").expectation == pytest.approx(
        default.univariate
    )
    aware = predict(f"example:{name}", amplitudes="weight-aware").expectation
    assert aware == pytest.approx(default.weight_aware_univariate)


@pytest.mark.parametrize("counters", [False, True])
def test_a_weight_for_each_constraint_costs_one_ladder(counters, monkeypatch):
    monkeypatch.setattr(dicke, "needs_counters", lambda _: counters)
    rows = graph_problem(networkx.cycle_graph(9), 3).rows
    distinct, equal = (
        mdqi_cirq.compile(
            mdqi_cirq.Problem(rows, 1, weights, degree=3),
            "all-to-all",
            effort=0,
            amplitudes=name,
            minimise="toffolis",
        )
        for weights, name in ((1.3 ** np.arange(9), "tilted"), (1, "optimal"))
    )
    costs = [result.report["logical"]["stages"][0]["two_qubit_gates"] for result in (distinct, equal)]
    # With counters and equal weights, one angle happens to need no gate.
    assert costs[0] <= costs[1] + counters and mdqi_cirq.validate(distinct)


def test_the_default_is_a_table_until_it_outgrows_the_ladders():
    rows = graph_problem(networkx.cycle_graph(60), 3).rows
    for weights, form in ((np.resize([1, 2, 3], 60), "layers"), (np.arange(1, 61), "tilts")):
        result = mdqi_cirq.estimate(mdqi_cirq.Problem(rows, 1, weights, degree=2), "all-to-all", effort=0)
        assert result.report["amplitudes"]["name"] == result.report["program"]["amplitudes"] == "best"
        assert form in result.report["amplitudes"]


def test_amplitudes_that_hold_the_degree_down_or_cannot_be_compiled_are_warned_of():
    problem = mdqi_cirq.Problem(np.eye(40), 0, np.arange(1, 41), amplitudes="weight-aware")
    assert "too many past degree 3" in design(problem).warnings[0]
    assert "too many for a circuit" in predict(problem, degree=4).report["warnings"][0]


def test_the_rectangles_warning_allows_for_short_codewords():
    ring = mdqi_cirq.load("example:ring5")
    lucky, unlucky = (
        predict(mdqi_cirq.Problem(ring.rows, v, amplitudes="rectangle")) for v in (0, ring.targets)
    )
    assert lucky.expectation > 0 and "but for short codewords" in lucky.report["warnings"][0]
    assert unlucky.expectation < 0 and "worse than guessing" in unlucky.report["warnings"][1]


def test_a_saved_tilted_circuit_is_checked_against_its_saved_tilts(tmp_path):
    mdqi_cirq.compile("example:ring6", amplitudes="tilted", effort=0).save(tmp_path)
    loaded = mdqi_cirq.load_result(tmp_path)
    assert mdqi_cirq.validate(loaded)
    loaded.report["amplitudes"]["tilts"][0] *= 1.01
    assert not mdqi_cirq.validate(loaded)


def test_the_rectangle_is_the_papers_and_warns_when_it_gains_nothing():
    blocks = Blocks(np.array([300, 200]), np.array([1.0, 3.0]), np.full(2, 0.5))
    tops = np.floor(gamma([1, 3], [300, 200], 60 / 500).alpha * blocks.sizes).astype(int)
    windows = [range(top - math.isqrt(top) + 1, top + 1) for top in tops]
    made = amplitudes.rectangle(blocks, 60)
    assert sorted(map(tuple, made.layers.tolist())) == list(itertools.product(*windows))
    wanted = sum(
        2 * weight * sum(math.sqrt(count * (size - count + 1)) for count in window[1:]) / len(window)
        for weight, size, window in zip(blocks.weights, blocks.sizes, windows, strict=True)
    )
    assert state_of(blocks, None, made).formula == pytest.approx(wanted)
    small = predict("example:heawood", amplitudes="rectangle")
    assert small.expectation == 0 and "gains nothing" in small.report["warnings"][0]
    assert (
        predict(mdqi_cirq.Problem(np.eye(30), 0, degree=9, amplitudes="rectangle")).report["warnings"] == []
    )


@pytest.mark.parametrize("seed", seeds(4, 8))
def test_a_users_table_with_signs_and_gaps(seed, tmp_path):
    rng, ring = np.random.default_rng(seed), graph_problem(networkx.cycle_graph(5 + seed % 2), None)
    weights, degree = np.resize([3, 1, -3], ring.constraints), 1 + (seed > 1)
    layers = [layer for layer in itertools.product(range(3), repeat=2) if sum(layer) <= degree]
    table = {layer: rng.normal() for layer in layers if sum(layer) == degree or rng.random() < 0.7}
    spec = {"layers": list(table), "values": list(table.values())}
    problem = mdqi_cirq.Problem(ring.rows, 1, weights, amplitudes=spec)
    errors = errors_up_to(problem.constraints, degree)
    kinds = [(error[abs(weights) == 3].sum(), error[weights == 1].sum()) for error in errors]
    wanted = score_of(problem, errors, [table.get(kind, 0) / math.sqrt(kinds.count(kind)) for kind in kinds])[
        1
    ]
    mdqi_cirq.compile(problem, effort=0).save(tmp_path)
    result = mdqi_cirq.load_result(tmp_path)
    assert mdqi_cirq.validate(result)
    assert [result.report["prediction"]["expectation"], simulated(result)[1]] == pytest.approx(
        [wanted] * 2, abs=1e-4
    )


@pytest.mark.parametrize(
    ("layers", "message"),
    [
        ([[0], [1]], "has 2 blocks"),
        ([[0, 0], [0, 3]], r"layers\[1\]: block 1"),
        ([[0, 0], [1, 1]], "degree is 1"),
    ],
)
def test_a_table_must_suit_the_program(layers, message):
    with pytest.raises(mdqi_cirq.InputError, match=message):
        predict(graph_problem(networkx.cycle_graph(6), 1), amplitudes={"layers": layers, "values": [1, 1]})


def largest_gauss_node(weights, sizes, degree):
    """From the orthogonal polynomials of the sum of signs, in rational numbers."""
    counts = {0: 1}
    for weight in np.repeat(weights, sizes).tolist():
        values = {value + sign * weight for value in counts for sign in (1, -1)}
        counts = {value: counts.get(value - weight, 0) + counts.get(value + weight, 0) for value in values}
    points, masses = np.array(list(counts), object), np.array(list(counts.values()), object)
    previous, current, squares = 0 * points, np.full(len(points), Fraction(1)), [0]
    for _ in range(degree):
        previous, current = current, points * current - squares[-1] * previous
        squares.append((masses @ current**2) / (masses @ previous**2))
    return np.linalg.eigvalsh(np.diag(np.sqrt(np.array(squares[1:], float)), -1))[-1]


@pytest.mark.parametrize(
    ("weights", "sizes", "degree"),
    [
        ([1, 3], [40, 40], 35),
        (range(1, 25), [1] * 24, 22),
        ([1, 2, 10**5], [20, 9, 2], 14),
        ([1, 2], [2, 1], 3),
    ],
)
def test_the_weight_aware_score_needs_no_layers(weights, sizes, degree):
    blocks = Blocks(np.array(sizes), np.array(weights, float), np.full(len(sizes), 0.5))
    assert weight_aware_formula(blocks, degree) == pytest.approx(
        largest_gauss_node(weights, sizes, degree), 1e-7
    )


@pytest.mark.parametrize("seed", range(20))
def test_the_two_ways_to_the_weight_aware_score_agree(seed):
    rng = np.random.default_rng(seed)
    blocks = random_blocks(rng, 4)
    degree = int(rng.integers(0, blocks.length // 2 + 1))
    state = state_of(blocks, None, amplitudes.weight_aware(blocks, degree))
    assert weight_aware_formula(blocks, degree) == pytest.approx(state.formula, 1e-7, 1e-9)


@pytest.mark.parametrize(("sizes", "degree"), [([900, 700], 130), ([30, 50, 9], 20), ([60, 40], 90)])
def test_solving_near_the_peak_gives_the_whole_eigenvector(sizes, degree, monkeypatch):
    blocks = Blocks(np.array(sizes), np.arange(1.0, len(sizes) + 1) ** 2, np.resize([0.5, 0.3], len(sizes)))
    whole = amplitudes.optimal(blocks, degree).values
    monkeypatch.setattr(amplitudes, "_SOLVED_WHOLE", 0)
    assert amplitudes.optimal(blocks, degree).values @ whole == pytest.approx(1, abs=1e-10)


@pytest.mark.filterwarnings("error")
def test_nothing_overflows_with_a_hundred_thousand_constraints():
    blocks, degree = Blocks(np.array([60_000, 40_000]), np.array([1.0, 3.0]), np.full(2, 0.5)), 10_000
    limit = 100_000 * gamma([1, 3], blocks.sizes, 0.1).value
    for name, share in (("tilted", 0.995), ("rectangle", 0.9), ("univariate", 0.85)):
        state = state_of(blocks, None, amplitudes.make_amplitudes(name, blocks, degree))
        assert share * limit < state.formula < limit
        assert 0.97 * degree < state.error_chances() @ blocks.sizes < degree
