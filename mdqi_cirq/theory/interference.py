"""What codewords of weight 2l + 1 add to a state's score, beyond the paper's wᵀAw.

Constraint i links errors y and y' whose syndromes differ by a times row i. The paper's matrix counts only
y' = y + a e_i. Otherwise y + a e_i - y' is a codeword of weight 2l + 1, of which i is one position,
and y and y' are the halves of the rest. Its phase is the same however it is split. So the term is a
quadratic form on the layers with l errors. The layers stay orthonormal, as no codeword is shorter.
"""

import functools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.linalg import LinearOperator, aslinearoperator

from .codewords import Words, short_codewords
from .constraints import Constraints
from .layers import block_marks, find_keys, halvings, layer_keys, log_choose, log_layer_sizes
from .states import State

_CHUNK = 1 << 18  # positions of codewords at once
_MOST_DENSE_BLOCKS = 3000
_MOST_DENSE_VERTICES = 2500  # a product of two such matrices takes about half a second


@dataclass(frozen=True, eq=False)
class PairInterference:
    """At degree 1 the term is uᵀKu, where u has the amplitude of one given error in each block."""

    operator: LinearOperator

    def score(self, state: State) -> float:
        singles = state.single_errors()
        return float(singles @ (self.operator @ singles))


@dataclass(frozen=True, eq=False)
class ListedInterference:
    """At any degree. Codewords that meet the blocks alike share a row of both tables.

    `members` has the block of each position, in order. `factors` has what multiplies ψ(y) ψ(y') when that
    position is the constraint that links the two.
    """

    members: np.ndarray
    factors: np.ndarray

    def score(self, state: State) -> float:
        return sum((float(factors @ state.halves(rest)) for rest, factors in self._rests()), 0.0)

    def matrix(self, layers: np.ndarray, sizes: np.ndarray) -> csr_array:
        """The quadratic form on `layers`, which must hold all that have l errors."""
        keys = layer_keys(layers)
        log_sizes = log_layer_sizes(layers, sizes)
        total = csr_array((len(layers), len(layers)))
        for rest, factors in self._rests():
            for rows, halves, log_ways in halvings(rest, len(sizes)):
                first, second = find_keys(keys, halves)
                entries = factors[rows, None] * np.exp(log_ways - (log_sizes[first] + log_sizes[second]) / 2)
                total += coo_array((entries.ravel(), (first.ravel(), second.ravel())), total.shape)
        return total

    def of_tilts(self, log_tilts: np.ndarray, log_norm: float) -> tuple[float, np.ndarray]:
        """The term if an error's amplitude is the product of its tilts over exp(`log_norm`).

        Also gives its derivative by each of `log_tilts`.
        """
        degree = self.members.shape[1] // 2
        logs = log_tilts[self.members]
        scale = log_choose(2 * degree, degree) - 2 * log_norm
        parts = self.factors * np.exp(logs.sum(axis=1, keepdims=True) - logs + scale)
        slopes = parts.sum(axis=1, keepdims=True) - parts
        return float(parts.sum()), np.bincount(self.members.ravel(), slopes.ravel(), len(log_tilts))

    def _rests(self) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """The blocks of all positions but the linking one, and the factors that go with them."""
        step = max(1, _CHUNK // self.members.shape[1])
        for start in range(0, len(self.members), step):
            members = self.members[start : start + step]
            # Neighbouring positions in one block leave the same rest.
            places = np.flatnonzero(np.diff(members, axis=1, prepend=-1).any(axis=0))
            factors = np.add.reduceat(self.factors[start : start + step], places, axis=1)
            for place, column in zip(places, factors.T, strict=True):
                yield np.delete(members, place, axis=1), column


Interference = PairInterference | ListedInterference

NONE = ListedInterference(np.zeros((0, 1), int), np.zeros((0, 1)))


@functools.lru_cache(maxsize=2)  # the search for amplitudes and the report each score several states
def interference(constraints: Constraints, degree: int) -> Interference | None:
    """`NONE` if there is no codeword of weight 2l + 1, and None if they are too many to sum over."""
    words = short_codewords(constraints.code, degree)
    if words is None:
        return _of_triangles(constraints) if degree == 1 else None
    if not len(words.supports):
        return NONE
    members = constraints.block_of.astype(np.int32)[words.supports]
    factors = _factors(constraints, words)
    if degree == 1:
        return _of_triples(members, factors, len(constraints.blocks))
    return _grouped(members, factors, len(constraints.blocks))


def _factors(constraints: Constraints, words: Words) -> np.ndarray:
    """For each position of each codeword, its term's Fourier coefficient times the others' χ̃."""
    field = constraints.code.field
    spectra = constraints.spectra
    if field.is_binary:  # χ̃(1) is a sign, and a dense graph has millions of codewords
        characters = np.sign(spectra[:, 1].real).astype(np.int8)[words.supports]
    else:
        characters = spectra[words.supports, words.values]
    factors = constraints.blocks.spreads[constraints.block_of][words.supports]
    factors *= functools.reduce(np.multiply, characters.T).real[:, None]
    if constraints.remainders is not None:
        remainders = field.fourier(constraints.remainders)[words.supports, words.values] / np.sqrt(
            field.order
        )
        for place, column in enumerate(remainders.T):
            factors[:, place] += (column * np.delete(characters, place, axis=1).prod(axis=1)).real
    return factors


def _grouped(members: np.ndarray, factors: np.ndarray, blocks: int) -> ListedInterference:
    order = np.argsort(members, axis=1)
    members, factors = (np.take_along_axis(table, order, axis=1) for table in (members, factors))
    keys = block_marks(blocks)[members].sum(axis=1)
    _, firsts, group_of = np.unique(keys, return_index=True, return_inverse=True)
    sums = [np.bincount(group_of, column) for column in factors.T]
    return ListedInterference(members[firsts], np.column_stack(sums))


def _of_triples(members: np.ndarray, factors: np.ndarray, blocks: int) -> PairInterference:
    """Each position of a codeword links the other two."""
    ends = np.roll(members, 1, axis=1).ravel(), np.roll(members, 2, axis=1).ravel()
    half = coo_array((factors.ravel(), ends), (blocks, blocks))
    operator = aslinearoperator(half.toarray() if blocks <= _MOST_DENSE_BLOCKS else half)
    return PairInterference(operator + operator.T)


def _of_triangles(constraints: Constraints) -> PairInterference | None:
    """For a dense graph, with no list of triangles.

    Let W and Ψ be the adjacency matrices of the weights and of the amplitudes, each with the targets'
    signs. The term is then Tr(WΨ²).
    """
    graph = constraints.code.graph
    if graph is None or graph.ground > _MOST_DENSE_VERTICES:
        return None
    first, second = graph.ends.T
    signs = np.where(constraints.accepts[:, 0], 1.0, -1.0)
    block_of = constraints.block_of

    def adjacency(values: np.ndarray) -> np.ndarray:
        matrix = np.zeros((graph.ground + 1, graph.ground + 1))
        matrix[first, second] = matrix[second, first] = signs * values
        return matrix

    weights = adjacency(constraints.weights)

    def product(singles: np.ndarray) -> np.ndarray:
        paths = weights @ adjacency(singles.ravel()[block_of])
        return np.bincount(block_of, signs * (paths[first, second] + paths[second, first]))

    blocks = len(constraints.blocks)
    return PairInterference(LinearOperator((blocks, blocks), matvec=product, dtype=float))
