"""Joins the components' own functions of their energy into one function of H, from the last component back.

Each component gets a tensor from the bond before it to its sector, one of that sector's polynomials, and the
bond after it. For the exponential, which is a product, a bond is only the state of the open checks. For a
polynomial it is also one of the orthonormal polynomials of the energy of all later components. Every tensor
is an isometry by construction, so that nothing cancels at any temperature or degree.
"""

import decimal
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from ...compiler.errors import InputError
from .chain import Link
from .components import OutOfReach
from .sectors import Sectors, lanczos, sectors_of

_MOST_ENTRIES = 20_000_000  # in all tensors
_ROUNDING = 1e-13  # of the total weight, in a Jacobi matrix


@dataclass(frozen=True, eq=False)
class Joint:
    link: Link
    sectors: Sectors
    tensors: np.ndarray  # states x left x sectors x polynomials x right


def join_exponential(chain: Sequence[Link], beta: float) -> list[Joint]:
    """For exp(-β H / 2). The first bond has one value."""
    joints, later = [], np.zeros(1)  # for each state, the logarithm of the later partition function
    for link in reversed(chain):
        sectors, moves = sectors_of(link.component, None), link.moves()
        vectors, own = _exponentials(sectors, beta)
        logs = np.where(moves < 0, -np.inf, own + later[moves])
        logs -= logs.max()
        later = np.logaddexp.reduce(logs, axis=1)
        tensors = np.exp((logs - later[:, None]) / 2)[..., None] * vectors
        joints.append(Joint(link, sectors, tensors[:, None, :, :, None]))
    return joints[::-1]


def _exponentials(sectors: Sectors, beta: float) -> tuple[np.ndarray, np.ndarray]:
    """In each sector, exp(-β H / 2) as a unit vector, and the logarithm of its squared norm."""
    vectors, logs = np.zeros(sectors.jacobi.shape[:2]), np.zeros(len(sectors.jacobi))
    for sector, size in enumerate(sectors.basis.any(axis=2).sum(axis=1).tolist()):
        energies, states = np.linalg.eigh(sectors.jacobi[sector, :size, :size])
        largest = (exponents := -beta * energies).max()
        length = np.linalg.norm(values := states[0] * np.exp((exponents - largest) / 2))
        vectors[sector, :size], logs[sector] = states @ values / length, largest + 2 * np.log(length)
    return vectors, logs


def join_polynomials(chain: Sequence[Link], degree: int) -> tuple[list[Joint], np.ndarray]:
    """The first bond is then H's orthonormal polynomials up to the degree. Also returns H between those."""
    joints, later, norm, entries = [], np.zeros((1, 1, 1)), 0.0, 0
    for link in reversed(chain):
        sectors, moves = sectors_of(link.component, degree), link.moves()
        norm += abs(link.component.weights).sum()
        size = sectors.jacobi.shape[1] * later.shape[1]
        most = min(degree + 1, moves.shape[1] * size)
        if (entries := entries + moves.size * size * most) > _MOST_ENTRIES:
            raise OutOfReach(f"the reference state of degree {degree} has too many amplitudes")
        tensors, later = _with_one_more(sectors.jacobi, later, moves, most, norm)
        joints.append(Joint(link, sectors, tensors))
    return joints[::-1], later[0]


def _with_one_more(
    own: np.ndarray, later: np.ndarray, moves: np.ndarray, most: int, norm: float
) -> tuple[np.ndarray, np.ndarray]:
    """The orthonormal polynomials of a sum of two energies, in products of those of each."""
    start = np.zeros((*moves.shape, own.shape[1], later.shape[1]))
    start[..., 0, 0] = np.sqrt((moves >= 0) / (moves >= 0).sum(axis=1, keepdims=True))

    def energy(rows: np.ndarray) -> np.ndarray:
        tables = rows.reshape(start.shape)
        return np.asarray(own @ tables + tables @ later[moves]).reshape(rows.shape)

    basis, jacobi = lanczos(energy, start.reshape(len(start), -1), most, norm)
    return basis.reshape(*basis.shape[:2], *start.shape[1:]), jacobi


def as_series(jacobi: np.ndarray, constant: float, powers: Sequence[float | Fraction]) -> np.ndarray:
    """P(constant + H) as a unit vector on H's orthonormal polynomials, by Horner's rule in long decimals."""
    with decimal.localcontext(prec=60 + len(powers)):
        exact = np.vectorize(decimal.Decimal, [object])
        levels, steps = (
            exact(jacobi.diagonal()) + decimal.Decimal(constant),
            exact(np.append(jacobi.diagonal(1), 0.0)),
        )
        values, slopes = exact(np.zeros((2, len(jacobi))))

        def energy(vector: np.ndarray) -> np.ndarray:
            return np.asarray(levels * vector + steps * np.roll(vector, -1) + np.roll(steps * vector, 1))

        for power in (Fraction(one) for one in reversed(powers)):
            values, slopes = energy(values), energy(slopes) + values
            values[0] += decimal.Decimal(power.numerator) / power.denominator
        noise = decimal.Decimal(_ROUNDING * abs(jacobi).max()) * abs(slopes).max()
        if (largest := abs(values).max()) <= noise:
            raise InputError("polynomial", "P(H) is 0, so there is no such state", "Give another")
        series = (values / largest).astype(float)
    return series / np.linalg.norm(series)
