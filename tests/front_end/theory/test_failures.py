import dataclasses
import itertools

import networkx
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.compiler.decoders.bit_flip import BitFlipDecoder
from mdqi_cirq.design.settle import design, make_program
from mdqi_cirq.theory import accepted, postselection
from mdqi_cirq.theory.scores import program_score
from support import (
    bit_table,
    errors_up_to,
    graph_problem,
    optimal_amplitudes,
    predict,
    score_of,
    seeds,
    simulated,
    tilted_amplitudes,
)

DECODERS = ["lookup", "bit-flip", "belief-propagation"]


def failing_problem(seed, **options):
    """Its degree is past half the distance. Rows may repeat, or have no variable."""
    rng = np.random.default_rng(seed)
    length = int(rng.integers(5, 9))
    rows = rng.random((length, length - int(rng.integers(2, 4)))) < 0.45
    rows[0, 0] = True
    weights = rng.choice([1, 2.5, -1], length)
    return mdqi_cirq.Problem(
        rows, rng.integers(2, size=length), weights, degree=int(rng.integers(3, 5)), **options
    )


def decoded(problem):
    """Every error, its amplitude, and whether the classical decoder returns it."""
    errors, right = outcomes(problem)
    if problem.amplitudes == "tilted":
        return errors, tilted_amplitudes(predict(problem).report, errors), right
    return errors, optimal_amplitudes(problem, errors), right


def outcomes(problem):
    """Every error, and whether the classical decoder returns it."""
    program, errors = make_program(problem), errors_up_to(problem.constraints, problem.degree)
    guesses = (program.fallible.decode(program.code, problem.degree, y @ problem.rows % 2) for y in errors)
    return errors, np.array([np.array_equal(*pair) for pair in zip(guesses, errors, strict=True)])


@pytest.mark.parametrize("decoder", DECODERS)
@pytest.mark.parametrize("seed", seeds([0, 3, 5, 6], 8))
def test_qsim_accepts_and_scores_as_predicted(seed, decoder):
    problem = failing_problem(seed, decoder=decoder, amplitudes=["auto", "tilted"][seed % 2])
    predicted = predict(problem)
    result = mdqi_cirq.compile(
        problem, ["all-to-all", "willow_pink", "weber", "rainbow"][seed // 2], effort=0
    )
    assert predicted.exact and "failures" in predicted.report
    assert (
        predicted.acceptance < 0.99 or problem.amplitudes == "auto"
    )  # the best state may avoid every failure
    assert simulated(result) == pytest.approx((predicted.acceptance, predicted.expectation), abs=2e-4)
    for method in ("qsim", "sparse", "sampled"):
        assert mdqi_cirq.validate(result, method=method).failures == ()


@pytest.mark.parametrize(
    "decoder",
    ["lookup", {"name": "bit-flip", "rounds": 2}, {"name": "belief-propagation", "rounds": 2, "bits": 3}],
)
def test_the_rounds_themselves_prepare_the_predicted_state(decoder, tmp_path):
    """With `textbook`, no table stands in for them."""
    problem = graph_problem(networkx.complete_graph(4), 2, decoder=decoder, amplitudes="optimal")
    mdqi_cirq.compile(problem, "all-to-all", textbook=True, effort=0).save(tmp_path)
    verdict, predicted = mdqi_cirq.validate(mdqi_cirq.load_result(tmp_path)), predict(problem)
    assert verdict.failures == () and predicted.acceptance < 0.99
    assert (verdict.flag_probability, verdict.expectation) == pytest.approx(
        (predicted.acceptance, predicted.expectation), abs=1e-5
    )


@pytest.mark.parametrize("decoder", DECODERS)
@pytest.mark.parametrize("seed", range(6))
def test_the_figures_are_those_of_the_papers_definitions(seed, decoder):
    problem = failing_problem(seed, decoder=decoder, amplitudes=["optimal", "tilted"][seed % 2])
    (errors, amplitudes, right), predicted = decoded(problem), predict(problem)
    failures, blocks = predicted.report["failures"], predicted.report["problem"]["blocks"]
    kept = errors[right], amplitudes[right]
    assert (predicted.acceptance, predicted.expectation) == pytest.approx(score_of(problem, *kept), abs=1e-7)
    average = np.mean([score_of(problem, *kept, targets)[1] for targets in bit_table(problem.constraints)])
    assert failures["average"]["value"] == pytest.approx(average, abs=1e-7)

    members = abs(problem.weights)[:, None] == [block["weight"] for block in blocks]
    counts = errors @ members
    for rate in failures["rates"]:
        assert rate["value"] == pytest.approx(1 - right[(counts == rate["layer"]).all(axis=1)].mean())
    for rate in failures["effective_rates"]:
        step, inside = np.eye(len(blocks))[rate["block"]], members[:, rate["block"]]
        lower, upper = ((counts == rate["layer"] + shift).all(axis=1) for shift in (0 * step, step))
        clear, held = (1 - errors[:, inside]).sum(axis=1), errors[:, inside].sum(axis=1)
        halves = [
            part[layer & ~right].sum() / part[layer].sum() for part, layer in ((clear, lower), (held, upper))
        ]
        assert rate["value"] == pytest.approx(np.mean(halves))


@pytest.mark.parametrize(("graph", "degree"), [(networkx.cycle_graph(8), 4), (networkx.cubical_graph(), 2)])
def test_the_average_over_all_targets_respects_the_theorem(graph, degree):
    problem = mdqi_cirq.Problem(
        networkx.incidence_matrix(graph).T, 1, degree=degree, allow_failures=True, amplitudes="optimal"
    )
    (errors, amplitudes, right), predicted = decoded(problem), predict(problem)
    # Targets that differ by some Bx score alike, so those outside a spanning tree are all that matter.
    tree = {frozenset(edge) for edge in networkx.minimum_spanning_tree(graph).edges}
    free = np.eye(problem.constraints, dtype=int)[[frozenset(edge) not in tree for edge in graph.edges]]
    scores = [score_of(problem, errors[right], amplitudes[right], v)[1] for v in bit_table(len(free)) @ free]
    rates = [1 - right[errors.sum(axis=1) == weight].mean() for weight in range(degree + 1)]
    effective = max(map(np.mean, itertools.pairwise(rates)))
    bound = predicted.formula - 2 * effective / (1 - max(rates)) * (problem.constraints + 1)
    assert predicted.report["failures"]["bound"] == {"value": pytest.approx(bound), "kind": "lower bound"}
    assert bound <= np.mean(scores) < predicted.formula


@pytest.mark.parametrize("amplitudes", ["optimal", "tilted", "univariate", "weight-aware"])
@pytest.mark.parametrize("decoder", DECODERS)
def test_sampled_figures_are_near_the_enumerated_ones(decoder, amplitudes, monkeypatch):
    problem = graph_problem(networkx.heawood_graph(), 4, decoder=decoder, amplitudes=amplitudes)
    exact = predict(problem).report["failures"]
    monkeypatch.setattr(accepted, "_MOST_BITS", 0)
    predicted = predict(problem)
    sampled = predicted.report["failures"]
    assert not predicted.exact and predicted.expectation == sampled["average"]["value"]
    rates = {tuple(rate["layer"]): rate for rate in exact["rates"]}
    pairs = [(sampled[key], exact[key]) for key in ("acceptance", "average")]
    for figure, truth in pairs + [(rate, rates[tuple(rate["layer"])]) for rate in sampled["rates"]]:
        low, high = figure["interval"]
        assert figure["kind"] == "sampled" and low <= figure["value"] <= high
        assert abs(figure["value"] - truth["value"]) <= high - low < 0.15 * max(1, truth["value"])


@pytest.mark.parametrize("decoder", ["lookup", "belief-propagation"])
@pytest.mark.parametrize(
    "amplitudes",
    [
        "optimal",
        "univariate",
        *({"layers": [[2, 1], [2, 2], [1, 1]], "values": v} for v in ([1, 0.01, 0], [1, -0.3, 2])),
    ],
)
def test_intervals_cover_the_truth_when_a_layer_is_rare_or_a_weight_heavy(amplitudes, decoder, monkeypatch):
    rows = graph_problem(networkx.petersen_graph(), 4).rows
    problem = mdqi_cirq.Problem(
        rows, 1, [1] * 13 + [300] * 2, degree=4, decoder=decoder, amplitudes=amplitudes
    )
    settled = design(problem)

    def average(seed):
        return program_score(settled.constraints, settled.program, seed).postselection.average

    truth = average(0).value
    monkeypatch.setattr(accepted, "_MOST_BITS", 0)
    ends = [average(seed).ends for seed in range(30)]
    assert sum(low <= truth <= high for low, high in ends) >= 26


def test_a_state_with_no_accepted_shot_is_not_compiled():
    table = {"layers": [[3], [4]], "values": [1, 1]}
    assert predict("example:ring5", degree=4, decoder="lookup", amplitudes=table).acceptance == 0
    with pytest.raises(mdqi_cirq.InputError, match="no shot would be accepted"):
        mdqi_cirq.compile(
            "example:ring5", "all-to-all", degree=4, decoder="lookup", amplitudes=table, effort=0
        )


def test_a_refusal_names_the_failing_decoder():
    with pytest.raises(mdqi_cirq.InputError, match="belief-propagation at degree 5, and a lower `degree`"):
        mdqi_cirq.compile("example:heawood", degree=5, decoder="belief-propagation")


def test_a_decoder_that_may_fail_must_be_named_or_allowed():
    with pytest.raises(mdqi_cirq.InputError, match="allow_failures=True"):
        predict("example:cube", degree=2)
    assert "failures" not in predict("example:cube", allow_failures=True).report
    assert "failures" not in predict("example:cube", decoder="lookup").report
    for name, degree, decoder in (("cube", 2, "lookup"), ("tutte_coxeter", 5, "belief-propagation")):
        report = predict(f"example:{name}", degree=degree, allow_failures=True).report
        assert report["failures"]["decoder"]["name"] == decoder
    with pytest.raises(mdqi_cirq.InputError, match="max_errors"):
        predict("example:tutte_coxeter", degree=5, decoder="lookup")
    with pytest.raises(mdqi_cirq.InputError, match="F_2 only"):
        predict("example:opi5", decoder="bit-flip")


def test_lookup_keeps_one_lightest_error_for_each_syndrome():
    problem = graph_problem(networkx.petersen_graph(), 4, decoder="lookup")
    errors, right = outcomes(problem)
    syndromes = np.unique(errors @ problem.rows % 2, axis=0, return_index=True, return_inverse=True)
    firsts, classes = syndromes[1], syndromes[2].ravel()
    assert sorted(classes[right]) == list(range(len(firsts)))
    assert np.array_equal(errors[right].sum(axis=1), errors[firsts[classes[right]]].sum(axis=1))


def test_a_twin_that_differs_from_its_gates_is_caught():
    class Lazy(BitFlipDecoder):
        def guesses(self, code, degree, syndromes):
            return BitFlipDecoder(1).guesses(code, degree, syndromes)

    with pytest.raises(ValueError, match="decoder leaves wire"):
        mdqi_cirq.compile("example:petersen", "all-to-all", degree=3, decoder=Lazy(3))
    result = mdqi_cirq.estimate("example:petersen", "all-to-all", degree=3, decoder="bit-flip")
    program = dataclasses.replace(result.compilation.program, decoders=(Lazy(),))
    other = dataclasses.replace(result, compilation=dataclasses.replace(result.compilation, program=program))
    assert mdqi_cirq.validate(result) and not mdqi_cirq.validate(other)


def test_a_wrong_acceptance_in_the_report_fails_validation():
    result = mdqi_cirq.compile("example:ring6", degree=3, allow_failures=True, effort=0)
    assert mdqi_cirq.validate(result)
    result.report["prediction"]["acceptance"] += 0.01
    assert "the report says" in mdqi_cirq.validate(result).failures[0]


@pytest.mark.parametrize("decoder", DECODERS)
def test_the_best_degree_has_the_highest_score(decoder):
    problem = graph_problem(networkx.cubical_graph(), "best", decoder=decoder)
    each = [predict(problem, degree=degree) for degree in range(1, 13)]
    best = max(one.expectation for one in each if one.acceptance >= postselection.LEAST_ACCEPTANCE)
    found = predict(problem)
    assert found.expectation == pytest.approx(best)
    degree = found.report["problem"]["degree"]
    assert mdqi_cirq.estimate(problem, "all-to-all", effort=0).problem.degree == degree
    assert degree in [tried["degree"] for tried in found.report["degrees"]]


def test_the_best_degree_takes_no_risk_unless_allowed():
    report = predict("example:petersen", degree="best").report
    assert [tried["degree"] for tried in report["degrees"]] == [1, 2] and "failures" not in report
    riskier = predict("example:petersen", degree="best", allow_failures=True)
    assert riskier.expectation > report["prediction"]["expectation"] and riskier.acceptance < 1
