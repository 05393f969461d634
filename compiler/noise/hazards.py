"""What each qubit and coupler of a patch costs, for searches that cannot afford the full estimate."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..calibration import Calibration, Site, coupler
from .rates import QubitRates, coupler_errors

# A qubit's *load* is the share of the gain in the constraints that a phase error on it reverses. By a
# simulation of every single error, the mean harm of an X, a Y and a Z there is about its load plus this.
LEAST_HARM = 0.08
_EXPOSED = 0.6  # of a fully mixed qubit's decay, the share that a typical one suffers


@dataclass(frozen=True, eq=False)
class Hazards:
    """The chances of an error. Times its harm, each is a loss of gain."""

    gates: np.ndarray  # sites x sites: in a CZ, apart from decay
    layers: np.ndarray  # for each site: in a layer of CZs and the one-qubit gates before it
    readout: np.ndarray  # for each site

    @classmethod
    def at(cls, calibration: Calibration, sites: Sequence[Site], coherent_share: float) -> "Hazards":
        rates, gates = QubitRates.at(calibration, sites), np.zeros((len(sites),) * 2)
        pairs = [
            (a, b) for a, b in np.ndindex(gates.shape) if coupler(sites[a], sites[b]) in calibration.couplers
        ]
        depolarising, coherent = coupler_errors(calibration, [(sites[a], sites[b]) for a, b in pairs])
        gates[tuple(np.transpose(pairs))] = (
            depolarising + coherent_share * coherent + rates.gate[pairs].mean(axis=1)
        )
        return cls(gates, layer_errors(rates, calibration), (rates.misread_0 + rates.misread_1) / 2)


def layer_errors(rates: QubitRates, calibration: Calibration) -> np.ndarray:
    """For each qubit, the chance that it decays in one layer."""
    layer_ns = calibration.one_qubit_ns + calibration.decay_ns
    return _EXPOSED * (rates.damping + rates.dephasing) * layer_ns / 2
