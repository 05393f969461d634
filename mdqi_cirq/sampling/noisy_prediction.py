"""The report's `noisy_prediction`, and the advice that follows from it."""

import bisect
from dataclasses import replace
from typing import Any

from .. import api
from ..compiler.errors import InputError
from ..compiler.pipeline import Progress
from ..design.advice import TIP
from ..report_schema import NoisyFigures, NoisyPredictionSection
from ..reports.kinds import kind_of
from ..reports.units import Units
from ..results.result import Result, require_result
from ..wording import public, worded
from .noisy_score import NoisyScore, noisy_score

_MARGIN = 0.02  # of the ideal gain: a lower degree must promise this much more
_MOST_TRIED = 3  # lower degrees


@public
def predict_noisy(result: Result, *, progress: Progress | None = None) -> Result:
    """Predicts the score and acceptance under the device's noise, and whether a lower degree would do better.

    It follows a few hundred trajectories on a sparse state, which is far quicker than noisy shots. A lower
    degree is compiled only if its score without noise beats this circuit's with it. `run` and the command
    `mdqi compile` do all this by themselves.

    Args:
        result: What `compile` or `load_result` returned, for a device with a calibration.
        progress: A function that is called with the name of each step as it starts.

    Returns:
        The same result, with `noisy_prediction` in its report, and any advice in its `warnings`.

    Raises:
        InputError: If the result has no circuit, or no calibration covers it.

    Example:
        >>> import mdqi_cirq as mdqi
        >>> report = mdqi.predict_noisy(mdqi.compile("example:ring6")).report
        >>> report["noisy_prediction"]["kept_gain"]["value"] > 0.9
        True
    """
    require_result(result)
    result.require_circuit()
    if "noise" not in result.report:
        cause = f"no calibration of {result.device.name} covered its circuit"
        raise InputError(
            "result", cause, "Compile it for willow_pink, weber, rainbow or a calibrated profile"
        )
    return with_noisy_prediction(result, progress)


def with_noisy_prediction(result: Result, progress: Progress | None) -> Result:
    """A result with no estimate of its noise, or with a prediction already, stays as it is."""
    if "noise" not in result.report or "noisy_prediction" in result.report:
        return result
    if progress:
        progress("noisy")
    score = noisy_score(result)
    section: NoisyPredictionSection = {**_plain(score)}
    report = result.report | {"noisy_prediction": section}
    if better := _better_degree(result, score):
        section["lower_degree"] = {"degree": better[0], **_plain(better[1])}
        report["warnings"] = [*report.get("warnings", ()), _advice(result, score, *better)]
    return replace(result, report=report)


def _plain(score: NoisyScore) -> NoisyFigures:
    return {
        "expectation": score.expectation.plain(),
        "acceptance": score.acceptance.plain(),
        "kept_gain": score.kept_gain.plain(),
    }


def _better_degree(result: Result, score: NoisyScore) -> tuple[int, NoisyScore] | None:
    """Noise grows faster than the gain, so the search goes up from below, while the score improves."""
    prediction = result.report["prediction"]
    if not kind_of(result.report).seeks_assignment or prediction["expectation"] is None:
        return None
    if score.expectation.value is None and not score.is_lost:
        return None
    guess = prediction["random"]
    to_beat = guess if score.expectation.value is None else score.expectation.value
    to_beat += _MARGIN * (prediction["expectation"] - guess)
    degrees = range(1, result.report["problem"]["degree"])
    first = bisect.bisect_right(degrees, to_beat, key=lambda degree: _ideal_score(result, degree))
    best, kept = None, 1.0
    for degree in degrees[first : first + _MOST_TRIED]:
        # The errors in a shot grow at least as the degree does, which caps the gain that is kept.
        if (
            kept < 1
            and guess + (_ideal_score(result, degree) - guess) * kept ** (degree / (degree - 1)) <= to_beat
        ):
            break
        found = _at_degree(result, degree)
        if found is None or found.expectation.value is None or found.kept_gain.value is None:
            break
        if found.expectation.value > to_beat:
            best, to_beat = (degree, found), found.expectation.value
        kept = found.kept_gain.value
    return best


def _ideal_score(result: Result, degree: int) -> float:
    try:
        score = api.predict(result.problem, degree=degree, rivals=False).expectation
    except InputError:  # as for a table of amplitudes, which fixes the degree
        score = None
    return -float("inf") if score is None else score


def _at_degree(result: Result, degree: int) -> NoisyScore | None:
    options: dict[str, Any] = {**result.report["options"]}
    try:
        lower = api.compile(result.problem, result.device, degree=degree, **options)
    except InputError:
        return None
    return noisy_score(lower) if "noise" in lower.report else None


def _advice(result: Result, own: NoisyScore, degree: int, lower: NoisyScore) -> str:
    units, device = Units.of(result.report), result.device.name
    assert lower.expectation.value is not None
    here = "about that of guessing" if own.expectation.value is None else units.text(own.expectation.value)
    return worded(
        f"{TIP}--degree {degree} would do better on {device}. Under its noise the predicted {units.name} is "
        f"{units.text(lower.expectation.value)} with {lower.acceptance.value:.0%} of shots accepted, against "
        f"{here} at this degree.",
        names=[device, units.name],
    )
