"""Splitting a count among groups, against a list of all errors."""

import itertools
import math

import numpy as np
import pytest

from mdqi_cirq.compiler.dicke.groups import largest_size, split

TILTS = np.random.default_rng(0).uniform(0.3, 2, 11)


def odds_by_counts(groups, weight):
    odds = {}
    for error in itertools.combinations(range(len(TILTS)), weight):
        counts = tuple(sum(position in group.positions for position in error) for group in groups)
        odds[counts] = odds.get(counts, 0) + math.prod(TILTS[list(error)] ** 2)
    return odds


@pytest.mark.parametrize(("capacity", "size"), [(2, 4), (3, 6), (2, 2)])
def test_the_errors_that_remain_keep_their_odds(capacity, size):
    groups, dropped = split(TILTS, 5, capacity, size)
    assert [position for group in groups for position in group.positions] == list(range(11))
    lost = []
    for weight in range(6):
        odds = odds_by_counts(groups, weight)
        kept = {counts: share for counts, share in odds.items() if max(counts) <= capacity}
        lost.append(1 - sum(kept.values()) / sum(odds.values()))
        for counts, share in kept.items():
            left = weight - np.cumsum([0, *counts[:-1]])
            drawn = math.prod(group.shares[c, g] for group, c, g in zip(groups, left, counts, strict=True))
            assert drawn == pytest.approx(share / sum(kept.values()))
    assert dropped == pytest.approx(max(lost), abs=1e-12)


def test_the_size_is_the_largest_that_drops_little_enough():
    tilts = np.ones(200)
    size = largest_size(tilts, 12, 3, 1e-3)
    assert split(tilts, 12, 3, size)[1] <= 1e-3 < split(tilts, 12, 3, size + 1)[1]
