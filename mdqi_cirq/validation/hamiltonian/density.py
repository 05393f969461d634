"""Simulates a Hamiltonian's circuit on qsim, and compares the system's density matrix with its definition.

H is built as a matrix from the terms' letters, and diagonalised. Nothing comes from the compiler.
"""

import functools
import operator
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from scipy import sparse

from ...problems.hamiltonian import Hamiltonian
from ...report_schema import HamiltonianSection
from .. import dense
from ..outcome import Outcome
from ..reading import Body, CircuitFault
from .polynomial import Polynomial, stated_polynomial
from .strings import LETTERS, MATRICES

QUICK_QUBITS = 11  # of the system; each one more makes the diagonalisation eight times slower

_LETTERS = dict(zip(LETTERS, MATRICES, strict=True))
_SAME_ENERGY = 1e-11  # of the total weight


def simulate(body: Body, problem: Hamiltonian, section: HamiltonianSection) -> Outcome:
    """`section` is that part of the report, which says what polynomial was chosen."""
    polynomial = stated_polynomial(problem, section.get("gibbs"))
    if (bits := body.solution_bits - body.environment) != problem.qubits:
        raise CircuitFault(f"the terms have {problem.qubits} letters, and 'z' has {bits} bits")
    accepted, flag_probability = dense.accepted_state(body)
    purified, terms = accepted.reshape(2**problem.qubits, -1), _terms(problem)
    measure = functools.partial(_measure, purified)
    energies, vectors = np.linalg.eigh(functools.reduce(operator.add, terms).toarray())
    state = vectors.conj().T @ purified
    density, roots = state @ state.conj().T, _roots(problem, energies, polynomial)
    overlap = np.linalg.svd(roots[:, None] * state, compute_uv=False).sum()

    def distance(diagonal: np.ndarray) -> float:
        return float(abs(np.linalg.eigvalsh(density - np.diag(diagonal / diagonal.sum()))).sum() / 2)

    exponents = -(problem.beta or 0) * energies
    shares = np.array([np.vdot(purified, term @ purified).real for term in terms])
    return Outcome(
        flag_probability=flag_probability,
        fidelity=min(1.0, float(overlap**2)),
        distance=distance(roots**2),
        distance_is_bound=False,
        expectation=problem.constant + float(density.diagonal().real @ energies),
        draw=functools.partial(measure, "Z" * problem.qubits),
        gibbs_distance=None if problem.beta is None else distance(np.exp(exponents - exponents.max())),
        block_energies=tuple(problem.by_block(shares).tolist()),
        measure=measure,
    )


def _terms(problem: Hamiltonian) -> list[sparse.csr_array]:
    """With their weights."""
    kron = functools.partial(sparse.kron, format="csr")
    return [
        weight * functools.reduce(kron, [sparse.csr_array(_LETTERS[one]) for one in term])
        for term, weight in zip(problem.terms, problem.weights.tolist(), strict=True)
    ]


def _measure(purified: np.ndarray, setting: str, shots: int, rng: np.random.Generator) -> np.ndarray:
    """Each qubit in the basis of its letter, with the bit 0 for the eigenvalue 1."""
    for qubit, letter in enumerate(setting):
        if letter != "Z":
            basis = np.linalg.eigh(-_LETTERS[letter])[1]
            purified = (basis.conj().T @ purified.reshape(2**qubit, 2, -1)).reshape(purified.shape)
    return dense.draw_bits((abs(purified) ** 2).sum(axis=1), len(setting), shots, rng)


def _roots(problem: Hamiltonian, energies: np.ndarray, polynomial: Polynomial | None) -> np.ndarray:
    """|P| at each energy, as a unit vector."""
    starts = np.flatnonzero(np.diff(energies, prepend=-np.inf) > _SAME_ENERGY * abs(problem.weights).sum())
    counts = np.diff(starts, append=len(energies))
    levels = np.add.reduceat(energies, starts) / counts
    if polynomial is None:
        exponents = -(problem.beta or 0) * levels / 2
        values = np.exp(exponents - exponents.max())
    elif polynomial.series is not None:
        values = _series(levels, counts, polynomial.series)
    else:
        constant = Fraction(polynomial.constant)
        exact = [_horner(polynomial.powers, Fraction(level) + constant) for level in levels.tolist()]
        largest = max(map(abs, exact)) or 1
        values = np.array([float(value / largest) for value in exact])
    roots = np.repeat(abs(values), counts)
    return roots / np.linalg.norm(roots)


def _horner(powers: Sequence[float], point: Fraction) -> Fraction:
    return functools.reduce(
        lambda total, power: total * point + Fraction(power), reversed(powers), Fraction()
    )


def _series(levels: np.ndarray, counts: np.ndarray, series: Sequence[float]) -> np.ndarray:
    """By Gram–Schmidt on 1, H, H², … under the trace."""
    basis = np.sqrt(counts / counts.sum())[None]
    while len(basis) < min(len(series), len(levels)):
        vector = levels * basis[-1]
        for _ in range(2):
            vector -= basis @ vector @ basis
        basis = np.vstack([basis, vector / np.linalg.norm(vector)])
    return np.asarray(series[: len(basis)] @ basis / basis[0])
