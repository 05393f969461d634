"""The polynomials of one component, as sums of Pauli strings on its pairs, in each of its sectors.

A polynomial of H commutes with H, so multiplying it by H is the same as taking half the anticommutator. On
Hermitian strings that map is real and symmetric: it keeps the products that commute, each with the sign of
its reordering. Lanczos's method on it, from the identity, gives polynomials that are orthonormal under the
trace.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from ...compiler.paulis.strings import Pauli
from .components import Component

MOST_PRODUCTS = 4096  # of a component's terms, counted as strings on its pairs times sectors
_EXHAUSTED = 1e-11  # of the total weight: a step of Lanczos's method that is shorter found nothing new


@dataclass(frozen=True, eq=False)
class Sectors:
    """`basis` has each sector's orthonormal polynomials, and `jacobi` the component's H between them.

    A sector with fewer polynomials than others has rows of 0.
    """

    strings: list[Pauli]
    basis: np.ndarray  # sectors x polynomials x strings
    jacobi: np.ndarray  # sectors x polynomials x polynomials
    weights: np.ndarray  # sectors x terms
    steps: np.ndarray  # a column for each product of a term and a string: term, string, result, sign

    def term_energies(self, density: np.ndarray) -> np.ndarray:
        """For a density matrix on each sector's polynomials, whose traces add up to 1."""
        terms, sources, targets, signs = self.steps
        means = ((density @ self.basis)[..., sources] * self.basis[..., targets]).sum(axis=1)
        return np.bincount(terms, (means * self.weights[:, terms]).sum(axis=0) * signs, self.weights.shape[1])


def sectors_of(component: Component, degree: int | None) -> Sectors:
    """Up to that degree, or with None up to any. Raises OutOfReach if there are too many products."""
    strings, steps = _products(component, degree)
    weights, (terms, sources, targets, signs) = component.sector_weights(), steps
    if len(strings) == 1 and not component.pairs:  # the usual case, of a term that commutes with all
        return Sectors(strings, np.ones((2, 1, 1)), weights[..., None], weights, steps)
    shifts = len(strings) * np.arange(len(weights))[:, None]
    places = (targets + shifts).ravel(), (sources + shifts).ravel()
    matrix = csr_array(((weights[:, terms] * signs).ravel(), places), (len(weights) * len(strings),) * 2)
    most = min(len(strings), 1 << len(component.pairs), len(strings) if degree is None else degree + 1)
    start = np.tile(np.eye(1, len(strings)), (len(weights), 1))
    basis, jacobi = lanczos(
        lambda rows: (matrix @ rows.ravel()).reshape(rows.shape), start, most, abs(weights[0]).sum()
    )
    return Sectors(strings, basis, jacobi, weights, steps)


def lanczos(
    apply: Callable[[np.ndarray], np.ndarray], start: np.ndarray, most: int, norm: float
) -> tuple[np.ndarray, np.ndarray]:
    """From each unit row of `start`: up to `most` orthonormal vectors, and the map's matrix between them."""
    basis, jacobi = np.zeros((len(start), most, start.shape[1])), np.zeros((len(start), most, most))
    basis[:, 0] = start
    for step in range(most):
        vectors, found = apply(basis[:, step]) / norm, basis[:, : step + 1]
        jacobi[:, step, step] = (vectors * basis[:, step]).sum(axis=1)
        for _ in range(2):
            vectors -= (vectors[:, None] @ found.mT @ found)[:, 0]
        lengths = np.linalg.norm(vectors, axis=1)
        if step + 1 == most or not (is_new := lengths > _EXHAUSTED).any():
            break
        basis[is_new, step + 1] = vectors[is_new] / lengths[is_new, None]
        jacobi[is_new, step, step + 1] = jacobi[is_new, step + 1, step] = lengths[is_new]
    return basis[:, : step + 1], norm * jacobi[:, : step + 1, : step + 1]


def _products(component: Component, degree: int | None) -> tuple[list[Pauli], np.ndarray]:
    """The strings that a polynomial can have, the identity first, and the steps between them."""
    strings, depths, known, steps = [Pauli()], [0], {(0, 0): 0}, []
    for source, string in enumerate(strings):
        for term, letters in enumerate(component.letters):
            if len(strings) << len(component.central) > MOST_PRODUCTS:
                raise component.too_large()
            if letters.anticommutes(string):
                continue
            result = letters.times(string)
            if result[:2] not in known and depths[source] != degree:
                known[result[:2]] = len(strings)
                strings.append(result.turned(-result.phase))
                depths.append(depths[source] + 1)
            if (target := known.get(result[:2])) is not None:
                steps.append((term, source, target, 1 - result.phase))
    return strings, np.array(steps, int).reshape(-1, 4).T
