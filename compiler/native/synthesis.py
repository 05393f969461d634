"""Any two-qubit unitary from the fewest CZ, √iSWAP or SYC gates, with no detour through another gate."""

import functools

import cirq
import numpy as np

from ..ir.flat import IDENTITY, TWO_QUBIT_MATRICES, FlatGate, Kind, block_matrix, one_qubit, two_qubit

_PAULIS = np.array([cirq.unitary(pauli) for pauli in (cirq.X, cirq.Y, cirq.Z)])
_GENERATORS = np.array([*(np.kron(p, IDENTITY) for p in _PAULIS), *(np.kron(IDENTITY, p) for p in _PAULIS)])
_MOST_GATES = 6  # a CZ takes two of either gate, and three CZs make anything
_RESTARTS, _ITERATIONS, _CONVERGED = 6, 120, 1e-11


def synthesise(matrix: np.ndarray, kind: Kind) -> list[FlatGate]:
    """Gates on qubits 0 and 1 that equal `matrix` up to a global phase."""
    gates = _with_cz(matrix) if kind == Kind.CZ else _by_search(matrix, kind)
    if abs(np.vdot(block_matrix(gates, 0), matrix)) < 4 - 1e-12:
        raise ArithmeticError(f"two-qubit synthesis for {kind.name} lost precision")
    return gates


def _with_cz(matrix: np.ndarray) -> list[FlatGate]:
    first, second = cirq.LineQubit.range(2)
    return [
        two_qubit(0, 1) if len(op.qubits) == 2 else one_qubit(int(op.qubits[0] == second), cirq.unitary(op))
        for op in cirq.two_qubit_matrix_to_cz_operations(first, second, matrix, False, clean_operations=False)
    ]


def _by_search(matrix: np.ndarray, kind: Kind) -> list[FlatGate]:
    """Only the KAK decomposition's core needs a search, and a circuit has few distinct cores.

    Cirq has a closed form for √iSWAP, but it loses half the digits on the commonest blocks.
    """
    kak = cirq.kak_decomposition(matrix)
    before = map(one_qubit, range(2), kak.single_qubit_operations_before)
    after = map(one_qubit, range(2), kak.single_qubit_operations_after)
    angles = tuple(round(angle, 12) + 0.0 for angle in kak.interaction_coefficients)
    return [*before, *_core(angles, kind), *after]


@functools.lru_cache(maxsize=4096)
def _core(angles: tuple[float, float, float], kind: Kind) -> tuple[FlatGate, ...]:
    wanted = cirq.unitary(cirq.KakDecomposition(interaction_coefficients=angles))
    rng = np.random.default_rng(0)
    for count in range(_MOST_GATES + 1):
        for _ in range(_RESTARTS if count > 1 else 2):
            start = _rotations(3 * rng.normal(size=(count + 1, 2, 3)))
            if (layers := _fit(wanted, TWO_QUBIT_MATRICES[kind], start)) is not None:
                steps = ([two_qubit(0, 1, kind), *map(one_qubit, range(2), layer)] for layer in layers)
                return tuple(gate for step in steps for gate in step)[1:]
    raise ArithmeticError(f"found no {kind.name} circuit for the interaction {angles}")


def _rotations(vectors: np.ndarray) -> np.ndarray:
    """exp(i v · σ) for each vector v."""
    lengths = np.linalg.norm(vectors, axis=-1)[..., None, None]
    return np.cos(lengths) * IDENTITY + 1j * np.sinc(lengths / np.pi) * np.tensordot(vectors, _PAULIS, 1)


def _fit(wanted: np.ndarray, gate: np.ndarray, layers: np.ndarray) -> np.ndarray | None:
    """Levenberg–Marquardt on the one-qubit layers around the gates. None if it stalls short of `wanted`."""
    errors: list[float] = []
    for _ in range(_ITERATIONS):
        product, slopes = np.eye(4, dtype=complex), []
        for index, (first, second) in enumerate(layers):
            product = np.kron(first, second) @ (gate @ product if index else product)
            slopes.append(1j * product.conj().T @ _GENERATORS @ product)
        missing = product.conj().T @ wanted
        residual = missing * np.exp(-1j * np.angle(missing.trace())) - np.eye(4)
        errors.append(float(np.linalg.norm(residual)))
        if errors[-1] < _CONVERGED:
            return layers
        if len(errors) > 12 and errors[-1] > 0.95 * errors[-8]:
            break
        jacobian = np.ascontiguousarray(slopes).reshape(-1, 16).view(float)
        left, values, right = np.linalg.svd(jacobian, full_matrices=False)
        damping = 0.3 * errors[-1] ** 2
        step = left @ (values / (values**2 + damping) * (right @ residual.ravel().view(float)))
        layers = _rotations(step.reshape(-1, 2, 3)) @ layers
    return None
