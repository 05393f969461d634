import dataclasses
import json

import pytest

import mdqi_cirq
from mdqi_cirq.cli.main import app
from mdqi_cirq.sampling import noisy_score
from support import compiled
from support_noise import exact_figures

pytestmark = pytest.mark.usefixtures("shared_passes")


def predicted(result):
    return mdqi_cirq.predict_noisy(result).report


@pytest.mark.parametrize(
    ("name", "device", "options"),
    [
        ("ring5", "willow_pink", {}),
        ("ring5", "weber", {"gate": "syc"}),
    ],
)
def test_the_prediction_is_near_the_exact_noisy_state(name, device, options):
    result = compiled(name, device, **options)
    gain, acceptance, _ = exact_figures(result, result.circuit, device)
    score = noisy_score.noisy_score(result)
    assert score.kept_gain.value == pytest.approx(gain, abs=0.08)
    assert score.acceptance.value == pytest.approx(acceptance, abs=0.06)
    assert score.expectation.value == pytest.approx(
        gain * result.report["prediction"]["expectation"], rel=0.13
    )


def test_heavy_noise_is_extrapolated_from_a_smaller_scale(monkeypatch):
    result = compiled("ring5", "weber", gate="syc")
    gain, acceptance, _ = exact_figures(result, result.circuit, "weber")
    monkeypatch.setattr(noisy_score, "_SIMULATED_ERRORS", sum(result.report["noise"]["errors"].values()) / 2)
    score = noisy_score.noisy_score(result)
    assert score.kept_gain.note == "extrapolated from a noise scale of 0.5"
    assert score.kept_gain.value == pytest.approx(gain, abs=0.1)
    assert score.acceptance.value == pytest.approx(acceptance, abs=0.06)


def test_a_gain_that_falls_to_nothing_is_not_extrapolated(monkeypatch):
    """Decay can take it below 0, where an exponential never goes."""
    result = compiled("ring5", "weber", gate="syc")
    monkeypatch.setattr(noisy_score, "_SIMULATED_ERRORS", sum(result.report["noise"]["errors"].values()) / 2)
    monkeypatch.setattr(noisy_score, "_kept_gain", lambda *_: (0.1, 0.05, 0.15))
    score = noisy_score.noisy_score(result)
    assert score.is_lost and score.kept_gain.value is None and "worse than guesses" in score.kept_gain.note


def test_a_failing_decoder_loses_its_own_shots_and_those_of_noise():
    result = compiled("hamming8", degree=2, allow_failures=True)
    sampled = mdqi_cirq.sample(result, 1500, noisy=True, simulator="sparse").summary()
    score = noisy_score.noisy_score(result)
    assert score.acceptance.value == pytest.approx(sampled["acceptance"]["value"], abs=0.05)
    assert score.kept_gain.value == pytest.approx(sampled["kept_gain"]["value"], abs=0.08)


def test_a_lower_degree_is_advised_where_its_noisy_shots_do_score_more():
    report = predicted(result := compiled("petersen", "weber", effort=0))
    lower = report["noisy_prediction"]["lower_degree"]
    assert lower["degree"] == 1 and "Tip: `degree=1` would do better on weber" in report["warnings"][-1]
    sampled = mdqi_cirq.sample(
        compiled("petersen", "weber", degree=1, effort=0), 400, noisy=True, simulator="sparse"
    )
    low, high = sampled.summary()["postselected"]["interval"]
    assert low - 0.5 < lower["expectation"]["value"] < high + 0.5
    assert "noisy_prediction" not in result.report


def test_no_lower_degree_is_compiled_if_it_would_lose_even_without_noise(monkeypatch):
    result = compiled("ring6")
    monkeypatch.delattr(mdqi_cirq.api, "compile")
    assert "lower_degree" not in predicted(result)["noisy_prediction"]


def test_the_command_prints_and_saves_it_in_the_inputs_own_unit(tmp_path, capsys):
    (tmp_path / "ring.txt").write_text("a b\nb c\nc d\nd e\ne a\n")
    app(
        ["compile", str(tmp_path / "ring.txt"), "--effort", "0", "--out", str(tmp_path)],
        standalone_mode=False,
    )
    report = json.loads((tmp_path / "report.json").read_text())
    origin, score = report["origin"], report["noisy_prediction"]["expectation"]["value"]
    shown = capsys.readouterr().out.partition("Under the noise of willow_pink")[2]
    assert f"{origin['offset'] + origin['scale'] * score:.5f}" in shown
    assert "predicted under noise" in (tmp_path / "report.html").read_text("utf-8")


def test_a_figure_that_is_not_predicted_says_why(monkeypatch):
    result = compiled("ring5")
    noise = result.report["noise"] | {"errors": {"decay": 26.0}}
    lost = dataclasses.replace(result, report=result.report | {"noise": noise})
    assert "over 25 errors" in noisy_score.noisy_score(lost).kept_gain.note
    monkeypatch.setattr(noisy_score, "_MOST_TERMS", 4)
    figure = predicted(result)["noisy_prediction"]["expectation"]
    assert figure["value"] is None and "too many terms" in figure["note"]
    with pytest.raises(mdqi_cirq.InputError, match="no calibration of all-to-all"):
        predicted(compiled("ring5", "all-to-all"))
