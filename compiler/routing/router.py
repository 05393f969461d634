"""Routes a circuit: seeded trials on all cores, of which the cheapest is written out."""

import numpy as np

from ..ir.flat import FlatCircuit
from ..ir.runs import Runs
from ..options import Options
from ..parallel import run_trials
from ..target import Site, Target
from .emit import emit_route
from .patch import compact_patches
from .search import Placement, Route, find_route, first_layouts

# Sizes at effort 1. The budget is the beam's width times the circuit's CZs.
_TRIALS = 2
_WIDEST, _NARROWEST, _BUDGET = 48, 16, 40_000
_SWEEPS = 2


def route_circuit(
    circuit: FlatCircuit, target: Target, options: Options, hint: Placement | None = None
) -> tuple[FlatCircuit, tuple[Site, ...]]:
    """The circuit with every gate on a coupler, and the site of each of its qubits."""
    runs = Runs.of(circuit)
    if hint is not None and len(hint.layout) != runs.width:
        hint = None
    width = max(options.trials(_BUDGET, len(runs.pairs), _WIDEST), options.scaled(_NARROWEST))
    patches = (hint.patch,) if hint else compact_patches(target, runs.width, _TRIALS)

    def attempt(trial: int) -> Route:
        patch = patches[trial % len(patches)]
        layouts = first_layouts(runs, patch, options.rng("route", trial)) if trial or not hint else None
        if hint is not None and layouts is None:
            layouts = np.array([hint.layout])
        return find_route(runs, patch, target.gate, layouts, width, _SWEEPS)

    best = min(run_trials(attempt, range(_TRIALS)), key=lambda route: route.gates)
    return emit_route(runs, best, target.gate), best.placement.patch.sites
