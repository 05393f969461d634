"""All that the paper's formulas know of a problem: each block's size, weight and share of accepted values."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..compiler.program import Block


@dataclass(frozen=True, eq=False)
class Blocks:
    sizes: np.ndarray
    weights: np.ndarray  # all positive
    shares: np.ndarray

    @classmethod
    def of(cls, blocks: Sequence[Block], p: int) -> "Blocks":
        return cls(
            *map(np.array, zip(*((one.size, one.weight, one.accepted / p) for one in blocks), strict=True))
        )

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def length(self) -> int:
        return int(self.sizes.sum())

    @property
    def means(self) -> np.ndarray:
        """Of one constraint's term in F, for a random assignment."""
        return (2 * self.shares - 1) * self.weights

    @property
    def spreads(self) -> np.ndarray:
        """Its standard deviation."""
        return 2 * np.sqrt(self.shares * (1 - self.shares)) * self.weights
