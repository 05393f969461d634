"""Rebuilds each two-qubit block, a longest stretch of gates on one pair, from the fewest native gates."""

from collections.abc import Iterator

import numpy as np

from ..ir.flat import FlatCircuit, FlatGate, Kind, block_matrix, one_qubit
from ..target import GATES

_YY = np.fliplr(np.diag([-1.0, 1, 1, -1]))


def resynthesise(circuit: FlatCircuit, gate: str) -> FlatCircuit:
    kind, rebuilt = GATES[gate], []
    known: dict[bytes, list[FlatGate] | None] = {}
    for block in _blocks(circuit):
        kinds = [part[0] for part in block if part[0] != Kind.ONE_QUBIT]
        if kinds in ([], [kind]):
            rebuilt += block
            continue
        pair = block[0][1:3]
        matrix = block_matrix(block, pair[0])
        have = len(kinds) if set(kinds) == {kind} else None
        key = (matrix.round(12) + 0).tobytes() + repr(have).encode()
        if key not in known:
            known[key] = _better(matrix, kind, have)
        if (better := known[key]) is None:
            rebuilt += block
        else:
            rebuilt += [
                (part, pair[first], -1 if second < 0 else pair[second], m)
                for part, first, second, m in better
            ]
    return FlatCircuit.of(rebuilt, circuit.solution, circuit.flags)


def _blocks(circuit: FlatCircuit) -> Iterator[list[FlatGate]]:
    """The gates regrouped in a valid order. A block starts and ends with a two-qubit gate, so most repeat."""
    groups: list[list[FlatGate]] = []
    latest = [-1] * circuit.width
    waiting: dict[int, np.ndarray] = {}
    for gate in circuit:
        kind, first, second, matrix = gate
        if kind == Kind.ONE_QUBIT:
            waiting[first] = matrix.dot(waiting[first]) if first in waiting else matrix
            continue
        between = [one_qubit(qubit, waiting.pop(qubit)) for qubit in (first, second) if qubit in waiting]
        if latest[first] == latest[second] >= 0:
            groups[latest[first]] += [*between, gate]
        else:
            groups += [between, [gate]]
            latest[first] = latest[second] = len(groups) - 1
    yield from groups
    yield [one_qubit(qubit, matrix) for qubit, matrix in waiting.items()]


def _better(matrix: np.ndarray, kind: Kind, have: int | None) -> list[FlatGate] | None:
    """Gates on qubits 0 and 1 for the matrix, unless the block already `have` as few."""
    if have is not None and kind == Kind.CZ and _fewest_cz(matrix) >= have:
        return None
    from .synthesis import synthesise  # imports Cirq

    gates = synthesise(matrix, kind)
    return gates if have is None or sum(gate[0] != Kind.ONE_QUBIT for gate in gates) < have else None


def _fewest_cz(matrix: np.ndarray) -> int:
    """A quick lower bound, from the trace criteria of Shende, Bullock and Markov (arXiv:quant-ph/0308045)."""
    gamma = matrix @ _YY @ matrix.T @ _YY / np.sqrt(np.linalg.det(matrix))
    trace, tolerance = gamma.trace(), 1e-7
    if abs(trace.imag) > tolerance:
        return 3
    if abs(trace.real) > 4 - tolerance:
        return 0
    return 1 if abs(trace) < tolerance and abs((gamma @ gamma).trace() + 4) < tolerance else 2
