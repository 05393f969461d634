"""Splits a Hamiltonian into the components of its graph of anticommuting terms, and gives each generators.

A component's generators are *pairs* that anticommute like the Z and X of a qubit, and *central* ones that
commute with every term. Fixing the eigenvalues of the central ones picks a *sector*.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from ...compiler.algebra import gf2
from ...compiler.paulis.strings import Pauli, anticommuting, as_paulis, hermitian, product

MOST_TERMS = 400  # in one component


class OutOfReach(Exception):
    """The reference state would be too large. The message says why."""


@dataclass(frozen=True, eq=False)
class Component:
    """Each term is its weight, times its `letters` on the pairs, times the central generators in `powers`."""

    terms: tuple[int, ...]  # their numbers in the Hamiltonian
    weights: np.ndarray
    letters: tuple[Pauli, ...]
    powers: tuple[int, ...]
    central: tuple[Pauli, ...]
    pairs: tuple[tuple[Pauli, Pauli], ...]  # as Z and as X

    def sector_weights(self) -> np.ndarray:
        """A row of weights for each sector. Bit j of a sector is set if central generator j is -1."""
        sectors = np.arange(1 << len(self.central))[:, None]
        return np.where(np.bitwise_count(sectors & np.array(self.powers)) & 1, -self.weights, self.weights)

    def too_large(self) -> OutOfReach:
        return _too_large(self.terms)


def components_of(rows: np.ndarray, weights: np.ndarray) -> list[Component]:
    """In the order of their first terms."""
    labels = connected_components(anticommuting(rows), directed=False)[1]
    members: dict[int, list[int]] = {}
    for term, label in enumerate(labels.tolist()):
        members.setdefault(label, []).append(term)
    if len(largest := max(members.values(), key=len)) > MOST_TERMS:
        raise _too_large(largest)
    paulis = as_paulis(rows, np.zeros(len(rows), bool))
    return [_component(terms, [paulis[term] for term in terms], weights[terms]) for terms in members.values()]


def _too_large(terms: Sequence[int]) -> OutOfReach:
    return OutOfReach(f"{len(terms):,} terms are linked by pairs that do not commute, which is too many")


def _component(terms: list[int], paulis: list[Pauli], weights: np.ndarray) -> Component:
    pairs, letters, remainders = _split_off_pairs(paulis)
    central, powers = _independent(remainders)
    signs = []
    for pauli, own, power in zip(paulis, letters, powers, strict=True):
        factors = [pairs[pair][1] for pair in gf2.set_bits(own.x)]
        factors += [pairs[pair][0] for pair in gf2.set_bits(own.z)]
        built = product(factors + [central[index] for index in gf2.set_bits(power)]).turned(own.turns)
        signs.append(1 if built == pauli else -1)
    return Component(
        tuple(terms), weights * signs, tuple(letters), tuple(powers), tuple(central), tuple(pairs)
    )


def _split_off_pairs(paulis: list[Pauli]) -> tuple[list[tuple[Pauli, Pauli]], list[Pauli], list[Pauli]]:
    """Symplectic Gram–Schmidt: the pairs, each term's letters on them, and what is left of each term."""
    left, pairs = list(paulis), list[tuple[Pauli, Pauli]]()
    z, x = [0] * len(left), [0] * len(left)
    for index in range(len(left)):
        first = hermitian(*left[index][:2])
        if (other := next(filter(first.anticommutes, left), None)) is None:
            continue
        second = hermitian(*other[:2])
        for term, pauli in enumerate(left):
            if pauli.anticommutes(second):
                left[term], z[term] = left[term].times(first), z[term] | 1 << len(pairs)
            if pauli.anticommutes(first):
                left[term], x[term] = left[term].times(second), x[term] | 1 << len(pairs)
        pairs.append((first, second))
    return pairs, list(map(hermitian, z, x)), [hermitian(*one[:2]) for one in left]


def _independent(paulis: list[Pauli]) -> tuple[list[Pauli], list[int]]:
    """The first that generate all, and for each of `paulis` a mask of those whose product it is."""
    kept, masks, span = list[Pauli](), [], Span(paulis)
    for pauli in paulis:
        if (mask := span.add(pauli, 1 << len(kept))) is None:
            masks.append(1 << len(kept))
            kept.append(pauli)
        else:
            masks.append(mask)
    return kept, masks


class Span:
    """The group that some of `paulis` generate, up to phases, built one string at a time."""

    def __init__(self, paulis: Sequence[Pauli]) -> None:
        self._shift = max(one.z.bit_length() for one in paulis) if paulis else 0
        self._reduced: dict[int, tuple[int, int]] = {}

    def add(self, pauli: Pauli, label: int) -> int | None:
        """None if it is new. Otherwise the XOR of the labels of the earlier strings whose product it is."""
        bits, mask = pauli.z | pauli.x << self._shift, 0
        while (known := self._reduced.get(bits.bit_length())) is not None:
            bits, mask = bits ^ known[0], mask ^ known[1]
        if not bits:
            return mask
        self._reduced[bits.bit_length()] = bits, mask ^ label
        return None
