"""A Pauli Hamiltonian with the state wanted of it, as a user states them."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..compiler.algebra import gf2
from ..compiler.decoders.registry import DecoderSpec
from ..compiler.errors import InputError, found_type
from ..compiler.paulis.strings import anticommuting, as_paulis, product
from ..phrases import counted
from . import arguments
from .origin import Origin, checked_origin
from .problem import Problem
from .terms import Terms, from_cirq, merged_terms

DEFAULT_DELTA = 0.01
HIGHEST_DEGREE = 500
MOST_PAIRED = 100  # qubits, up to which a report says how the environment is paired with the system
_SMALLEST_DELTA, _COLDEST = 1e-10, 1e8


class Hamiltonian(Problem):
    """The state P(H)² / Tr P(H)² for H = Σ weights[i] · terms[i], or H's Gibbs state.

    As a `Problem`, it has a row with the bits of each term. If the terms commute, its targets give F the
    spectrum of H.

    Args:
        terms: Pauli strings such as "XZZXI", a `cirq.PauliSum`, or a list of `cirq.PauliString`.
        weights: A coefficient for each term, or one for all.
        polynomial: The coefficients a_0 … a_l of P. Give this or `beta`.
        beta: The inverse temperature of a Gibbs state.
        delta: How far the state may be from the Gibbs state, in trace norm. The default is 0.01.
        qubits: The order of Cirq's qubits. By default they are sorted.
        name: What reports call it.
        degree: For a Gibbs state, the polynomial's degree. By default, the cheapest that meets `delta`.
        decoder: As for a `Problem`, but it must never fail.
        origin: The input's own names and unit, which `load` fills in.

    Raises:
        InputError: If an argument cannot be used.

    >>> Hamiltonian(["ZZ", "XX", "-YY", "II", "ZZ"], polynomial=[1, -0.5]).weights
    array([ 2.,  1., -1.])
    """

    kind = "hamiltonian"
    minimises = True
    has_rivals = False

    terms: tuple[str, ...]
    constant: float
    polynomial: tuple[float, ...] | None
    beta: float | None
    delta: float | None

    def __init__(
        self,
        terms: Any,
        weights: ArrayLike = 1.0,
        *,
        polynomial: ArrayLike | None = None,
        beta: float | None = None,
        delta: float | None = None,
        qubits: Sequence[Any] | None = None,
        name: str = "hamiltonian",
        degree: int | str | None = None,
        decoder: DecoderSpec = "auto",
        origin: Origin | None = None,
    ) -> None:
        merged = terms if isinstance(terms, Terms) else _read(terms, weights, qubits)
        targets = _targets(merged.rows)
        super().__init__(merged.rows, targets, merged.weights, name=name, degree=degree, decoder=decoder)
        self._initialise(terms=merged.strings, constant=merged.constant, **_state(polynomial, beta, delta))
        self._initialise(origin=checked_origin(origin, self.qubits))
        if abs(self.beta or 0) * float(abs(self.weights).sum()) > _COLDEST:
            cause = f"{self.beta:g} times the total weight is over {_COLDEST:g}"
            raise InputError("beta", f"{cause}, so rounding would decide the state", "Lower it")

    def __repr__(self) -> str:
        terms, qubits = counted(self.constraints, "term"), counted(self.qubits, "qubit")
        return f"<Hamiltonian {self.name!r}: {terms} on {qubits}>"

    @property
    def qubits(self) -> int:
        return len(self.terms[0])

    @cached_property
    def commutes(self) -> bool:
        """Whether all terms commute with each other."""
        return not anticommuting(self.rows).nnz

    @property
    def solution_size(self) -> int:
        return self.qubits

    @property
    def least_output_qubits(self) -> int:
        """The system, and as many again for its environment."""
        return 2 * self.qubits

    @property
    def shots_score_all(self) -> bool:
        return not any(set(term) & set("XY") for term in self.terms)

    def by_block(self, values: np.ndarray) -> np.ndarray:
        """Adds up a last axis with an entry for each term, over the terms whose weights are equal in size."""
        _, firsts, blocks = np.unique(abs(self.weights), return_index=True, return_inverse=True)
        sums = np.zeros((len(firsts), *values.shape[:-1]))
        np.add.at(sums, blocks, np.moveaxis(values, -1, 0))
        return np.moveaxis(sums[np.argsort(firsts)], 0, -1)

    def symmetries(self) -> np.ndarray:
        """None are needed, as a shot gives every qubit of the system."""
        return np.zeros((0, self.qubits), np.uint8)

    def objective(self, assignments: ArrayLike) -> np.ndarray:
        """⟨z|H|z⟩ for one string of bits, or for each row of a table. Terms with X or Y add nothing to it."""
        bits, (z, x) = arguments.symbols("assignments", assignments, 2), np.hsplit(self.rows, 2)
        if bits.shape[-1:] != (self.qubits,):
            raise InputError("assignments", f"the shape is {bits.shape}", f"Give {self.qubits} bits for each")
        return self.constant + (1.0 - 2 * gf2.multiply(bits, z.T)) @ (self.weights * ~x.any(axis=1))


def _read(terms: Any, weights: ArrayLike, qubits: Sequence[Any] | None) -> Terms:
    parts = terms if isinstance(terms, list | tuple) and terms else [terms]
    if all(type(part).__module__.startswith("cirq.") for part in parts):
        texts, factors = from_cirq(terms, qubits)
    elif qubits is not None:
        raise InputError("qubits", "only Cirq's terms take them", "Leave them out")
    elif isinstance(terms, list | tuple | np.ndarray):
        texts, factors = list(terms), [1.0] * len(terms)
    else:
        raise InputError("terms", found_type(terms), "Give a list of strings, or a cirq.PauliSum")
    if (given := arguments.numbers("weights", weights)).shape not in ((), (len(texts),)):
        cause = f"the shape is {given.shape}, but there are {len(texts)} terms"
        raise InputError("weights", cause, "Give one number for each term")
    with np.errstate(over="ignore"):
        scaled = (given * factors).tolist()
    return merged_terms([f"terms[{index}]" for index in range(len(texts))], texts, scaled)


def _targets(rows: np.ndarray) -> np.ndarray:
    """Independent terms get 0. Each other is ± a product of those, and gets 1 for the minus."""
    reduced, pivots = gf2.row_reduce(rows.T)
    targets, others = np.zeros(len(rows), np.uint8), np.delete(np.arange(len(rows)), pivots)
    paulis = as_paulis(rows[pivots], targets[pivots])
    targets[others] = [
        product(paulis[one] for one in np.flatnonzero(used)).phase == 2 for used in reduced.T[others]
    ]
    return targets


def _state(polynomial: ArrayLike | None, beta: float | None, delta: float | None) -> dict[str, Any]:
    if (polynomial is None) == (beta is None):
        cause = "neither it nor beta is given" if beta is None else "beta is given too"
        raise InputError("polynomial", cause, "Give a polynomial, or for a Gibbs state beta and delta")
    if polynomial is not None:
        if delta is not None:
            raise InputError("delta", "only a Gibbs state has one", "Leave it out, or give beta")
        return {"polynomial": _checked_polynomial(polynomial), "beta": None, "delta": None}
    wanted = _real("delta", DEFAULT_DELTA if delta is None else delta)
    if not _SMALLEST_DELTA <= wanted < 2:
        raise InputError(
            "delta", f"found {wanted:g}", f"Give a trace norm from {_SMALLEST_DELTA:g} to below 2"
        )
    return {"polynomial": None, "beta": _real("beta", beta), "delta": wanted}


def _real(place: str, value: Any) -> float:
    if (array := arguments.numbers(place, value)).ndim or not math.isfinite(array):
        raise InputError(place, f"found {array}", "Give one finite number")
    return float(array)


def _checked_polynomial(polynomial: ArrayLike) -> tuple[float, ...]:
    array = arguments.numbers("polynomial", polynomial).astype(float)
    if array.ndim != 1 or not np.isfinite(array).all() or not array.any():
        raise InputError("polynomial", "it is not a list of finite numbers, or all are 0", "Give a_0, a_1, …")
    if (degree := len(trimmed := np.trim_zeros(array, "b")) - 1) > HIGHEST_DEGREE:
        raise InputError("polynomial", f"its degree is {degree:,}", f"Give at most {HIGHEST_DEGREE}")
    return tuple(trimmed.tolist())
