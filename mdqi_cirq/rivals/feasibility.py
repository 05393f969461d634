"""Judges shots and classical runs as a model's owner would: by its constraints, and with no penalties."""

from typing import NamedTuple

import numpy as np

from ..problems.origin import Origin
from ..report_schema import FeasibleSection, InOrder, ShotEntry
from ..theory.figures import SAMPLED, Figure, sampled_mean, sampled_rate, unknown

_FEWEST_GUESSES, _MOST_GUESSES = 8, 10_000
_GUESSED_BITS = 2**22  # in all guesses together


class _Feasible(NamedTuple):
    """The feasible ones of some assignments, best first. Of equal ones, the earlier is first."""

    assignments: np.ndarray
    named: np.ndarray  # the same, in the model's variables
    values: np.ndarray


def feasible_runs(origin: Origin | None, assignments: np.ndarray) -> FeasibleSection[InOrder] | None:
    """Of a method's runs. A single run is of a method that has no choices. None if nothing is penalised."""
    if (found := _feasible(origin, assignments)) is None:
        return None
    section = _section(found, len(assignments))
    if len(assignments) == 1:
        section["share"] = Figure(len(found.values)).plain()
        section["mean"] = Figure(found.values[0]).plain() if len(found.values) else section["mean"]
    return section


def feasible_guesses(origin: Origin | None, rng: np.random.Generator) -> FeasibleSection[InOrder] | None:
    """Of uniformly random bits."""
    if origin is None or origin.model is None or not origin.model.is_penalised:
        return None
    count = int(np.clip(_GUESSED_BITS // origin.columns, _FEWEST_GUESSES, _MOST_GUESSES))
    section = feasible_runs(origin, rng.integers(2, size=(count, origin.used), dtype=np.uint8))
    assert section is not None
    return section | {"best": None, "best_value": None}  # the best of so many would only measure their number


def feasible_shots(
    origin: Origin | None, assignments: np.ndarray, listed: int
) -> FeasibleSection[InOrder] | None:
    """Of the accepted shots, with the best few that differ in the model's own variables."""
    if (found := _feasible(origin, assignments)) is None:
        return None
    rows = np.ascontiguousarray(found.named).view(f"V{found.named.shape[1] * found.named.itemsize}").ravel()
    _, firsts, counts = np.unique(rows, return_index=True, return_counts=True)
    top: list[ShotEntry[InOrder]] = [
        {"assignment": found.assignments[first].tolist(), "value": float(found.values[first]), "count": count}
        for first, count in sorted(zip(firsts.tolist(), counts.tolist(), strict=True))[:listed]
    ]
    return _section(found, len(assignments)) | {"top": top}


def _feasible(origin: Origin | None, assignments: np.ndarray) -> _Feasible | None:
    if origin is None or origin.model is None or not origin.model.is_penalised:
        return None
    named = origin.assignment(assignments)
    kept = np.flatnonzero(origin.model.feasible(named))
    values = origin.model.value(named[kept])
    order = np.argsort(values if origin.lower_is_better else -values, kind="stable")
    return _Feasible(assignments[kept[order]], named[kept[order]], values[order])


def _section(found: _Feasible, count: int) -> FeasibleSection[InOrder]:
    values = found.values
    share = sampled_rate(len(values), count) if count else unknown("no shot was accepted")
    if not len(values):
        return {
            "share": share.plain(),
            "mean": unknown("none is feasible").plain(),
            "best": None,
            "best_value": None,
        }
    mean = sampled_mean(values) if len(values) > 1 else Figure(values[0], SAMPLED, note="one is feasible")
    best = found.assignments[0].tolist()
    return {"share": share.plain(), "mean": mean.plain(), "best": best, "best_value": float(values[0])}
