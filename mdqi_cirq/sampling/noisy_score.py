"""Predicts the score and acceptance of a circuit's noisy shots, from what single errors do to them.

Let A be the acceptance, and S the accepted shots' gain over guessing times A. Each error multiplies A and S
by some factor on average, and errors are independent. So both fall exponentially, at rates that single
errors show, except that A levels off, as one error can lower the flags that another raised.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..compiler.options import Options
from ..results.result import Result
from ..theory.figures import SAMPLED, Figure, unknown
from .calibrated import device_calibration
from .shots import Shots, read_bits
from .sparse.sampler import SparseCircuit, TooDense
from .sparse.single_errors import SingleErrors, single_errors

_MOST_ERRORS = 25  # estimated, in a shot
_MOST_WORK = 2 * 10**6  # two-qubit gates times terms
_ENOUGH_TERMS = 2**14
_REACH = 1.96  # standard errors, for a 95% interval
_ROUNDING = 1e-9  # of the total weight
_NOTE = "extrapolated from single errors"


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
    accepted = report["prediction"].get("acceptance", 1.0)
    if not problem.shots_score_all:
        return _unknown("a shot does not measure the terms with X or Y")
    if ideal is None or not accepted:
        return _unknown("the ideal score is not known")
    if abs(ideal - guess) <= _ROUNDING * abs(problem.weights).sum():
        return _unknown("the ideal circuit gains nothing over guessing")
    if math.fsum(report["noise"]["errors"].values()) > _MOST_ERRORS:
        return _unknown(
            f"a shot meets over {_MOST_ERRORS} errors, so expect no gain over guessing", is_lost=True
        )
    rng = Options(report["options"]["seed"]).rng("noisy score")
    if (found := _single_errors(result, rng)) is None:
        return _unknown("the state has too many terms to be quick, but noisy shots can be sampled")
    errors, registers = found
    shots = read_bits(result, {key: errors.bits[:, qubits] for key, qubits in registers.items()}, rng)
    survivals = shots.accepted / accepted
    rejections = np.bincount(errors.draws, errors.rates * (1 - survivals))
    losses = np.bincount(
        errors.draws, errors.rates * (1 - survivals * (shots.values - guess) / (ideal - guess))
    )
    floor = _least_acceptance(shots, errors.rates)
    acceptance, kept_gain = _extrapolated(rejections, losses, accepted, floor)
    low, high = sorted(guess + end * (ideal - guess) for end in kept_gain.ends)
    assert kept_gain.value is not None
    score = Figure(guess + kept_gain.value * (ideal - guess), SAMPLED, (low, high), _NOTE)
    return NoisyScore(score, acceptance, kept_gain)


def _unknown(reason: str, *, is_lost: bool = False) -> NoisyScore:
    return NoisyScore(unknown(reason), unknown(reason), unknown(reason), is_lost)


def _single_errors(
    result: Result, rng: np.random.Generator
) -> tuple[SingleErrors, dict[str, list[int]]] | None:
    """With the columns of each measurement key. None if it would be slow."""
    circuit = result.require_circuit()
    most = min(_ENOUGH_TERMS, _MOST_WORK // max(1, result.report["resources"]["two_qubit_gates"]))
    try:
        sparse = SparseCircuit.of(circuit, device_calibration(result.device), 1.0, most)
    except TooDense:
        return None
    errors = single_errors(sparse.unravelled, min(most, 4 * sparse.unravelled.ideal_terms), rng)
    return None if errors is None else (errors, sparse.registers)


def _least_acceptance(shots: Shots, rates: np.ndarray) -> float:
    """What many errors would leave. Two of them cancel if they raise the same flags."""
    flags, rejected = shots.bits.get("flag", shots.bits["z"][:, :0]), ~shots.accepted
    if not rates[rejected].any():
        return 0.0
    patterns = np.packbits(np.column_stack([flags, rejected])[rejected], axis=1)
    kinds = np.unique(patterns.view(f"V{patterns.shape[1]}").ravel(), return_inverse=True)[1]
    same = ((np.bincount(kinds, rates[rejected]) / rates[rejected].sum()) ** 2).sum()
    return float(same / (1 + same))


def _extrapolated(
    rejections: np.ndarray, losses: np.ndarray, accepted: float, floor: float
) -> tuple[Figure, Figure]:
    """The acceptance and the gain kept, from each independent draw's share of the rates of A and of S."""

    floor *= accepted

    def acceptance(rate: float) -> float:
        return floor + (accepted - floor) * math.exp(-max(rate, 0) * accepted / (accepted - floor))

    rate, reach = float(rejections.sum()), _reach(rejections)
    share = Figure(acceptance(rate), SAMPLED, (acceptance(rate + reach), acceptance(rate - reach)), _NOTE)
    kept, reach = accepted * math.exp(-losses.sum()) / acceptance(rate), _reach(losses - rejections)
    return share, Figure(kept, SAMPLED, (kept * math.exp(-reach), kept * math.exp(reach)), _NOTE)


def _reach(parts: np.ndarray) -> float:
    """Of the interval of their sum. Draws are spread evenly, so each is compared with its neighbour."""
    return _REACH * math.sqrt((np.diff(parts) ** 2).sum() / 2)
