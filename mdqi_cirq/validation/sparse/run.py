"""Runs a circuit on a sparse state, in an order of its gates that keeps the terms few."""

from dataclasses import dataclass

import numpy as np

from ..reading import Body, CircuitFault
from .state import SparseState

_HADAMARD = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
_IDENTITY = np.eye(2, dtype=complex)


@dataclass
class _Block:
    """All the gates in a row on one pair of qubits, with the blocks before and after it on each."""

    qubits: tuple[int, ...]
    matrix: np.ndarray
    before: tuple[int, int]
    after: dict[int, int]


def run_sparse(body: Body, expected_terms: int) -> tuple[np.ndarray, np.ndarray, float]:
    """The terms with all flags 0, as they would be with a Hadamard undone on each solution qubit.

    Returns their solution bits, their amplitudes, and a bound on the norm of what was neglected.
    """
    blocks, last_gates = _fuse(body)
    state, guard = SparseState(len(body.qubits)), _Guard(expected_terms)
    _run_blocks(blocks, state, guard)
    for flag in range(body.solution_bits, len(body.qubits)):
        state.keep(~state.read_out(flag, last_gates[flag]))
        if not len(state.keys):
            raise CircuitFault("the flags never all read 0")
    for qubit in range(body.solution_bits):
        state.read_out(qubit, _HADAMARD @ last_gates[qubit])
        guard.require_few(state)
    bits = np.column_stack([state.bits(qubit) for qubit in range(body.solution_bits)])
    return bits, state.amplitudes[:, 0], float(state.neglected)


def _fuse(body: Body) -> tuple[list[_Block], list[np.ndarray]]:
    """The blocks, and the one-qubit gate that is left after them on each qubit."""
    blocks: list[_Block] = []
    latest, waiting = [-1] * len(body.qubits), [_IDENTITY] * len(body.qubits)
    for qubits, matrix in body.gates:
        if len(qubits) == 1:
            waiting[qubits[0]] = matrix.dot(waiting[qubits[0]])
            continue
        first, second = sorted(qubits)
        if first != qubits[0]:
            matrix = matrix.reshape(2, 2, 2, 2).transpose(1, 0, 3, 2).reshape(4, 4)
        matrix = matrix.dot(
            (waiting[first][:, None, :, None] * waiting[second][None, :, None, :]).reshape(4, 4)
        )
        waiting[first] = waiting[second] = _IDENTITY
        if latest[first] == latest[second] >= 0:
            blocks[latest[first]].matrix = matrix.dot(blocks[latest[first]].matrix)
            continue
        blocks.append(_Block((first, second), matrix, (latest[first], latest[second]), {}))
        for qubit in qubits:
            if latest[qubit] >= 0:
                blocks[latest[qubit]].after[qubit] = len(blocks) - 1
            latest[qubit] = len(blocks) - 1
    return blocks, waiting


def _run_blocks(blocks: list[_Block], state: SparseState, guard: "_Guard") -> None:
    """A qubit that is part way through a rotation doubles the terms, so its next block goes first."""
    done = [False] * len(blocks) + [True]  # the last entry stands for "no block"
    wanted = list(reversed(range(len(blocks))))
    while wanted:
        block = blocks[wanted[-1]]
        if done[wanted[-1]]:
            wanted.pop()
        elif missing := [earlier for earlier in block.before if not done[earlier]]:
            wanted.append(min(missing))
        else:
            done[wanted.pop()] = True
            state.apply(block.qubits[0], block.qubits[1], block.matrix)
            guard.tidy(state)
            wanted += [later for qubit, later in block.after.items() if state.is_spread(qubit)]


class _Guard:
    """Watches the number of terms, which a right circuit keeps near the number of errors."""

    def __init__(self, expected: int) -> None:
        self.expected = expected
        self.usual = 4 * expected + 64
        self.tidy_at, self.most = self.usual, max(32 * expected, 2**18)

    def tidy(self, state: SparseState) -> None:
        if len(state.keys) > self.tidy_at:
            for qubit in range(len(state.frames)):
                state.reframe(qubit)
            self.require_few(state)
            self.tidy_at = 2 * len(state.keys)
        self.tidy_at = max(self.usual, min(self.tidy_at, 4 * len(state.keys)))

    def require_few(self, state: SparseState) -> None:
        if len(state.keys) > self.most:
            raise CircuitFault(
                f"the state spreads over {len(state.keys):,} terms, and should have {self.expected:,}"
            )
