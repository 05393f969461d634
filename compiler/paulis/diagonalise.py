"""A Clifford circuit that takes independent commuting Pauli strings to single Zs, in few CZs.

The lightest unfinished string is shortened by one qubit at a time. Of the two-qubit gates that do so,
it takes the one that leaves all the other strings lightest, and never one that spoils a finished string.
"""

import functools
import itertools
import math
from collections.abc import Sequence

import numpy as np

from ..ir.builder import Builder
from ..ir.circuit import Circuit, Op

_X, _Z, _Y = 1, 2, 3  # so that XOR multiplies them, up to a phase
_AXES = list(itertools.product((_X, _Z, _Y), repeat=2))
_MOST_PAIRS = 60
_FINISHED = 1e6  # the price of a letter more in a finished string


def diagonalise(
    strings: np.ndarray, negated: np.ndarray, rng: np.random.Generator, spared: Sequence[int] = ()
) -> tuple[Circuit, list[int]]:
    """A circuit U, and for each string S with its sign the qubit q such that U S U† = Z_q.

    A `spared` qubit, which must have only one letter besides I, is turned to Z and stays in its strings.
    """
    tableau = _Tableau(strings, negated)
    for qubit in spared:
        tableau.turn_to_z(qubit, tableau.letters[qubit].max() or _Z)
        tableau.letters[qubit] = 0
    weights = np.count_nonzero(tableau.letters, axis=0)
    while (weights > 1).any():
        row = int(np.where(weights > 1, weights + rng.random(len(weights)), np.inf).argmin())
        prices = np.where(weights > 1, weights**-0.5, _FINISHED)
        pair, axes = _best_gate(tableau.letters, row, prices, rng)
        weights -= np.count_nonzero(tableau.letters[pair, :], axis=0)
        tableau.entangle(pair, axes)
        weights += np.count_nonzero(tableau.letters[pair, :], axis=0)
    homes = tableau.letters.argmax(axis=0).tolist()
    for row, qubit in enumerate(homes):
        tableau.turn_to_z(qubit, tableau.letters[qubit, row])
        if tableau.negated[row]:
            tableau.builder.add(Op.X, qubit)
    return tableau.builder.build(), homes


def _best_gate(
    letters: np.ndarray, row: int, prices: np.ndarray, rng: np.random.Generator
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Two qubits, and the axis on each about which a CZ acts."""
    support = rng.permutation(np.flatnonzero(letters[:, row]))
    # A qubit that is no finished string's own can always absorb another, so those come first.
    support = support[np.argsort(letters[support][:, prices == _FINISHED].any(axis=1), kind="stable")]
    pairs = np.array(list(itertools.islice(itertools.combinations(support.tolist(), 2), _MOST_PAIRS)))
    joint = 4 * letters[pairs[:, 0]] + letters[pairs[:, 1]]
    costs = np.array([np.bincount(kinds, prices, 16) for kinds in joint]) @ _growth()
    costs[_growth()[joint[:, row]] >= 0] = np.inf
    pair, axes = divmod(int((costs + rng.random(costs.shape) / 4).argmin()), len(_AXES))
    return tuple(pairs[pair].tolist()), _AXES[axes]


@functools.cache
def _growth() -> np.ndarray:
    """The letters gained, by letters and gate. A letter off its axis adds the other axis to its partner."""
    table = np.zeros((16, len(_AXES)))
    for (first, second), (index, (one, other)) in itertools.product(np.ndindex(4, 4), enumerate(_AXES)):
        after = first ^ one * (second not in (0, other)), second ^ other * (first not in (0, one))
        table[4 * first + second, index] = np.count_nonzero(after) - np.count_nonzero((first, second))
    return table


class _Tableau:
    """The strings as the gates so far have changed them, with a row of `letters` for each qubit."""

    def __init__(self, strings: np.ndarray, negated: np.ndarray) -> None:
        z, x = np.hsplit(strings, 2)
        self.letters, self.negated = np.ascontiguousarray((_Z * z + _X * x).T), negated.astype(bool)
        self.builder = Builder("diagonalise", len(self.letters))

    def turn_to_z(self, qubit: int, axis: int) -> None:
        letters = self.letters[qubit]
        if axis == _Y:  # S takes X to Y, and Y to -X
            self.builder.add(Op.RZ, qubit, angle=math.pi / 2)
            self.negated ^= letters == _Y
            letters[:] = np.array([0, _Y, _Z, _X])[letters]
        if axis != _Z:
            self.builder.add(Op.H, qubit)
            self.negated ^= letters == _Y
            letters[:] = np.array([0, _Z, _X, _Y])[letters]

    def entangle(self, qubits: tuple[int, ...], axes: tuple[int, ...]) -> None:
        for qubit, axis in zip(qubits, axes, strict=True):
            self.turn_to_z(qubit, axis)
        self.builder.add(Op.CZ, *qubits)
        first, second = (self.letters[qubit] for qubit in qubits)
        self.negated ^= (first & second & _X > 0) & (first != second)
        first ^= _Z * (second & _X)
        second ^= _Z * (first & _X)
