"""Compact patches of a device, each with exactly as many qubits as the circuit.

A qubit that a route only passes through would still add noise, and double the cost of simulation.
"""

import functools
import heapq
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import shortest_path

from ..errors import TooLarge
from ..target import Site, Target
from .beam import TOLL

_CENTRES = 40  # qubits around which patches are grown
_OFFSETS = ((0.0, 0.1), (0.5, 0.45), (0.1, 0.5), (0.5, 0.0), (0.3, 0.2))  # from that qubit


@dataclass(frozen=True, eq=False)
class Patch:
    sites: tuple[Site, ...]
    neighbours: np.ndarray  # sites x most neighbours, padded with -1
    distances: np.ndarray  # -1 between sites that no path joins
    tolls: np.ndarray  # sites x sites: what the router pays for a native gate
    layer_toll: int = 0  # and for a layer of depth


def require_room(target: Target, width: int) -> None:
    """Raises TooLarge unless the device has `width` connected qubits."""
    if not has_room(target, width):
        room = _largest_patch(target)
        joined = "" if room == len(target.qubits or ()) else " that are connected"
        raise TooLarge(
            "device",
            f"the circuit needs at least {width} qubits, and {target.name} has {room}{joined}",
            "Choose a larger device or --device all-to-all, or count gates with `mdqi estimate`",
        )


def coupling_matrix(target: Target, sites: tuple[Site, ...]) -> np.ndarray:
    index, coupled = {site: number for number, site in enumerate(sites)}, np.zeros((len(sites),) * 2, bool)
    for site, number in index.items():
        coupled[number, [index[other] for other in _adjacency(target).get(site, ()) if other in index]] = True
    return coupled


def patch_at(target: Target, sites: tuple[Site, ...]) -> Patch:
    return _patch(sites, _adjacency(target))


def has_room(target: Target, width: int) -> bool:
    return target.qubits is None or _largest_patch(target) >= width


@functools.lru_cache(maxsize=8)
def _largest_patch(target: Target) -> int:
    return max(map(len, _components(target)), default=0)


@functools.lru_cache(maxsize=8)
def compact_patches(target: Target, width: int, count: int) -> tuple[Patch, ...]:
    """Up to `count` connected patches of different shapes, the most compact first."""
    require_room(target, width)
    adjacent = _adjacency(target)
    usable = sorted(
        site for component in _components(target) if len(component) >= width for site in component
    )
    points = np.array(usable)
    middle_first = np.argsort(((points - points.mean(axis=0)) ** 2).sum(axis=1), kind="stable")
    grown = {
        _grow(adjacent, usable[i], offset, width): None
        for i in middle_first[:_CENTRES]
        for offset in _OFFSETS
    }
    by_shape = {_shape(sites, adjacent): sites for sites in reversed(grown)}
    patches = [_patch(by_shape[shape], adjacent) for shape in sorted(by_shape)[: 2 * count]]
    return tuple(sorted(patches, key=lambda patch: int(patch.distances.sum()))[:count])


@functools.lru_cache(maxsize=8)
def _adjacency(target: Target) -> dict[Site, list[Site]]:
    adjacent: dict[Site, list[Site]] = {site: [] for site in target.qubits or ()}
    for first, second in target.couplers:
        adjacent[first].append(second)
        adjacent[second].append(first)
    return adjacent


def _components(target: Target) -> list[tuple[Site, ...]]:
    adjacent, components = _adjacency(target), []
    unseen = set(adjacent)
    while unseen:
        components.append(_grow(adjacent, min(unseen), (0, 0), len(adjacent)))
        unseen.difference_update(components[-1])
    return components


def _grow(
    adjacent: dict[Site, list[Site]], seed: Site, offset: tuple[float, float], width: int
) -> tuple[Site, ...]:
    """Adds the coupled qubit nearest to a point beside `seed`, until there are `width` or no more."""
    row, column = seed[0] + offset[0], seed[1] + offset[1]
    frontier, seen = [(0.0, seed)], {seed}
    taken: list[Site] = []
    while frontier and len(taken) < width:
        taken.append(heapq.heappop(frontier)[1])
        for site in adjacent[taken[-1]]:
            if site not in seen:
                seen.add(site)
                heapq.heappush(frontier, ((site[0] - row) ** 2 + (site[1] - column) ** 2, site))
    return tuple(sorted(taken))


def _shape(sites: tuple[Site, ...], adjacent: dict[Site, list[Site]]) -> tuple[int, int]:
    """Equal for moved and mirrored copies, and smaller with more couplers and less spread."""
    inside, points = set(sites), np.array(sites)
    couplers = sum(other in inside for site in sites for other in adjacent[site])
    return -couplers, int(len(sites) * (points**2).sum() - (points.sum(axis=0) ** 2).sum())


def _patch(sites: tuple[Site, ...], adjacent: dict[Site, list[Site]]) -> Patch:
    index = {site: number for number, site in enumerate(sites)}
    lists = [sorted(index[other] for other in adjacent[site] if other in index) for site in sites]
    most = max(1, *map(len, lists))
    neighbours = np.array([row + [-1] * (most - len(row)) for row in lists], np.int16)
    rows, slots = np.nonzero(neighbours >= 0)
    graph = coo_array((np.ones(len(rows)), (rows, neighbours[rows, slots])), shape=(len(sites),) * 2)
    distances = shortest_path(graph.tocsr(), unweighted=True)
    distances = np.where(np.isfinite(distances), distances, -1).astype(np.int16)
    return Patch(sites, neighbours, distances, np.full_like(distances, TOLL))
