"""A sparse state in fixed local bases, on which unitaries, Kraus operators and measurements act."""

from dataclasses import dataclass

import numpy as np

from ...validation.sparse.kernels import group
from . import kernels

_ROUNDING = 1e-7  # of an entry of a unitary
_SAMPLE = 256  # terms that are looked at to choose where to cut


@dataclass(frozen=True, eq=False)
class Unitaries:
    """Two-qubit unitaries in the order in which they run, as `kernels.run_blocks` takes them."""

    pairs: np.ndarray
    matrices: np.ndarray
    rows: np.ndarray

    @classmethod
    def of(cls, pairs: np.ndarray, matrices: np.ndarray) -> "Unitaries":
        entries = abs(matrices) > _ROUNDING
        rows = np.where(entries.sum(axis=1) == 1, entries.argmax(axis=1), kernels.BRANCHES)
        return cls(pairs, np.ascontiguousarray(matrices * entries, complex), rows)

    def __len__(self) -> int:
        return len(self.pairs)


class Terms:
    """Starts with every qubit in 0. No gate may be applied while there are over `most` terms.

    A term with a probability under `least` is dropped. `kept` is the share of the probability that was not,
    up to the last jump or measurement.
    """

    def __init__(self, width: int, most: int, least: float = 1e-15) -> None:
        self.most = most
        self.least = least
        self._spare = width  # a qubit that stays 0, so that a one-qubit operator can act on a pair
        words = width // 64 + 1
        self._keys = np.zeros((words, 4 * most + 1), np.uint64)
        self._amplitudes = np.zeros(4 * most + 1, complex)
        self._group_keys = np.zeros((words, most), np.uint64)
        self._groups = np.zeros((most, 4), complex)
        self._table = np.zeros(8 * most, np.uint32)
        self.reset()

    def reset(self) -> None:
        self.count = 1
        self.kept = 1.0
        self.was_cut = False
        self._keys[:, 0] = 0
        self._amplitudes[0] = 1

    @property
    def keys(self) -> np.ndarray:
        return self._keys[:, : self.count]

    @property
    def amplitudes(self) -> np.ndarray:
        return self._amplitudes[: self.count]

    def assign(self, keys: np.ndarray, amplitudes: np.ndarray) -> None:
        self.count = len(amplitudes)
        self.keys[:] = keys
        self.amplitudes[:] = amplitudes

    def run(self, gates: Unitaries, start: int, stop: int) -> int:
        """Applies these of the gates, as far as there is room. Returns the first that it did not apply."""
        part = gates.pairs[start:stop], gates.matrices[start:stop], gates.rows[start:stop]
        work = self._group_keys, self._groups, self._table
        self.count, steps = kernels.run_blocks(
            self._keys, self._amplitudes, self.count, *part, self.most, self.least, *work
        )
        return start + int(steps)

    def run_pruned(self, gates: Unitaries, start: int, stop: int) -> None:
        """Applies these of the gates. For room it drops the smallest terms."""
        while start < stop or self.count > self.most:
            if self.count > self.most:
                self.keep_largest(self.most // 2)
            start = self.run(gates, start, stop)

    def keep_largest(self, count: int) -> None:
        """Drops the other terms, and their share of the norm with them."""
        kept = np.argpartition(-abs(self.amplitudes), count)[:count]
        self.assign(self.keys[:, kept], self.amplitudes[kept])

    def density(self, first: int, second: int) -> np.ndarray:
        """The density matrix of two qubits."""
        keys = self.keys.copy()  # grouping spoils them
        groups = self._grouped(first, second)
        self.keys[:] = keys
        return _density(groups)

    def branch(self, pair: np.ndarray, operators: np.ndarray, uniform: float) -> None:
        """Applies one of these Kraus operators, drawn by its probability in this state."""
        first, second = pair.tolist()
        groups = self._grouped(first, second)
        density = _density(groups)
        self.kept *= density.trace().real
        chances = (operators @ density * operators.conj()).real.sum(axis=(1, 2)).clip(0)
        totals = chances.cumsum()
        drawn = totals.searchsorted(uniform * totals[-1], "right")
        work = self._group_keys, groups, len(groups), operators[drawn] / chances[drawn] ** 0.5
        self.count = kernels.scatter(self._keys, self._amplitudes, 0, first, second, *work, self.least, 0)

    def measure(self, qubits: list[int], bras: list[np.ndarray], rng: np.random.Generator) -> np.ndarray:
        """The outcome for each qubit, which is then left in 0. Its matrix has a row for each outcome."""
        self.kept *= np.square(self.amplitudes.view(float)).sum()
        outcomes, left = self._measured_copies(qubits, bras, 1, rng)
        self.count = len(left)
        self.amplitudes[:] = left[:, 0]
        return outcomes[0]

    def shots(self, bras: list[np.ndarray], count: int, rng: np.random.Generator) -> np.ndarray:
        """Measures every qubit in `count` copies of the state, which is spoilt."""
        return self._measured_copies(list(range(len(bras))), bras, count, rng)[0]

    def cut(self, rng: np.random.Generator) -> None:
        """Until there is room, measures in its local basis the qubit that best halves the terms."""
        while self.count > self.most:
            self.was_cut = True
            sample = np.ascontiguousarray(self.keys[:, rng.integers(self.count, size=_SAMPLE)].T)
            shares = np.unpackbits(sample.view(np.uint8), axis=1, bitorder="little").mean(axis=0)
            word, place = divmod(int(abs(shares - 0.5).argmin()), 64)
            ones = (self.keys[word] >> np.uint64(place) & np.uint64(1)).astype(bool)
            weights = abs(self.amplitudes) ** 2
            kept = ones if rng.random() * weights.sum() < weights[ones].sum() else ~ones
            self.assign(self.keys[:, kept], self.amplitudes[kept] / np.sqrt(weights[kept].sum()))

    def overlap(self, other: "Terms") -> complex:
        numbers, firsts = group(np.ascontiguousarray(np.hstack([self.keys, other.keys]).T))
        mine = np.zeros(len(firsts), complex)
        mine[numbers[: self.count]] = self.amplitudes
        return complex(np.vdot(mine[numbers[self.count :]], other.amplitudes))

    def _measured_copies(
        self, qubits: list[int], bras: list[np.ndarray], count: int, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """A row of outcomes for each copy, and a column of the amplitudes that are left."""
        copies, left = np.zeros((2, self.count + 1, count), complex)
        copies[1:] = self.amplitudes[:, None]
        outcomes, chances = np.zeros((len(qubits), count), np.uint8), np.zeros((len(qubits), 2, count))
        work = self._amplitudes, self._group_keys, self._groups, self._table
        for qubit, *draws in zip(qubits, rng.random(outcomes.shape), outcomes, chances, strict=True):
            made = kernels.measure_copies(
                self._keys, copies, qubit, self._spare, bras[qubit], *draws, left, *work
            )
            copies, left = left[:made], copies
        return outcomes.T, copies[1:]

    def _grouped(self, first: int, second: int) -> np.ndarray:
        work = self._group_keys, self._groups, self._table
        made = kernels.gather(self._keys, self._amplitudes, 0, self.count, first, second, *work)
        return self._groups[:made]


def _density(groups: np.ndarray) -> np.ndarray:
    """Not by BLAS, whose own threads would take the cores from those that draw other shots."""
    return np.asarray(np.einsum("gi,gj->ij", groups, groups.conj()))
