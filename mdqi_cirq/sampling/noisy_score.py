"""Predicts the score and acceptance of a circuit's noisy shots, from a few hundred trajectories.

Under heavy noise few of those would be accepted, and their gain would be lost in its error bar. So the
noise is scaled down, and the figures are extrapolated: independent errors make both fall exponentially.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..compiler.options import Options
from ..results.result import Result
from ..theory.figures import SAMPLED, Figure, unknown
from .calibrated import device_calibration
from .shots import Shots, read_bits
from .sparse.bundles import SHOTS, draw_bundles
from .sparse.sampler import SparseCircuit, TooDense

_SIMULATED_ERRORS, _MOST_ERRORS = 1.8, 25  # in a shot, by the compiler's estimate
_MOST_TERMS, _MOST_WORK = 2**16, 2 * 10**7  # the second is two-qubit gates times terms
_LEAST_GAIN = 0.05  # to extrapolate to; the gain need not level off at 0, as decay favours some bits
_REACH = 1.96  # standard errors, for a 95% interval
_ROUNDING = 1e-9  # of the total weight


@dataclass(frozen=True)
class NoisyScore:
    """`expectation` is the mean objective of the accepted shots. If `is_lost`, noise leaves no gain."""

    expectation: Figure
    acceptance: Figure
    kept_gain: Figure
    is_lost: bool = False


def noisy_score(result: Result) -> NoisyScore:
    """The result's report must have `noise`."""
    report, problem = result.report, result.problem
    ideal, guess = report["prediction"]["expectation"], report["prediction"]["random"]
    if not problem.shots_score_all:
        return _unknown("a shot does not measure the terms with X or Y")
    if ideal is None:
        return _unknown("the ideal score is not known")
    if abs(ideal - guess) <= _ROUNDING * abs(problem.weights).sum():
        return _unknown("the ideal circuit gains nothing over guessing")
    if (errors := math.fsum(report["noise"]["errors"].values())) > _MOST_ERRORS:
        return _unknown(f"a shot meets over {_MOST_ERRORS} errors, so expect no gain", is_lost=True)
    scale = _SIMULATED_ERRORS / max(errors, _SIMULATED_ERRORS)
    if (shots := _bundled_shots(result, scale)) is None:
        return _unknown("the state has too many terms to be quick, but noisy shots can be sampled")
    if not shots.accepted.any():
        return _unknown("no simulated shot was accepted")
    note = "" if scale == 1 else f"extrapolated from a noise scale of {scale:.2g}"
    gain, *ends = (
        _raised(each, scale) for each in _kept_gain(shots, (shots.values - guess) / (ideal - guess))
    )
    if scale < 1 and max(ends) < _LEAST_GAIN:
        return _unknown(
            "noise leaves next to no gain, and decay may make shots worse than guesses", is_lost=True
        )
    low, high = sorted(guess + end * (ideal - guess) for end in ends)
    share, fewest, most = _acceptance(shots, report["prediction"].get("acceptance") or 1.0, scale)
    return NoisyScore(
        Figure(guess + gain * (ideal - guess), SAMPLED, (low, high), note),
        Figure(share, SAMPLED, (fewest, most), note),
        Figure(gain, SAMPLED, (ends[0], ends[1]), note),
    )


def _unknown(reason: str, *, is_lost: bool = False) -> NoisyScore:
    return NoisyScore(unknown(reason), unknown(reason), unknown(reason), is_lost)


def _bundled_shots(result: Result, scale: float) -> Shots | None:
    """One bundle after another. None if they would be slow."""
    rng = Options(result.report["options"]["seed"]).rng("noisy score")
    most = min(_MOST_TERMS, _MOST_WORK // max(1, result.report["resources"]["two_qubit_gates"]))
    try:
        sparse = SparseCircuit.of(result.require_circuit(), device_calibration(result.device), scale, most)
    except TooDense:
        return None
    bits = draw_bundles(sparse.unravelled, most, rng)
    if bits is None:
        return None
    rows = bits.reshape(-1, bits.shape[-1])
    return read_bits(result, {key: rows[:, qubits] for key, qubits in sparse.registers.items()}, rng)


def _kept_gain(shots: Shots, gains: np.ndarray) -> tuple[float, float, float]:
    """The mean over the accepted shots, and the ends of its interval."""
    mean = float(gains[shots.accepted].mean())
    reach = _reach(shots.accepted * (gains - mean)) / shots.accepted.mean()
    return mean, mean - reach, mean + reach


def _acceptance(shots: Shots, ideal: float, scale: float) -> list[float]:
    """At the full noise, with the ends of its interval. It falls from `ideal`, and levels off."""
    share, reach = float(shots.accepted.mean()), _reach(shots.accepted)
    floor = ideal * _least_acceptance(shots)
    ends = np.clip([share, share - reach, share + reach], 0, 1).tolist()
    return [floor + (ideal - floor) * _raised((end - floor) / (ideal - floor), scale) for end in ends]


def _least_acceptance(shots: Shots) -> float:
    """What many errors would leave. Two of them cancel if they raise the same flags."""
    flags = shots.bits.get("flag", shots.bits["z"][:, :0])
    raised = np.packbits(flags[flags.any(axis=1)], axis=1)
    if not len(raised):
        return 0.0
    counts = np.unique(raised.view(f"V{raised.shape[1]}").ravel(), return_counts=True)[1]
    same = ((counts / len(raised)) ** 2).sum()
    return float(same / (1 + same))


def _raised(share: float, scale: float) -> float:
    """What is left under the full noise, if this share is at a smaller `scale`."""
    if scale == 1:
        return share
    return float(np.clip(share, 0, 1) ** (1 / scale))


def _reach(values: np.ndarray) -> float:
    """Of the interval of the shots' mean. Bundles are spread evenly, so each is compared with the next."""
    means = values.reshape(-1, SHOTS).mean(axis=1)
    return _REACH * math.sqrt((np.diff(means) ** 2).mean() / 2 / len(means))
