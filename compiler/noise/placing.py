"""What each qubit and coupler of a device would cost a circuit, for the search in `embedding`."""

from collections.abc import Sequence

import numpy as np

from ..calibration import Calibration, Site
from ..options import Options
from .embedding import best_sites
from .exposure import Exposure
from .rates import QubitRates, coupler_errors

_STEPS = 500_000  # of the search, at effort 1
_LARGEST_TABLE = 4_000_000  # qubits of the circuit times those of the device


def best_place(
    pairs: np.ndarray,
    weights: np.ndarray,
    exposure: Exposure,
    sites: Sequence[Site],
    calibration: Calibration,
    coherent_share: float,
    options: Options,
) -> tuple[Site, ...]:
    """New sites for a circuit that now lies on `sites`, and has a two-qubit gate on each of `pairs`.

    `weights` says what an error of each of those gates costs.
    """
    listed = list(calibration.qubits)
    if len(sites) * len(listed) > _LARGEST_TABLE:
        return tuple(sites)
    number = {site: index for index, site in enumerate(listed)}
    uses = np.zeros((len(sites),) * 2)
    np.add.at(uses, tuple(pairs.T), weights)
    site_costs = np.sum(
        list(exposure.as_column().losses(QubitRates.at(calibration, listed)).values()), axis=0
    )
    neighbours, coupler_costs = _couplers(calibration, number, coherent_share)
    start = np.array([number[site] for site in sites])
    found = best_sites(site_costs, uses + uses.T, neighbours, coupler_costs, start, options.scaled(_STEPS))
    return tuple(listed[index] for index in found)


def _couplers(
    calibration: Calibration, number: dict[Site, int], share: float
) -> tuple[np.ndarray, np.ndarray]:
    couplers = list(calibration.couplers)
    depolarising, coherent = coupler_errors(calibration, couplers)
    beside: list[list[tuple[int, float]]] = [[] for _ in number]
    for (first, second), cost in zip(couplers, (depolarising + share * coherent).tolist(), strict=True):
        beside[number[first]].append((number[second], cost))
        beside[number[second]].append((number[first], cost))
    most = max(1, *map(len, beside))
    table = np.array([row + [(-1, 0.0)] * (most - len(row)) for row in beside])
    return table[..., 0].astype(np.int64), table[..., 1].copy()
