"""Finds an order of a circuit's blocks, and local bases between them, in which its state has few terms.

They come from one run without noise, on the verifier's sparse state. Neither can change the distribution
of the shots. An error makes the terms more, but seldom by much.
"""

from dataclasses import dataclass

import numpy as np

from ...validation.sparse.blocks import NONE, FusedGate, tensor
from ...validation.sparse.run import Guard, depth_first
from ...validation.sparse.state import SparseState

_FEW_TERMS = 2**12


@dataclass(frozen=True, eq=False)
class Bases:
    """A *step* is a block's place in `order`. Each basis is a unitary, whose columns are its two states."""

    order: list[int]
    pairs: np.ndarray  # steps x 2
    before: np.ndarray  # steps x 4 x 4
    after: np.ndarray  # steps x 4 x 4
    last: list[np.ndarray]  # for each qubit
    most_terms: int  # at any step

    def matrices(self, blocks: list[FusedGate]) -> np.ndarray:
        """Each step's unitary, from the bases before it to those after it."""
        unitaries = np.array([blocks[index].matrix for index in self.order]).reshape(-1, 4, 4)
        return self.after.conj().transpose(0, 2, 1) @ unitaries @ self.before


def sparse_bases(blocks: list[FusedGate], last_gates: list[np.ndarray], most_terms: int) -> Bases:
    """Raises NotSparse if the state passes `most_terms`.

    A Fourier transform spreads the state, so once the terms are many, finished qubits are measured.
    """
    width = len(last_gates)
    state, guard, rng = SparseState(width), Guard(0, most_terms), np.random.default_rng(0)
    entering: dict[int, list[np.ndarray]] = {}
    last: dict[int, np.ndarray] = {}
    finished: list[int] = []
    most = 1
    for index in depth_first(blocks, state, range(len(blocks)), {NONE}):
        block = blocks[index]
        entering[index] = [state.basis_of(qubit) for qubit in block.qubits]
        state.apply(*block.qubits, block.matrix)
        guard.tidy(state)
        most = max(most, state.amplitudes.size)
        finished += [qubit for qubit, later in zip(block.qubits, block.after, strict=True) if later == NONE]
        while finished and len(state.keys) > _FEW_TERMS:
            qubit = finished.pop()
            last[qubit] = state.basis_of(qubit)
            _measure(state, qubit, last_gates[qubit], rng)
    ends = [last.get(qubit, state.basis_of(qubit)) for qubit in range(width)]
    return _joined(blocks, entering, ends, most)


def _measure(state: SparseState, qubit: int, gate: np.ndarray, rng: np.random.Generator) -> None:
    bits = state.read_out(qubit, gate)
    weights = abs(state.amplitudes[:, 0]) ** 2
    state.keep(bits == rng.choice(bits, p=weights / weights.sum()))


def _joined(
    blocks: list[FusedGate], entering: dict[int, list[np.ndarray]], last: list[np.ndarray], most: int
) -> Bases:
    """A qubit leaves a block in the basis in which it enters the next, and starts in the standard one."""
    order = list(entering)
    before, after = np.empty((2, len(order), 4, 4), complex)
    present = list(last)
    for step, index in reversed(list(enumerate(order))):
        block = blocks[index]
        after[step] = tensor(*(present[qubit] for qubit in block.qubits))
        for qubit, earlier, basis in zip(block.qubits, block.before, entering[index], strict=True):
            present[qubit] = np.eye(2) if earlier == NONE else basis
        before[step] = tensor(*(present[qubit] for qubit in block.qubits))
    pairs = np.array([blocks[index].qubits for index in order], np.int64).reshape(-1, 2)
    return Bases(order, pairs, before, after, last, most)
