"""Runs a circuit on a sparse state, in an order of its gates that keeps the terms few."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..reading import Body, CircuitFault
from .state import SparseState

_HADAMARD = np.array([[1, 1], [1, -1]]) / np.sqrt(2)
_IDENTITY = np.eye(2, dtype=complex)
_JUMP, _PATIENCE = 1.3, 4


class NotSparse(CircuitFault):
    """The state has far more terms than a circuit from this compiler ever gives it."""


@dataclass
class _Block:
    """All the gates in a row on one pair of qubits, with the blocks before and after it on each."""

    qubits: tuple[int, ...]
    matrix: np.ndarray
    before: tuple[int, int]
    after: dict[int, int]


class _Goal(NamedTuple):
    """A block to run next, unless there are no more than `enough` terms by then."""

    block: int
    enough: float = 0
    patience: int = 0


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
    """Depth first, so that few rotations are under way at once: each can double the terms.

    An open qubit's next block goes first. So do those after a block that made the terms jump, until
    the terms are down again or patience runs out.
    """
    done = [False] * len(blocks) + [True]  # the last entry stands for "no block"
    goals = [_Goal(index) for index in reversed(range(len(blocks)))]
    while goals:
        goal = goals[-1]
        block, terms = blocks[goal.block], len(state.keys)
        if done[goal.block] or terms <= goal.enough:
            goals.pop()
        elif missing := [earlier for earlier in block.before if not done[earlier]]:
            goals.append(_Goal(min(missing)))
        else:
            done[goals.pop().block] = True
            state.apply(block.qubits[0], block.qubits[1], block.matrix)
            guard.tidy(state)
            if len(state.keys) > _JUMP * terms:
                goal = _Goal(goal.block, _JUMP * terms, _PATIENCE)
            for later in sorted(block.after.values(), reverse=True) if goal.patience else ():
                goals.append(_Goal(later, goal.enough, goal.patience - 1))
            goals += [_Goal(later) for qubit, later in block.after.items() if state.is_spread(qubit)]


class _Guard:
    """Watches the number of terms, which a right circuit keeps near the number of errors."""

    def __init__(self, expected: int) -> None:
        self.expected = expected
        self.tidy_at, self.most = 4 * expected + 64, max(64 * expected, 2**19)

    def tidy(self, state: SparseState) -> None:
        """Chooses frames again, and waits for more terms the next time if that did not help."""
        if len(state.keys) > min(self.tidy_at, self.most):
            state.reframe(everywhere=False)
            if len(state.keys) > min(self.tidy_at, self.most // 4):
                state.reframe(everywhere=True)
            self.require_few(state)
            self.tidy_at = max(self.tidy_at, 2 * len(state.keys))

    def require_few(self, state: SparseState) -> None:
        if len(state.keys) > self.most // 2:
            raise NotSparse(
                f"the sparse verifier stopped at {len(state.keys):,} terms, "
                f"where the promised state has {self.expected:,}"
            )
