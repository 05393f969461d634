"""A circuit's duration, and the chance that a shot of it meets no error."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..calibration import Calibration, Operands, Site
from ..ir.segments import Segments
from ..native.timing import Timed
from ..options import Options
from .branches import estimated_states
from .exposure import Exposure, moment_times
from .frames import coherent_fidelity
from .rates import QubitRates, coherent_errors, coupler_errors
from .tracking import can_track, tracked_states


@dataclass(frozen=True)
class NoiseEstimate:
    """`errors` has the expected number in a shot, by cause. If `tracked`, the qubits' states were known."""

    duration_ns: float
    errors: dict[str, float]
    tracked: bool

    @property
    def fidelity(self) -> float:
        return math.exp(-sum(self.errors.values()))


def estimate_noise(
    timed: Timed, sites: Sequence[Site], calibration: Calibration, options: Options
) -> NoiseEstimate:
    segments = Segments.of(timed.circuit)
    if not can_track(segments.width, len(segments.pairs), options):
        return add_up(timed, sites, calibration, estimated_states(segments), None)
    operands, used = operands_of(segments.pairs, sites)
    coherent = coherent_fidelity(segments, coherent_errors(calibration, operands)[used])
    return add_up(timed, sites, calibration, tracked_states(segments), coherent)


def add_up(
    timed: Timed, sites: Sequence[Site], calibration: Calibration, states: np.ndarray, coherent: float | None
) -> NoiseEstimate:
    """`coherent` is the fidelity under those errors alone. Without it they count like any others."""
    losses = Exposure.of(timed, states, calibration).losses(QubitRates.at(calibration, sites))
    errors = {cause: float(each.sum()) for cause, each in losses.items()}
    operands, used = operands_of(timed.circuit.qubits[timed.circuit.kinds > 0], sites)
    depolarising, summed = (float(part[used].sum()) for part in coupler_errors(calibration, operands))
    errors["two_qubit_gates"] = depolarising
    errors["coherent"] = summed if coherent is None else abs(math.log(max(coherent, 1e-300)))
    duration = moment_times(timed, calibration.one_qubit_ns, calibration.two_qubit_ns).sum()
    return NoiseEstimate(float(duration + calibration.measurement_ns), errors, coherent is not None)


def operands_of(pairs: np.ndarray, sites: Sequence[Site]) -> tuple[list[Operands], np.ndarray]:
    """The distinct ordered pairs of sites that these gates act on, and which of them each gate has."""
    keys, used = np.unique(pairs.astype(np.int64) @ [len(sites), 1], return_inverse=True)
    return [(sites[key // len(sites)], sites[key % len(sites)]) for key in keys.tolist()], used
