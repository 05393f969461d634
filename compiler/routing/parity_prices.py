"""What the beam search for a network of CNOTs goes by: the work that is left, and the harm on the way."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..noise.hazards import LEAST_HARM, Hazards
from . import parity_beam as beam
from .patch import Patch
from .steiner import MOST_SITES, gathering_costs

_JITTER = 0.15  # each search multiplies each weight by about e to this power, or divides it


class Weights(NamedTuple):
    """`beam.Job` has their meanings. They were tuned together, for the least loss on several codes."""

    power: float  # a parity that is not yet met counts `parity`, and `distance` times this power of its cost
    parity: float
    distance: float
    nearest: float
    farthest: float
    scatter: float = 0.7
    apart: float = 1.5
    carrying: float = 0.9
    gate: float = 0.14
    # These are for each unit of loss: in the readout, in a layer, in a gate, and through a gate's load.
    readout: float = 60.0
    drain: float = 100.0
    errors: float = 600.0
    loaded: float = 100.0


def priced_job(
    weights: Weights,
    patch: Patch,
    hazards: Hazards,
    shares: np.ndarray,
    rng: np.random.Generator,
    blocks: Sequence[int] = (),
    *,
    keeps: bool = False,
) -> beam.Job:
    """The weights are a little random, so that searches differ."""
    each = Weights(weights.power, *(weights[1:] * np.exp(_JITTER * rng.normal(size=len(weights) - 1))))
    costs, bytes_held = np.arange(2 * MOST_SITES), np.arange(256) >> np.arange(8)[:, None] & 1

    def whole(values: np.ndarray) -> np.ndarray:
        return np.rint(beam.UNIT * values).astype(np.int64)

    return beam.Job(
        costs=gathering_costs(patch),
        curve=whole(each.parity * (costs > 0) + each.distance * costs**each.power),
        nearest=round(beam.UNIT * each.nearest),
        farthest=round(beam.UNIT * each.farthest),
        scatter=round(beam.UNIT * each.scatter),
        keeps=keeps,
        blocks=np.array(blocks, np.int64),
        apart=round(beam.UNIT * each.apart),
        loads=whole(np.pad(shares, (0, MOST_SITES - len(shares))).reshape(-1, 8) @ bytes_held),
        carrying=round(beam.UNIT * each.carrying),
        holding=whole(each.readout * hazards.readout),
        draining=whole(each.drain * hazards.layers),
        gates=whole(each.gate + each.errors * LEAST_HARM * hazards.gates),
        loaded_gates=whole(each.loaded * hazards.gates / 2),
        turns=rng.permutation(_cover(patch)),
        neighbours=patch.neighbours,
    )


def _cover(patch: Patch) -> np.ndarray:
    """Sites of which every coupler has one: on a grid, the squares of one colour."""
    dark = np.sum(patch.sites, axis=1) % 2 == 1
    dark ^= dark.mean() > 0.5
    beside_light = ((patch.neighbours >= 0) & ~dark[patch.neighbours]).any(axis=1)
    return np.flatnonzero(dark | beside_light)
