"""Takes the Clifford gates off the end of a device circuit, and leaves a core with little entanglement.

A device circuit hides its Clifford gates, as one-qubit gates are merged and two-qubit blocks are rebuilt.
But from the end, where the axes of every qubit are known, each such block is a Clifford gate after a rotation
of each of its qubits. The rotations pass on to the blocks before it. Nothing here is taken on trust: a block
that does not fit stays in the core, with all that it depends on.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from ..reading import Body
from ..sparse.blocks import fuse
from .strings import MATRICES, PAIR_MATRICES, Relabelling, Strings, X, Y, Z, transfer_matrix

_EXACT = 1e-9
_AXES = [X, Y, Z]

Unitary = tuple[tuple[int, ...], np.ndarray]


@dataclass(frozen=True, eq=False)
class Peeled:
    """The circuit is the `core`, and then a Clifford circuit C. `cliffords` has its gates, last first."""

    core: list[Unitary]
    cliffords: list[tuple[tuple[int, ...], Relabelling]]

    def pulled_back(self, strings: Strings) -> Strings:
        """C† P C for each string P."""
        strings = Strings(strings.letters.copy(), strings.negated.copy())
        for qubits, gate in self.cliffords:
            strings.relabel(gate, qubits)
        return strings


def peel(body: Body) -> Peeled:
    fused, pending = fuse(body.gates, len(body.qubits))
    blocks: list[Unitary] = [(block.qubits, block.matrix) for block in fused]
    core, cliffords, blocked = [], [], set[int]()
    for (qubits, matrix), known in zip(reversed(blocks), reversed(_known_inputs(blocks)), strict=True):
        whole = np.kron(*(pending[qubit] for qubit in qubits)) @ matrix
        if blocked.isdisjoint(qubits) and (found := _as_clifford(whole) or _on_known_input(whole, known)):
            cliffords.append((qubits, found[0]))
            pending[qubits[0]], pending[qubits[1]] = found[1]
        else:
            core.append((qubits, whole))
            pending[qubits[0]] = pending[qubits[1]] = MATRICES[0]
            blocked.update(qubits)
    first: list[Unitary] = [((qubit,), matrix) for qubit, matrix in enumerate(pending)]
    return Peeled(first + core[::-1], cliffords)


def _known_inputs(blocks: list[Unitary]) -> list[list[np.ndarray | None]]:
    """For each block, the state of each of its qubits that is plainly not entangled."""
    states, found = dict[int, np.ndarray | None](), []
    for qubits, matrix in blocks:
        found.append([states.get(qubit, np.array([1.0, 0.0])) for qubit in qubits])
        inputs = np.kron(*(np.eye(2) if state is None else state[:, None] for state in found[-1]))
        outputs = (matrix @ inputs).reshape(2, 2, -1)
        for qubit, table in zip(qubits, (outputs, outputs.swapaxes(0, 1)), strict=True):
            vectors, values, _ = np.linalg.svd(table.reshape(2, -1))
            states[qubit] = vectors[:, 0] if values[1] < _EXACT else None
    return found


def _as_clifford(matrix: np.ndarray) -> tuple[Relabelling, list[np.ndarray]] | None:
    """K and the one-qubit gates A and B with matrix = K (A ⊗ B), if there are any."""
    transfer = transfer_matrix(matrix)
    images, rotations = transfer.reshape(16, 4, 4), []
    for own in (images[:, _AXES, 0], images[:, 0, _AXES]):
        # Three strings must come from this qubit alone, and their images are its axes.
        if len(axes := own[np.linalg.norm(own, axis=1) > 1 - _EXACT]) != 3:
            return None
        x, y, z, real = Rotation.from_matrix(axes * np.sign(np.linalg.det(axes))).as_quat()
        rotations.append(real * MATRICES[0] - 1j * np.tensordot([x, y, z], MATRICES[_AXES], 1))
    gate = Relabelling.of(transfer_matrix(matrix @ np.kron(*rotations).conj().T))
    return None if gate is None else (gate, rotations)


def _on_known_input(
    matrix: np.ndarray, known: list[np.ndarray | None]
) -> tuple[Relabelling, list[np.ndarray]] | None:
    """As `_as_clifford`, for any gate that does the same where a qubit's input is known.

    The other input of that qubit is sent to a Pauli string times the same output.
    """
    for side, state in enumerate(known):
        if state is None:
            continue
        other = np.array([-state[1], state[0]]).conj()
        given, unused = (np.kron(*(one[:, None], np.eye(2))[:: 1 - 2 * side]) for one in (state, other))
        image = matrix @ given
        for string in PAIR_MATRICES:
            if abs(image.conj().T @ string @ image).max() < _EXACT:
                if found := _as_clifford(image @ given.conj().T + string @ image @ unused.conj().T):
                    return found
                break
    return None
