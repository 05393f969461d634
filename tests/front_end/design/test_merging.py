import json

import cirq
import numpy as np
import pytest

import mdqi_cirq
from support import field_signs, field_table, final_state, measured, random_field_problem, random_sets, seeds

ROWS = [[1, 0, 0], [0, 1, 0], [0, 0, 1], [1, 1, 1], [0, 0, 0], [2, 0, 0], [1, 2, 0]]
REPEATED = mdqi_cirq.Problem(ROWS, [0, 1, 2, 1, 0, 1, 2], [1, 1, 1, 1, 1, 2, 2], p=3)


def with_repeats(rng, p):
    """A code that decodes, with multiples of its rows mixed in. A multiple may be 0."""
    base = random_field_problem(rng, p, 5)
    extra = base.rows[rng.integers(base.constraints, size=3)] * rng.integers(p, size=(3, 1)) % p
    rows = rng.permutation(np.vstack([base.rows, extra]))
    weights = rng.choice([1, 1, 2, -1, 0.5], len(rows))
    return mdqi_cirq.Problem(rows, random_sets(rng, p, len(rows)), weights, p=p)


def circuit_score(result):
    """The problem's own objective, from the circuit and the readout alone."""
    problem, z, flags = result.problem, measured(result.circuit, "z"), measured(result.circuit, "flag")
    body = [op for op in result.circuit.all_operations() if not cirq.is_measurement(op)]
    width = (problem.p - 1).bit_length()
    symbols = field_table(problem.p, len(z) // width)
    chances = (
        abs(final_state(body, [*flags, *z])[symbols @ (2**width) ** np.arange(len(z) // width)[::-1]]) ** 2
    )
    xs = symbols @ np.array(result.report["readout"]["matrix"]).T % problem.p
    return chances @ field_signs(problem, xs) @ problem.weights


@pytest.mark.parametrize("seed", seeds(12, 24))
def test_the_circuit_scores_what_is_predicted_on_the_users_own_objective(seed, tmp_path):
    problem = with_repeats(np.random.default_rng(seed), [3, 5][seed % 2])
    result = mdqi_cirq.compile(
        problem, "all-to-all", effort=0, amplitudes=["auto", "auto", "tilted"][seed % 3]
    )
    prediction = result.report["prediction"]
    values = field_signs(problem, field_table(problem.p, problem.variables)) @ problem.weights
    assert result.problem.degree >= 1 and prediction["exact"]
    assert prediction["random"] == pytest.approx(values.mean())
    assert prediction["expectation"] == pytest.approx(circuit_score(result), abs=1e-6)
    assert prediction["expectation"] > prediction["random"] or seed % 3 == 2
    result.save(tmp_path)
    assert mdqi_cirq.validate(mdqi_cirq.load_result(tmp_path), method=["qsim", "sparse"][seed % 4 < 2])
    assert mdqi_cirq.validate(result, method="sampled")


def test_rivals_and_shots_see_every_constraint():
    assert mdqi_cirq.predict(REPEATED).report["rivals"]["optimum"]["value"] == 5
    result = mdqi_cirq.compile(REPEATED, effort=0)
    samples = mdqi_cirq.sample(result, 4000)
    assert samples.report["rivals"]["optimum"]["value"] == samples.values.max() == 5
    assert samples.values.mean() == pytest.approx(result.report["prediction"]["expectation"], abs=0.2)
    assert [one["constraints"] for one in result.report["merged"]] == [[0, 5], [4]]


def test_the_paper_form_merges_too():
    assert mdqi_cirq.validate(mdqi_cirq.compile(REPEATED, "all-to-all", textbook=True, effort=0))


def test_constraints_that_cancel_carry_no_errors():
    problem = mdqi_cirq.Problem([[1, 0], [2, 0], [0, 1]], [{1}, {0, 1}, {2}], p=3)
    result = mdqi_cirq.compile(problem, "all-to-all", effort=0)
    assert result.report["merged"] == [{"constraints": [0, 1], "weight": 0, "targets": []}]
    assert mdqi_cirq.validate(result).expectation == pytest.approx(1, abs=1e-5)


def test_only_the_carriers_need_qubits():
    rows = np.tile(np.eye(3, dtype=int), (20, 1))
    result = mdqi_cirq.compile(mdqi_cirq.Problem(rows, 1, p=3), "rainbow", effort=0)
    assert result.report["resources"]["qubits"] == 6
    assert mdqi_cirq.validate(result).expectation == pytest.approx(60, abs=1e-3)


@pytest.mark.parametrize(
    "change", [{"constraints": [0, 9]}, {"constraints": [0, 4]}, {"targets": [0, 1, 2]}, {"weight": -1}]
)
def test_a_saved_merge_must_suit_the_program(change, tmp_path):
    mdqi_cirq.compile(REPEATED, "all-to-all", effort=0).save(tmp_path)
    report = json.loads((tmp_path / "report.json").read_text())
    report["merged"][0] |= change
    (tmp_path / "report.json").write_text(json.dumps(report))
    with pytest.raises(mdqi_cirq.InputError, match="merged"):
        mdqi_cirq.load_result(tmp_path)


def test_a_wrong_merge_in_the_report_fails_validation():
    result = mdqi_cirq.compile(REPEATED, "all-to-all", effort=0)
    assert mdqi_cirq.validate(result)
    targets = result.report["merged"][0]["targets"]
    targets[:] = [(value + 1) % 3 for value in targets]
    assert not mdqi_cirq.validate(result)
