"""Finds amplitudes that are listed by layer but are tilted all the same, and so need only one ladder.

That holds, with the weights as tilts, for every polynomial of degree 2 in the objective over F_2.
"""

import functools

import numpy as np
from scipy.special import gammaln

from ..program import Amplitudes, Program, Tilted, block_numbers
from .chances import log_norms

_ROUNDING = 1e-12


@functools.lru_cache(maxsize=1)  # planning asks for each layout
def simplest_amplitudes(program: Program) -> Amplitudes | Tilted:
    listed = program.amplitudes
    if isinstance(listed, Tilted) or len(program.blocks) == 1 or program.degree != 2:
        return listed
    tilts, sizes = np.transpose([(block.weight, block.size) for block in program.blocks])
    tilts, totals = tilts / tilts.max(), listed.layers.sum(axis=1)
    rows, blocks = np.nonzero(listed.layers)
    errors, size = listed.layers[rows, blocks], sizes[blocks]
    # Validation rests on the theory's binomials, so the compiler has its own.
    logs = (
        gammaln(size + 1)
        - gammaln(errors + 1)
        - gammaln(size - errors + 1)
        + 2 * errors * np.log(tilts[blocks])
    )
    norms = log_norms(tilts[block_numbers(program.blocks)], program.degree)
    shares = np.exp((np.bincount(rows, logs, len(totals)) - norms[totals]) / 2)
    counts = np.bincount(totals, shares * listed.values, program.degree + 1)
    return Tilted(counts, tilts) if counts @ counts > 1 - _ROUNDING else listed
