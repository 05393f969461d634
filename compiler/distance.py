"""The minimum distance of a binary code: exact where that is quick, else a proven lower bound."""

import math
from dataclasses import dataclass

import numpy as np

from .arithmetic import gf2

# The most words that either search holds at once. It keeps the analysis under a second.
_BUDGET = 4_000_000


@dataclass(frozen=True)
class Distance:
    """The least number of rows of B that sum to zero.

    `value` is None if the rows are independent, and only a lower bound unless `exact`.
    `witness` names such rows, where the search found them.
    """

    value: int | None
    exact: bool = True
    witness: tuple[int, ...] = ()

    def exceeds(self, weight: int) -> bool:
        """Whether it is proven that no codeword has this weight or less."""
        return self.value is None or self.value > weight


def minimum_distance(rows: np.ndarray, generator: np.ndarray) -> Distance:
    if not len(generator):
        return Distance(None)
    if 2 ** len(generator) * -(-len(rows) // 64) <= _BUDGET:
        return _list_codewords(generator)
    found = _meet_in_the_middle(rows)
    if not found.exact and found.value is not None and found.value > 2 and rows.sum(axis=1).max() <= 2:
        return Distance(_girth(rows))
    return found


def _list_codewords(generator: np.ndarray) -> Distance:
    basis = gf2.as_words(generator)
    words = np.zeros((1, basis.shape[1]), np.uint64)
    for word in basis:
        words = np.concatenate([words, words ^ word])
    lightest = words[1 + np.bitwise_count(words[1:]).sum(axis=1).argmin()]
    support = np.flatnonzero(gf2.from_words(lightest, generator.shape[1]))
    return Distance(len(support), witness=tuple(support.tolist()))


def _meet_in_the_middle(rows: np.ndarray) -> Distance:
    """A codeword of weight 2t - 1 or 2t is two sets of at most t rows with the same sum.

    Sums are compared through a random linear hash. Equal sums always have equal hashes, so the
    bound is proven, and a match is confirmed on the rows themselves.
    """
    hashes = gf2.linear_hashes(rows)
    previous, size = np.zeros(1, np.uint64), 1
    while math.comb(len(rows), size) <= _BUDGET:
        # In colexicographic order, the sets whose last row is i extend a prefix of the smaller sets.
        current = np.concatenate([previous[: math.comb(i, size - 1)] ^ hashes[i] for i in range(len(rows))])
        for other, other_size in ((previous, size - 1), (current, size)):
            match = _first_match(current, other)
            if match is not None:
                witness = sorted(_unrank(match[0], size) ^ _unrank(match[1], other_size))
                if (rows[witness].sum(axis=0) % 2).any():
                    return Distance(size + other_size, exact=False)
                return Distance(len(witness), witness=tuple(witness))
        previous, size = current, size + 1
    return Distance(2 * size - 1, exact=False)


def _first_match(left: np.ndarray, right: np.ndarray) -> tuple[int, int] | None:
    """Indices of two equal values: one in each array, or two in the same array."""
    merged = np.sort(left if left is right else np.concatenate([left, right]))
    for value in np.unique(merged[1:][merged[1:] == merged[:-1]]):
        in_left, in_right = np.flatnonzero(left == value), np.flatnonzero(right == value)
        if len(in_left) and len(in_right):
            return int(in_left[0]), int(in_right[-1])
    return None


def _unrank(index: int, size: int) -> set[int]:
    """The set of `size` numbers at `index` in colexicographic order."""
    members = set()
    for left in range(size, 0, -1):
        member = left - 1
        while math.comb(member + 1, left) <= index:
            member += 1
        members.add(member)
        index -= math.comb(member, left)
    return members


def _girth(rows: np.ndarray) -> int:
    """Distinct rows of weight 1 or 2 are the edges of a graph, and its cycles are the codewords."""
    import networkx

    ground = -1  # the other end of every row of weight 1
    edges = [(*np.flatnonzero(row).tolist(), ground)[:2] for row in rows]
    return int(networkx.girth(networkx.Graph(edges)))
