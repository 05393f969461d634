import itertools
import math

import networkx
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.design import selection
from mdqi_cirq.design.settle import design, make_program
from mdqi_cirq.problems.amplitudes import NAMES
from mdqi_cirq.theory import codewords
from mdqi_cirq.theory.interference import interference
from mdqi_cirq.theory.postselection import LEAST_ACCEPTANCE
from support import (
    bit_table,
    errors_up_to,
    graph_problem,
    highest_score,
    predict,
    random_field_problem,
    random_opi,
    random_problem,
    score_of,
    seeds,
    simulated,
    tilted_amplitudes,
)


def random_graph(rng):
    size = int(rng.integers(4, 10))
    graph = networkx.gnm_random_graph(size, int(rng.integers(size, 3 * size)), seed=int(rng.integers(1000)))
    pool = rng.choice([1, 2, 3, -1, 0.3, 7], int(rng.integers(1, 4)))
    for _, _, data in graph.edges(data=True):
        data["weight"] = float(rng.choice(pool))
    return mdqi_cirq.Problem.maxcut(graph)


def random_qubo(rng):
    size = int(rng.integers(3, 8))
    return mdqi_cirq.Problem.qubo(rng.normal(size=(size, size)) * (rng.random((size, size)) < 0.7))


def random_code(rng):
    return random_problem(rng, 10)


def random_field_code(rng):
    return random_field_problem(rng, int(rng.choice([3, 5])), 6)


def even_opi(rng):
    return random_opi(rng, 7, int(rng.integers(5, 7)), int(rng.choice([2, 4])))


@pytest.mark.parametrize("make", [random_graph, random_qubo, random_code, random_field_code, even_opi])
@pytest.mark.parametrize("seed", seeds(6, 15))
def test_the_default_is_the_best_state_and_beats_guessing_and_every_named_one(seed, make):
    problem = make(np.random.default_rng(seed))
    default = predict(problem)
    degree = default.report["problem"]["degree"]
    assert default.exact and default.report["amplitudes"]["name"] == "best"
    assert default.expectation == pytest.approx(highest_score(problem, degree), abs=1e-8)
    others = [predict(problem, degree=degree, amplitudes=name).expectation for name in NAMES]
    assert default.expectation >= max(default.random, *others) - 1e-9


@pytest.mark.parametrize(
    ("name", "score"),
    [("ring5", 3.0), ("petersen", 11.36320557), ("bch15", 11.27952885), ("heawood", 19.42882704)],
)
def test_the_examples_have_their_known_best_scores(name, score):
    assert predict(f"example:{name}").expectation == pytest.approx(score, abs=1e-7)


def test_k6_and_the_hamming_code_no_longer_lose_to_guessing():
    cut = predict(mdqi_cirq.Problem.maxcut(networkx.complete_graph(6)))
    assert cut.report["origin"]["prediction"]["expectation"]["value"] == pytest.approx(8.284, abs=1e-3)
    hamming = mdqi_cirq.Problem(bit_table(3)[1:], 1)
    assert predict(hamming, amplitudes="optimal").expectation < 0 < predict(hamming).expectation


@pytest.mark.parametrize("make", [random_graph, random_qubo, random_code])
@pytest.mark.parametrize("form", ["table", "tilts"])
@pytest.mark.parametrize("seed", seeds([1, 2], 4))
def test_the_circuit_scores_what_is_predicted(seed, form, make, monkeypatch, tmp_path):
    if form == "tilts":
        monkeypatch.setattr(selection, "_is_cheap", lambda *_: False)
        monkeypatch.setattr(selection, "_is_short", lambda *_: False)
    rng = np.random.default_rng(seed)
    problem = next(one for one in map(make, itertools.repeat(rng)) if one.constraints <= 8)
    result = mdqi_cirq.compile(problem, ["all-to-all", "rainbow"][seed % 2], effort=0, textbook=seed == 2)
    assert ("tilts" in result.report["amplitudes"]) == (form == "tilts")
    result.save(tmp_path)
    assert mdqi_cirq.validate(mdqi_cirq.load_result(tmp_path), method=["qsim", "sparse"][seed < 2])
    assert simulated(result) == pytest.approx((1, predict(problem).expectation), abs=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_the_best_state_compiles_over_a_prime_field(seed):
    problem = random_opi(np.random.default_rng(seed), 5, 4, 2)
    verdict = mdqi_cirq.validate(mdqi_cirq.compile(problem, "all-to-all", effort=0))
    assert verdict and verdict.expectation == pytest.approx(highest_score(problem, 1), abs=1e-4)


@pytest.mark.parametrize(("size", "textbook"), [(14, False), (7, True)])
def test_at_degree_one_tilts_with_signs_give_the_best_state(size, textbook, monkeypatch):
    monkeypatch.setattr(selection, "_ALWAYS_A_TABLE", 20)
    problem = mdqi_cirq.Problem.qubo(np.triu(np.random.default_rng(1).normal(size=(size, size))))
    result = mdqi_cirq.compile(problem, "all-to-all", effort=0, textbook=textbook)
    assert min(result.report["amplitudes"]["tilts"]) < 0
    verdict = mdqi_cirq.validate(result)
    assert verdict and verdict.expectation == pytest.approx(highest_score(problem, 1), abs=1e-6)


@pytest.mark.parametrize("graph", [networkx.petersen_graph(), networkx.cycle_graph(7)])
@pytest.mark.parametrize("seed", range(3))
def test_tilts_climb_to_a_peak_of_the_true_score(seed, graph, monkeypatch):
    monkeypatch.setattr(selection, "_is_cheap", lambda *_: False)
    monkeypatch.setattr(selection, "_is_short", lambda *_: False)
    rng, rows = np.random.default_rng(seed), graph_problem(graph, None).rows
    problem = mdqi_cirq.Problem(rows, 1, rng.uniform(1, 3, len(rows)))
    predicted = predict(problem)
    errors = errors_up_to(len(rows), predicted.report["problem"]["degree"])

    def brute_force(size):
        found = predicted.report["amplitudes"]
        moved = {
            key: found[key] * np.exp(size * rng.normal(size=len(found[key]))) for key in ("counts", "tilts")
        }
        return score_of(problem, errors, tilted_amplitudes({"amplitudes": moved}, errors))[1]

    assert predicted.expectation == pytest.approx(brute_force(0), abs=1e-8)
    assert (
        max(brute_force(1e-3) for _ in range(10)) < predicted.expectation + 1e-5
    )  # a tilt may be at its bound
    assert predicted.expectation > predict(problem, amplitudes="tilted").expectation + 1e-3


def test_a_long_table_is_taken_only_where_it_gains():
    def distinct(graph):
        rows = graph_problem(graph, None).rows
        return mdqi_cirq.Problem(rows, 1, np.linspace(1, 3, len(rows)), degree=2)

    odd, even = distinct(networkx.petersen_graph()), distinct(networkx.heawood_graph())
    assert predict(odd).expectation == pytest.approx(highest_score(odd, 2))
    assert "far fewer gates" in predict(odd).report["warnings"][0]
    assert "tilts" in predict(even).report["amplitudes"]
    assert predict(even).expectation > 0.999 * predict(even, amplitudes="optimal").expectation


@pytest.mark.parametrize("make", [random_graph, random_qubo])
@pytest.mark.parametrize("seed", range(5))
def test_triangles_that_are_too_many_to_list_still_give_the_best_state(seed, make, monkeypatch):
    monkeypatch.setattr("mdqi_cirq.theory.interference.short_codewords", lambda *_: None)
    problem = make(np.random.default_rng(seed))
    predicted = predict(problem, degree=1)
    assert predicted.exact and predicted.expectation == pytest.approx(highest_score(problem, 1))


def test_a_large_complete_graph_has_the_closed_forms_score():
    """Its matrix is [[0, √m], [√m, -2 (n - 2)]], as each edge is in n - 2 frustrated triangles."""
    size = 120
    problem = mdqi_cirq.Problem.maxcut(np.ones((size, size)) - np.eye(size))
    wanted = math.hypot(size - 2, math.sqrt(problem.constraints)) - (size - 2)
    assert predict(problem).expectation == pytest.approx(wanted)


def test_where_the_true_score_is_unknown_the_name_says_so(monkeypatch):
    monkeypatch.setattr(codewords, "_MOST_ERRORS", 10)
    monkeypatch.setattr(codewords, "can_list_codewords", lambda *_: False)
    default, asked = predict("example:bch15"), predict("example:bch15", amplitudes="best")
    assert default.report["amplitudes"]["name"] == asked.report["amplitudes"]["name"] == "optimal"
    assert default.report["warnings"] == [] and "paper's formula" in asked.report["warnings"][0]


def test_short_codewords_are_listed_once_for_a_report(monkeypatch):
    calls = []
    monkeypatch.setattr(
        "mdqi_cirq.theory.interference.short_codewords",
        lambda code, degree: calls.append(degree) or codewords.short_codewords(code, degree),
    )
    interference.cache_clear()
    predict("example:petersen")
    assert calls == [2]


def test_the_best_degree_is_judged_by_the_best_amplitudes():
    report = predict("example:petersen", degree="best").report
    problem = mdqi_cirq.load("example:petersen")
    wanted = [highest_score(problem, degree) for degree in (1, 2)]
    assert [one["expectation"]["value"] for one in report["degrees"]] == pytest.approx(wanted)


def test_the_report_has_the_amplitudes_that_give_its_score():
    problem = mdqi_cirq.load("example:petersen")
    predicted = predict(problem)
    stated = predicted.report["amplitudes"]
    again = predict(problem, amplitudes={"layers": stated["errors"], "values": stated["values"]})
    assert stated["layers"] == len(stated["values"]) and again.expectation == pytest.approx(
        predicted.expectation
    )


@pytest.mark.parametrize("name", ["best", "optimal"])
@pytest.mark.parametrize("damage", ["swap", "scale", "shorten"])
def test_wrong_amplitudes_in_a_saved_report_fail_validation(damage, name, tmp_path):
    mdqi_cirq.compile("example:ring6", "all-to-all", amplitudes=name, effort=0).save(tmp_path)
    loaded = mdqi_cirq.load_result(tmp_path)
    assert mdqi_cirq.validate(loaded)
    values = loaded.report["amplitudes"]["values"]
    changed = {"swap": values[::-1], "scale": [2 * value for value in values], "shorten": values[1:]}
    loaded.report["amplitudes"]["values"] = changed[damage]
    assert not mdqi_cirq.validate(loaded)


def accepted_forms(problem):
    """F and the norm on the layers, after postselection, by a sum over all assignments."""
    program, errors = make_program(problem), errors_up_to(problem.constraints, problem.degree)
    right = program.fallible.corrects(program.code, problem.degree, errors.T.astype(np.uint8))
    layers = np.unique(
        errors @ (abs(problem.weights)[:, None] == np.unique(abs(problem.weights))),
        axis=0,
        return_inverse=True,
    )[1].ravel()
    violated = (bit_table(problem.variables) @ problem.rows.T + problem.targets + (problem.weights < 0)) % 2
    members = (layers[:, None] == np.unique(layers)) / np.sqrt(np.bincount(layers))
    basis = (1 - 2 * (violated @ errors[right].T % 2)) @ members[right] / math.sqrt(len(violated))
    return basis.T * ((1 - 2 * violated) @ abs(problem.weights)) @ basis, (basis**2).sum(axis=0)


@pytest.mark.parametrize("decoder", ["lookup", "bit-flip", "belief-propagation"])
@pytest.mark.parametrize("seed", seeds(3, 6))
def test_with_failures_the_default_is_the_best_state_that_keeps_enough_shots(seed, decoder):
    rng = np.random.default_rng(seed)
    base = graph_problem(networkx.gnm_random_graph(6, 10, seed=seed), None)
    weights = rng.choice([1, 2.5, -1], 10)
    problem = mdqi_cirq.Problem(
        base.rows, rng.integers(2, size=10), weights, degree=2 + seed % 2, decoder=decoder
    )
    default = predict(problem)
    others = [
        predict(problem, amplitudes=name) for name in ("optimal", "tilted", "univariate", "weight-aware")
    ]
    assert default.report["amplitudes"]["name"] == "best"
    assert default.expectation >= max(default.random, *(one.expectation for one in others)) - 1e-7
    assert default.acceptance >= min(LEAST_ACCEPTANCE, *(one.acceptance for one in others)) - 1e-9

    scores, accepted = accepted_forms(problem)
    roots = np.sqrt(accepted[used := accepted > 0])
    ceiling = np.linalg.eigvalsh(scores[np.ix_(used, used)] / np.outer(roots, roots))[-1]
    assert default.expectation <= ceiling + 1e-8
    assert default.expectation == pytest.approx(ceiling) or default.acceptance < LEAST_ACCEPTANCE + 1e-6


def test_with_failures_and_many_weights_the_counts_are_the_best(monkeypatch):
    monkeypatch.setattr(selection, "_is_short", lambda *_: False)
    problem = graph_problem(networkx.complete_graph(5), 3, decoder="lookup")
    result = mdqi_cirq.compile(problem, "all-to-all", effort=0)
    prediction = result.report["prediction"]
    assert "tilts" in result.report["amplitudes"] and mdqi_cirq.validate(result)
    assert simulated(result) == pytest.approx((prediction["acceptance"], prediction["expectation"]), abs=1e-3)
    assert prediction["expectation"] > predict(problem, amplitudes="tilted").expectation + 0.01


def test_a_settled_problem_gives_the_same_program_again():
    first = design(mdqi_cirq.load("example:petersen"))
    again = design(first.problem)
    assert np.array_equal(first.program.amplitudes.values, again.program.amplitudes.values)
