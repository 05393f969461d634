"""Routes plans roughly, to price them on the device and to give the router a start.

The decoder is the least flexible stage, so it is placed first. The Dicke stage is then drawn over the
qubits where the decoder wants its input.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..dicke.state import needs_counters
from ..ir.builder import Builder, join
from ..ir.circuit import Circuit, Op
from ..ir.runs import Runs
from ..native.cancel import cancelled_runs
from ..native.lower import lower
from ..options import Options
from ..parallel import run_trials
from ..routing.patch import Patch, compact_patches
from ..routing.router import cheapest
from ..routing.search import Route, find_route, first_layouts, starting_layouts
from ..routing.weighing import detours, is_worth_weighing, route_loss
from ..target import Target
from .candidates import MOST_NARROW, NARROW_BUDGET
from .plan import Plan

# Sizes at effort 1. The budget is in CZs, so small circuits get many trials and large ones few.
_MOST_FITS, _FIT_BUDGET = 24, 900
_MOST_ROUTED = 20_000  # CZs in a decoder; beside a larger one the Dicke stage's shape does not matter
_FIT_WIDTH = 8
_PATCHES = 3
_WEIGHED = 5  # fits beside the shortest whose noise is estimated
_SHAPE_NOISE = 0.4  # added to distances, so that trials differ in which short shape the Dicke stage takes

_Fit = tuple[Route, Plan]
_Patches = Callable[[int], tuple[Patch, ...]]  # for a circuit of this width


def is_worth_routing(plan: Plan, target: Target) -> bool:
    construction = plan.construction
    is_rigid = construction.error_wires and (
        not construction.follows_device or needs_counters(construction.program)
    )
    is_large = plan.decoding.two_qubit_gates > construction.options.scaled(_MOST_ROUTED)
    return target.qubits is not None and not is_rigid and not is_large


def best_routed(plans: list[Plan], target: Target, options: Options) -> _Fit:
    """The best of some plans of one kind once they are routed roughly, and its route."""
    is_held = plans[0].construction.follows_device
    budget, most = (_FIT_BUDGET, _MOST_FITS) if is_held else (NARROW_BUDGET, MOST_NARROW)
    trials = range(options.trials(budget, plans[0].size, most, min(2, len(plans))))
    plans = plans[: max(2, len(trials) // 2)]

    def fits_on(patches: _Patches) -> list[_Fit]:
        return run_trials(lambda trial: _fit(plans[trial % len(plans)], patches, target.gate, trial), trials)

    fits = fits_on(lambda width: compact_patches(target, width, _PATCHES))
    best = fits[cheapest([route for route, _ in fits], target.gate)]
    if not is_worth_weighing(target, best[0].gates, options):
        return best
    rivals = [best, *_shortest([fit for fit in fits if fit is not best], options)]
    if detours(target, best[0].runs.width, _PATCHES):
        clear = fits_on(
            lambda width: detours(target, width, _PATCHES) or compact_patches(target, width, _PATCHES)
        )
        rivals += _shortest(clear, options)
    return min(rivals, key=lambda fit: route_loss(fit[0], target, options, fit[1].stakes)[0])


def blurred_distances(patch: Patch, sites: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Between these sites, for the Dicke stage to be shaped by."""
    noise = rng.random((len(sites),) * 2) * _SHAPE_NOISE
    return np.asarray(patch.distances[np.ix_(sites, sites)] + noise + noise.T)


def _shortest(fits: list[_Fit], options: Options) -> list[_Fit]:
    return sorted(fits, key=lambda fit: fit[0].gates)[: options.scaled(_WEIGHED)]


def _fit(plan: Plan, patches_of: _Patches, gate: str, trial: int) -> _Fit:
    if plan.construction.follows_device:
        return _shaped_fit(plan, patches_of, gate, trial)
    construction, decoding = plan.construction, plan.decoding
    whole = cancelled_runs(lower(join(plan.after_dicke()), decoding.solution))
    patches = patches_of(whole.width)
    patch = patches[trial % len(patches)]
    layouts = first_layouts(whole, patch, construction.options.rng("plan", trial))
    route = find_route(whole, patch, gate, layouts, _FIT_WIDTH, sweeps=2)
    return route, replace(plan, placement=route.placement)


def _shaped_fit(plan: Plan, patches_of: _Patches, gate: str, trial: int) -> _Fit:
    """Routes the decoder backwards, shapes the Dicke stage to where that ends, and prices the whole."""
    construction, decoding = plan.construction, plan.decoding
    program, options = construction.program, construction.options
    rest, constraints = plan.after_dicke(), program.code.length
    masks = range(0, program.code.wires, program.code.wires // constraints)

    def runs_after(start: Circuit) -> Runs:
        flat = lower(join([start, *rest]), decoding.solution, program.code.wires)
        return cancelled_runs(flat.without_flags() if program.fallible else flat)

    # Any state on the constraints' wires will do here, so long as the router cannot take them for 0.
    stand_in = Builder("any state")
    stand_in.add_each(Op.H, masks)
    later = runs_after(stand_in.build())
    patches = patches_of(later.width)
    patch = patches[trial % len(patches)]
    rng = options.rng("plan", trial)
    layouts = first_layouts(later, patch, rng)
    layouts = starting_layouts(later, patch, gate, layouts, _FIT_WIDTH)
    distances = blurred_distances(patch, layouts[0, masks], rng)
    whole = runs_after(join(construction.dicke(distances)))
    route = find_route(whole, patch, gate, layouts, _FIT_WIDTH, sweeps=2)
    return route, Plan(construction, decoding, distances, route.placement)
