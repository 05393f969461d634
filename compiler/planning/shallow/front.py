"""The *front* of a shallow plan: the Dicke stage and the syndrome that lead to its decoder's network."""

from dataclasses import dataclass, replace

import numpy as np

from ...constructions.base import Construction
from ...ir.builder import Builder, join
from ...ir.circuit import Circuit, Op
from ...ir.flat import HADAMARD, FlatCircuit
from ...ir.segments import Segments
from ...native.cancel import cancel, cancelled_runs
from ...native.lower import lower
from ...native.timing import latest_layers, slots
from ...noise.harm import Stakes, harms
from ...noise.hazards import LEAST_HARM, Hazards
from ...noise.reorder import shallower
from ...routing.emit import emit_route
from ...routing.linear_network import find_linear_network
from ...routing.patch import Patch
from ...routing.search import Placement, Route, find_route_back
from ..layout import blurred_distances
from .starts import Start

_SEARCHES, _BEAM = 3, 80  # for the syndrome; the first is at effort 1
_ROUTE_WIDTH = 8


@dataclass(frozen=True, eq=False)
class Front:
    """`compute` makes the syndrome, and leaves each wire on its site in `layout`.

    The Dicke stage is shaped by `distances`. `loss` is about the share of the gain that the two lose.
    """

    compute: Circuit
    layout: np.ndarray
    distances: np.ndarray
    loss: float


def best_front(
    construction: Construction,
    start: Start,
    end: Placement,
    hazards: Hazards,
    rng: np.random.Generator,
) -> Front:
    """It leaves on each site what `start` has on the wire that `end` puts there, though on another wire.

    The syndrome is the start's own, routed, or a network that is made for the couplers.
    """
    program, patch = construction.program, end.patch
    sums, shares = start.task.forms()[np.argsort(end.layout)], start.parities.shares

    def front(compute: Circuit, first: np.ndarray, last: np.ndarray) -> Front:
        distances = blurred_distances(patch, first, rng)
        route = _routed([*construction.dicke(distances), compute], patch, last)
        loss = _loss(cancel(emit_route(route, "cz")), Stakes(shares, sums.T), hazards)
        return Front(compute, last, distances, loss)

    stand_in = Builder("any state")  # so that the router cannot take the wires for 0
    for wire in range(len(sums)):
        stand_in.add(Op.RY, wire, angle=1.0)
    sites = _routed([stand_in.build(), start.compute], patch, end.layout).placement.layout
    fronts = [front(start.compute, sites, end.layout)]
    blocks = [block.positions for block in program.blocks if program.degree > 1]
    for _ in range(construction.options.scaled(_SEARCHES)):
        if found := find_linear_network(sums, blocks, shares, patch, hazards, _BEAM, rng):
            fronts.append(front(_on_wires(*found), found[0], found[0]))
    return min(fronts, key=lambda one: one.loss)


def _on_wires(sites: np.ndarray, cnots: np.ndarray) -> Circuit:
    builder = Builder("syndrome", len(sites))
    for control, target in np.argsort(sites)[cnots].tolist():
        builder.add(Op.CX, control, target)
    return builder.build()


def _routed(parts: list[Circuit], patch: Patch, last: np.ndarray) -> Route:
    runs = cancelled_runs(lower(join(parts), range(len(last)), len(last)))
    return find_route_back(runs, Placement(patch, last, at_end=True), "cz", _ROUTE_WIDTH)


def _loss(circuit: FlatCircuit, stakes: Stakes, hazards: Hazards) -> float:
    """The decoder and the Fourier stage count as a measurement of every site in the X basis."""
    segments = Segments.of(shallower(circuit))
    turns = np.where(segments.is_last[:, None, None], HADAMARD @ segments.turns, segments.turns)
    each = harms(replace(segments, turns=turns, solution=tuple(range(segments.width))), stakes)
    if each is None:
        return np.inf
    harm, (first, last) = each.mean(axis=1) + LEAST_HARM, slots(segments, latest_layers(segments))
    waits = harm[segments.follows] * (last - first + 1) * (segments.follows >= 0)
    on_gates = harm.reshape(-1, 2).mean(axis=1) @ hazards.gates[tuple(segments.pairs.T)]
    return float(waits @ hazards.layers[segments.qubits] + on_gates)
