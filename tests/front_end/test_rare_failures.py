"""A streamed circuit under `allow_failures`: its choice of decoder, its report, and its validation."""

import dataclasses

import numpy as np
import pytest

import mdqi_cirq
from mdqi_cirq.compiler.algebra.extension_field import first_irreducible
from mdqi_cirq.compiler.dicke.draws import Draws
from mdqi_cirq.formats.program_file import from_document
from mdqi_cirq.problems import generate
from mdqi_cirq.reports.findings import findings
from mdqi_cirq.validation import paths
from mdqi_cirq.validation.reading import CircuitFault
from support_faults import without_one_gate


def streamed(width, **choices):
    sizes = {"variables": 6, "constraints": 12, "quadrics": True}
    document = generate.opi(p=2, modulus=first_irreducible(width), weights=(1, 3), **sizes)
    return mdqi_cirq.estimate(from_document(document, "opi"), minimise="toffolis", degree=3, **choices)


@pytest.fixture(scope="module")
def narrow():
    return streamed(8, allow_failures=True)


def test_the_default_is_exact_and_says_what_failures_would_save(narrow):
    exact = streamed(8).report
    assert "failures" not in exact["logical"]
    assert any("--allow-failures" in text or "allow_failures" in text for text in exact["warnings"])
    assert narrow.report["logical"]["qubits"] < exact["logical"]["qubits"]
    assert narrow.report["prediction"]["expectation"] == exact["prediction"]["expectation"]


def test_the_report_gives_the_rate_and_what_it_can_cost(narrow):
    failures, prediction = narrow.report["logical"]["failures"], narrow.report["prediction"]
    assert 0 < failures["rate"] <= 1e-3
    assert 0 < failures["expected_loss"] < 0.002 * (prediction["expectation"] - prediction["random"])
    assert failures["most_loss"] == pytest.approx(4 * failures["rate"] ** 0.5 * narrow.problem.weights.sum())
    assert any("1 shot in 6,000" in text for text in findings(narrow.report))


def test_a_field_too_small_for_the_rate_stays_exact_and_says_so():
    report = streamed(6, allow_failures=True).report
    assert "failures" not in report["logical"]
    assert any("stays exact" in text for text in report["warnings"])


def test_it_validates_and_a_missing_gate_does_not(narrow):
    assert mdqi_cirq.validate(narrow).failures == ()
    state, rng = narrow.compilation, np.random.default_rng(1)
    for _ in range(2):
        stages = (*state.stages[:2], without_one_gate(state.stages[2], rng), state.stages[3])
        damaged = dataclasses.replace(narrow, compilation=dataclasses.replace(state, stages=stages))
        assert not mdqi_cirq.validate(damaged)


@pytest.mark.parametrize(("failing", "passes"), [(1, True), (99, False)])
def test_one_rare_case_does_not_fail_validation(narrow, monkeypatch, failing, passes):
    def check(terms, state, trial):
        if trial < failing:
            raise CircuitFault("a rare case")

    monkeypatch.setattr(paths, "_check_decoder", check)
    assert mdqi_cirq.validate(narrow).passed == passes


@pytest.mark.parametrize("amplitudes", ["tilted", "optimal"])
def test_positions_drawn_in_groups_have_the_definitions_amplitudes(amplitudes, monkeypatch):
    """Groups pay only from several hundred positions, so here the plan with them is forced."""
    monkeypatch.setattr(Draws, "toffolis", lambda plan, _: -plan.group_wires)
    sizes = {"variables": 20, "constraints": 60, "quadrics": True}
    document = generate.opi(p=2, modulus=first_irreducible(6), weights=(1, 2), **sizes)
    choices = {"minimise": "toffolis", "degree": 10, "amplitudes": amplitudes, "allow_failures": True}
    result = mdqi_cirq.estimate(from_document(document, "opi"), **choices)
    assert "group_counts" in result.compilation.registers
    assert result.compilation.plan.decoding.failure_rate <= 1e-5
    assert mdqi_cirq.validate(result).failures == ()
