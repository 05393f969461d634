"""A Clifford circuit that takes independent Pauli strings to single letters, in few CZs.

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
    strings: np.ndarray,
    negated: np.ndarray,
    rng: np.random.Generator,
    spared: Sequence[int] = (),
    partners: Sequence[int] = (),
) -> tuple[Circuit, list[int]]:
    """A circuit U, and for each string S with its sign the qubit q such that U S U† = Z_q.

    The strings commute, except that each row in `partners` anticommutes with the next. It becomes that one's
    X_q. A `spared` qubit, which must have only one letter besides I, is turned to Z and stays in its
    strings.
    """
    tableau = _Tableau(strings, negated)
    for qubit in spared:
        tableau.turn_to_z(qubit, tableau.letters[qubit].max() or _Z)
        tableau.letters[qubit] = 0
    weights = np.count_nonzero(tableau.letters, axis=0)
    owners = _sole_owners(tableau.letters)
    while (weights > 1).any():
        ranks = weights + rng.random(len(weights))
        ranks[owners[owners >= 0]] -= 1  # a string can move onto a qubit of its own, and disturb no other
        row = int(np.where(weights > 1, ranks, np.inf).argmin())
        prices = np.where(weights > 1, weights**-0.5, _FINISHED)
        pair, axes = _best_gate(tableau.letters, row, prices, rng)
        weights -= np.count_nonzero(tableau.letters[pair, :], axis=0)
        tableau.entangle(pair, axes)
        weights += np.count_nonzero(tableau.letters[pair, :], axis=0)
        owners[list(pair)] = _sole_owners(tableau.letters[pair, :])
    homes = tableau.letters.argmax(axis=0).tolist()
    for row in np.delete(np.arange(len(homes)), list(partners)).tolist():
        tableau.turn_to_z(homes[row], tableau.letters[homes[row], row])
        if tableau.negated[row]:
            tableau.flip(homes[row], _X)
    for row in partners:
        if tableau.letters[homes[row], row] == _Y:
            tableau.quarter_turn(homes[row])
        if tableau.negated[row]:
            tableau.flip(homes[row], _Z)
    return tableau.builder.build(), homes


def _sole_owners(letters: np.ndarray) -> np.ndarray:
    """For each qubit, the one string that acts on it, or -1."""
    return np.where(np.count_nonzero(letters, axis=1) == 1, letters.argmax(axis=1), -1)


def _best_gate(
    letters: np.ndarray, row: int, prices: np.ndarray, rng: np.random.Generator
) -> tuple[tuple[int, ...], tuple[int, ...]]:
    """Two qubits, and the axis on each about which a CZ acts."""
    support = rng.permutation(np.flatnonzero(letters[:, row]))
    own, touched = letters[support, row], np.flatnonzero(letters[support].any(axis=0))
    letters, prices = letters[np.ix_(support, touched)], prices[touched]
    # The qubit of a finished partner must absorb the others, and one that is no finished string's always can.
    finished = letters[:, prices == _FINISHED].max(axis=1, initial=0)
    order = np.argsort(np.where(finished == own, 1, np.where(finished, -1, 0)), kind="stable")
    pairs = np.array(list(itertools.islice(itertools.combinations(order.tolist(), 2), _MOST_PAIRS)))
    joint = 4 * letters[pairs[:, 0]] + letters[pairs[:, 1]] + 16 * np.arange(len(pairs))[:, None]
    costs = (
        np.bincount(joint.ravel(), np.tile(prices, len(pairs)), 16 * len(pairs)).reshape(-1, 16) @ _growth()
    )
    costs[_growth()[4 * own[pairs[:, 0]] + own[pairs[:, 1]]] >= 0] = np.inf
    pair, axes = divmod(int((costs + rng.random(costs.shape) / 4).argmin()), len(_AXES))
    return tuple(support[pairs[pair]].tolist()), _AXES[axes]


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
        if axis == _Y:
            self.quarter_turn(qubit)
        if axis != _Z:
            self.builder.add(Op.H, qubit)
            self.negated ^= letters == _Y
            letters[:] = np.array([0, _Z, _X, _Y])[letters]

    def quarter_turn(self, qubit: int) -> None:
        """S takes X to Y, and Y to -X."""
        letters = self.letters[qubit]
        self.builder.add(Op.RZ, qubit, angle=math.pi / 2)
        self.negated ^= letters == _Y
        letters[:] = np.array([0, _Y, _Z, _X])[letters]

    def flip(self, qubit: int, axis: int) -> None:
        self.builder.add(Op.X if axis == _X else Op.Z, qubit)
        self.negated ^= (self.letters[qubit] != 0) & (self.letters[qubit] != axis)

    def entangle(self, qubits: tuple[int, ...], axes: tuple[int, ...]) -> None:
        for qubit, axis in zip(qubits, axes, strict=True):
            self.turn_to_z(qubit, axis)
        self.builder.add(Op.CZ, *qubits)
        first, second = (self.letters[qubit] for qubit in qubits)
        self.negated ^= (first & second & _X > 0) & (first != second)
        first ^= _Z * (second & _X)
        second ^= _Z * (first & _X)
