"""A flat circuit seen as its two-qubit gates and the stretches of wire between them."""

from dataclasses import dataclass

import numpy as np

from .flat import IDENTITY, ROUNDING, FlatCircuit, Kind


@dataclass(frozen=True, eq=False)
class Segments:
    """With G gates, segment 2g + side leads into gate g, and segment 2G + q into the measurement of q."""

    kinds: np.ndarray
    pairs: np.ndarray  # gates x 2
    turns: np.ndarray  # for each segment, the product of its one-qubit gates
    follows: np.ndarray  # for each segment, the one before it on its qubit, or -1
    solution: tuple[int, ...]
    flags: tuple[int, ...]

    @classmethod
    def of(cls, circuit: FlatCircuit) -> "Segments":
        waiting, latest = [IDENTITY] * circuit.width, [-1] * circuit.width
        turns: list[np.ndarray] = []
        follows: list[int] = []
        for kind, first, second, matrix in circuit:
            if kind == Kind.ONE_QUBIT:
                waiting[first] = matrix if waiting[first] is IDENTITY else matrix.dot(waiting[first])
                continue
            for qubit in (first, second):
                follows.append(latest[qubit])
                turns.append(waiting[qubit])
                latest[qubit], waiting[qubit] = len(turns) - 1, IDENTITY
        double = circuit.kinds != Kind.ONE_QUBIT
        return cls(
            circuit.kinds[double],
            circuit.qubits[double].astype(np.int64),
            np.array(turns + waiting).reshape(-1, 2, 2),
            np.array(follows + latest, np.int64),
            circuit.solution,
            circuit.flags,
        )

    @property
    def width(self) -> int:
        return len(self.solution) + len(self.flags)

    @property
    def qubits(self) -> np.ndarray:
        """The qubit of each segment."""
        return np.concatenate([self.pairs.ravel(), np.arange(self.width)])

    @property
    def is_last(self) -> np.ndarray:
        return np.arange(len(self.turns)) >= self.pairs.size


def does_nothing(matrices: np.ndarray) -> np.ndarray:
    """Which one-qubit gates are the identity, up to a phase."""
    return abs(matrices[..., 0, 1]) + abs(matrices[..., 0, 0] - matrices[..., 1, 1]) < ROUNDING
