"""Simulates a Hamiltonian's circuit on qsim, and compares the system's density matrix with its definition.

H is built as a matrix from the terms' letters, and diagonalised. Nothing comes from the compiler.
"""

import functools
import operator
from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from scipy import sparse

from ..problems.hamiltonian import Hamiltonian
from ..report_schema import GibbsSection
from . import dense
from .outcome import Outcome
from .reading import Body, CircuitFault

QUICK_QUBITS = 11  # of the system; each one more makes the diagonalisation eight times slower

_LETTERS = {"I": [[1, 0], [0, 1]], "X": [[0, 1], [1, 0]], "Y": [[0, -1j], [1j, 0]], "Z": [[1, 0], [0, -1]]}
_SAME_ENERGY = 1e-11  # of the total weight


def simulate(body: Body, problem: Hamiltonian, gibbs: GibbsSection | None) -> Outcome:
    """`gibbs` is that part of the report, which says what polynomial was chosen."""
    if (bits := body.solution_bits - body.environment) != problem.qubits:
        raise CircuitFault(f"the terms have {problem.qubits} letters, and 'z' has {bits} bits")
    accepted, flag_probability = dense.accepted_state(body)
    state = accepted.reshape(2**problem.qubits, -1)
    chances = (abs(state) ** 2).sum(axis=1)
    energies, vectors = np.linalg.eigh(_matrix(problem))
    state = vectors.conj().T @ state
    density, roots = state @ state.conj().T, _roots(problem, energies, gibbs)
    overlap = np.linalg.svd(roots[:, None] * state, compute_uv=False).sum()

    def distance(diagonal: np.ndarray) -> float:
        return float(abs(np.linalg.eigvalsh(density - np.diag(diagonal / diagonal.sum()))).sum() / 2)

    exponents = -(problem.beta or 0) * energies
    return Outcome(
        flag_probability=flag_probability,
        fidelity=min(1.0, float(overlap**2)),
        distance=distance(roots**2),
        distance_is_bound=False,
        expectation=problem.constant + float(density.diagonal().real @ energies),
        draw=functools.partial(dense.draw_bits, chances, problem.qubits),
        gibbs_distance=None if problem.beta is None else distance(np.exp(exponents - exponents.max())),
    )


def _matrix(problem: Hamiltonian) -> np.ndarray:
    """Without the constant."""
    kron = functools.partial(sparse.kron, format="csr")
    terms = (
        functools.reduce(kron, [sparse.csr_array(_LETTERS[one]) for one in term]) for term in problem.terms
    )
    return np.asarray(
        sum(map(operator.mul, terms, problem.weights), sparse.csr_array((2**problem.qubits,) * 2)).toarray()
    )


def _roots(problem: Hamiltonian, energies: np.ndarray, gibbs: GibbsSection | None) -> np.ndarray:
    """|P| at each energy, as a unit vector."""
    starts = np.flatnonzero(np.diff(energies, prepend=-np.inf) > _SAME_ENERGY * abs(problem.weights).sum())
    counts = np.diff(starts, append=len(energies))
    levels = np.add.reduceat(energies, starts) / counts
    if gibbs and gibbs["product"]:
        exponents = -(problem.beta or 0) * levels / 2
        values = np.exp(exponents - exponents.max())
    elif gibbs and gibbs["series"] is not None:
        values = _series(levels, counts, gibbs["series"])
    elif (powers := gibbs["polynomial"] if gibbs else problem.polynomial) is None:
        raise CircuitFault("the report does not say which polynomial was used")
    else:
        constant = Fraction(0 if gibbs else problem.constant)
        exact = [_horner(powers, Fraction(level) + constant) for level in levels.tolist()]
        largest = max(map(abs, exact)) or 1
        values = np.array([float(value / largest) for value in exact])
    roots = np.repeat(abs(values), counts)
    return roots / np.linalg.norm(roots)


def _horner(powers: Sequence[float], point: Fraction) -> Fraction:
    return functools.reduce(
        lambda total, power: total * point + Fraction(power), reversed(powers), Fraction()
    )


def _series(levels: np.ndarray, counts: np.ndarray, series: list[float]) -> np.ndarray:
    """By Gram–Schmidt on 1, H, H², … under the trace."""
    basis = np.sqrt(counts / counts.sum())[None]
    while len(basis) < min(len(series), len(levels)):
        vector = levels * basis[-1]
        for _ in range(2):
            vector -= basis @ vector @ basis
        basis = np.vstack([basis, vector / np.linalg.norm(vector)])
    return np.asarray(series[: len(basis)] @ basis / basis[0])
