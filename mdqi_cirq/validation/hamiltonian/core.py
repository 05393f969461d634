"""Runs gates on matrix product states, in an order of the qubits that the gates themselves suggest.

Qubits that are not entangled with each other stay in separate chains until the end.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from .tensors import Budget, Chain

_EXACT = 1e-11


def run(gates: Iterable[tuple[Sequence[int], np.ndarray]], width: int) -> Chain:
    """The state that the gates, each on one or two qubits, make from 0."""
    budget = Budget()
    chains = [Chain([qubit], [np.array([1.0 + 0j, 0]).reshape(1, 2, 1)], budget) for qubit in range(width)]
    for qubits, matrix in gates:
        if len(qubits) == 1:
            _turn(chains[qubits[0]], qubits[0], matrix)
        elif (singles := _after_a_swap(matrix)) is not None:
            _rename(chains, *qubits)
            for qubit, single in zip(qubits, singles, strict=True):
                _turn(chains[qubit], qubit, single)
        else:
            _entangle(chains, qubits[0], qubits[1], matrix)
    whole = Chain([], [], budget)
    for chain in dict.fromkeys(chains):
        chain.move_to(0)
        whole.qubits += chain.qubits
        whole.tensors += chain.tensors
    return whole


def _turn(chain: Chain, qubit: int, matrix: np.ndarray) -> None:
    place = chain.qubits.index(qubit)
    chain.tensors[place] = matrix @ chain.tensors[place]


def _after_a_swap(matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray] | None:
    """A and B, if the gate is a swap and then A ⊗ B."""
    left, values, right = np.linalg.svd(matrix.reshape(2, 2, 2, 2).transpose(0, 3, 1, 2).reshape(4, 4))
    if values[1] > _EXACT:
        return None
    return np.sqrt(2) * left[:, 0].reshape(2, 2), np.sqrt(2) * right[0].reshape(2, 2)


def _rename(chains: list[Chain], first: int, second: int) -> None:
    places = chains[first].qubits.index(first), chains[second].qubits.index(second)
    chains[first].qubits[places[0]], chains[second].qubits[places[1]] = second, first
    chains[first], chains[second] = chains[second], chains[first]


def _entangle(chains: list[Chain], first: int, second: int, matrix: np.ndarray) -> None:
    if chains[first] is not chains[second]:
        _join(chains, *sorted((first, second), key=lambda qubit: -len(chains[qubit].qubits)))
    chain = chains[first]
    here, there = chain.qubits.index(first), chain.qubits.index(second)
    while abs(here - there) > 1:
        step = 1 if here < there else -1
        chain.apply_to_neighbours(min(here, here + step), np.eye(4), exchange=True)
        here += step
    if here > there:
        matrix = matrix.reshape(2, 2, 2, 2).transpose(1, 0, 3, 2).reshape(4, 4)
    chain.apply_to_neighbours(min(here, there), matrix, exchange=None)
    for qubit in (first, second):
        _release(chains, qubit)


def _join(chains: list[Chain], held: int, added: int) -> None:
    """Puts the chain of the qubit `added` into that of `held`, with those two as near as may be."""
    chain, other = chains[held], chains[added]
    place = chain.qubits.index(held)
    if len(other.qubits) == 1:
        chain.insert(place + (2 * place + 1 >= len(chain.qubits)), added, other.tensors[0].ravel())
    else:
        if 2 * place < len(chain.qubits):
            chain.reverse()
        if 2 * other.qubits.index(added) >= len(other.qubits):
            other.reverse()
        other.move_to(0)
        chain.qubits += other.qubits
        chain.tensors += other.tensors
    for qubit in other.qubits:
        chains[qubit] = chain


def _release(chains: list[Chain], qubit: int) -> None:
    """Gives the qubit a chain of its own if it is not entangled."""
    chain = chains[qubit]
    if len(chain.qubits) == 1:
        return
    chain.move_to(place := chain.qubits.index(qubit))
    tensor = chain.tensors[place]
    vector, rest = chain.budget.factor(tensor.swapaxes(0, 1).reshape(2, -1))
    if len(rest) > 1:
        return
    chains[qubit] = Chain([qubit], [vector.reshape(1, 2, 1)], chain.budget)
    del chain.qubits[place], chain.tensors[place]
    bond, chain.centre = rest.reshape(len(tensor), -1), max(0, place - 1)
    if place:
        chain.tensors[place - 1] = chain.tensors[place - 1] @ bond
    else:
        chain.tensors[0] = np.tensordot(bond, chain.tensors[0], 1)
