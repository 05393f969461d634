"""Routes a circuit: seeded trials on all cores, of which the cheapest is written out."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..ir.flat import FlatCircuit
from ..ir.runs import Runs
from ..native.blocks import cz_after_resynthesis
from ..native.networks import shorten_networks
from ..native.resynthesis import resynthesise
from ..noise.fitting import rough_loss
from ..noise.harm import Stakes
from ..options import Options
from ..parallel import run_trials
from ..target import Site, Target
from .emit import emit_route
from .patch import compact_patches, coupling_matrix
from .search import Placement, Route, find_route, find_route_back, first_layouts
from .weighing import is_worth_weighing, layer_price, least_noisy, with_layer_toll, with_tolls

# Sizes at effort 1. Each budget is that size times the circuit's CZs.
_FEWEST_TRIALS, _MOST_TRIALS, _TRIAL_BUDGET = 2, 12, 450
_NARROWEST, _WIDEST, _WIDTH_BUDGET = 12, 32, 40_000
_SWEEPS = 2
_PATCHES = 3
_TOLLED_TRIALS = 4
_CLOSE_CALL = 4  # gates; resynthesis can reverse the order of routes this close


def route_circuit(
    circuit: FlatCircuit,
    target: Target,
    options: Options,
    hint: Placement | None = None,
    stakes: Stakes | None = None,
) -> tuple[FlatCircuit, tuple[Site, ...]]:
    """The circuit with every gate on a coupler, and the site of each of its qubits."""
    runs = Runs.of(circuit)
    width = options.trials(_WIDTH_BUDGET, len(runs.pairs), _WIDEST, _NARROWEST)
    hint = hint if hint is not None and len(hint.layout) == runs.width else None
    if hint is not None and hint.at_end:
        route = find_route_back(runs, hint, target.gate, width)
        return emit_route(route, target.gate, circuit.origins), hint.patch.sites
    trials = options.trials(_TRIAL_BUDGET, len(runs.pairs), _MOST_TRIALS, _FEWEST_TRIALS)
    patches = compact_patches(target, runs.width, _PATCHES)

    def attempt(trial: int) -> Route:
        if trial == 0 and hint is not None:
            patch, layouts = hint.patch, np.array([hint.layout])
        else:
            patch = patches[trial // 2 % len(patches)]
            layouts = first_layouts(runs, patch, options.rng("route", trial))
        return find_route(runs, with_layer_toll(patch, target, options), target.gate, layouts, width, _SWEEPS)

    routes = run_trials(attempt, range(trials))
    best = routes[cheapest(routes, target.gate)]
    sites = best.placement.patch.sites
    if is_worth_weighing(target, best.gates, options):
        best, sites = _by_errors([best, routes[0]], target, options, width, stakes)
    return emit_route(best, target.gate, circuit.origins), sites


def likely_loss(
    circuit: FlatCircuit, hint: Placement | None, target: Target, options: Options, stakes: Stakes | None
) -> float:
    """Of the gain, once a circuit of CZs has been through quick versions of the later passes."""
    assert target.calibration is not None
    quick = replace(options, effort=0)
    routed, sites = route_circuit(circuit, target, options if hint and hint.at_end else quick, hint, stakes)
    price = layer_price(target, routed.width, options)
    shorter = shorten_networks(routed, coupling_matrix(target, sites), quick, price)
    return rough_loss(shorter, sites, target.calibration, options, stakes)[0]


def _by_errors(
    routes: list[Route], target: Target, options: Options, width: int, stakes: Stakes | None
) -> tuple[Route, tuple[Site, ...]]:
    """Places the best of `routes`, and routes again there with each coupler priced by its error.

    That never adds gates: on Google's devices, routes with more gained next to nothing.
    """
    index, sites = least_noisy(routes, target, options, stakes)
    best, patch = routes[index], with_layer_toll(with_tolls(target, sites), target, options)
    if patch.distances.min() < 0:
        return best, sites

    def attempt(trial: int) -> Route:
        layouts = (
            first_layouts(best.runs, patch, options.rng("tolls", trial))
            if trial
            else np.array([best.placement.layout])
        )
        return find_route(best.runs, patch, target.gate, layouts, width, _SWEEPS)

    tolled = run_trials(attempt, range(options.scaled(_TOLLED_TRIALS)))
    most = _final_count(best, target.gate)
    routes = [best, *(route for route in tolled if _final_count(route, target.gate) <= most)]
    index, sites = least_noisy(routes, target, options, stakes)
    return routes[index], sites


def cheapest(routes: Sequence[Route], gate: str) -> int:
    """The index of the best route. Close calls between CZ routes are settled by writing them out."""
    ranked = sorted(range(len(routes)), key=lambda index: routes[index].gates)
    close = [index for index in ranked if routes[index].gates <= routes[ranked[0]].gates + _CLOSE_CALL]
    if len(close) == 1 or gate != "cz":
        return ranked[0]
    return min(close, key=lambda index: _final_count(routes[index], gate))


def _final_count(route: Route, gate: str) -> int:
    flat = emit_route(route, gate)
    return cz_after_resynthesis(flat) if gate == "cz" else resynthesise(flat, gate).two_qubit_gates
