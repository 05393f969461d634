"""The definition as a matrix product state: a function of H, applied to a purification of the mixed state.

The terms come as strings with a letter for each place of the chain, in whatever Clifford frame it has.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import expm_multiply

from ..checker import Undecided
from .polynomial import EXHAUSTED, Polynomial
from .strings import MATRICES, X, Z, times
from .tensors import Chain, Operator

_MOST_PRODUCTS = 1 << 14
_LONGEST_STEP, _MOST_STEPS = 100, 40  # of imaginary time, in units of the inverse total weight
_LEAST_KEPT = 1e-7  # of a vector after a cancellation, for rounding not to matter


@dataclass(frozen=True, eq=False)
class Target:
    state: Chain
    is_precise: bool = True


def target_state(
    start: Chain, terms: np.ndarray, weights: np.ndarray, beta: float, polynomial: Polynomial | None
) -> Target:
    if polynomial is None:
        return _cooled(start, terms, weights * beta / 2)
    return Target(_with_polynomial(start, terms, weights, polynomial))


def stabiliser_state(like: Chain, strings: np.ndarray, signs: np.ndarray, rng: np.random.Generator) -> Chain:
    """The state that commuting strings fix, by projecting a random product state."""
    vectors = rng.normal(size=(len(like.qubits), 2, 2)) @ [1, 1j]
    state = like.like(vectors / np.linalg.norm(vectors, axis=1, keepdims=True))
    for string, sign in _shortest(strings, signs):
        state.apply(Operator.of(np.array([0 * string, string]), [1, sign], state.budget))
        state.normalise()
    return state


def anticommuting(strings: np.ndarray) -> csr_array:
    """The graph of the rows that do not commute."""
    overlaps = csr_array(strings & X).astype(int) @ csr_array(strings >> 1).T
    graph = csr_array(overlaps + overlaps.T)
    graph.data %= 2
    graph.eliminate_zeros()
    return graph


def _shortest(strings: np.ndarray, signs: np.ndarray) -> list[tuple[np.ndarray, complex]]:
    """Generators of the same group, of which no two start or end alike, in the order of their ends."""
    found = list(zip(strings, signs.astype(complex), strict=True))
    for end in (-1, 0):
        kept: dict[int, tuple[np.ndarray, complex]] = {}
        for string, sign in found:
            while (key := int(np.flatnonzero(np.column_stack([string & X, string & Z]))[end])) in kept:
                string, phase = times(string, kept[key][0])
                sign = sign * kept[key][1] * complex(phase)
            kept[key] = string, sign
        found = [kept[key] for key in (sorted(kept) if end else kept)]
    return found


def _cooled(start: Chain, terms: np.ndarray, exponents: np.ndarray) -> Target:
    """exp(-Σ exponents · terms), as a product over the sets of terms that commute with all others."""
    labels = connected_components(anticommuting(terms), directed=False)[1]
    members = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    ends = terms.shape[1] - (terms[:, ::-1] > 0).argmax(axis=1)
    state, kept = start.copy(), 1.0
    for own in sorted(members, key=lambda own: ends[own].max()):
        state.apply(Operator.of(*_exponential(terms[own], exponents[own]), state.budget))
        kept *= min(1.0, 2 * state.normalise())
    return Target(state, kept > _LEAST_KEPT)


def _exponential(terms: np.ndarray, exponents: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """As a sum of products of the terms, with a unit vector of factors."""
    if len(terms) == 1:
        factors = np.array([1, -math.tanh(exponents[0])])
        return np.vstack([0 * terms, terms]), factors / np.linalg.norm(factors)
    used = np.flatnonzero(terms.any(axis=0))
    group, matrix = _multiplication(terms[:, used], exponents)
    if (steps := math.ceil(abs(exponents).sum() / _LONGEST_STEP)) > _MOST_STEPS:
        raise Undecided("the temperature is too low to follow terms that do not commute")
    factors = np.eye(1, len(group), dtype=complex)[0]
    for _ in range(steps):
        factors = expm_multiply(-matrix / steps, factors, traceA=0)
        factors /= np.linalg.norm(factors)
    strings = np.zeros((len(group), terms.shape[1]), np.uint8)
    strings[:, used] = group
    return strings, factors


def _multiplication(terms: np.ndarray, weights: np.ndarray) -> tuple[np.ndarray, csr_array]:
    """All products of the terms, and the matrix that multiplies a sum of those by the sum of the terms."""
    group, places = 0 * terms[:1], []
    for term in terms:
        if not (found := np.flatnonzero((group == term).all(axis=1))).size:
            found, group = np.array([len(group)]), np.vstack([group, group ^ term])
        if len(group) > _MOST_PRODUCTS:
            raise Undecided("too many of its terms do not commute")
        places.append(found[0])
    sources = np.arange(len(group))
    entries = np.concatenate(
        [weight * times(term, group)[1] for term, weight in zip(terms, weights, strict=True)]
    )
    targets = np.bitwise_xor.outer(places, sources).ravel()
    return group, csr_array((entries, (targets, np.tile(sources, len(terms)))), (len(group),) * 2)


def _with_polynomial(start: Chain, terms: np.ndarray, weights: np.ndarray, polynomial: Polynomial) -> Chain:
    """On Lanczos's vectors, where the powers of H would cancel."""
    scale = abs(weights).sum()
    energy = Operator.of(terms, weights / scale, start.budget)
    vectors, levels, steps = [start], [], list[float]()
    while True:
        following = vectors[-1].copy()
        following.apply(energy)
        levels.append(vectors[-1].overlap(following).real)
        if len(vectors) > polynomial.degree:
            break
        for factor, vector in zip([levels[-1], *steps[-1:]], reversed(vectors), strict=False):
            following.add(-factor, vector)
        if (step := following.normalise()) < EXHAUSTED:
            break
        vectors.append(following)
        steps.append(step)
    factors = polynomial.on_lanczos_vectors([scale * one for one in levels], [scale * one for one in steps])
    total = start.copy()
    total.apply(Operator(0, [factors[0] * MATRICES[0].reshape(1, 2, 2, 1)]))
    for factor, vector in zip(factors[1:], vectors[1:], strict=True):
        total.add(factor, vector)
    total.normalise()
    return total
