"""Splits a count of errors among groups of positions, and leaves out the rare errors that crowd one group.

A position's draw looks up an angle for each value of its counter. If no group takes more than a few errors,
its positions can draw from a short counter, which is filled once from the long one.
"""

import bisect
from dataclasses import dataclass

import numpy as np

from .chances import log_norms


@dataclass(frozen=True, eq=False)
class Group:
    """With c errors left, its positions take g of them with the chance `shares[c, g]`."""

    positions: range
    shares: np.ndarray


def split(tilts: np.ndarray, most: int, capacity: int, size: int) -> tuple[list[Group], float]:
    """Groups of at most `size` positions that take at most `capacity` errors each, out of up to `most`.

    The errors that remain keep their odds, which are the products of their squared tilts. Also returns the
    share that is left out, at the count for which it is largest.
    """
    edges = np.linspace(0, len(tilts), -(-len(tilts) // size) + 1).round().astype(int).tolist()
    spans = list(map(range, edges[:-1], edges[1:]))
    left = np.arange(most + 1)[:, None] - np.arange(most + 1)  # for each count, after a group took each
    kept = whole = np.append(0.0, np.full(most, -np.inf))
    groups = []
    for span, own in zip(spans[::-1], _log_norms_of(tilts, spans[::-1], most), strict=True):
        odds = np.where(left >= 0, kept[left] + own, -np.inf)[:, : capacity + 1]
        kept = np.logaddexp.reduce(odds, axis=1)
        whole = np.logaddexp.reduce(np.where(left >= 0, whole[left] + own, -np.inf), axis=1)
        groups.append(Group(span, np.exp(odds - np.nan_to_num(kept, neginf=0.0)[:, None])))
    return groups[::-1], float(-np.expm1((kept - whole).min())) if capacity < min(size, most) else 0.0


def largest_size(tilts: np.ndarray, most: int, capacity: int, dropped: float) -> int:
    """The size of group at which no more than this share of the errors is left out."""
    sizes = range(capacity + 1, len(tilts) + 1)
    return capacity + bisect.bisect(sizes, dropped, key=lambda size: split(tilts, most, capacity, size)[1])


def _log_norms_of(tilts: np.ndarray, spans: list[range], most: int) -> np.ndarray:
    """A row of `log_norms` for each span. Tilts of 0 pad them to one length, so they are summed together."""
    table = np.zeros((max(map(len, spans)), len(spans)))
    for column, span in enumerate(spans):
        table[: len(span), column] = tilts[span]
    with np.errstate(divide="ignore"):
        return log_norms(table[::-1], most).T
