"""The parts of a device that are far worse than the rest."""

import functools
import itertools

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
    couplers = [pair for pair in sound_couplers(target).couplers if sites.issuperset(pair)]
    return Target(target.name, target.gate, tuple(sorted(sites)), tuple(sorted(couplers)))


@functools.lru_cache(maxsize=8)
def sound_couplers(target: Target) -> Target:
    """As `sound_part`, but with all the qubits."""
    assert target.calibration is not None
    listed = target.calibration.couplers
    usual = _usual(np.array([noise.error for noise in listed.values()]))
    return Target(target.name, target.gate, target.qubits, tuple(itertools.compress(listed, usual)))


def _usual(errors: np.ndarray) -> np.ndarray:
    return errors <= _OUTLIER * np.median(errors)
