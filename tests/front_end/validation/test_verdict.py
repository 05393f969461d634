import copy
import dataclasses

import cirq
import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.validation import dense
from mdqi_cirq.validation.sparse import compare
from support import compiled, eigenvector_state, seeds

METHODS = ["qsim", "sparse"]


def gates_of(result):
    moments = enumerate(result.circuit)
    return [(index, op) for index, moment in moments for op in moment if not cirq.is_measurement(op)]


def edited(result, index, old, new):
    circuit = result.circuit.copy()
    circuit[index] = cirq.Moment([op for op in circuit[index] if op != old], new)
    return dataclasses.replace(result, circuit=circuit)


def turned(op, name, change):
    exponents = {key: getattr(op.gate, key) for key in ("x_exponent", "z_exponent", "axis_phase_exponent")}
    return cirq.PhasedXZGate(**{**exponents, name: exponents[name] + change}).on(*op.qubits)


@pytest.mark.parametrize("method", METHODS)
def test_removing_any_gate_changes_the_state_and_fails(method):
    result = compiled("ring5")
    for index, op in gates_of(result):
        verdict = mdqi_cirq.validate(edited(result, index, op, []), method=method)
        assert not verdict
        assert verdict.fidelity is None or verdict.fidelity * verdict.flag_probability < 1 - 1e-6, op


@pytest.mark.parametrize("device", ["willow_pink", "weber"])
@pytest.mark.parametrize("seed", seeds(4, 12))
def test_both_simulators_give_the_same_figures_for_a_changed_angle(seed, device):
    result, rng = compiled("cube", device), np.random.default_rng(seed)
    singles = [(index, op) for index, op in gates_of(result) if len(op.qubits) == 1]
    index, op = singles[rng.integers(len(singles))]
    broken = edited(result, index, op, turned(op, "x_exponent", rng.choice([0.01, 0.3])))
    on_qsim, sparse = (mdqi_cirq.validate(broken, method=method) for method in METHODS)
    assert not on_qsim
    assert not sparse
    for figure in ("fidelity", "flag_probability", "expectation"):
        assert getattr(sparse, figure) == pytest.approx(getattr(on_qsim, figure), abs=1e-4)
    assert on_qsim.distance <= sparse.distance + 1e-5


@pytest.mark.parametrize("method", METHODS)
def test_a_phase_that_no_measurement_would_show_fails_too(method):
    result = compiled("ring6")
    qubit = result.circuit[-1].operations[0].qubits[0]
    index, op = [(index, op) for index, op in gates_of(result) if qubit in op.qubits][-1]
    verdict = mdqi_cirq.validate(edited(result, index, op, turned(op, "z_exponent", 0.1)), method=method)
    assert verdict.failures[0].startswith("the fidelity with the target state")
    assert verdict.expectation == pytest.approx(result.report["prediction"]["expectation"], abs=1e-4)


@pytest.mark.large
def test_a_small_change_deep_in_a_wide_circuit_fails():
    result = compiled("tutte_coxeter")
    index, op = [(index, op) for index, op in gates_of(result) if len(op.qubits) == 1][-300]
    verdict = mdqi_cirq.validate(edited(result, index, op, turned(op, "x_exponent", 0.01)))
    assert (verdict.passed, verdict.method) == (False, "sparse")
    assert 0.999 < verdict.fidelity * verdict.flag_probability < 1 - 1e-6


@pytest.mark.parametrize(
    ("section", "key", "change", "message"),
    [
        ("resources", "two_qubit_gates", lambda value: value - 1, "two_qubit_gates"),
        ("resources", "two_qubit_depth", lambda value: value - 1, "two_qubit_depth"),
        ("prediction", "expectation", lambda value: value + 0.01, "the report says"),
        ("readout", "offset", lambda value: [1 - value[0], *value[1:]], "fidelity"),
        ("readout", "matrix", lambda value: [[0] * len(row) for row in value], "cannot reach"),
        ("readout", "matrix", lambda value: [row[1:] for row in value], "the readout takes"),
    ],
)
def test_a_wrong_report_fails(section, key, change, message):
    report = copy.deepcopy(compiled("cube").report)
    report[section][key] = change(report[section][key])
    assert message in mdqi_cirq.validate(dataclasses.replace(compiled("cube"), report=report)).failures[0]


def test_a_circuit_that_the_device_cannot_run_fails():
    result = compiled("cube")
    for device, message in [
        (mdqi_cirq.grid(1, 1), "is not a qubit"),
        (dataclasses.replace(result.device, couplers=()), "is not on a coupler"),
        (dataclasses.replace(result.device, gate="syc"), "is not the native gate"),
    ]:
        assert message in mdqi_cirq.validate(dataclasses.replace(result, device=device)).failures[0]


def test_measurements_must_be_last_and_complete():
    result = compiled("ring5")
    qubit = min(result.circuit.all_qubits())
    for circuit, message in [
        (result.circuit[:-1], "is not measured"),
        (result.circuit + cirq.X(qubit), "comes after a measurement"),
        (result.circuit[:-1] + cirq.measure(qubit, key="other"), "plain measurement"),
        (cirq.Circuit(cirq.depolarize(0.1).on(qubit)) + result.circuit, "is not a unitary"),
    ]:
        assert message in mdqi_cirq.validate(dataclasses.replace(result, circuit=circuit)).failures[0]


def test_auto_says_which_simulator_it_used():
    assert [mdqi_cirq.validate(compiled(name)).method for name in ("petersen", "tutte_coxeter")] == METHODS


def test_too_little_memory_is_reported_before_qsim_starts(monkeypatch):
    monkeypatch.setattr(dense, "_final_state", lambda body: pytest.fail("qsim was started"))
    with pytest.raises(mdqi_cirq.InputError, match=r"qsim needs .* GiB for [34]\d qubits"):
        mdqi_cirq.validate(compiled("tutte_coxeter"), method="qsim")


def test_too_many_terms_are_reported_before_the_verifier_starts(monkeypatch):
    monkeypatch.setattr(compare, "MOST_TERMS", 100)
    with pytest.raises(mdqi_cirq.InputError, match="at most 100 terms"):
        mdqi_cirq.validate(compiled("petersen"), method="sparse")


@pytest.mark.parametrize("method", METHODS)
def test_samples_follow_the_target_distribution_over_all_assignments(method, monkeypatch):
    monkeypatch.setattr("mdqi_cirq.validation.choice.choose_simulator", lambda *_: method)
    result, shots = compiled("ring6"), 40_000
    drawn = mdqi_cirq.sample(result, shots, seed=3)
    amplitudes, values, _ = eigenvector_state(result.problem)
    indices = drawn.assignments @ (1 << np.arange(6)[::-1])
    assert abs(np.bincount(indices, minlength=64) / shots - amplitudes**2).sum() / 2 < 0.02
    assert np.array_equal(drawn.values, values[indices])
    assert result.problem.objective(drawn.best) == values.max()


@pytest.mark.large
def test_samples_of_a_circuit_past_qsims_reach_have_the_predicted_mean():
    drawn = mdqi_cirq.sample(compiled("tutte_coxeter"), 300)
    assert drawn.values.mean() == pytest.approx(29.02790761, abs=4 * drawn.values.std() / 300**0.5)


def test_the_native_gate_is_checked_on_an_ideal_machine_too():
    result = compiled("ring5", "all-to-all")
    wrong = dataclasses.replace(result, device=dataclasses.replace(result.device, gate="syc"))
    assert "is not the native gate" in mdqi_cirq.validate(wrong).failures[0]


def test_a_wrong_circuit_is_not_sampled():
    result = compiled("ring5")
    with pytest.raises(mdqi_cirq.InputError, match="fails validation"):
        mdqi_cirq.sample(dataclasses.replace(result, circuit=result.circuit[3:]))


@pytest.mark.parametrize("heavy", [[1e10, 1, 1, 1, 2, 3], [1e10, 1e10, 1e10, 1, 1e5, 3]])
def test_the_widest_ratio_of_weights_still_validates(heavy):
    problem = mdqi_cirq.Problem(compiled("ring6").problem.rows, 1, heavy)
    assert mdqi_cirq.validate(mdqi_cirq.compile(problem, effort=0)).failures == ()


def test_a_very_long_circuit_is_not_left_to_single_precision(monkeypatch):
    monkeypatch.setattr("mdqi_cirq.validation.choice._MOST_QSIM_GATES", 50)
    assert mdqi_cirq.validate(compiled("ring5")).method == "sparse"
