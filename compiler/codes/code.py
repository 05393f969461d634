"""The code that DQI decodes: all y with Bᵀy = 0."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from scipy.sparse import csr_array

from ..algebra import gf2
from ..algebra.field import Field
from ..algebra.prime_field import F2
from ..algebra.sparse_rank import independent_columns
from ..errors import TooLarge
from . import words
from .bch import Bch
from .distance import Distance, can_list_codewords, can_search_past, lightest_codeword, search_distance
from .reed_muller import ReedMuller
from .reed_solomon import ReedSolomon

if TYPE_CHECKING:
    from .graph import Graph

_WORTH_A_GRAPH = 500_000  # entries; a smaller matrix is eliminated before Numba could load

Structure = ReedSolomon | Bch | ReedMuller


@dataclass(frozen=True, eq=False)
class Code:
    """The code of a constraint matrix B over a field. Position i of an error belongs to row i.

    A `matrix` over F_2 that is too large to be dense is sparse. Such a code has predictions, but no circuit.
    Whoever made the matrix from a known structure passes that as `told`. Otherwise it is looked for.
    """

    matrix: np.ndarray | csr_array
    field: Field = F2
    told: Structure | None = None

    @property
    def p(self) -> int:
        """The number of symbols."""
        return self.field.order

    @property
    def is_sparse(self) -> bool:
        return not isinstance(self.matrix, np.ndarray)

    @property
    def rows(self) -> np.ndarray:
        """B, as a dense array."""
        if self.is_sparse:
            raise too_large_for_a_circuit(self.length, self.variables)
        return self.matrix

    @property
    def length(self) -> int:
        return self.matrix.shape[0]

    @property
    def variables(self) -> int:
        return self.matrix.shape[1]

    @property
    def is_graph(self) -> bool:
        """Whether the rows are the edges of one."""
        return self.field.is_binary and bool(np.bincount(self.checks.indices, minlength=1).max() <= 2)

    @cached_property
    def graph(self) -> "Graph | None":
        if not self.is_graph:
            return None
        from .graph import Graph  # loads Numba

        return Graph.of(self.checks.T.tocsr())

    @property
    def large_graph(self) -> "Graph | None":
        """The graph, where working on it is quicker than on the matrix."""
        return self.graph if self.is_sparse or self.length * self.variables > _WORTH_A_GRAPH else None

    @property
    def wires(self) -> int:
        """Those of the error register."""
        return self.length * self.field.width

    @cached_property
    def structure(self) -> Structure | None:
        """What gives the distance with no search, and a decoder with no table, if anything does."""
        if self.told or self.is_sparse:
            return self.told
        if not self.field.is_binary:
            return ReedSolomon.recognise(self.rows, self.field)
        if self.is_graph or self.rank == self.length:  # those have decoders of their own
            return None
        checks = np.asarray(self.rows.T[self.basis], np.uint8)
        return ReedMuller.recognise(checks) or Bch.recognise(checks)

    @cached_property
    def points(self) -> np.ndarray | None:
        """The evaluation points, if this is a Reed–Solomon code."""
        if self.field.is_binary or not self.structure:
            return None
        return np.array(self.structure.points, np.int64)

    @cached_property
    def generator(self) -> np.ndarray:
        """A basis of the codewords, as rows."""
        return self.field.null_space(self.rows.T)

    @cached_property
    def basis(self) -> list[int]:
        """As many independent columns of B as it has: the other variables add nothing."""
        if self.points is not None:
            return list(range(min(self.length, self.variables)))
        if self.large_graph:
            return self.large_graph.independent_vertices()
        return independent_columns(self.matrix) if self.is_sparse else self.field.row_reduce(self.rows)[1]

    @property
    def rank(self) -> int:
        return len(self.basis)

    @cached_property
    def checks(self) -> csr_array:
        """Bᵀ, with a row for each variable."""
        return csr_array(self.matrix).T.tocsr()

    @cached_property
    def distance(self) -> Distance:
        if self.rank == self.length:
            return Distance(None)
        promised = self.structure.distance_at(self.rank) if self.structure else None
        if promised and promised.exact:
            return promised
        if not self.is_sparse and can_list_codewords(self.length - self.rank, self.length, self.field):
            return lightest_codeword(self.generator, self.field)
        if promised and not can_search_past(self.length, promised):
            return promised
        found = search_distance(self.matrix, self.field)
        return Distance(self.graph.girth) if not found.exact and self.graph else found

    def syndromes(self, errors: np.ndarray) -> np.ndarray:
        """Bᵀy, for the error in each column."""
        if self.field.is_binary:
            return np.asarray(self.checks @ errors & 1)
        return self.field.matmul(errors.T, self.rows).T

    def word_with(self, syndrome: np.ndarray) -> np.ndarray | None:
        """Over F_2, some y of any weight with Bᵀy = syndrome, if there is one."""
        try:
            return gf2.solve(self.rows.T, np.asarray(syndrome)[:, None])[:, 0]
        except ValueError:
            return None

    def error_count(self, degree: int) -> int:
        return sum(words.count_of_weight(self.length, weight, self.p) for weight in range(degree + 1))

    def errors(self, degree: int) -> np.ndarray:
        """Every error of weight at most `degree`, one in each column, lightest first."""
        table = np.zeros((self.length, self.error_count(degree)), self.field.dtype)
        start = 1
        for weight in range(1, min(degree, self.length) + 1):
            supports, values = words.errors_of_weight(self.length, weight, self.p)
            table[supports.T, start + np.arange(len(supports))] = values.T
            start += len(supports)
        return table


def too_large_for_a_circuit(constraints: int, variables: int) -> TooLarge:
    cause = f"{constraints:,} constraints on {variables:,} variables are too many to build a circuit for"
    return TooLarge("program", cause, "Use mdqi predict, which needs none")
