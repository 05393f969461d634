"""A circuit of CZs seen as runs, which makes plain which of its gates commute.

A run is a stretch of one qubit's life with no change of basis. CZs commute with each other and
with diagonal gates, so two CZs may change places unless they lie in different runs of one qubit.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .flat import IDENTITY, FlatCircuit, FlatGate, Kind, is_diagonal, one_qubit, two_qubit


@dataclass(frozen=True, eq=False)
class Runs:
    pairs: np.ndarray  # CZs x 2: their qubits
    runs: np.ndarray  # CZs x 2: the run that each of those qubits is in
    openings: tuple[np.ndarray, ...]  # for each run, the one-qubit gate that starts it
    closings: tuple[np.ndarray, ...]  # for each qubit, the gate after its last CZ
    solution: tuple[int, ...]
    flags: tuple[int, ...]

    @classmethod
    def of(cls, circuit: FlatCircuit) -> "Runs":
        pending, current = [IDENTITY] * circuit.width, [-1] * circuit.width
        pairs, runs, openings = [], [], []
        for kind, first, second, matrix in circuit:
            if kind == Kind.ONE_QUBIT:
                pending[first] = matrix if pending[first] is IDENTITY else matrix.dot(pending[first])
                continue
            if kind != Kind.CZ:
                raise ValueError(f"this pass needs a circuit of CZs, and found {Kind(kind).name}")
            for qubit in (first, second):
                if current[qubit] < 0 or not is_diagonal(pending[qubit]):
                    current[qubit] = len(openings)
                    openings.append(pending[qubit])
                    pending[qubit] = IDENTITY
            pairs.append((first, second))
            runs.append((current[first], current[second]))
        arrays = (np.array(rows, np.int64).reshape(-1, 2) for rows in (pairs, runs))
        return cls(
            next(arrays), next(arrays), tuple(openings), tuple(pending), circuit.solution, circuit.flags
        )

    @property
    def width(self) -> int:
        return len(self.closings)

    def flat(self, keep: np.ndarray) -> FlatCircuit:
        """The circuit again, with only the CZs marked in `keep`."""
        return FlatCircuit.of(self._gates(keep), self.solution, self.flags)

    def _gates(self, keep: np.ndarray) -> Iterator[FlatGate]:
        current = [-1] * self.width
        for pair, runs, kept in zip(self.pairs.tolist(), self.runs.tolist(), keep.tolist(), strict=True):
            for qubit, run in zip(pair, runs, strict=True):
                if current[qubit] != run:
                    current[qubit] = run
                    yield one_qubit(qubit, self.openings[run])
            if kept:
                yield two_qubit(*pair)
        yield from map(one_qubit, range(self.width), self.closings)
