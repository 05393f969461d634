"""Read-only arrays, so that a frozen value is frozen all the way down."""

import numpy as np
from numpy.typing import ArrayLike, DTypeLike


def frozen_array(values: ArrayLike, dtype: DTypeLike) -> np.ndarray:
    """A copy of `values` that cannot be written to."""
    array = np.array(values, dtype=dtype, order="C")
    array.setflags(write=False)
    return array
