"""Finds a shallow network of CNOTs on a patch that leaves given sums on its sites, from any layout."""

from collections.abc import Sequence

import numpy as np

from ..algebra import gf2
from ..noise.hazards import Hazards
from . import parity_beam as beam
from .parity_prices import Weights, priced_job
from .patch import Patch

_WEIGHTS = Weights(power=1.0, parity=0.0, distance=0.5, nearest=0.0, farthest=0.0)
_LAYERS_PER_SITE = 3  # at most


def find_linear_network(
    sums: np.ndarray,
    blocks: Sequence[Sequence[int]],
    shares: np.ndarray,
    patch: Patch,
    hazards: Hazards,
    width: int,
    rng: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray] | None:
    """The site where each bit starts, and a row (control, target) of sites for each CNOT. None if stuck.

    Row s of the invertible `sums` says which bits site s must hold in the end. The search runs backwards,
    until each bit is on one site, and tries to leave the bits of each block side by side. The rows of the
    inverse guide it too, as in de Brugière et al. (arXiv:2201.06508), or it would often stall.
    """
    size = len(sums)
    groups = np.zeros((size, beam.MASKS + 1), np.int32)
    groups[:, beam.COUNT], groups[:, beam.SPREAD] = 1, gf2.as_integers(sums.T)
    groups[:, beam.MASKS] = gf2.as_integers(gf2.solve(sums, np.eye(size, dtype=np.uint8)))
    together = [sum(1 << bit for bit in block) for block in blocks]
    job = priced_job(_WEIGHTS, patch, hazards, shares, rng, together, keeps=True)
    gates = beam.search(job, groups, np.array(gf2.as_integers(sums)), width, _LAYERS_PER_SITE * size)
    if gates is None:
        return None
    held = sums.copy()
    for _, control, target in gates.tolist():
        held[target] ^= held[control]
    return held.argmax(axis=0), gates[::-1, 1:]
