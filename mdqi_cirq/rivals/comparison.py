"""Runs the classical methods, and says who wins: the report's `rivals`."""

import numpy as np

from ..compiler.options import Options
from ..problems.origin import Origin
from ..report_schema import InOrder, PredictionSection, RivalFigure, RivalsSection, RivalsVerdict
from ..theory.constraints import Constraints
from ..theory.figures import Figure, sampled_mean, unknown
from .feasibility import feasible_guesses, feasible_runs
from .prange import prange
from .search import anneal, exhaust, sweeps_for

NAMES = {"random": "random guessing", "prange": "weighted Prange", "annealing": "simulated annealing"}


def compare(
    constraints: Constraints, prediction: PredictionSection, options: Options, origin: Origin | None = None
) -> RivalsSection:
    """Each method's mean objective for one run stands against MDQI's for one accepted shot.

    All figures are of F, but the verdict's words and each `feasible` are in the unit of any `origin`.
    """
    means = {"random": Figure(prediction["random"])}
    by_guessing: RivalFigure[InOrder] = {**means["random"].plain()}
    if feasible := feasible_guesses(origin, options.rng("guessing")):
        by_guessing["feasible"] = feasible
    means["prange"], by_prange = _rival(constraints, prange(constraints, options.rng("prange")), origin)
    means["annealing"], by_annealing = _rival(
        constraints, anneal(constraints, options.rng("annealing")), origin
    )
    by_annealing["sweeps"] = sweeps_for(constraints)
    quantum = Figure.of(prediction["figures"]["expectation"])
    return {
        "random": by_guessing,
        "prange": by_prange,
        "annealing": by_annealing,
        "optimum": _optimum(constraints, origin),
        **_verdict(quantum, means, constraints.rounding, origin),
    }


def _rival(
    constraints: Constraints, assignments: np.ndarray | None, origin: Origin | None
) -> tuple[Figure, RivalFigure[InOrder]]:
    """The mean over a method's runs, and its entry in the report."""
    if assignments is None:
        mean = unknown("its elimination would take too long")
        return mean, {**mean.plain()}
    values = _objective(constraints, assignments)
    mean = sampled_mean(values) if len(values) > 1 else Figure(values[0])
    best = assignments[values.argmax()].tolist()
    entry: RivalFigure[InOrder] = {
        **mean.plain(),
        "runs": len(values),
        "best_value": float(values.max()),
        "best": best,
    }
    if feasible := feasible_runs(origin, assignments):
        entry["feasible"] = feasible
    return mean, entry


def _objective(constraints: Constraints, assignments: np.ndarray) -> np.ndarray:
    values = constraints.code.field.matmul(assignments, constraints.code.checks)
    return (
        np.where(constraints.accepts[np.arange(constraints.code.length), values], 1.0, -1.0)
        @ constraints.weights
    )


def _optimum(constraints: Constraints, origin: Origin | None) -> RivalFigure[InOrder]:
    if (best := exhaust(constraints)) is None:
        return {**unknown("there are too many assignments to try").plain()}
    entry: RivalFigure[InOrder] = {
        **Figure(_objective(constraints, best[None])[0]).plain(),
        "best": best.tolist(),
    }
    if feasible := feasible_runs(origin, best[None]):
        entry["feasible"] = feasible
    return entry


def _verdict(
    quantum: Figure, means: dict[str, Figure], tie: float, origin: Origin | None = None
) -> RivalsVerdict:
    """A method wins, or loses, only if the two intervals are apart."""
    if quantum.value is None:
        return {"winner": None, "verdict": "MDQI has no score to compare."}
    known = {name: mean for name, mean in means.items() if mean.value is not None}
    ranked = sorted(known, key=lambda name: -(known[name].value or 0))
    low, high = quantum.ends
    if ahead := [name for name in ranked if known[name].ends[0] > high + tie]:
        winner, rival, headline = ahead[0], ahead[0], "A classical method wins"
    elif level := [name for name in ranked if known[name].ends[1] >= low - tie]:
        winner, rival, headline = None, level[0], "No clear winner"
    else:
        winner, rival, headline = "mdqi", ranked[0], "MDQI beats the classical methods tried"
    values = np.array([known[rival].value, quantum.value])
    theirs, ours = origin.value(values) if origin else values
    unit = f" in {origin.score_name}" if origin else ""
    scores = f"{NAMES[rival]} scores {theirs:.6g}{unit}, and MDQI {ours:.6g}"
    return {"winner": winner, "verdict": f"{headline}: {scores}."}
