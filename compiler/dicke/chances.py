"""The chance that a wire is set, given how many errors are left for it and the wires after it."""

import collections
from collections.abc import Iterator

import numpy as np


def even_chances(left: int, most: int) -> np.ndarray:
    """For 0 .. `most` errors on `left` equal wires."""
    return np.minimum(1, np.arange(most + 1) / left)


def tilted_chances(tilts: np.ndarray, most: int) -> np.ndarray:
    """Entry [i, c] is for wire i with c errors left. Counts that cannot occur get 1."""
    sums = np.array(list(_log_sums(tilts, most)))[::-1]
    chances = np.zeros((len(tilts), most + 1))
    with np.errstate(invalid="ignore"):
        chances[:, 1:] = np.exp(2 * np.log(tilts)[:, None] + sums[1:, :-1] - sums[:-1, 1:])
    return np.minimum(1, np.nan_to_num(chances, nan=1.0))


def log_norms(tilts: np.ndarray, most: int) -> np.ndarray:
    """For each k, the logarithm of the sum, over all sets of k wires, of the product of squared tilts.

    A table of `tilts` has a row for each wire, and each of its columns gets a column of its own.
    """
    return collections.deque(_log_sums(tilts, most), 1)[0]


def _log_sums(tilts: np.ndarray, most: int) -> Iterator[np.ndarray]:
    """`log_norms` of the last 0, 1, 2, … wires. The sums themselves would overflow."""
    sums = np.full((most + 1, *tilts.shape[1:]), -np.inf)
    sums[0] = 0
    yield sums
    for logarithm in 2 * np.log(tilts[::-1]):
        sums = np.concatenate([sums[:1], np.logaddexp(sums[1:], sums[:-1] + logarithm)])
        yield sums
