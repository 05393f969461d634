"""Puts the components in a row, so that few dependencies among their central generators cross any point.

A dependency is a set of generators whose product is ±I, and so a parity check on their eigenvalues. With the
shortest checks that generate all, the open ones are the states of the code's minimal trellis.
"""

import dataclasses
import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, reverse_cuthill_mckee

from ...compiler.algebra import gf2
from ...compiler.mps.state import Checks
from ...compiler.paulis.strings import Pauli, product
from .components import Component, OutOfReach, Span, components_of

MOST_OPEN = 8  # dependencies at one point, each of which doubles the gates there


@dataclass(frozen=True, eq=False)
class Link:
    """A component in its place, with the checks at each of its central generators."""

    component: Component
    checks: tuple[Checks, ...]
    after: tuple[int, ...]  # the checks that are open at its end

    def moves(self) -> np.ndarray:
        """For each state of the checks before it and each sector, the state after it, or -1."""
        before = self.checks[0].before if self.checks else self.after
        moves = np.arange(1 << len(before))[:, None]
        for checks in self.checks:
            moves = np.hstack([np.where(moves < 0, -1, checks.moves[moves, bit]) for bit in (0, 1)])
        return moves


def chain_of(rows: np.ndarray, weights: np.ndarray) -> list[Link]:
    """Raises OutOfReach if a component is too large, or too many dependencies overlap."""
    components = components_of(rows, weights)
    groups = _groups(components)
    orders = [np.argsort(groups, kind="stable")]
    if _open_counts(_checks(components, orders[0])).max(initial=0) > 1:
        nearby = _by_neighbours(components, rows)
        orders.append(nearby[np.argsort(groups[nearby], kind="stable")])
    order, checks = min(
        ((order, _checks(components, order)) for order in orders),
        key=lambda found: np.logaddexp2.reduce(_open_counts(found[1])),
    )
    if (most := _open_counts(checks).max(initial=0)) > MOST_OPEN:
        overlap = f"{most:,} of them overlap at one point, where {MOST_OPEN} may"
        raise OutOfReach(f"the terms have {len(checks):,} dependencies, and {overlap}")
    return _links([components[index] for index in order], checks)


def _central(components: Sequence[Component]) -> list[Pauli]:
    return [pauli for component in components for pauli in component.central]


def _dependencies(paulis: list[Pauli]) -> list[int]:
    """As masks. Each has one string that no other has, which is its last."""
    span = Span(paulis)
    masks = ((span.add(pauli, 1 << index), 1 << index) for index, pauli in enumerate(paulis))
    return [earlier | own for earlier, own in masks if earlier is not None]


def _groups(components: list[Component]) -> np.ndarray:
    """A label for each component, which is the same for those that dependencies tie together."""
    owners = [index for index, component in enumerate(components) for _ in component.central]
    ties = [
        (owners[bit], owners[mask.bit_length() - 1])
        for mask in _dependencies(_central(components))
        for bit in gf2.set_bits(mask)
    ]
    ends = np.array(ties, int).reshape(-1, 2).T
    graph = csr_array((np.ones(len(ties)), tuple(ends)), (len(components),) * 2)
    return np.asarray(connected_components(graph, directed=False)[1])


def _by_neighbours(components: list[Component], rows: np.ndarray) -> np.ndarray:
    """An order in which components that share a qubit are close."""
    z, x = np.hsplit(rows, 2)
    touched = csr_array(np.array([(z[terms] | x[terms]).any(axis=0) for terms in _terms(components)]))
    return np.asarray(reverse_cuthill_mckee(touched @ touched.T, symmetric_mode=True))


def _terms(components: list[Component]) -> list[list[int]]:
    return [list(component.terms) for component in components]


def _checks(components: list[Component], order: np.ndarray) -> list[int]:
    """The dependencies in that order, combined so that no two start or end at the same generator."""
    starts: dict[int, int] = {}
    for mask in _dependencies(_central([components[index] for index in order])):
        while (start := (mask & -mask).bit_length()) in starts:
            mask ^= starts[start]
        starts[start] = mask
    return list(starts.values())


def _open_counts(checks: list[int]) -> np.ndarray:
    starts, ends = [(mask & -mask).bit_length() for mask in checks], [mask.bit_length() for mask in checks]
    size = max(ends, default=0) + 1
    starting, ending = (np.bincount(np.array(places, int), minlength=size) for places in (starts, ends))
    return np.cumsum(starting - ending)


def _links(components: list[Component], checks: list[int]) -> list[Link]:
    central = _central(components)
    holding: list[set[int]] = [set() for _ in central]
    negated = [False] * len(central)
    for check, mask in enumerate(checks):  # by their ends, so a sign that changes spoils no earlier check
        members = gf2.set_bits(mask)
        for bit in members:
            holding[bit].add(check)
        negated[members[-1]] = product(central[bit].turned(2 * negated[bit]) for bit in members).turns == 2
    links, places, still_open = [], itertools.count(), tuple[int, ...]()
    for component in components:
        own, listed = list(itertools.islice(places, len(component.central))), []
        for bit in own:
            reached = sorted(holding[bit].union(still_open))
            after = tuple(check for check in reached if checks[check].bit_length() > bit + 1)
            listed.append(Checks(still_open, after, frozenset(holding[bit])))
            still_open = after
        links.append(Link(_with_signs(component, [negated[bit] for bit in own]), tuple(listed), still_open))
    return links


def _with_signs(component: Component, negated: list[bool]) -> Component:
    """The same terms, written with minus some of the central generators."""
    mask = sum(sign << place for place, sign in enumerate(negated))
    signs = [(-1) ** (power & mask).bit_count() for power in component.powers]
    central = tuple(pauli.turned(2 * sign) for pauli, sign in zip(component.central, negated, strict=True))
    return dataclasses.replace(component, weights=component.weights * signs, central=central)
