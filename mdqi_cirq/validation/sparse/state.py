"""A sparse state that stays sparse under native gates.

Native gates do not keep a state sparse: a CNOT alone is a CZ between two Hadamards. So the state is
held as a list of terms in a *local basis*, given by a unitary for each qubit. A one-qubit gate only
changes a basis. A two-qubit gate, seen through the bases, mostly permutes the terms.

Where it does not, a qubit is *opened*: each term then has an amplitude for both of its values.
Closing it picks the basis that leaves the fewest terms.
"""

import functools
import itertools
from collections.abc import Sequence

import numpy as np

from . import kernels
from .blocks import tensor

# Entries below this share of their neighbours, or of the average, are rounding error.
# `neglected` adds up all that is dropped.
_TOLERANCE = 1e-8
_OFTEN = 0.2
_SAMPLE = 24  # terms looked at for a guess that only affects speed
_IDENTITY = np.eye(2, dtype=complex)


class SparseState:
    """Starts with every qubit in 0. `neglected` bounds its distance from the exact state."""

    def __init__(self, width: int) -> None:
        self.keys = np.zeros((1, -(-width // 64)), np.uint64)
        self.amplitudes = np.ones((1, 1), complex)  # terms x 2^(open qubits)
        self.local_bases = [_IDENTITY] * width
        self.bit_of = list(range(width))  # a swap only renames bits
        self.open_bits: list[int] = []
        self.neglected = 0.0

    @classmethod
    def of(cls, keys: np.ndarray, amplitudes: np.ndarray, local_bases: list[np.ndarray]) -> "SparseState":
        """Bits past the end of the keys are 0."""
        state = cls(len(local_bases))
        state.keys = np.pad(keys, ((0, 0), (0, state.keys.shape[1] - keys.shape[1])))
        state.amplitudes, state.local_bases = amplitudes.astype(complex)[:, None], local_bases
        return state

    def apply(self, first: int, second: int, gate: np.ndarray) -> None:
        if self._apply_controlled(first, second, gate):
            return
        if self.is_open(first) or self.is_open(second):
            self.close()
            if self._apply_controlled(first, second, gate):
                return
        self.close()
        self._open(first)
        self._open(second)
        self.amplitudes = (
            self.amplitudes @ (gate @ tensor(self.local_bases[first], self.local_bases[second])).T
        )
        self.local_bases[first] = self.local_bases[second] = _IDENTITY
        self.close()

    def is_open(self, qubit: int) -> bool:
        return self.bit_of[qubit] in self.open_bits

    def is_spread(self, qubit: int) -> bool:
        """Whether the qubit is open, and closing it now would probably add terms."""
        if not self.is_open(qubit):
            return False
        vectors = _some(self.amplitudes)
        return kernels.count_aligned(vectors, *_unit(vectors[0]), _TOLERANCE) < len(vectors)

    def basis_of(self, qubit: int) -> np.ndarray:
        """The qubit's local basis, or if it is open the one that closing it would give it."""
        if not self.is_open(qubit):
            return self.local_bases[qubit]
        return self.local_bases[qubit] @ _sparsest_basis(self.amplitudes)

    def close(self) -> None:
        while self.open_bits:
            self._close_last(_sparsest_basis(self.amplitudes.reshape(-1, 2)))

    def choose_bases(self, *, everywhere: bool) -> None:
        """Chooses bases afresh, as gates on other qubits can outdate them."""
        self.close()
        for bit in range(len(self.bit_of)) if everywhere else self._paired_bits():
            self._open(self.bit_of.index(bit))
            self.close()

    def adopt_basis(self, qubit: int, local_basis: np.ndarray) -> None:
        """Makes this the qubit's basis, unless its own differs only by a flip and phases."""
        change = self.local_bases[qubit].conj().T @ local_basis
        if self.is_open(qubit) or abs(change[0]).min() >= _TOLERANCE:
            self._set_basis(qubit, local_basis)

    def read_out(self, qubit: int, gate: np.ndarray) -> np.ndarray:
        """Makes the qubit's bit in each term its value after a last gate, and returns those bits."""
        self._set_basis(qubit, gate.conj().T)
        return self.bits(qubit)

    def transform(self, qubits: Sequence[int], matrix: np.ndarray) -> None:
        """Applies a gate to several qubits, the first of which is the most significant."""
        self.close()
        matrix = matrix @ functools.reduce(np.kron, [self.local_bases[qubit] for qubit in qubits])
        for qubit in qubits:
            self._open(qubit)
            self.local_bases[qubit] = _IDENTITY
        self.amplitudes = self.amplitudes @ matrix.T
        for _ in qubits:
            self._close_last(_IDENTITY)

    def bits(self, qubit: int) -> np.ndarray:
        word, place = divmod(self.bit_of[qubit], 64)
        return (self.keys[:, word] >> np.uint64(place) & np.uint64(1)).astype(bool)

    def keep(self, terms: np.ndarray) -> None:
        self.keys, self.amplitudes = self.keys[terms], self.amplitudes[terms]

    def _paired_bits(self) -> list[int]:
        """The bits whose flip often turns one term into another. Only there can a new basis merge terms."""
        sample, bits = _some(self.keys), np.arange(len(self.bit_of))
        flipped = np.repeat(sample[None], len(bits), axis=0)
        flipped[bits, :, bits >> 6] ^= (np.uint64(1) << (bits & 63).astype(np.uint64))[:, None]
        numbers = kernels.group(np.vstack([self.keys, *flipped]))[0][len(self.keys) :]
        shares = (numbers < len(self.keys)).reshape(len(bits), -1).mean(axis=1)
        return np.flatnonzero(shares > _OFTEN).tolist()

    def _set_basis(self, qubit: int, local_basis: np.ndarray) -> None:
        if not self.is_open(qubit):
            self.close()
            self._open(qubit)
        self._close_last(self.local_bases[qubit].conj().T @ local_basis)

    def _apply_controlled(self, first: int, second: int, gate: np.ndarray) -> bool:
        """Applies the gate if, but for new bases and a swap, one closed qubit only controls the other."""
        seen = gate.dot(tensor(self.local_bases[first], self.local_bases[second])).reshape(2, 2, 2, 2)
        pair, basis, branches = (first, second), np.empty((2, 2), complex), np.empty((2, 2, 2), complex)
        for before, after in itertools.product(range(2), repeat=2):
            if self.is_open(pair[before]):
                continue
            turned = np.ascontiguousarray(seen.transpose(after, 1 - after, 2 + before, 3 - before))
            if (misfit := kernels.split_controlled(turned, basis, branches)) < _TOLERANCE:
                self.neglected += misfit
                self._control(pair[before], pair[1 - before], _unitary(branches[0].conj().T.dot(branches[1])))
                self.local_bases[pair[after]], self.local_bases[pair[1 - after]] = (
                    _unitary(basis),
                    _unitary(branches[0]),
                )
                if before != after:
                    self.bit_of[first], self.bit_of[second] = self.bit_of[second], self.bit_of[first]
                return True
        return False

    def _control(self, control: int, target: int, gate: np.ndarray) -> None:
        spill = min(abs(gate[0, 0]), abs(gate[0, 1]))
        if spill < _TOLERANCE and not self.is_open(target):
            self.neglected += spill
            kernels.permute(self.keys, self.amplitudes, self.bit_of[control], self.bit_of[target], gate)
            return
        if not self.is_open(target):
            self.close()
            self._open(target)
        kernels.rotate(self.keys, self.amplitudes, self.bit_of[control], gate)

    def _open(self, qubit: int) -> None:
        self.keys, self.amplitudes = kernels.open_bit(self.keys, self.amplitudes, self.bit_of[qubit])
        self.open_bits.append(self.bit_of[qubit])

    def _close_last(self, basis: np.ndarray) -> None:
        bit = self.open_bits.pop()
        qubit = self.bit_of.index(bit)
        self.local_bases[qubit] = self.local_bases[qubit] @ basis
        self.keys, self.amplitudes, dropped = kernels.close_bit(
            self.keys, self.amplitudes, bit, np.ascontiguousarray(basis), _TOLERANCE
        )
        self.neglected += dropped


def _some(vectors: np.ndarray) -> np.ndarray:
    """An odd stride, as neighbouring terms differ in a pattern that repeats with a power of two."""
    return vectors[:: len(vectors) // _SAMPLE | 1].copy()


def _unit(vector: np.ndarray) -> tuple[complex, complex]:
    low, high = vector.tolist()
    length = (abs(low) ** 2 + abs(high) ** 2) ** 0.5
    return (low / length, high / length) if length else (1 + 0j, 0j)


def _unitary(matrix: np.ndarray) -> np.ndarray:
    """One Newton step to the nearest unitary. Without it, rounding errors in a basis would compound."""
    return matrix.dot(1.5 * _IDENTITY - 0.5 * matrix.conj().T.dot(matrix))


def _sparsest_basis(vectors: np.ndarray) -> np.ndarray:
    """The basis, as columns, that most of the vectors lie along: the present one, or that of a sample."""
    sample = _some(vectors)
    sample = sample[np.argsort(-abs(sample).sum(axis=1))]
    likeliest = max(map(_unit, sample), key=lambda axis: kernels.count_aligned(sample, *axis, _TOLERANCE))
    present, sampled = (
        kernels.count_aligned(vectors, *axis, _TOLERANCE) for axis in ((1 + 0j, 0j), likeliest)
    )
    # A sample always lies along itself, which proves nothing. It may also be the present basis, more exactly.
    low, high = likeliest if sampled > present + 1 or min(map(abs, likeliest)) < _TOLERANCE else (1 + 0j, 0j)
    return np.array([[low, -high.conjugate()], [high, low.conjugate()]])
