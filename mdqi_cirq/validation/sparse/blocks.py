"""Fuses a circuit's gates into two-qubit blocks, and links each to its neighbours in time."""

import functools
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

Gate = tuple[tuple[int, ...], np.ndarray]  # its qubits and its matrix

NONE = -1


@dataclass
class FusedGate:
    """All the gates in a row on one pair, with the block before and after it on each qubit, or NONE."""

    qubits: tuple[int, int]
    matrix: np.ndarray
    before: list[int]
    after: list[int]


def fuse(gates: Iterable[Gate], width: int, size: int = 2) -> tuple[list[FusedGate], list[np.ndarray]]:
    """The blocks, and the one-qubit gate that is left after them on each qubit.

    `size` is that of a one-qubit matrix: 2 for unitaries, and 4 for the transfer matrices of channels.
    """
    blocks: list[FusedGate] = []
    identity = np.eye(size)
    latest, waiting = [NONE] * width, [identity] * width
    for qubits, matrix in gates:
        if len(qubits) == 1:
            waiting[qubits[0]] = matrix.dot(waiting[qubits[0]])
            continue
        first, second = sorted(qubits)
        if first != qubits[0]:
            matrix = matrix.reshape([size] * 4).transpose(1, 0, 3, 2).reshape(matrix.shape)
        matrix = matrix.dot(tensor(waiting[first], waiting[second]))
        waiting[first] = waiting[second] = identity
        if latest[first] == latest[second] != NONE:
            blocks[latest[first]].matrix = matrix.dot(blocks[latest[first]].matrix)
            continue
        blocks.append(FusedGate((first, second), matrix, [latest[first], latest[second]], [NONE, NONE]))
        for qubit in qubits:
            if latest[qubit] != NONE:
                earlier = blocks[latest[qubit]]
                earlier.after[earlier.qubits.index(qubit)] = len(blocks) - 1
            latest[qubit] = len(blocks) - 1
    return blocks, waiting


def needed_for(blocks: list[FusedGate], qubits: Iterable[int], done: set[int]) -> list[int]:
    """The blocks that are not done, and must be before these qubits are finished, in order."""
    needed, reached = [], set(qubits)
    for index in reversed(range(len(blocks))):
        if index not in done and not reached.isdisjoint(blocks[index].qubits):
            reached.update(blocks[index].qubits)
            needed.append(index)
    return needed[::-1]


def closing_gates(
    blocks: list[FusedGate], needed: list[int], qubits: range, last_gates: list[np.ndarray]
) -> tuple[set[int], np.ndarray]:
    """The blocks after which these qubits meet no other, and the unitary of all that follows on them."""
    tail, count = {NONE}, len(qubits)
    total = functools.reduce(np.kron, last_gates[qubits.start : qubits.stop]).reshape(-1, *[2] * count)
    for index in reversed(needed):
        block = blocks[index]
        if tail.issuperset(block.after) and all(qubit in qubits for qubit in block.qubits):
            tail.add(index)
            axes = [1 + qubit - qubits.start for qubit in block.qubits]
            total = np.moveaxis(
                np.tensordot(total, block.matrix.reshape(2, 2, 2, 2), (axes, (0, 1))), (-2, -1), axes
            )
    return tail, total.reshape(2**count, 2**count)


def inverse(blocks: list[FusedGate]) -> list[FusedGate]:
    def mirrored(indices: list[int]) -> list[int]:
        return [NONE if index == NONE else len(blocks) - 1 - index for index in indices]

    return [
        FusedGate(b.qubits, b.matrix.conj().T, mirrored(b.after), mirrored(b.before))
        for b in reversed(blocks)
    ]


def tensor(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """`np.kron`, several times quicker at this size."""
    return (first[:, None, :, None] * second[None, :, None, :]).reshape(first.size, -1)
