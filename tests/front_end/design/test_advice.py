import re

import networkx
import numpy as np
import pytest
from scipy.sparse import csr_array

import mdqi_cirq
from mdqi_cirq.compiler.extend import Reach
from support import graph_problem, predict


def open_degree(name, **choices):
    problem = mdqi_cirq.load(f"example:{name}")
    return mdqi_cirq.Problem(problem.rows, problem.targets, problem.weights, p=problem.p, **choices)


def test_a_table_that_holds_the_degree_down_is_named_with_a_remedy_that_works():
    report = predict(open_degree("golay24", decoder={"name": "lookup", "max_errors": 1000})).report
    assert report["problem"]["degree"] == 2 and "could correct 3 errors" in report["warnings"][0]
    size = int(re.search(r'"max_errors": (\d+)', report["warnings"][0])[1])
    for most, degree in ((size - 1, 2), (size, 3)):
        problem = open_degree("golay24", decoder={"name": "lookup", "max_errors": most})
        assert predict(problem).report["problem"]["degree"] == degree


def test_a_named_decoder_that_stops_short_says_why():
    class Timid:
        name, decode, circuit = "timid", print, print

        def reach(self, code):
            return Reach(1, "it dares no more")

    report = predict(open_degree("golay24", decoder=Timid())).report
    assert report["problem"]["degree"] == 1
    assert "it dares no more" in report["warnings"][0] and 'decoder="auto"' in report["warnings"][0]


def test_a_distance_that_is_only_bounded_is_named():
    rows = np.random.default_rng(0).integers(2, size=(300, 100))
    report = predict(mdqi_cirq.Problem(rows, 0)).report
    assert not report["problem"]["distance_exact"] and "degree stops at 2" in report["warnings"][0]


@pytest.mark.parametrize("name", ["opi11", "ring5"])
def test_nothing_is_said_where_nothing_would_help(name):
    assert predict(open_degree(name)).report["warnings"] == []


def test_a_clear_gain_from_failures_is_named_with_its_true_figures():
    problem = graph_problem(networkx.heawood_graph(), None)
    safe, risky = predict(problem), predict(problem, degree=3, allow_failures=True)
    (warning,) = safe.report["warnings"]
    assert "allow_failures=True" in warning and "degree 3" in warning
    assert (
        f"{risky.expectation / safe.expectation:.1f} times" in warning
        and f"{risky.acceptance:.0%}" in warning
    )
    assert predict(problem, degree=2).report["warnings"] == []


def test_allowing_failures_takes_a_degree_that_fits_the_device():
    problem = graph_problem(networkx.cubical_graph(), None, decoder="belief-propagation")
    free = predict(problem).report["problem"]["degree"]
    assert mdqi_cirq.estimate(problem, "rainbow", effort=0).problem.degree == free

    small = {"name": "belief-propagation", "rounds": 2}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("mdqi_cirq.compiler.decoders.iterative._MOST_TABULATED", 100)
        result = mdqi_cirq.compile(problem, "rainbow", decoder=small, effort=0)
    assert result.problem.degree == 2 < predict(problem, decoder=small).report["problem"]["degree"]
    assert "rainbow does not have" in result.report["warnings"][-1] and mdqi_cirq.validate(result)


def test_a_prediction_needs_no_table():
    small = {"name": "lookup", "max_errors": 10}
    for degree in (None, 3):
        predicted = predict(open_degree("golay24", decoder=small), degree=degree)
        assert predicted.expectation == predict("example:golay24", degree=degree or 1).expectation
        assert "larger table" in predicted.report["warnings"][0]
        with pytest.raises(mdqi_cirq.InputError, match="max_errors"):
            mdqi_cirq.estimate(open_degree("golay24", decoder=small), degree=degree)
    energy = predict("example:five_qubit_code", decoder=small)
    assert energy.expectation == predict("example:five_qubit_code").expectation


def test_many_clauses_with_one_unit_clause_are_predicted_exactly():
    rng, variables = np.random.default_rng(0), 2000
    triples = np.unique(np.sort(rng.integers(variables, size=(51_500, 3))), axis=0)
    triples = triples[(np.diff(triples) > 0).all(axis=1)]
    columns, starts = np.append(triples, 0), np.append(np.arange(0, triples.size + 1, 3), triples.size + 1)
    rows = csr_array((np.ones(len(columns)), columns, starts), shape=(len(triples) + 1, variables))
    predicted = predict(mdqi_cirq.Problem(rows, 0))
    assert len(triples) > 51_000 and predicted.report["problem"]["degree"] == 1
    # Three rows of odd weight cannot sum to 0, so the formula is the true score.
    assert predicted.exact and predicted.expectation == pytest.approx(np.sqrt(len(triples) + 1))


def test_a_tip_leaves_the_banner_green_and_a_poor_state_does_not():
    def page(**choices):
        result = mdqi_cirq.compile(networkx.complete_graph(4), "all-to-all", effort=0, **choices)
        assert result.report["warnings"]
        return mdqi_cirq.sample(result, 10)._repr_html_()

    assert 'class="verdict passed"' in page()
    assert 'class="verdict warned"' in page(amplitudes="rectangle")
