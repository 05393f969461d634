"""A simulator on matrix product states. It drops nothing but rounding error, and gives up past a budget."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..checker import Undecided
from .strings import MATRICES

_ROUNDING = 1e-12  # of the largest Schmidt value
_MOST_WORK, _WORK_OF_A_CALL = 3e9, 2e4  # multiplications
_SWAP = np.eye(4)[[0, 2, 1, 3]]


class Budget:
    def __init__(self) -> None:
        self._left = _MOST_WORK

    def spend(self, rows: int, columns: int) -> None:
        """For factoring a matrix of that size."""
        self._left -= rows * columns * min(rows, columns) + _WORK_OF_A_CALL
        if self._left < 0:
            raise Undecided("its state is too entangled for a matrix product state")

    def factor(self, matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """An isometry of as few columns as may be, and the matrix that it multiplies."""
        self.spend(*matrix.shape)
        left, values, right = np.linalg.svd(matrix, full_matrices=False)
        rank = max(1, np.count_nonzero(values > _ROUNDING * values[0]))
        return left[:, :rank], values[:rank, None] * right[:rank]


@dataclass(eq=False)
class Chain:
    """Tensors of the shape left x 2 x right. Those on each side of the `centre` are isometries towards it."""

    qubits: list[int]
    tensors: list[np.ndarray]
    budget: Budget = field(default_factory=Budget)
    centre: int = 0

    def copy(self) -> "Chain":
        return Chain(list(self.qubits), list(self.tensors), self.budget, self.centre)

    def like(self, vectors: Iterable[np.ndarray]) -> "Chain":
        """The product of these unit vectors, on the same qubits."""
        return Chain(list(self.qubits), [one.reshape(1, 2, 1) for one in vectors], self.budget)

    def reverse(self) -> None:
        self.qubits.reverse()
        self.tensors = [tensor.T for tensor in reversed(self.tensors)]
        self.centre = len(self.tensors) - 1 - self.centre

    def move_to(self, place: int) -> None:
        """Moves the centre, and shortens the bonds on the way."""
        tensors = self.tensors
        for here in range(self.centre, place):
            left, rest = self.budget.factor(tensors[here].reshape(2 * len(tensors[here]), -1))
            tensors[here] = left.reshape(len(tensors[here]), 2, -1)
            tensors[here + 1] = np.tensordot(rest, tensors[here + 1], 1)
        for here in range(self.centre, place, -1):
            right, rest = self.budget.factor(tensors[here].reshape(len(tensors[here]), -1).T)
            tensors[here] = right.T.reshape(right.shape[1], 2, -1)
            tensors[here - 1] = tensors[here - 1] @ rest.T
        self.centre = place

    def normalise(self) -> float:
        """Returns the norm that it had."""
        norm = float(np.linalg.norm(self.tensors[self.centre]))
        self.tensors[self.centre] = self.tensors[self.centre] / (norm or 1)
        return norm

    def insert(self, place: int, qubit: int, vector: np.ndarray) -> None:
        size = len(self.tensors[place]) if place < len(self.tensors) else 1
        self.qubits.insert(place, qubit)
        self.tensors.insert(place, np.eye(size)[:, None] * vector[:, None])
        self.centre += self.centre >= place

    def apply_to_neighbours(self, place: int, matrix: np.ndarray, *, exchange: bool | None) -> None:
        """With `exchange` the two qubits change places. With None they do if that leaves a shorter bond."""
        self.move_to(place if self.centre <= place else place + 1)
        pair = np.tensordot(self.tensors[place], self.tensors[place + 1], 1)
        size, found = len(pair), []
        for swaps in (False, True) if exchange is None else (exchange,):
            changed = (_SWAP @ matrix if swaps else matrix) @ pair.reshape(size, 4, -1)
            found.append((*self.budget.factor(changed.reshape(2 * size, -1)), swaps))
        left, right, swaps = min(found, key=lambda one: len(one[1]))
        self.tensors[place : place + 2] = left.reshape(size, 2, -1), right.reshape(len(right), 2, -1)
        self.centre = place + 1
        if swaps:
            self.qubits[place : place + 2] = self.qubits[place + 1], self.qubits[place]

    def apply(self, operator: "Operator") -> None:
        start, stop = operator.start, operator.start + len(operator.tensors)
        self.move_to(min(max(self.centre, start), stop - 1))
        for place, factor in enumerate(operator.tensors, start):
            joined = np.einsum("aoib,lir->alobr", factor, self.tensors[place])
            self.tensors[place] = joined.reshape(len(factor) * joined.shape[1], 2, -1)
        self._shorten(start, stop - 1)

    def add(self, factor: float, other: "Chain") -> None:
        """Adds a multiple of a state on the same qubits."""
        for place, (own, added) in enumerate(zip(self.tensors, other.tensors, strict=True)):
            both = np.zeros((len(own) + len(added), 2, own.shape[2] + added.shape[2]), complex)
            both[: len(own), :, : own.shape[2]], both[len(own) :, :, own.shape[2] :] = own, added
            self.tensors[place] = both
        self.tensors[0] = self.tensors[0][:1] + factor * self.tensors[0][1:]
        self.tensors[-1] = self.tensors[-1].sum(axis=2, keepdims=True)
        self._shorten(0, len(self.tensors) - 1)

    def overlap(self, other: "Chain") -> complex:
        carried = np.ones((1, 1))
        for own, theirs in zip(self.tensors, other.tensors, strict=True):
            carried = np.tensordot(own.conj(), np.tensordot(carried, theirs, 1), ((0, 1), (0, 1)))
        return complex(carried[0, 0])

    def mean(self, letters: np.ndarray) -> float:
        """Of one string, with a letter for each place."""
        used = np.flatnonzero(letters)
        start, stop = (used[0], used[-1]) if len(used) else (self.centre, self.centre)
        self.move_to(int(min(max(self.centre, start), stop)))
        carried = np.eye(len(self.tensors[start]))
        for place in range(start, stop + 1):
            changed = MATRICES[letters[place]] @ np.tensordot(carried, self.tensors[place], 1)
            carried = np.tensordot(self.tensors[place].conj(), changed, ((0, 1), (0, 1)))
        return float(carried.trace().real)

    def draw(self, shots: int, rng: np.random.Generator) -> np.ndarray:
        """A row for each place, and a column for each shot."""
        self.move_to(0)
        carried, bits = np.ones((shots, 1)), np.zeros((len(self.tensors), shots), np.uint8)
        for place, tensor in enumerate(self.tensors):
            both = np.tensordot(carried, tensor, 1)
            weights = (abs(both) ** 2).sum(axis=2)
            bits[place] = rng.random(shots) * weights.sum(axis=1) >= weights[:, 0]
            chosen = np.arange(shots), bits[place]
            carried = both[chosen] / np.sqrt(weights[chosen])[:, None]
        return bits

    def _shorten(self, start: int, stop: int) -> None:
        """The tensors from `start` to `stop` may be of any form. The first sweep must drop nothing."""
        tensors = self.tensors
        for place in range(start, stop):
            self.budget.spend(2 * len(tensors[place]), tensors[place].shape[2])
            left, rest = np.linalg.qr(tensors[place].reshape(2 * len(tensors[place]), -1))
            tensors[place] = left.reshape(len(tensors[place]), 2, -1)
            tensors[place + 1] = np.tensordot(rest, tensors[place + 1], 1)
        self.centre = stop
        self.move_to(start)


@dataclass(frozen=True, eq=False)
class Operator:
    """A matrix product operator on the places from `start`. Its tensors are left x out x in x right."""

    start: int
    tensors: list[np.ndarray]

    @classmethod
    def of(cls, strings: np.ndarray, factors: Sequence[complex] | np.ndarray, budget: Budget) -> "Operator":
        """The sum of the rows of `strings`, which have a letter for each place, times their factors."""
        used = np.flatnonzero(strings.any(axis=0)).tolist() or [0]
        rests, carried, tensors = strings[:, used], np.array([factors], complex), []
        for place, following in itertools.pairwise([*used, used[-1] + 1]):
            letters, known = rests[:, 0], dict[bytes, int]()
            columns = [known.setdefault(row.tobytes(), len(known)) for row in rests[:, 1:]]
            rests = rests[np.unique(columns, return_index=True)[1], 1:]
            table = np.zeros((len(carried), 4, len(rests)), complex)
            np.add.at(table.T, (np.array(columns), letters), carried.T)
            left, carried = budget.factor(table.reshape(-1, len(rests)))
            tensors.append(np.einsum("apb,poi->aoib", left.reshape(len(table), 4, -1), MATRICES))
            tensors += [np.einsum("ab,oi->aoib", np.eye(len(carried)), MATRICES[0])] * (following - place - 1)
        tensors[-1] = tensors[-1] * carried[0, 0]
        return cls(used[0], tensors)
