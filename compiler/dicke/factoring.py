"""Finds the simpler forms that a program's amplitudes may have, whose circuits are shorter."""

import functools

import numpy as np
from scipy.special import gammaln

from ..program import Amplitudes, Independent, Program, Tilted, block_numbers
from .chances import log_norms

_SAME_STATE = 1 - 1e-12


@functools.lru_cache(maxsize=1)  # planning asks for each layout
def simplest_amplitudes(program: Program) -> Amplitudes | Tilted:
    """Tilted ones, if the listed ones are tilted too, as for any polynomial of degree 2 in the objective."""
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
    return Tilted(counts, tilts) if counts @ counts > _SAME_STATE else listed


def one_error_amplitudes(program: Program) -> tuple[float, np.ndarray]:
    """The amplitude of no error, and that of a single error at each position."""
    empty, single = _first_layers(program)
    return empty, single[block_numbers(program.blocks)]


def _first_layers(program: Program) -> tuple[float, np.ndarray]:
    """The amplitude of no error, and for each block that of one given error in it."""
    amplitudes, sizes = program.amplitudes, [block.size for block in program.blocks]
    if isinstance(amplitudes, Tilted):
        counts, tilts = amplitudes.counts, amplitudes.tilts
        return float(counts[0]), counts[1] * tilts / np.sqrt(tilts**2 @ sizes)
    layers, values = amplitudes.layers, amplitudes.values
    totals = layers.sum(axis=1)
    return float(values[totals == 0].sum()), values[totals == 1] @ layers[totals == 1] / np.sqrt(sizes)


def independent_ratios(program: Program) -> np.ndarray | None:
    """If every bit is set independently, the ratio of its amplitudes for 1 and 0, by block.

    That happens when the degree allows every error, or none.
    """
    amplitudes = program.amplitudes
    if isinstance(amplitudes, Independent):
        return amplitudes.ratios
    if program.degree == 0:
        return np.zeros(len(program.blocks))
    if program.degree < program.code.length:
        return None
    if isinstance(amplitudes, Tilted):
        norms = log_norms(amplitudes.tilts[block_numbers(program.blocks)], program.degree)
        product = np.exp((norms - np.logaddexp.reduce(norms)) / 2)
        return amplitudes.tilts if product @ amplitudes.counts > _SAME_STATE else None
    empty, single = _first_layers(program)
    if not empty:
        return None
    ratios, product = single / empty, np.ones(len(amplitudes.values))
    for block, ratio, counts in zip(program.blocks, ratios, amplitudes.layers.T, strict=True):
        probability = ratio**2 / (1 + ratio**2)
        product *= np.sign(ratio) ** counts * np.sqrt(_binomial(block.size, probability))[counts]
    return ratios if abs(product @ amplitudes.values) > _SAME_STATE else None


def _binomial(trials: int, probability: float) -> np.ndarray:
    distribution = np.ones(1)
    for _ in range(trials):
        distribution = np.convolve(distribution, [1 - probability, probability])
    return distribution
