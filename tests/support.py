"""References for the tests, written from definitions and sharing no code with the package."""

import functools
import itertools
import math
from unittest import mock

import cirq
import numpy as np
import pytest
import qsimcirq

import mdqi_cirq
from mdqi_cirq.compiler.ir.circuit import Op
from mdqi_cirq.compiler.ir.flat import FlatCircuit, Kind
from support_sharing import run_passes_once

SYC = cirq.FSimGate(math.pi / 2, math.pi / 6)

predict = functools.partial(mdqi_cirq.predict, rivals=False)

_LOGICAL = {Op.X: cirq.X, Op.Z: cirq.Z, Op.H: cirq.H, Op.CX: cirq.CNOT, Op.CZ: cirq.CZ}
_NATIVE = {Kind.CZ: cirq.CZ, Kind.SQRT_ISWAP: cirq.SQRT_ISWAP, Kind.SYC: SYC}


def seeds(quick, large):
    """From 0 to below `large`. Without --large only the first `quick` run, or those that `quick` lists."""
    kept = range(quick) if isinstance(quick, int) else quick
    return [seed if seed in kept else pytest.param(seed, marks=pytest.mark.large) for seed in range(large)]


def bit_table(width):
    """Every string of bits, in Cirq's order: the first is the most significant."""
    return np.arange(2**width)[:, None] >> np.arange(width)[::-1] & 1


def final_state(operations, qubits, start=0):
    """From a basis state or a vector. It takes Cirq's matrices, but is much quicker than its simulator."""
    axes = {qubit: axis for axis, qubit in enumerate(qubits)}
    state = cirq.to_valid_state_vector(start, len(axes), dtype=np.complex128).reshape((2,) * len(axes))
    for operation in cirq.flatten_to_ops(operations):
        state = acted_on(state, cirq.unitary(operation), [axes[qubit] for qubit in operation.qubits])
    return state.ravel()


def acted_on(tensor, matrix, axes):
    order = [*axes, *(axis for axis in range(tensor.ndim) if axis not in axes)]
    moved = matrix @ tensor.transpose(order).reshape(len(matrix), -1)
    return moved.reshape(tensor.shape).transpose(np.argsort(order))


def logical_state(circuit, start=0):
    """The logical gates, with every AND as an exact Toffoli."""
    qubits, rotations = cirq.LineQubit.range(circuit.width), {Op.RY: cirq.ry, Op.RZ: cirq.rz}
    operations = [
        (rotations[op](angle) if op in rotations else _LOGICAL.get(op, cirq.TOFFOLI))(
            *(qubits[w] for w in wires)
        )
        for op, wires, angle in circuit.gates()
    ]
    return final_state(operations, qubits, start)


def flat_operations(circuit):
    qubits = cirq.LineQubit.range(circuit.width)
    return [
        cirq.MatrixGate(matrix)(qubits[a]) if kind == Kind.ONE_QUBIT else _NATIVE[kind](qubits[a], qubits[b])
        for kind, a, b, matrix in circuit
    ]


def flat_state(circuit, start=0):
    """With the solution's qubits first, then the flags."""
    order = [cirq.LineQubit(qubit) for qubit in (*circuit.solution, *circuit.flags)]
    return final_state(flat_operations(circuit), order, start)


def same_state(first, second):
    return abs(abs(np.vdot(first, second)) - 1) < 1e-9


def random_flat(rng, width, gates, pairs=None):
    """CZs and CNOTs with a few general one-qubit gates, so that runs, networks and blocks all occur."""
    hadamard, listed = cirq.unitary(cirq.H), []
    for _ in range(gates):
        a, b = map(
            int, rng.choice(width, 2, replace=False) if pairs is None else rng.permutation(rng.choice(pairs))
        )
        if rng.random() < 0.4:
            matrix = cirq.testing.random_unitary(2, random_state=int(rng.integers(2**31)))
            listed.append((Kind.ONE_QUBIT, a, -1, matrix))
        around = [(Kind.ONE_QUBIT, b, -1, hadamard)] * int(rng.random() < 0.7)
        listed += [*around, (Kind.CZ, a, b, np.eye(2)), *around]
    return FlatCircuit.of(listed, range(width), ())


def code_distance(rows):
    """By trying every set of rows. None if they are independent."""
    sets = bit_table(len(rows))[1:]
    return min(sets[~(sets @ rows % 2).any(axis=1)].sum(axis=1).tolist(), default=None)


def random_problem(rng, most_constraints=9, **options):
    """Any kind that compiles: rank-deficient or not, with signed, repeated or distinct weights."""
    while True:
        length = int(rng.integers(1, most_constraints + 1))
        rows = rng.integers(2, size=(length, int(rng.integers(max(1, length - 4), length + 2))))
        distance = code_distance(rows)
        radius = min(length, 4) if distance is None else (distance - 1) // 2
        if radius and (distance is not None or rng.random() < 0.3):
            pool = rng.choice([1, 2, 3.5, -1, -0.25, 10], int(rng.integers(1, 5)))
            degree = radius if rng.random() < 0.7 else int(rng.integers(radius + 1))
            targets, weights = rng.integers(2, size=length), rng.choice(pool, length)
            return mdqi_cirq.Problem(rows, targets, weights, degree=degree, **options)


def graph_problem(graph, degree, **options):
    """MaxCut with weights 1, 1, 3, 1, 1, 3, …"""
    nodes = list(graph)
    rows = [[int(node in edge) for node in nodes] for edge in graph.edges]
    return mdqi_cirq.Problem(rows, 1, np.resize([1, 1, 3], len(rows)), degree=degree, **options)


def highest_score(problem, degree):
    """Of any amplitudes on the layers, over any prime field, by a sum over all assignments."""
    signs = field_signs(problem, field_table(problem.p, problem.variables)) * np.sign(problem.weights)
    shares = np.array([np.size(accepted) for accepted in problem.targets]) / problem.p
    shares = np.where(problem.weights < 0, 1 - shares, shares)
    standard = (signs - 2 * shares + 1) / np.sqrt(shares * (1 - shares))
    kinds, layers = list(zip(abs(problem.weights), shares.round(9), strict=True)), {}
    for error in errors_up_to(problem.constraints, degree):
        layer = tuple(sorted(itertools.compress(kinds, error)))
        layers[layer] = layers.get(layer, 0) + standard[:, error > 0].prod(axis=1)
    basis = np.linalg.qr(np.transpose(list(layers.values())))[0]
    return np.linalg.eigvalsh(basis.T * (signs @ abs(problem.weights)) @ basis)[-1]


def eigenvector_state(problem):
    """(amplitude, objective) of every assignment, and the eigenvalue, with no use of blocks or layers.

    It is the top eigenvector of F on all errors of weight at most l, where F adds or removes one.
    """
    errors = bit_table(problem.constraints)
    errors = errors[errors.sum(axis=1) <= problem.degree]
    differences = errors[:, None] ^ errors
    values, vectors = np.linalg.eigh((differences.sum(axis=2) == 1) * (differences @ problem.weights))
    violated = (bit_table(problem.variables) @ problem.rows.T + problem.targets) % 2
    amplitudes = (1 - 2 * (violated @ errors.T % 2)) @ vectors[:, -1]
    return amplitudes / np.linalg.norm(amplitudes), (1 - 2 * violated) @ problem.weights, values[-1]


def measured(circuit, key):
    gates = (op for op in circuit.all_operations() if cirq.is_measurement(op))
    return [qubit for op in gates if cirq.measurement_key_name(op) == key for qubit in op.qubits]


def distance_from_eigenvector(result):
    """Total variation distance of Bx, simulated by Cirq alone from the circuit and the readout."""
    problem, z, flags = result.problem, measured(result.circuit, "z"), measured(result.circuit, "flag")
    body = [op for op in result.circuit.all_operations() if not cirq.is_measurement(op)]
    got = abs(final_state(body, [*flags, *z])[: 2 ** len(z)]) ** 2
    readout = result.report["readout"]
    xs = np.vstack(
        [bit_table(len(z)) @ np.array(readout["matrix"]).T + readout["offset"], bit_table(problem.variables)]
    )
    classes = np.unique(xs @ problem.rows.T % 2, axis=0, return_inverse=True)[1].ravel()
    return abs(np.bincount(classes, np.concatenate([got, -(eigenvector_state(problem)[0] ** 2)]))).sum() / 2


def compiled(name, device="willow_pink", **options):
    """An example, compiled once in each process. Tests share it, and so must not change it."""
    return _compiled(name, device, **dict(sorted(options.items())))


@functools.cache
def _compiled(name, device, **options):
    with mock.patch("mdqi_cirq.api.run_passes", run_passes_once):
        return mdqi_cirq.compile(f"example:{name}", device, **options)


def field_table(p, width):
    return np.arange(p**width)[:, None] // p ** np.arange(width)[::-1] % p


def field_distance(rows, p):
    """By trying every combination of rows. None if they are independent."""
    words = field_table(p, len(rows))[1:]
    return min(np.count_nonzero(words[~(words @ rows % p).any(axis=1)], axis=1).tolist(), default=None)


def random_sets(rng, p, count, sizes=None):
    return [rng.permutation(p)[: rng.choice(sizes or range(1, p))].tolist() for _ in range(count)]


def random_field_problem(rng, p, most_constraints, **options):
    """Rank-deficient or not, with signed weights and sets of unequal size."""
    while True:
        length = int(rng.integers(2, most_constraints + 1))
        rows = rng.integers(p, size=(length, int(rng.integers(max(1, length - 3), min(length, 4) + 1))))
        distance = field_distance(rows, p)
        radius = 2 if distance is None else (distance - 1) // 2
        if radius and (distance is not None or rng.random() < 0.2):
            weights, targets = rng.choice([1, 1, 3, -1, -0.5], length), random_sets(rng, p, length)
            degree = radius if rng.random() < 0.85 else 0
            return mdqi_cirq.Problem(rows, targets, weights, p=p, degree=degree, **options)


def random_opi(rng, p, constraints, variables, **options):
    points, targets = 1 + rng.permutation(p - 1)[:constraints], random_sets(rng, p, constraints, [p // 2])
    weights = np.resize([1, 3], constraints)
    return mdqi_cirq.Problem.opi(points, targets, weights, p=p, variables=variables, **options)


def field_signs(problem, assignments):
    values = assignments @ problem.rows.T.astype(int) % problem.p
    held = [np.isin(column, accepted) for column, accepted in zip(values.T, problem.targets, strict=True)]
    return 2.0 * np.transpose(held) - 1


def eigenvector_field_state(problem, signs_at=None):
    """The same over F_p: the top eigenvector of F on products of at most l standardised constraints.

    F is taken as if the constraints were independent, which is what the paper's matrix does.
    """
    p, sets = problem.field.order, bit_table(problem.constraints)
    sets, shares = sets[sets.sum(axis=1) <= problem.degree], np.array(list(map(len, problem.targets))) / p
    means, spreads = 2 * shares - 1, 2 * np.sqrt(shares * (1 - shares))
    differences = sets[:, None] ^ sets
    matrix = (differences.sum(axis=2) == 1) * (differences @ (problem.weights * spreads))
    values, vectors = np.linalg.eigh(matrix + np.diag((1 - 2 * sets) @ (problem.weights * means)))
    signs = (signs_at or field_signs)(problem, field_table(p, problem.variables))
    amplitudes = np.where(sets[:, None], (signs - means) / spreads, 1).prod(axis=2).T @ vectors[:, -1]
    return amplitudes / np.linalg.norm(amplitudes), signs @ problem.weights, values[-1]


def sparse_run(circuit, keys, amplitudes=None):
    """The logical gates on a list of basis states, where bit i of a key is wire i. Gives {key: amplitude}."""
    keys = np.array(keys, np.int64 if circuit.width < 63 else object)
    amplitudes = np.ones(len(keys), complex) if amplitudes is None else np.array(amplitudes, complex)
    matrices = {Op.Z: cirq.Z, Op.CZ: cirq.Z, Op.H: cirq.H}
    for op, (*controls, target), angle in circuit.gates():
        mask = sum(1 << control for control in controls)
        active, value = keys & mask == mask, (keys >> target & 1).astype(int)
        if op in (Op.X, Op.CX, Op.CCX, Op.AND, Op.UNAND):
            keys[active] ^= 1 << target
            continue
        matrix = cirq.unitary(matrices.get(op) or {Op.RY: cirq.ry, Op.RZ: cirq.rz}[op](angle))
        if op in (Op.Z, Op.CZ, Op.RZ):
            amplitudes[active] *= matrix.diagonal()[value[active]]
            continue
        rests, groups = np.unique(keys & ~(1 << target), return_inverse=True)
        pairs = np.zeros((len(rests), 2), complex)
        pairs[groups, value] = amplitudes
        keys, amplitudes = np.append(rests, rests | 1 << target), (matrix @ pairs.T).ravel()
        keys, amplitudes = keys[abs(amplitudes) > 1e-14], amplitudes[abs(amplitudes) > 1e-14]
    return dict(zip(keys.tolist(), amplitudes.tolist(), strict=True))


def simulated(result):
    """(acceptance, expected F) of an F_2 circuit, on plain qsim."""
    problem, z, flags = result.problem, measured(result.circuit, "z"), measured(result.circuit, "flag")
    body = cirq.Circuit(op for op in result.circuit.all_operations() if not cirq.is_measurement(op))
    body.insert(0, cirq.I.on_each(*flags, *z))
    state = qsimcirq.QSimSimulator().simulate(body, qubit_order=[*flags, *z]).final_state_vector
    chances, readout = abs(state[: 2 ** len(z)].astype(complex)) ** 2, result.report["readout"]
    xs = bit_table(len(z)) @ np.array(readout["matrix"]).T + readout["offset"]
    values = (1 - 2 * ((xs @ problem.rows.T + problem.targets) % 2)) @ problem.weights
    return chances.sum(), chances @ values / chances.sum()


def errors_up_to(length, degree):
    """One in each row."""
    sets = (one for size in range(degree + 1) for one in itertools.combinations(range(length), size))
    return np.array([[position in one for position in range(length)] for one in sets], int)


def score_of(problem, errors, amplitudes, targets=None):
    """(norm squared, expected F) of the F_2 state with these errors, by a sum over all assignments."""
    targets = problem.targets if targets is None else targets
    violated = (bit_table(problem.variables) @ problem.rows.T + targets + (problem.weights < 0)) % 2
    chances = ((1 - 2 * (violated @ errors.T % 2)) @ amplitudes) ** 2
    return chances.mean(), chances @ (1 - 2 * violated) @ abs(problem.weights) / chances.sum()


def tilted_amplitudes(report, errors):
    """As docs/predictions.md defines them."""
    counts, tilts = (np.array(report["amplitudes"][key]) for key in ("counts", "tilts"))
    products, totals = np.prod(tilts**errors, axis=1), errors.sum(axis=1)
    return counts[totals] * products / np.sqrt(np.bincount(totals, products**2))[totals]


def optimal_amplitudes(problem, errors):
    differences = errors[:, None] ^ errors
    return abs(
        np.linalg.eigh((differences.sum(axis=2) == 1) * (differences @ abs(problem.weights)))[1][:, -1]
    )


PAULIS = {"I": np.eye(2), **{str(gate): cirq.unitary(gate) for gate in (cirq.X, cirq.Y, cirq.Z)}}


def pauli_matrix(terms, weights):
    return sum(
        w * functools.reduce(np.kron, map(PAULIS.get, term)) for term, w in zip(terms, weights, strict=True)
    )


def system_state(result):
    """The density matrix of the qubits of `z`, from the circuit alone, on plain qsim."""
    z = measured(result.circuit, "z")
    order = [*z, *sorted(result.circuit.all_qubits() - set(z))]
    body = cirq.Circuit(
        cirq.I.on_each(order), (op for op in result.circuit.all_operations() if not cirq.is_measurement(op))
    )
    state = (
        qsimcirq.QSimSimulator().simulate(body, qubit_order=order).final_state_vector.reshape(2 ** len(z), -1)
    )
    return state.astype(complex) @ state.conj().T


def trace_norm(matrix):
    return abs(np.linalg.eigvalsh(matrix)).sum()


def toric_code(size):
    """Its stars, then its plaquettes."""

    def term(letter, edges):
        held = {(2 * (row % size) + down) * size + column % size for row, column, down in edges}
        return "".join(letter if qubit in held else "I" for qubit in range(2 * size**2))

    cells = list(itertools.product(range(size), repeat=2))
    stars = [term("X", [(r, c, 0), (r, c - 1, 0), (r, c, 1), (r - 1, c, 1)]) for r, c in cells]
    return stars + [term("Z", [(r, c, 0), (r + 1, c, 0), (r, c, 1), (r, c + 1, 1)]) for r, c in cells]


def random_stabilisers(rng, qubits, count):
    """Independent commuting strings with signs: the Zs of some qubits after a random Clifford circuit."""
    tableau = cirq.CliffordTableau(qubits)
    for _ in range(int(rng.integers(1, 6)) * qubits):
        first, *others = rng.permutation(qubits).tolist()
        (tableau.apply_x, tableau.apply_y, tableau.apply_z)[rng.integers(3)](first, rng.choice([0.5, 1, 1.5]))
        if others:
            tableau.apply_cx(first, others[0])
    return tableau.stabilizers()[:count]
