"""Places and times a routed circuit by the calibration."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..calibration import Calibration, Site
from ..ir.flat import FlatCircuit
from ..ir.segments import Segments
from ..native.timing import Timed, latest_layers
from ..options import Options
from .branches import estimated_states
from .estimate import NoiseEstimate, add_up, operands_of
from .exposure import Exposure, gate_exposure
from .frames import coherent_share, reframe
from .harm import Stakes, harms
from .idling import Waits
from .placing import best_place
from .rates import QubitRates, coherent_errors, coupler_errors
from .reorder import shallower
from .tracking import can_track, tracked_states


@dataclass(frozen=True, eq=False)
class Fitted:
    timed: Timed
    sites: tuple[Site, ...]
    noise: NoiseEstimate


def fit(
    circuit: FlatCircuit,
    sites: Sequence[Site],
    calibration: Calibration,
    options: Options,
    stakes: Stakes | None = None,
) -> Fitted:
    """The same two-qubit gates and the same state. With `stakes` it saves gain, and otherwise fidelity."""
    circuit = shallower(circuit)
    segments = Segments.of(circuit)
    tracked = can_track(segments.width, len(segments.pairs), options)
    states = tracked_states(segments) if tracked else estimated_states(segments)
    harm = harms(segments, stakes)
    sites = _placed(segments, states, harm, sites, calibration, options)[1]
    rates, coherent = QubitRates.at(calibration, sites), 1.0 if tracked else None
    if tracked and len(segments.pairs):
        operands, used = operands_of(segments.pairs, sites)
        better = reframe(
            segments, states, coherent_errors(calibration, operands), used, rates, calibration.decay_ns
        )
        segments, states, coherent = better.segments, better.states, better.coherent_fidelity
        harm = harms(segments, stakes)
    waits = Waits.of(segments, states, harm, rates, calibration)
    timed = waits.timed(waits.best_layers()).with_origins(circuit.origins)
    return Fitted(timed, sites, add_up(timed, sites, calibration, states, coherent))


def rough_loss(
    circuit: FlatCircuit,
    sites: Sequence[Site],
    calibration: Calibration,
    options: Options,
    stakes: Stakes | None,
) -> tuple[float, tuple[Site, ...]]:
    """About what the circuit would lose once it is fitted, and where it would lie. It simulates nothing."""
    segments = Segments.of(shallower(circuit))
    return _placed(segments, estimated_states(segments), harms(segments, stakes), sites, calibration, options)


def _placed(
    segments: Segments,
    states: np.ndarray,
    harm: np.ndarray | None,
    sites: Sequence[Site],
    calibration: Calibration,
    options: Options,
) -> tuple[float, tuple[Site, ...]]:
    """The loss on the best sites, and those. A draft for typical qubits says what each qubit needs."""
    typical = QubitRates.typical(calibration, segments.width)
    draft = Waits.of(segments, states, harm, typical, calibration).timed(latest_layers(segments))
    exposure, weights = Exposure.of(draft, states, calibration, harm), gate_exposure(states, harm)
    share = coherent_share(segments.width, len(segments.pairs), options)
    sites = best_place(segments.pairs, weights, exposure, sites, calibration, share, options)
    operands, used = operands_of(segments.pairs, sites)
    depolarising, coherent = coupler_errors(calibration, operands)
    on_qubits = np.sum(list(exposure.losses(QubitRates.at(calibration, sites)).values()))
    return float(on_qubits + weights @ (depolarising + share * coherent)[used]), sites
