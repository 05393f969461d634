"""Lets a calibration choose among routes, and among the patches that they are on."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..calibration import Calibration, Coupler, Site, coupler
from ..native.cancel import cancel
from ..noise.exposure import Exposure
from ..noise.fitting import rough_loss
from ..noise.harm import Stakes
from ..noise.hazards import layer_errors
from ..noise.outliers import sound_couplers, sound_part
from ..noise.placing import best_place
from ..noise.rates import QubitRates, coupler_errors
from ..options import Options
from ..target import Target
from .beam import TOLL
from .emit import emit_route
from .patch import Patch, compact_patches, has_room, patch_at
from .search import Route

_MOST_ERRORS = 2.5  # expected from the gates alone, at effort 1; past that there is little signal to save
_SURCHARGE = 2  # median errors that a further gate must save, besides its own
_MOST_LAYER_PRICE = 20.0
_ROUTED_SHARE = (
    0.15  # of a layer's price; the router sees a chain grow before it knows if that is the longest
)
_SHAPES = 3


def is_worth_weighing(target: Target, gates: int, options: Options) -> bool:
    calibration = target.calibration
    if options.minimise != "noise" or calibration is None or not calibration.couplers or not gates:
        return False
    return gates <= options.scaled(min(150, _MOST_ERRORS / _median_error(calibration)))


def detours(target: Target, width: int, count: int) -> tuple[Patch, ...]:
    """Patches without the device's outliers, unless each of the usual shapes can be moved clear of them."""
    if not has_room(sound := sound_part(target), width):
        return ()
    usual, clear = (compact_patches(device, width, count) for device in (target, sound))
    return () if set(map(_outline, usual)) <= set(map(_outline, clear)) else clear


def _outline(patch: Patch) -> tuple[int, ...]:
    """The same for moved and mirrored copies."""
    return tuple(sorted(patch.distances.sum(axis=1).tolist()))


def layer_price(target: Target, width: int, options: Options) -> float:
    """For the goal `noise`, how many CZs do as much harm as one layer of waiting. Otherwise 0."""
    calibration = target.calibration
    if options.minimise != "noise" or calibration is None or not calibration.couplers or target.gate != "cz":
        return 0.0
    decay = layer_errors(QubitRates.typical(calibration, 1), calibration)[0]
    return min(_MOST_LAYER_PRICE, float(width * decay / _gate_errors(calibration)[1]))


def with_layer_toll(patch: Patch, target: Target, options: Options) -> Patch:
    return replace(
        patch, layer_toll=round(TOLL * _ROUTED_SHARE * layer_price(target, len(patch.sites), options))
    )


def best_patches(target: Target, width: int, gates: int, options: Options) -> list[Patch]:
    """Patches for a dense circuit of about this many gates before routing, the least loss first.

    Each shape is tried in its best place, and counts as much as it is spread. It leaves out the couplers
    that are outliers, if it stays connected.
    """
    calibration = target.calibration
    assert calibration is not None
    waits = np.full(width, gates * (calibration.one_qubit_ns + calibration.decay_ns) / 2)
    exposure = Exposure(waits, waits, np.full(width, 4 * gates / width), np.full(width, 0.5), np.ones(width))
    errors = _gate_errors(calibration)[0]

    def placed(shape: Patch) -> tuple[float, Patch]:
        first, slot = np.nonzero(shape.neighbours > np.arange(width)[:, None])
        pairs = np.column_stack([first, shape.neighbours[first, slot]])
        uses = np.full(len(pairs), 2 * gates / len(pairs))
        sites = best_place(pairs, uses, exposure, shape.sites, calibration, 1.0, options)
        on_qubits = sum(exposure.losses(QubitRates.at(calibration, sites)).values())
        loss = np.sum(on_qubits) + uses @ [errors[coupler(sites[a], sites[b])] for a, b in pairs.tolist()]
        if (patch := patch_at(sound_couplers(target), sites)).distances.min() < 0:
            patch = patch_at(target, sites)
        return loss * patch.distances.mean(), patch

    shapes = (*compact_patches(target, width, _SHAPES), *detours(target, width, _SHAPES))
    ranked = sorted(map(placed, shapes), key=lambda one: one[0])
    return [with_layer_toll(patch, target, options) for _, patch in ranked]


def least_noisy(
    routes: Sequence[Route], target: Target, options: Options, stakes: Stakes | None
) -> tuple[int, tuple[Site, ...]]:
    """The index of the route that loses least once it is placed well, and that place."""
    weighed = [route_loss(route, target, options, stakes) for route in routes]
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


def route_loss(
    route: Route, target: Target, options: Options, stakes: Stakes | None
) -> tuple[float, tuple[Site, ...]]:
    """Once it is placed well, and that place.

    The route is written out in CZs, so its loss is stretched to the native gates that it will take.
    """
    calibration = target.calibration
    assert calibration is not None
    flat = cancel(emit_route(route, "cz"))
    is_cz = calibration.gate == "cz"
    loss, sites = rough_loss(
        flat, route.placement.patch.sites, calibration, options, stakes if is_cz else None
    )
    if is_cz:
        return loss, sites
    stretch = route.gates / max(flat.two_qubit_gates, 1)
    return loss * stretch + route.gates * _SURCHARGE * _median_error(calibration), sites


def _gate_errors(calibration: Calibration) -> tuple[dict[Coupler, float], float]:
    """Each coupler's error apart from decay, and their median."""
    errors = np.sum(coupler_errors(calibration, list(calibration.couplers)), axis=0)
    return dict(zip(calibration.couplers, errors.tolist(), strict=True)), max(float(np.median(errors)), 1e-9)


def _median_error(calibration: Calibration) -> float:
    return max(float(np.median([noise.error for noise in calibration.couplers.values()])), 1e-9)
