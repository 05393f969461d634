"""The structure of OPI's code: its rows are the powers of distinct points."""

from dataclasses import dataclass

import numpy as np

from ..algebra.field import Field
from .distance import Distance


@dataclass(frozen=True)
class ReedSolomon:
    """Row i of B is 1, a, …, a^(variables - 1) for a = points[i]. Any `variables` rows are independent."""

    points: tuple[int, ...]
    variables: int

    name = "Reed–Solomon"

    @classmethod
    def recognise(cls, rows: np.ndarray, field: Field) -> "ReedSolomon | None":
        if rows.shape[1] < 2 or len(np.unique(rows[:, 1])) < len(rows):
            return None
        structure = cls(tuple(rows[:, 1].tolist()), rows.shape[1])
        return structure if np.array_equal(rows, structure.rows(field)) else None

    def rows(self, field: Field) -> np.ndarray:
        return field.powers(self.points, self.variables)

    def distance_at(self, rank: int) -> Distance:
        """For a code of this rank, which is below its length."""
        return Distance(rank + 1)
