"""What a report says of a model: how much of it is feasible, and how little DQI gains on its parities."""

from collections.abc import Sequence
from typing import Any

from ..report_schema import ByName, FeasibleSection, Report, RivalFigures, ShotEntry
from ..rivals.comparison import NAMES
from .units import Units

_ROUNDING = 1e-9


def feasible_rows(report: Report) -> list[tuple[str, FeasibleSection[ByName]]]:
    """The shots and each classical method, with a label. There are none if nothing is penalised."""
    if not (origin := report.get("origin")):
        return []
    rows = [("MDQI, accepted shots", origin["samples"].get("feasible"))] if "samples" in origin else []
    if rivals := origin.get("rivals"):
        rows += [(NAMES[key], rivals[key].get("feasible")) for key in ("random", "prange", "annealing")]
        rows.append(("the penalised optimum", rivals["optimum"].get("feasible")))
    return [(label, section) for label, section in rows if section]


def has_feasible_shots(report: Report) -> bool:
    """Whether shots were judged by a model's constraints, and some met them."""
    feasible = report["samples"].get("feasible") if "samples" in report else None
    return feasible is not None and feasible["best"] is not None


def found_nothing_feasible(report: Report) -> bool:
    return "samples" in report and "feasible" in report["samples"] and not has_feasible_shots(report)


def best_shots(report: Report) -> tuple[str, str, Sequence[ShotEntry[Any]]]:
    """A title, the unit of the values, and the shots. Of a model they are the feasible ones, if any is."""
    if has_feasible_shots(report):
        origin = report["origin"]
        return "Best feasible assignments", origin["unit"], origin["samples"]["feasible"]["top"]
    title = (
        "Best assignments, none of them feasible" if found_nothing_feasible(report) else "Best assignments"
    )
    return title, Units.of(report).name, (report.get("origin") or report)["samples"]["top"]


def feasibility_sentences(report: Report) -> list[str]:
    origin = report.get("origin")
    if not origin or "model" not in origin or not origin["model"]["constraints"]:
        return []
    return [*_shot_sentences(report), *_optimum_sentences(report)]


def _shot_sentences(report: Report) -> list[str]:
    origin = report["origin"]
    if "samples" not in origin or not origin["samples"]["accepted"]:
        return []
    if (feasible := origin["samples"]["feasible"])["best_value"] is None:
        return ["No accepted shot is feasible."]
    sentence = f"{feasible['share']['value']:.1%} of the accepted shots are feasible"
    if rivals := origin.get("rivals"):
        sentence += f", against {rivals['random']['feasible']['share']['value']:.1%} of guesses"
    digits = 6 + Units.of(report).extra_digits
    return [f"{sentence}. The best has the {origin['unit']} {feasible['best_value']:.{digits}g}."]


def _optimum_sentences(report: Report) -> list[str]:
    origin = report["origin"]
    optimum = origin["rivals"]["optimum"].get("feasible") if "rivals" in origin else None
    if optimum is None or optimum["best"] is not None:
        return []
    if origin["model"]["penalty"] >= origin["model"]["safe_penalty"]:
        return ["No assignment meets all the hard constraints: every one was tried."]
    return ["The penalised optimum is not feasible, so the penalty is too low, or no assignment is feasible."]


def gain_sentences(report: Report) -> list[str]:
    """What holds the degree down, and how far the score gets beside the classical methods."""
    origin, problem = report.get("origin"), report["problem"]
    if not origin or "model" not in origin or problem["distance"] is None:
        return []
    distance, reach = problem["distance"], (problem["distance"] - 1) // 2
    cause = f"parities have distance {distance}, so decoding is sure only to degree {reach}"
    if not problem["distance_exact"]:
        cause = f"parities are only proven to have distance {distance}"
    way = _share_of_the_way(origin["prediction"]["expectation"]["value"], origin.get("rivals"))
    if way is None:
        return [f"The model's {cause}."]
    share, end = way
    opening = "DQI has little to offer here: the" if report["rivals"]["winner"] in NAMES else "The"
    reached = f"MDQI's mean {Units.of(report).name} goes {share:.0%} of the way from guessing to {end}"
    return [f"{opening} model's {cause}. {reached}."]


def _share_of_the_way(score: float | None, rivals: RivalFigures[ByName] | None) -> tuple[float, str] | None:
    """To the optimum if that is known, and else to annealing's best. With which of them it is."""
    if score is None or rivals is None or (guess := rivals["random"]["value"]) is None:
        return None
    best, end = rivals["optimum"]["value"], "the optimum"
    if best is None:
        best, end = rivals["annealing"]["best_value"], "the best that annealing found"
    if abs(best - guess) <= _ROUNDING * abs(guess):
        return None
    return (score - guess) / (best - guess), end
