"""Pauli strings, and what Clifford gates do to them. Every rule is read off the matrices."""

import functools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...compiler.ir.circuit import Gate, Op
from ..checker import Undecided

LETTERS = "IXZY"  # in this order, the XOR of two numbers is that of the product
X, Z, Y = 1, 2, 3
MATRICES = np.array([[[1, 0], [0, 1]], [[0, 1], [1, 0]], [[1, 0], [0, -1]], [[0, -1j], [1j, 0]]])
PAIR_MATRICES = np.einsum("pab,qcd->pqacbd", MATRICES, MATRICES).reshape(16, 4, 4)
_PHASES = np.einsum("pab,qbc,rca->pq", MATRICES, MATRICES, MATRICES) / 2
_WHOLE = 1e-8

_FIXED = {
    Op.X: MATRICES[X],
    Op.Z: MATRICES[Z],
    Op.H: (MATRICES[X] + MATRICES[Z]) / math.sqrt(2),
    Op.CX: np.eye(4)[[0, 1, 3, 2]],
    Op.CZ: np.diag([1, 1, 1, -1]),
}


@dataclass(frozen=True, eq=False)
class Relabelling:
    """A Clifford gate on one or two qubits: for their letters, the new ones and whether with a minus."""

    letters: np.ndarray
    negated: np.ndarray

    @classmethod
    def of(cls, transfer: np.ndarray) -> "Relabelling | None":
        """None unless each row of the transfer matrix is ± one string."""
        whole = transfer.round()
        if abs(transfer - whole).max() > _WHOLE:
            return None
        return cls(abs(whole).argmax(axis=1).astype(np.uint8), whole.sum(axis=1) < 0)


@dataclass(eq=False)
class Strings:
    letters: np.ndarray  # qubits x strings
    negated: np.ndarray

    @classmethod
    def of(cls, texts: Sequence[str], qubits: Sequence[int], width: int) -> "Strings":
        """The letters of each text, after any minus, are on `qubits`."""
        codes = np.zeros(256, np.uint8)
        codes[list(LETTERS.encode())] = range(4)
        joined = "".join(text.removeprefix("-") for text in texts).encode()
        letters = np.zeros((width, len(texts)), np.uint8)
        letters[list(qubits)] = codes[np.frombuffer(joined, np.uint8)].reshape(len(texts), len(qubits)).T
        return cls(letters, np.array([text.startswith("-") for text in texts], bool))

    @classmethod
    def single(cls, letter: int, qubits: Sequence[int], width: int) -> "Strings":
        """A string for each of `qubits`, with the letter there alone."""
        letters = np.zeros((width, len(qubits)), np.uint8)
        letters[list(qubits), range(len(qubits))] = letter
        return cls(letters, np.zeros(len(qubits), bool))

    @classmethod
    def joined(cls, parts: Sequence["Strings"]) -> "Strings":
        return cls(np.hstack([one.letters for one in parts]), np.hstack([one.negated for one in parts]))

    def __getitem__(self, chosen: slice | np.ndarray) -> "Strings":
        return Strings(self.letters[:, chosen], self.negated[chosen])

    @property
    def signs(self) -> np.ndarray:
        return 1.0 - 2.0 * self.negated

    def relabel(self, gate: Relabelling, qubits: Sequence[int]) -> None:
        old = self.letters[qubits[0]]
        if len(qubits) == 2:
            old = 4 * old + self.letters[qubits[1]]
        self.negated ^= gate.negated[old]
        new = gate.letters[old]
        for qubit in reversed(qubits):
            self.letters[qubit], new = new & 3, new >> 2

    def push_through(self, gates: Iterable[Gate]) -> None:
        """P → G P G†, for each logical gate in turn. Raises Undecided for one that is not a Clifford gate."""
        for op, wires, angle in gates:
            self.relabel(_relabelling(op, angle), wires)


def times(left: np.ndarray, right: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The letters and the phase of each product. The qubits are on the last axis."""
    return left ^ right, _PHASES[left, right].prod(axis=-1)


def transfer_matrix(unitary: np.ndarray) -> np.ndarray:
    """Row P has the coefficients of U† P U."""
    basis = MATRICES if len(unitary) == 2 else PAIR_MATRICES
    return np.asarray(np.einsum("pab,qba->pq", unitary.conj().T @ basis @ unitary, basis).real / len(unitary))


@functools.lru_cache(maxsize=4096)
def unitary_of(op: Op, angle: float) -> np.ndarray:
    if op in (Op.RY, Op.RZ):
        return (
            math.cos(angle / 2) * MATRICES[0] - 1j * math.sin(angle / 2) * MATRICES[Y if op == Op.RY else Z]
        )
    if op not in _FIXED:
        raise Undecided(f"it has the gate {op.name}")
    return _FIXED[op].astype(complex)


@functools.lru_cache(maxsize=64)
def _relabelling(op: Op, angle: float) -> Relabelling:
    if (found := Relabelling.of(transfer_matrix(unitary_of(op, angle).conj().T))) is None:
        raise Undecided(f"it has an {op.name} that is not a Clifford gate")
    return found


def as_masks(bits: np.ndarray) -> list[int]:
    """Each column as an integer, with the first row as its lowest bit."""
    return [int.from_bytes(row.tobytes(), "little") for row in np.packbits(bits.T, axis=1, bitorder="little")]


def reduce_by(leading: dict[int, int], mask: int) -> int:
    """What is left of a mask by elimination from its highest bit. If anything is, it joins `leading`."""
    while mask.bit_length() in leading:
        mask ^= leading[mask.bit_length()]
    if mask:
        leading[mask.bit_length()] = mask
    return mask
