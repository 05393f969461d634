"""Lets a calibration choose among routes, and among the patches that they are on."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..calibration import Calibration, Site, coupler
from ..native.cancel import cancel
from ..noise.fitting import rough_loss
from ..noise.harm import Stakes
from ..noise.outliers import sound_part
from ..options import Options
from ..target import Target
from .beam import TOLL
from .emit import emit_route
from .patch import Patch, compact_patches, has_room, patch_at
from .search import Route

_MOST_ERRORS = 2.5  # expected from the gates alone, at effort 1; past that there is little signal to save
_SURCHARGE = 2  # median errors that a further gate must save, besides its own


def is_worth_weighing(target: Target, gates: int, options: Options) -> bool:
    calibration = target.calibration
    if options.minimise != "noise" or calibration is None or not calibration.couplers or not gates:
        return False
    return gates <= options.scaled(min(150, _MOST_ERRORS / _median_error(calibration)))


def detours(target: Target, width: int, count: int) -> tuple[Patch, ...]:
    """Patches without the device's outliers, unless the most compact patch can be moved clear of them."""
    if not has_room(sound := sound_part(target), width):
        return ()
    usual, clear = (compact_patches(device, width, count) for device in (target, sound))
    return () if clear[0].distances.sum() <= usual[0].distances.sum() else clear


def least_noisy(routes: Sequence[Route], target: Target, options: Options, stakes: Stakes | None = None) -> tuple[int, tuple[Site, ...]]:
    """The index of the route that loses least once it is placed well, and that place."""
    assert target.calibration is not None
    weighed = [_weigh(route, target.calibration, options, stakes) for route in routes]
    best = min(range(len(routes)), key=lambda index: weighed[index][0])
    return best, weighed[best][1]


def with_tolls(target: Target, sites: tuple[Site, ...]) -> Patch:
    """A gate on each coupler costs the router in proportion to its error, with the surcharge."""
    calibration = target.calibration
    assert calibration is not None
    patch, surcharge = patch_at(target, sites), _SURCHARGE * _median_error(calibration)
    first, slot = np.nonzero(patch.neighbours >= 0)
    second = patch.neighbours[first, slot]
    costs = surcharge + np.array(
        [calibration.couplers[coupler(sites[a], sites[b])].error for a, b in zip(first, second, strict=True)]
    )
    tolls = patch.tolls.copy()
    tolls[first, second] = np.rint(TOLL * np.minimum(costs / costs.min(), 100))
    return replace(patch, tolls=tolls)


def _weigh(
    route: Route, calibration: Calibration, options: Options, stakes: Stakes | None
) -> tuple[float, tuple[Site, ...]]:
    """The route is written out in CZs, so its loss is stretched to the native gates that it will take."""
    flat = cancel(emit_route(route, "cz"))
    is_cz = calibration.gate == "cz"
    loss, sites = rough_loss(flat, route.placement.patch.sites, calibration, options, stakes if is_cz else None)
    if is_cz:
        return loss, sites
    stretch = route.gates / max(flat.two_qubit_gates, 1)
    return loss * stretch + route.gates * _SURCHARGE * _median_error(calibration), sites


def _median_error(calibration: Calibration) -> float:
    return max(float(np.median([noise.error for noise in calibration.couplers.values()])), 1e-9)
