"""Finds a cheap route by sweeping the beam search forwards and backwards."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..ir.runs import Runs
from . import beam
from .patch import Patch
from .placement import anneal_layouts

# A CZ takes two of either iSWAP-like gate. With a swap it takes two √iSWAPs or three SYCs, and one
# SYC moves a qubit into a neighbour that is 0.
_PRICES = {
    "cz": beam.Prices(gate=1, swap=3, merged_swap=1, zero_swap=2),
    "sqrt_iswap": beam.Prices(gate=2, swap=3, merged_swap=0, zero_swap=2),
    "syc": beam.Prices(gate=2, swap=3, merged_swap=1, zero_swap=1),
}
_ANNEALED_LAYOUTS = 4


@dataclass(frozen=True, eq=False)
class Placement:
    patch: Patch
    layout: np.ndarray  # the site of each qubit at the start
    at_end: bool = False  # then it is at the end instead, and the last gates were made for those sites


@dataclass(frozen=True, eq=False)
class Route:
    """`gates` is the router's own count of native two-qubit gates, which resynthesis may still lower."""

    runs: Runs
    placement: Placement
    events: np.ndarray
    gates: int


def find_route(runs: Runs, patch: Patch, gate: str, layouts: np.ndarray, width: int, sweeps: int) -> Route:
    """The best of `sweeps` forward searches.

    Each but the first starts where a backward search ended, as that layout suits the circuit's
    beginning (the idea of SABRE, arXiv:1809.02573).
    """
    forward = _job(runs, patch, gate, backward=False)
    backward = _job(runs, patch, gate, backward=True) if sweeps > 1 else forward
    routes = []
    for sweep in range(sweeps):
        if sweep:
            layouts = beam.search(backward, layouts, width)[3]
        price, index, moves, ends = beam.search(forward, layouts, width)
        routes.append((price, layouts[index], moves))
        layouts = ends
    _, layout, moves = min(routes, key=lambda route: route[0])
    events, price = beam.replay(_without_tolls(forward), layout, moves)
    total = price // beam.TOLL + len(runs.pairs) * forward.prices.gate
    return Route(runs, Placement(patch, layout), events, total)


def find_route_back(runs: Runs, end: Placement, gate: str, width: int) -> Route:
    """A route that leaves each qubit on its site in `end`: that of the reversed circuit, run backwards."""
    job = _job(runs, end.patch, gate, backward=True)
    _, _, moves, starts = beam.search(job, end.layout[None], width)
    events, price = beam.replay(_without_tolls(job), end.layout, moves)
    is_gate, is_move = np.isin(events[:, 0], (beam.GATE, beam.BRIDGE)), events[:, 0] == beam.MOVE_INTO_ZERO
    events[is_gate, 1] = len(runs.pairs) - 1 - events[is_gate, 1]
    events[is_move, 1:3] = events[is_move, 2:0:-1]
    total = price // beam.TOLL + len(runs.pairs) * job.prices.gate
    return Route(runs, Placement(end.patch, starts[0]), events[::-1], total)


def starting_layouts(runs: Runs, patch: Patch, gate: str, layouts: np.ndarray, width: int) -> np.ndarray:
    """Layouts that suit the circuit's beginning, best first: where a backward search from `layouts` ends."""
    return beam.search(_job(runs, patch, gate, backward=True), layouts, width)[3]


def first_layouts(runs: Runs, patch: Patch, rng: np.random.Generator) -> np.ndarray:
    return anneal_layouts(runs.pairs, patch, _ANNEALED_LAYOUTS, rng)


def _job(runs: Runs, patch: Patch, gate: str, *, backward: bool) -> beam.Job:
    step = -1 if backward else 1
    pairs = runs.pairs[::step].copy()
    everyone, flags = np.ones(runs.width, bool), np.isin(np.arange(runs.width), runs.flags)
    return beam.Job(
        pairs,
        _blocks(pairs, runs.runs[::step]),
        _repeats(pairs, runs.width),
        np.bincount(pairs.ravel(), minlength=runs.width),
        flags if backward else everyone,
        everyone if backward else flags,
        patch.neighbours,
        patch.distances,
        _PRICES[gate],
        patch.tolls,
        patch.layer_toll,
    )


def _without_tolls(job: beam.Job) -> beam.Job:
    return job._replace(tolls=np.full_like(job.tolls, beam.TOLL), layer_toll=0)


def _blocks(pairs: np.ndarray, runs: np.ndarray) -> np.ndarray:
    """A gate waits for each earlier one that is in another run of one of its qubits."""
    bits = np.iinfo(np.int64).bits
    padded = np.full((2, 2, len(pairs) + bits), -1, np.int32)
    padded[..., : len(pairs)] = pairs.T, runs.T
    qubits_ahead, runs_ahead = sliding_window_view(padded, bits, axis=2)[:, :, :-1]
    waits = np.zeros((len(pairs), bits), bool)
    for qubit, run in zip(qubits_ahead[..., :1], runs_ahead[..., :1], strict=True):
        waits |= ((qubits_ahead == qubit) & (runs_ahead != run)).any(axis=0)
    waits[:, beam.WINDOW :] = False
    return np.packbits(waits, bitorder="little").view("<i8")


def _repeats(pairs: np.ndarray, width: int) -> np.ndarray:
    keys = pairs.min(axis=1) * width + pairs.max(axis=1)
    order = np.argsort(keys, kind="stable")
    repeats = np.full(len(pairs), -1)
    same = keys[order[1:]] == keys[order[:-1]]
    repeats[order[1:][same]] = order[:-1][same]
    return repeats
