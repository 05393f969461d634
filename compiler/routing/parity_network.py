"""Finds a shallow network of CNOTs on a patch, in which each of some parities of the wires reaches a site."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..noise.hazards import LEAST_HARM, Hazards
from . import parity_beam as beam
from .parity_prices import Weights, priced_job
from .patch import Patch
from .steiner import gathering_costs

_LAYOUT_STEPS = 20  # for each pair of sites
_HOT, _COLD = 1.6, 0.1
# Far parities come nearer together, so each one's cost counts for little.
_WEIGHTS = Weights(parity=3.0, distance=1.0, power=0.36, nearest=1.0, farthest=0.17)
_MOST_KEPT = 0.9  # of a known network's layers
_MOST_CARE, _LATE_READOUT = 5.0, 15.0  # see `_bolder`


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
    """`gates` has a row (layer, control, target) for each CNOT, on sites. `layout` has each wire's.

    `loss` is about the share of the gain that noise takes from the network's start on.
    """

    layout: np.ndarray
    gates: np.ndarray
    loss: float


def find_network(
    parities: Parities,
    patch: Patch,
    hazards: Hazards,
    layout: np.ndarray,
    width: int,
    rng: np.random.Generator,
    known: Network | None = None,
) -> Network | None:
    """One beam search of this width, with its weights a little random. None if it gets stuck.

    Given a `known` network on this layout, it keeps some first layers of that, and looks for a better end.
    """
    most = known.gates[-1, 0] + 3 if known else 8 + sum(map(len, parities.groups))
    kept = int(rng.integers(max(1, int(_MOST_KEPT * most) - 3))) if known else 0
    start = known.gates[known.gates[:, 0] < kept] if known else np.zeros((0, 3), int)
    groups, forms = _after(parities, layout, start)
    job = priced_job(_bolder(kept / most, rng) if known else _WEIGHTS, patch, hazards, parities.shares, rng)
    if (rest := beam.search(job, groups, forms, width, most - kept)) is None:
        return known
    gates = np.vstack([start, rest + np.array([kept, 0, 0])])
    found = Network(layout, gates, _loss(parities, hazards, layout, gates))
    return found if known is None or found.loss <= known.loss else known


def _bolder(done: float, rng: np.random.Generator) -> Weights:
    """A search that cares much for harm often stalls, which does not matter once a network is known.

    The nearer it starts to the end, the more the load that it sees is the load that is read out.
    """
    care, readout = _MOST_CARE ** rng.random(), 1 + _LATE_READOUT * done**3
    return _WEIGHTS._replace(
        drain=care * _WEIGHTS.drain, loaded=care * _WEIGHTS.loaded, readout=readout * _WEIGHTS.readout
    )


def _loss(parities: Parities, hazards: Hazards, layout: np.ndarray, gates: np.ndarray) -> float:
    """Of the gain, in the network and the readout."""
    forms = np.tile(_first_forms(parities, layout), (len(gates) + 1, 1))  # a row before and after each gate
    for done, (_, control, target) in enumerate(gates.tolist(), 1):
        forms[done:, target] ^= forms[done, control]
    loads = (forms[..., None] >> np.arange(len(parities.shares)) & 1) @ parities.shares
    loads[forms >> beam.OWN > 0] = 0
    harms, (layers, controls, targets) = LEAST_HARM + loads, gates.T
    on_gates = np.take_along_axis(harms[1:], gates[:, 1:], axis=1).mean(axis=1)
    in_layers = harms[np.searchsorted(layers, np.arange(layers[-1] + 1), side="right")].sum(axis=0)
    misread = 2 * loads[-1] @ hazards.readout
    return float(on_gates @ hazards.gates[controls, targets] + in_layers @ hazards.layers + misread)


def _first_forms(parities: Parities, layout: np.ndarray) -> np.ndarray:
    forms = np.array(parities.forms, np.int64)
    forms[list(parities.own)] = 1 << beam.OWN + np.arange(len(parities.own))
    return forms[np.argsort(layout)]


def _after(parities: Parities, layout: np.ndarray, gates: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The kernel's groups, and each site's form, after these gates."""
    longest = max(map(len, parities.groups))
    masks = np.array([[*group, *[0] * (longest - len(group))] for group in parities.groups])
    masks = (masks[..., None] >> np.arange(len(layout)) & 1) @ (1 << layout)
    spreads, forms = 1 << layout[list(parities.own)], _first_forms(parities, layout)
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
