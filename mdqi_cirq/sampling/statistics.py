"""The report's `samples`. docs/sampling.md describes the keys."""

import numpy as np

from ..report_schema import Histogram, InOrder, SamplesSection, ShotEntry
from ..results.result import Result
from ..rivals.feasibility import feasible_shots
from ..theory.figures import SAMPLED, Figure, sampled_mean, sampled_rate, unknown
from ..validation.outcome import Outcome
from .shots import Shots, guessed_values, ideal_shots

_TOP, _MOST_BINS = 10, 40
_FEWEST_DRAWS, _MOST_DRAWS, _DRAWING_STEPS = 200, 50_000, 10**9
_ROUNDING = 1e-9  # of the total weight


def statistics(
    result: Result, shots: Shots, outcome: Outcome | None, rng: np.random.Generator, *, only_accepted: bool
) -> SamplesSection[InOrder]:
    """With `only_accepted`, the shots were drawn from the state that is left after postselection."""
    kept = shots.values[shots.accepted]
    acceptance, raw = sampled_rate(len(kept), len(shots.values)), _mean(shots.values)
    if only_accepted and outcome:
        acceptance = Figure(round(outcome.flag_probability, 6))
        raw = raw if acceptance.value == 1 else unknown("a noise scale of 0 draws the rejected shots too")
    postselected, top = _mean(kept), _top(result, shots.assignments[shots.accepted], kept)
    ideal = _ideal_values(result, outcome, kept if only_accepted else kept[:0], rng) if outcome else None
    section: SamplesSection[InOrder] = {
        "shots": len(shots.values),
        "accepted": len(kept),
        "mean": postselected.value,
        "best": top[0]["assignment"] if top else None,
        "best_value": top[0]["value"] if top else None,
        "acceptance": acceptance.plain(),
        "postselected": postselected.plain(),
        "raw": raw.plain(),
        "kept_gain": _kept_gain(result, postselected, outcome).plain(),
        "top": top,
        "histogram": _histogram(result, kept, ideal, rng),
    }
    if feasible := feasible_shots(result.problem.origin, shots.assignments[shots.accepted], _TOP):
        section["feasible"] = feasible
    return section


def _mean(values: np.ndarray) -> Figure:
    if len(values) > 1:
        return sampled_mean(values)
    return Figure(values[0], SAMPLED, note="one shot") if len(values) else unknown("no shot was accepted")


def _kept_gain(result: Result, mean: Figure, outcome: Outcome | None) -> Figure:
    """The gain over guessing, as a share of the ideal circuit's."""
    problem, prediction = result.problem, result.report["prediction"]
    if not problem.shots_score_all:
        return unknown("a shot does not measure the terms with X or Y")
    simulated = None if outcome is None else outcome.expectation
    ideal = prediction["expectation"] if prediction["exact"] else simulated
    if mean.value is None or ideal is None:
        return unknown(mean.note or "the ideal score is not known exactly")
    guess = prediction["random"]
    if abs(gain := ideal - guess) <= _ROUNDING * abs(problem.weights).sum() or (
        gain < 0 and not problem.minimises
    ):
        return unknown("the ideal circuit gains nothing over guessing")
    low, high = sorted((end - guess) / gain for end in mean.ends)
    return Figure((mean.value - guess) / gain, SAMPLED, (low, high) if mean.interval else None)


def _top(result: Result, assignments: np.ndarray, values: np.ndarray) -> list[ShotEntry[InOrder]]:
    """The best distinct assignments. Of equal ones, that which was drawn first."""
    losses = values if result.problem.minimises else -values
    rows = np.ascontiguousarray(assignments).view(f"V{assignments.shape[1] * assignments.itemsize}").ravel()
    _, firsts, counts = np.unique(rows, return_index=True, return_counts=True)
    return [
        {
            "assignment": assignments[firsts[i]].tolist(),
            "value": float(values[firsts[i]]),
            "count": int(counts[i]),
        }
        for i in np.lexsort((firsts, losses[firsts]))[:_TOP]
    ]


def _ideal_values(
    result: Result, outcome: Outcome, drawn: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Adds to the ideal shots that exist. A shot of a sparse state visits every term, so it gets fewer."""
    wanted = min(_MOST_DRAWS, max(_FEWEST_DRAWS, _DRAWING_STEPS // outcome.steps_per_shot))
    if len(drawn) >= wanted:
        return drawn
    return np.concatenate([drawn, ideal_shots(result, outcome, wanted - len(drawn), rng).values])


def _histogram(
    result: Result, kept: np.ndarray, ideal: np.ndarray | None, rng: np.random.Generator
) -> Histogram:
    """Shares of the shots in each bin. Where the objective has few values, each is a bin."""
    series = {"sampled": kept, "guessing": guessed_values(result, _MOST_DRAWS, rng)}
    if ideal is not None:
        series["ideal"] = ideal
    every = np.unique(np.concatenate(list(series.values())))
    centres = every[np.diff(every, prepend=-np.inf) > _ROUNDING * abs(result.problem.weights).sum()]
    if len(centres) > _MOST_BINS:
        # A width that is a whole number of the values' steps gives every bin equally many of them.
        step = np.diff(centres).min()
        width = step * np.ceil((centres[-1] - centres[0] + step) / step / _MOST_BINS)
        centres = np.arange(centres[0] + (width - step) / 2, centres[-1] + width / 2, width)
    edges = (centres[1:] + centres[:-1]) / 2
    shares = {
        name: (np.bincount(np.searchsorted(edges, values), minlength=len(centres)) / max(len(values), 1))
        .round(6)
        .tolist()
        for name, values in series.items()
    }
    histogram: Histogram = {
        "values": centres.tolist(),
        "sampled": shares["sampled"],
        "guessing": shares["guessing"],
    }
    if "ideal" in shares:
        histogram["ideal"] = shares["ideal"]
    histogram["draws"] = {name: len(row) for name, row in series.items()}
    return histogram
