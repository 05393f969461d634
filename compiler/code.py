"""The code that DQI decodes: all y with Bᵀy = 0."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from . import words
from .arithmetic import field
from .distance import Distance, can_list_codewords, lightest_codeword, search_distance


@dataclass(frozen=True, eq=False)
class Code:
    """The code of a constraint matrix B over F_p. Position i of an error belongs to row i."""

    rows: np.ndarray
    p: int = 2

    @property
    def length(self) -> int:
        return len(self.rows)

    @property
    def wires(self) -> int:
        """Those of the error register."""
        return self.length * field.symbol_width(self.p)

    @cached_property
    def points(self) -> np.ndarray | None:
        """The evaluation points, if this is a Reed–Solomon code."""
        return field.evaluation_points(self.rows, self.p)

    @cached_property
    def generator(self) -> np.ndarray:
        """A basis of the codewords, as rows."""
        return field.null_space(self.rows.T, self.p)

    @cached_property
    def basis(self) -> list[int]:
        """As many independent columns of B as it has: the other variables add nothing."""
        if self.points is not None:
            return list(range(min(self.rows.shape)))
        return field.row_reduce(self.rows, self.p)[1]

    @property
    def rank(self) -> int:
        return len(self.basis)

    @cached_property
    def checks(self) -> csr_array:
        """Bᵀ, with a row for each variable."""
        return csr_array(self.rows).T.tocsr()

    @cached_property
    def distance(self) -> Distance:
        if self.points is not None:  # any n of its rows are independent
            return Distance(self.rank + 1 if self.rank < self.length else None)
        if self.rank == self.length:
            return Distance(None)
        if can_list_codewords(self.length - self.rank, self.length, self.p):
            return lightest_codeword(self.generator, self.p)
        return search_distance(self.rows, self.p)

    def error_count(self, degree: int) -> int:
        return sum(words.count_of_weight(self.length, weight, self.p) for weight in range(degree + 1))

    def errors(self, degree: int) -> np.ndarray:
        """Every error of weight at most `degree`, one in each column, lightest first."""
        table = np.zeros((self.length, self.error_count(degree)), field.symbol_type(self.p))
        start = 1
        for weight in range(1, min(degree, self.length) + 1):
            supports, values = words.errors_of_weight(self.length, weight, self.p)
            table[supports.T, start + np.arange(len(supports))] = values.T
            start += len(supports)
        return table
