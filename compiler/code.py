"""The code that DQI decodes: all y with Bᵀy = 0."""

import itertools
import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .arithmetic import gf2
from .distance import Distance, minimum_distance


@dataclass(frozen=True, eq=False)
class Code:
    """The code of a constraint matrix B over F_p. Position i of an error belongs to row i."""

    rows: np.ndarray
    p: int = 2

    @property
    def length(self) -> int:
        return len(self.rows)

    @cached_property
    def generator(self) -> np.ndarray:
        """A basis of the codewords, as rows."""
        return gf2.null_space(self.rows.T)

    @property
    def rank(self) -> int:
        return self.length - len(self.generator)

    @cached_property
    def distance(self) -> Distance:
        return minimum_distance(self.rows, self.generator)

    def error_count(self, degree: int) -> int:
        return sum(math.comb(self.length, weight) for weight in range(degree + 1))

    def errors(self, degree: int) -> np.ndarray:
        """Every error of weight at most `degree`, one in each column, lightest first."""
        table = np.zeros((self.length, self.error_count(degree)), np.uint8)
        start = 1
        for weight in range(1, min(degree, self.length) + 1):
            supports = np.array(list(itertools.combinations(range(self.length), weight)))
            table[supports.T, start + np.arange(len(supports))] = 1
            start += len(supports)
        return table
