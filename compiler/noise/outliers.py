"""The parts of a device that are far worse than the rest."""

import functools

import numpy as np

from ..target import Target
from .rates import QubitRates

_OUTLIER = 4  # times the median


@functools.lru_cache(maxsize=8)
def sound_part(target: Target) -> Target:
    """The device less its outliers. It has no calibration, as it only gives shapes to route on."""
    if (calibration := target.calibration) is None or not calibration.couplers:
        return target
    rates = QubitRates.at(calibration, list(calibration.qubits))
    errors = [noise.error for noise in calibration.qubits.values()]
    usual = (
        _usual(rates.damping + rates.dephasing)
        & _usual(rates.misread_0 + rates.misread_1)
        & _usual(np.array(errors))
    )
    sites = {site for site, keep in zip(calibration.qubits, usual, strict=True) if keep}
    usual = _usual(np.array([noise.error for noise in calibration.couplers.values()]))
    couplers = [
        pair
        for pair, keep in zip(calibration.couplers, usual, strict=True)
        if keep and sites.issuperset(pair)
    ]
    return Target(target.name, target.gate, tuple(sorted(sites)), tuple(sorted(couplers)))


def _usual(errors: np.ndarray) -> np.ndarray:
    return errors <= _OUTLIER * np.median(errors)
