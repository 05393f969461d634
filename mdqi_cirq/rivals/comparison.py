"""Runs the classical methods, and says who wins: the report's `rivals`."""

from typing import Any

import numpy as np

from ..compiler.options import Options
from ..compiler.program import Program, block_numbers
from ..problems.origin import Origin
from ..theory.figures import Figure, sampled_mean, unknown
from .prange import prange
from .search import anneal, exhaust, sweeps_for

NAMES = {"random": "random guessing", "prange": "weighted Prange", "annealing": "simulated annealing"}

_TIE = 1e-9  # of the total weight


def compare(
    program: Program, prediction: dict[str, Any], options: Options, origin: Origin | None = None
) -> dict[str, Any]:
    """Each method's mean objective for one run stands against MDQI's for one accepted shot.

    All figures are of F, but the verdict's words are in the unit of any `origin`.
    """
    weights = np.array([block.weight for block in program.blocks])[block_numbers(program.blocks)]
    quantum = Figure(**prediction["figures"]["expectation"])
    runs = {
        "prange": prange(program, weights, options.rng("prange")),
        "annealing": anneal(program, weights, options.rng("annealing")),
    }
    means, extras = {"random": Figure(prediction["random"])}, dict[str, Any]()
    for name, assignments in runs.items():
        if assignments is None:
            means[name] = unknown("its elimination would take too long")
            continue
        values = _objective(program, weights, assignments)
        means[name] = sampled_mean(values) if len(values) > 1 else Figure(values[0])
        extras[name] = {
            "runs": len(values),
            "best_value": float(values.max()),
            "best": assignments[values.argmax()].tolist(),
        }
    extras["annealing"]["sweeps"] = sweeps_for(program)
    report = {name: mean.plain() | extras.get(name, {}) for name, mean in means.items()}
    return (
        report
        | {"optimum": _optimum(program, weights)}
        | _verdict(quantum, means, _TIE * weights.sum(), origin)
    )


def _objective(program: Program, weights: np.ndarray, assignments: np.ndarray) -> np.ndarray:
    values = assignments.astype(np.int64) @ program.code.checks % program.code.p
    return np.where(program.accepts[np.arange(len(weights)), values], 1.0, -1.0) @ weights


def _optimum(program: Program, weights: np.ndarray) -> dict[str, Any]:
    if (best := exhaust(program, weights)) is None:
        return unknown("there are too many assignments to try").plain()
    return Figure(_objective(program, weights, best[None])[0]).plain() | {"best": best.tolist()}


def _verdict(
    quantum: Figure, means: dict[str, Figure], tie: float, origin: Origin | None = None
) -> dict[str, Any]:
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
    unit = f" in {origin.unit}" if origin else ""
    scores = f"{NAMES[rival]} scores {theirs:.6g}{unit}, and MDQI {ours:.6g}"
    return {"winner": winner, "verdict": f"{headline}: {scores}."}
