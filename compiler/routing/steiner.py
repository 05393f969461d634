"""How many CNOTs on a patch's couplers it takes to sum any set of its sites onto one of them.

The sum runs along a smallest tree that joins the set (a Steiner tree). Each edge of the tree costs one
CNOT, and each site of the tree that is not in the set costs one more, to take it out of the sum again.
"""

import functools

import numpy as np

from ..kernels import kernel
from .patch import Patch

MOST_SITES = 24  # the table has a byte for every set
_APART = 127


@functools.lru_cache(maxsize=4)
def gathering_costs(patch: Patch) -> np.ndarray:
    """An entry for each set, which has bit i for site i. It is 0 for a single site, and for none."""
    beside = np.where(patch.neighbours >= 0, 1 << patch.neighbours.clip(0).astype(np.int64), 0).sum(axis=1)
    costs = np.full(1 << len(beside), _APART, np.uint8)
    costs[1 << np.arange(len(beside))] = 1
    _fill_trees(beside, costs)
    sizes = np.zeros(1, np.uint8)
    for _ in beside:
        sizes = np.concatenate([sizes, sizes + 1])
    costs = 2 * costs - sizes - 1
    costs[0] = 0
    return costs


@kernel
def _fill_trees(beside: np.ndarray, sizes: np.ndarray) -> None:
    """Gives every connected set its size, and then every set that of its smallest connected superset."""
    for mask in range(1, len(sizes)):
        if sizes[mask] != _APART:
            rim = 0
            for site in range(len(beside)):
                rim |= beside[site] * (mask >> site & 1)
            rim &= ~mask
            while rim:
                sizes[mask | rim & -rim] = sizes[mask] + 1
                rim &= rim - 1
    for site in range(len(beside)):
        bit = 1 << site
        for start in range(0, len(sizes), 2 * bit):
            for mask in range(start, start + bit):
                larger, own = sizes[np.uint64(mask + bit)], sizes[np.uint64(mask)]
                sizes[np.uint64(mask)] = larger if larger < own else own
