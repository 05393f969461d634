"""Plans the order in which `one_error.py` visits the positions, and the wires that tell each one apart."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

_FADING = 0.8  # of a wire's recency, at each visit
_FETCHING = 3  # CZs that routing takes to bring a wire from afar to the token
_NOISE = 0.5


class Visit(NamedTuple):
    """No row that came before agrees with this position's on both the `pivot` and the `controls`."""

    position: int
    pivot: int
    controls: tuple[int, ...]


def plan_tour(rows: np.ndarray, rng: np.random.Generator) -> list[Visit]:
    """Next comes the row that is nearest to the token's pattern, on the wires that were used last.

    A row of one bit goes before all others, since a longer row that held it would take more to tell apart.
    """
    ones, width = csr_array(rows).astype(float), rows.shape[1]
    pattern, recency, unseen = np.zeros(width), np.zeros(width), np.ones(width)
    waiting = rows.sum(axis=0, dtype=int)  # on each wire, the rows that are still to come
    urgency = np.where(rows.sum(axis=1) == 1, -4.0 * (1 + _FETCHING) * width, 0)
    visits = []
    for _ in rows:
        prices = ones @ (1 - 2 * pattern + _FETCHING * (1 - recency) + unseen) + urgency
        position = int(np.argmin(prices + _NOISE * rng.random(len(rows))))
        row, support = rows[position], np.flatnonzero(rows[position])
        # The pattern keeps the wires that it has, and those that most rows need. A new wire needs no control.
        pivot = int(support[np.lexsort((waiting[support], -unseen[support], pattern[support]))[0]])
        rivals = rows[np.isinf(urgency) & (rows[:, pivot] > 0)]
        visits.append(Visit(position, pivot, _controls(rivals != row, 4 * row + 2 * pattern + recency)))
        urgency[position], recency = np.inf, recency * _FADING
        pattern = np.where(np.arange(width) == pivot, 0.0, row)
        recency[support], unseen[support] = 1, 0
        waiting[support] -= 1
    return visits


def _controls(differing: np.ndarray, nearness: np.ndarray) -> tuple[int, ...]:
    """A few wires, on one of which each row differs. Ties go to the wires that are near the token."""
    controls = []
    while len(differing):
        controls.append(int(np.lexsort((nearness, differing.sum(axis=0)))[-1]))
        differing = differing[~differing[:, controls[-1]]]
    return tuple(controls)
