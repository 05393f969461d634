"""Pauli strings as rows of bits: for n qubits, n that say where it has Z or Y, then n for X or Y."""

import functools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ..algebra import gf2

_SPARSE_SHARE = 0.02  # of the entries


class Pauli(NamedTuple):
    """The operator i^turns X^x Z^z. Bit q of each mask is for qubit q."""

    z: int = 0
    x: int = 0
    turns: int = 0

    @property
    def phase(self) -> int:
        """The power of i by which it differs from the string of its letters."""
        return (self.turns - (self.z & self.x).bit_count()) % 4

    def times(self, other: "Pauli") -> "Pauli":
        turns = self.turns + other.turns + 2 * (self.z & other.x).bit_count()
        return Pauli(self.z ^ other.z, self.x ^ other.x, turns % 4)

    def turned(self, turns: int) -> "Pauli":
        return Pauli(self.z, self.x, (self.turns + turns) % 4)

    def anticommutes(self, other: "Pauli") -> bool:
        return bool((self.z & other.x ^ self.x & other.z).bit_count() & 1)


def hermitian(z: int, x: int) -> Pauli:
    """The string of letters with these masks."""
    return Pauli(z, x, (z & x).bit_count() % 4)


def product(paulis: Iterable[Pauli]) -> Pauli:
    return functools.reduce(Pauli.times, paulis, Pauli())


def as_paulis(strings: np.ndarray, negated: np.ndarray) -> list[Pauli]:
    z, x = map(gf2.as_integers, np.hsplit(strings, 2))
    return [hermitian(*masks).turned(2 * sign) for *masks, sign in zip(z, x, negated.tolist(), strict=True)]


def as_rows(paulis: Sequence[Pauli], qubits: int) -> tuple[np.ndarray, np.ndarray]:
    """The inverse of `as_paulis`."""
    rows = gf2.from_integers([one.z | one.x << qubits for one in paulis], 2 * qubits)
    return rows, np.array([one.phase == 2 for one in paulis])


def anticommuting(strings: np.ndarray) -> csr_array:
    """The graph that joins the rows which do not commute."""
    z, x = np.hsplit(strings, 2)
    if np.count_nonzero(strings) > _SPARSE_SHARE * strings.size:
        overlaps = gf2.multiply(z, x.T)
        return csr_array(overlaps ^ overlaps.T)
    graph = csr_array(z) @ csr_array(x).T  # bytes may wrap round, which keeps their parity
    graph = csr_array(graph + graph.T)
    graph.data &= 1
    graph.eliminate_zeros()
    return graph
