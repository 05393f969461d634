"""Finds a shallow network of CNOTs on a patch, in which each of some parities of the wires reaches a site."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from . import parity_beam as beam
from .beam import TOLL
from .patch import Patch
from .steiner import MOST_SITES, gathering_costs

_JITTER = 0.15  # each search multiplies each weight by about e to this power, or divides it
# The harm of a layer, and that of each unit of load in a layer and in the readout, counted in CNOTs. The
# load is the mean number of sites whose sums hold a constraint, and so whose phase errors reverse it.
_LAYER, _LOAD_IN_LAYER, _LOAD_AT_END = 6.5, 3.0, 45.0
_LAYOUT_STEPS = 20  # for each pair of sites
_HOT, _COLD = 1.6, 0.1
_POWER = 0.36  # of a parity's cost; far parities come nearer together, so each counts for little


class _Weights(NamedTuple):
    """What the beam's score is made of, against the costs of the parities. `beam.Job` has their meanings."""

    parity: float = 4.0
    nearest: float = 0.9
    farthest: float = 0.22
    scatter: float = 0.7
    load: float = 2.2
    gate: float = 0.35


@dataclass(frozen=True, eq=False)
class Parities:
    """What a network must do. A mask has a bit for each wire, or for each site once the wires are laid out.

    Each group's masks include one of `own`, which no other group's do. That wire's value must end on a
    single site. `forms` says which constraints are in each wire's sum, and `shares` what each is worth.
    """

    groups: tuple[tuple[int, ...], ...]
    own: tuple[int, ...]
    forms: tuple[int, ...]
    shares: np.ndarray


def lay_out(
    patch: Patch, together: Sequence[tuple[int, float]], rng: np.random.Generator
) -> tuple[float, np.ndarray]:
    """The cost of a layout, and its site for each wire. `together` has masks to keep close, with weights."""
    width = len(patch.sites)
    steps = _LAYOUT_STEPS * width**2
    allowed = np.linspace(_HOT, _COLD, steps) * rng.exponential(size=steps)
    draws = np.column_stack([rng.integers(width, size=(steps, 2)), allowed])
    masks, weights = map(np.array, zip(*together, strict=True))
    wires = np.arange(width)
    beam.anneal(gathering_costs(patch), masks, weights, draws, wires)
    return float(gathering_costs(patch)[masks] @ weights), np.argsort(wires)


@dataclass(frozen=True, eq=False)
class Network:
    """`gates` has a row (layer, control, target) for each CNOT, on sites. `layout` has each wire's."""

    layout: np.ndarray
    gates: np.ndarray
    price: float


def find_network(
    parities: Parities,
    patch: Patch,
    layout: np.ndarray,
    width: int,
    rng: np.random.Generator,
    known: Network | None = None,
) -> Network | None:
    """One beam search of this width, with its weights a little random. None if it gets stuck.

    Given a `known` network on this layout, it keeps some first layers of that, and looks for a better end.
    """
    most = known.gates[-1, 0] + 3 if known else 8 + sum(map(len, parities.groups))
    kept = int(rng.integers(max(1, 2 * most // 3 - 3))) if known else 0
    start = known.gates[known.gates[:, 0] < kept] if known else np.zeros((0, 3), int)
    groups, forms = _after(parities, layout, start)
    job = _job(patch, parities.shares, rng)
    if (rest := beam.search(job, groups, forms, width, most - kept)) is None:
        return known
    gates = np.vstack([start, rest + np.array([kept, 0, 0])])
    found = Network(layout, gates, _price(parities, patch, layout, gates))
    return found if known is None or found.price <= known.price else known


def _price(parities: Parities, patch: Patch, layout: np.ndarray, gates: np.ndarray) -> float:
    forms, moves = np.array(parities.forms)[np.argsort(layout)].tolist(), []
    for _, control, target in gates.tolist():
        moves.append((forms[target], forms[target] ^ forms[control]))
        forms[target] ^= forms[control]
    bits = np.arange(len(parities.shares))
    first, changes = (
        (np.array(some)[..., None] >> bits & 1) @ parities.shares for some in (parities.forms, moves)
    )
    depth = gates[-1, 0] + 1
    price = patch.tolls[gates[:, 1], gates[:, 2]].sum() / TOLL + _LAYER * depth
    price += first.sum() * (_LOAD_IN_LAYER * depth + _LOAD_AT_END)
    return float(price + changes @ [-1, 1] @ (_LOAD_IN_LAYER * (depth - gates[:, 0]) + _LOAD_AT_END))


def _after(parities: Parities, layout: np.ndarray, gates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The kernel's groups, and each site's form, after these gates."""
    longest = max(map(len, parities.groups))
    masks = np.array([[*group, *[0] * (longest - len(group))] for group in parities.groups])
    masks = (masks[..., None] >> np.arange(len(layout)) & 1) @ (1 << layout)
    spreads, forms = 1 << layout[list(parities.own)], np.array(parities.forms)[np.argsort(layout)]
    waiting = masks & masks - 1 > 0
    for _, control, target in gates.tolist():
        masks ^= (masks >> target & 1) << control
        spreads ^= (spreads >> control & 1) << target
        forms[target] ^= forms[control]
        waiting &= masks & masks - 1 > 0
    groups = np.zeros((len(masks), beam.MASKS + longest), np.int32)
    groups[:, beam.COUNT], groups[:, beam.SPREAD] = waiting.sum(axis=1), spreads
    groups[:, beam.MASKS :] = -np.sort(-masks * waiting, axis=1)
    return groups, forms


def _job(patch: Patch, shares: np.ndarray, rng: np.random.Generator) -> beam.Job:
    weights = _Weights(*(np.array(_Weights()) * np.exp(_JITTER * rng.normal(size=len(_Weights._fields)))))
    costs, bytes_held = np.arange(2 * MOST_SITES), np.arange(256) >> np.arange(8)[:, None] & 1
    loads = np.pad(shares, (0, MOST_SITES - len(shares))).reshape(-1, 8) @ bytes_held

    def whole(values: np.ndarray) -> np.ndarray:
        return np.rint(beam.UNIT * values).astype(np.int64)

    return beam.Job(
        costs=gathering_costs(patch),
        curve=whole(weights.parity * (costs > 0) + costs**_POWER),
        nearest=round(beam.UNIT * weights.nearest),
        farthest=round(beam.UNIT * weights.farthest),
        scatter=round(beam.UNIT * weights.scatter),
        loads=whole(weights.load * loads),
        turns=rng.permutation(_cover(patch)),
        neighbours=patch.neighbours,
        gates=whole(weights.gate * patch.tolls / TOLL),
    )


def _cover(patch: Patch) -> np.ndarray:
    """Sites of which every coupler has one: on a grid, the squares of one colour."""
    dark = np.sum(patch.sites, axis=1) % 2 == 1
    dark ^= dark.mean() > 0.5
    beside_light = ((patch.neighbours >= 0) & ~dark[patch.neighbours]).any(axis=1)
    return np.flatnonzero(dark | beside_light)
