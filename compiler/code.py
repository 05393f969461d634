"""The code that DQI decodes: all y with Bᵀy = 0."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from . import words
from .arithmetic import field
from .distance import Distance, field_distance, minimum_distance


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

    @property
    def rank(self) -> int:
        return self.length - len(self.generator) if self.points is None else min(self.rows.shape)

    @cached_property
    def distance(self) -> Distance:
        if self.points is not None:  # any n of its rows are independent
            return Distance(self.rank + 1 if self.rank < self.length else None)
        if self.p == 2:
            return minimum_distance(self.rows, self.generator)
        return field_distance(self.rows, self.generator, self.p)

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
